//! The places that a channel mask or a host can name.

use std::fmt;

/// A loudspeaker's place in a channel mask. Its direction depends on the layout.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Speaker {
    Left,
    Right,
    Centre,
    Lfe,
    RearLeft,
    RearRight,
    LeftOfCentre,
    RightOfCentre,
    RearCentre,
    SideLeft,
    SideRight,
    TopCentre,
    TopFrontLeft,
    TopFrontCentre,
    TopFrontRight,
    TopRearLeft,
    TopRearCentre,
    TopRearRight,
    TopSideLeft,
    TopSideRight,
    WideLeft,
    WideRight,
}

use Speaker::*;

#[rustfmt::skip]
const WAV_BITS: [Speaker; 18] = [
    Left, Right, Centre, Lfe, RearLeft, RearRight, LeftOfCentre, RightOfCentre, RearCentre,
    SideLeft, SideRight, TopCentre, TopFrontLeft, TopFrontCentre, TopFrontRight,
    TopRearLeft, TopRearCentre, TopRearRight,
];

impl Speaker {
    /// The place that a bit of a WAV mask stands for. Bits 0 to 17 are the same in VST3 and CLAP.
    pub fn from_wav_bit(bit: u32) -> Option<Self> {
        WAV_BITS.get(bit as usize).copied()
    }

    /// What this is taken for in a layout that lacks it.
    pub(super) fn stands_in_for(self) -> Option<Self> {
        Some(match self {
            SideLeft => RearLeft,
            SideRight => RearRight,
            TopFrontLeft => TopSideLeft,
            TopFrontRight => TopSideRight,
            LeftOfCentre => WideLeft,
            RightOfCentre => WideRight,
            _ => return None,
        })
    }
}

impl fmt::Display for Speaker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Left => "L",
            Right => "R",
            Centre => "C",
            Lfe => "LFE",
            RearLeft => "Lr",
            RearRight => "Rr",
            LeftOfCentre => "Lc",
            RightOfCentre => "Rc",
            RearCentre => "Cr",
            SideLeft => "Ls",
            SideRight => "Rs",
            TopCentre => "Tc",
            TopFrontLeft => "Ltf",
            TopFrontCentre => "Ctf",
            TopFrontRight => "Rtf",
            TopRearLeft => "Ltr",
            TopRearCentre => "Ctr",
            TopRearRight => "Rtr",
            TopSideLeft => "Lts",
            TopSideRight => "Rts",
            WideLeft => "Lw",
            WideRight => "Rw",
        })
    }
}
