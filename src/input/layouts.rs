//! Where each layout's loudspeakers stand: as in Google's Open Binaural Renderer, which has no quad.

use super::speaker::Speaker::{self, *};

/// Loudspeakers in WAV's order, with azimuth and elevation in degrees. The LFE's are not used.
pub(super) type Layout = &'static [(Speaker, i16, i16)];

pub(super) const MOST_LOUDSPEAKERS: usize = 16;

pub(super) const STEREO: Layout = &[(Left, 30, 0), (Right, -30, 0)];

#[rustfmt::skip]
pub(super) const QUAD: Layout = &[
    (Left, 45, 0), (Right, -45, 0),
    (RearLeft, 135, 0), (RearRight, -135, 0),
];

/// Every other layout begins L, R, C, LFE, and goes on in mirrored pairs.
macro_rules! surround {
    ($($left:ident $right:ident $azimuth:literal $elevation:literal),*) => {
        &[
            (Left, 30, 0), (Right, -30, 0), (Centre, 0, 0), (Lfe, 0, 0),
            $(($left, $azimuth, $elevation), ($right, -$azimuth, $elevation)),*
        ]
    };
}

pub(super) const SURROUND_5_1: Layout = surround![RearLeft RearRight 110 0];

pub(super) const SURROUND_7_1: Layout = surround![
    RearLeft RearRight 135 0,
    SideLeft SideRight 90 0
];

pub(super) const SURROUND_5_1_2: Layout = surround![
    RearLeft RearRight 110 0,
    TopSideLeft TopSideRight 90 45
];

pub(super) const SURROUND_5_1_4: Layout = surround![
    RearLeft RearRight 110 0,
    TopFrontLeft TopFrontRight 45 45,
    TopRearLeft TopRearRight 135 45
];

pub(super) const SURROUND_7_1_2: Layout = surround![
    RearLeft RearRight 135 0,
    SideLeft SideRight 90 0,
    TopSideLeft TopSideRight 90 45
];

pub(super) const SURROUND_7_1_4: Layout = surround![
    RearLeft RearRight 135 0,
    SideLeft SideRight 90 0,
    TopFrontLeft TopFrontRight 45 45,
    TopRearLeft TopRearRight 135 45
];

/// A WAV mask has no wides, so they take the bits of Lc and Rc. Top sides lie beyond the mask.
pub(super) const SURROUND_9_1_6: Layout = surround![
    RearLeft RearRight 135 0,
    WideLeft WideRight 60 0,
    SideLeft SideRight 90 0,
    TopFrontLeft TopFrontRight 30 45,
    TopRearLeft TopRearRight 150 45,
    TopSideLeft TopSideRight 90 45
];

#[rustfmt::skip]
pub(super) const DOLBY_ORDER: [Speaker; MOST_LOUDSPEAKERS] = [
    Left, Right, Centre, Lfe, SideLeft, SideRight, RearLeft, RearRight, WideLeft, WideRight,
    TopFrontLeft, TopFrontRight, TopSideLeft, TopSideRight, TopRearLeft, TopRearRight,
];

#[rustfmt::skip]
pub(super) const PRO_TOOLS_ORDER: [Speaker; MOST_LOUDSPEAKERS] = [
    Left, Centre, Right, WideLeft, WideRight, SideLeft, SideRight, RearLeft, RearRight, Lfe,
    TopFrontLeft, TopFrontRight, TopSideLeft, TopSideRight, TopRearLeft, TopRearRight,
];
