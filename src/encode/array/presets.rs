//! Kinds of array, and the geometry of commercial ones as the Spatial Audio Framework lists it.

use crate::words::words;

/// What the capsules are, and what they are mounted on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Baffle {
    /// Omnidirectional capsules flush with a rigid sphere.
    #[default]
    Rigid,
    /// Omnidirectional capsules in free air. Each order has frequencies that it cannot pick up.
    Open,
    /// Cardioids in free air, facing outward, with a gain of 1 on their axes.
    Cardioid,
}

words!(
    Baffle,
    "baffle",
    Rigid = "rigid",
    Open = "open",
    Cardioid = "cardioid"
);

pub(super) struct Preset {
    pub(super) name: &'static str,
    /// Azimuth and elevation, in the order of the channels.
    pub(super) capsules_deg: &'static [[f64; 2]],
    pub(super) radius_m: f64,
    pub(super) baffle: Baffle,
}

pub(super) const PRESETS: [Preset; 5] = [
    Preset {
        name: "em32",
        capsules_deg: &EM32,
        radius_m: 0.042,
        baffle: Baffle::Rigid,
    },
    Preset {
        name: "em64",
        capsules_deg: &EM64,
        radius_m: 0.042,
        baffle: Baffle::Rigid,
    },
    Preset {
        name: "zm1",
        capsules_deg: &ZM1,
        radius_m: 0.049,
        baffle: Baffle::Rigid,
    },
    Preset {
        name: "ambeo",
        capsules_deg: &TETRAHEDRON,
        radius_m: 0.014,
        baffle: Baffle::Cardioid,
    },
    Preset {
        name: "h3vr",
        capsules_deg: &TETRAHEDRON,
        radius_m: 0.012,
        baffle: Baffle::Cardioid,
    },
];

/// Front left up, front right down, back left down, back right up.
const TETRAHEDRON: [[f64; 2]; 4] = [
    [45.0, 35.264],
    [-45.0, -35.264],
    [135.0, -35.264],
    [-135.0, 35.264],
];

#[rustfmt::skip]
const EM32: [[f64; 2]; 32] = [
    [0.0, 21.0], [32.0, 0.0], [0.0, -21.0], [-32.0, 0.0],
    [0.0, 58.0], [45.0, 35.0], [69.0, 0.0], [45.0, -35.0],
    [0.0, -58.0], [-45.0, -35.0], [-69.0, 0.0], [-45.0, 35.0],
    [91.0, 69.0], [90.0, 32.0], [90.0, -31.0], [89.0, -69.0],
    [180.0, 21.0], [-148.0, 0.0], [180.0, -21.0], [148.0, 0.0],
    [180.0, 58.0], [-135.0, 35.0], [-111.0, 0.0], [-135.0, -35.0],
    [180.0, -58.0], [135.0, -35.0], [111.0, 0.0], [135.0, 35.0],
    [-91.0, 69.0], [-90.0, 32.0], [-90.0, -32.0], [-89.0, -69.0],
];

#[rustfmt::skip]
const EM64: [[f64; 2]; 64] = [
    [-162.54, 73.23], [115.73, 68.03], [81.91, 47.61], [-46.64, 76.72],
    [43.18, 67.33], [46.73, 37.31], [-24.0, 52.19], [14.54, 46.61],
    [-155.55, 46.06], [-153.46, 19.69], [-112.68, 56.78], [-126.18, 29.97],
    [-95.46, 33.52], [99.67, 22.51], [104.68, -3.27], [120.92, 41.58],
    [126.51, 11.92], [148.24, 27.93], [162.64, 51.28], [178.55, 26.2],
    [21.27, 19.81], [25.78, -6.25], [47.86, 8.9], [55.91, -16.09],
    [71.43, 22.25], [78.49, -1.71], [-66.78, 50.0], [-69.43, 21.23],
    [-41.86, 29.11], [-26.0, 7.72], [-7.98, 26.98], [0.0, 0.21],
    [174.03, -47.52], [-147.28, -49.76], [-108.08, -45.21], [150.65, -70.36],
    [-119.17, -72.58], [-66.94, -52.07], [-28.99, -71.2], [60.83, -72.58],
    [-133.09, -25.54], [-126.07, 3.74], [-166.36, -26.02], [-150.33, -5.33],
    [-176.83, -0.06], [163.71, -21.45], [156.95, 4.13], [139.43, -40.84],
    [135.97, -12.58], [102.33, -52.64], [112.55, -27.03], [83.15, -27.56],
    [-52.29, -25.89], [-50.86, 0.31], [-81.75, -28.45], [-77.03, -3.93],
    [-106.85, -16.39], [-99.93, 8.95], [59.74, -45.98], [14.22, -52.68],
    [32.49, -30.66], [-25.92, -43.88], [2.08, -26.36], [-24.93, -17.46],
];

#[rustfmt::skip]
const ZM1: [[f64; 2]; 19] = [
    [0.0, 90.0], [0.2, 48.1], [120.1, 48.1], [-119.9, 48.2],
    [-82.2, 19.4], [-37.6, 19.4], [37.9, 19.4], [82.3, 19.4],
    [157.9, 19.4], [-157.6, 19.4], [-142.1, -19.4], [-97.7, -19.4],
    [-22.1, -19.4], [22.4, -19.4], [97.8, -19.4], [142.4, -19.4],
    [-179.8, -48.1], [-59.9, -48.1], [60.1, -48.2],
];
