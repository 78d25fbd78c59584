//! Channel orders and scalings, converted to ACN/N3D at the edge.

use super::{Order, degree_and_index};
use crate::words::words;

/// How the channels of an ambisonic signal are ordered and scaled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Normalisation {
    /// ACN order; in a diffuse field every channel is as loud as W.
    #[default]
    N3d,
    /// ACN order; no channel of a plane wave exceeds W. This is ambiX.
    Sn3d,
    /// Furse-Malham: W X Y Z R S T U V K L M N O P Q, with W 3 dB down. Up to order 3.
    Fuma,
}

/// For each ACN channel: its place in FuMa, and the square of the gain from there to SN3D.
const FUMA: [(usize, f64); 16] = [
    (0, 2.0),
    (2, 1.0),
    (3, 1.0),
    (1, 1.0),
    (8, 3.0 / 4.0),
    (6, 3.0 / 4.0),
    (4, 1.0),
    (5, 3.0 / 4.0),
    (7, 3.0 / 4.0),
    (15, 5.0 / 8.0),
    (13, 5.0 / 9.0),
    (11, 32.0 / 45.0),
    (9, 1.0),
    (10, 32.0 / 45.0),
    (12, 5.0 / 9.0),
    (14, 5.0 / 8.0),
];

impl Normalisation {
    /// The highest order that this convention defines here.
    pub fn max_order(self) -> Order {
        match self {
            Self::N3d | Self::Sn3d => Order::MAX,
            Self::Fuma => Order::fitting(FUMA.len()).unwrap_or(Order::MIN),
        }
    }

    /// Which channel of such a signal holds `acn`, and the gain that makes it N3D.
    /// `None` above [`max_order`](Self::max_order).
    ///
    /// ```
    /// // FuMa's X is its second channel.
    /// assert_eq!(auricle::Normalisation::Fuma.source_of(3), Some((1, 3f64.sqrt())));
    /// ```
    pub fn source_of(self, acn: usize) -> Option<(usize, f64)> {
        if acn >= self.max_order().channels() {
            return None;
        }
        let sn3d_to_n3d_squared = (2 * degree_and_index(acn).0 + 1) as f64;
        Some(match self {
            Self::N3d => (acn, 1.0),
            Self::Sn3d => (acn, sn3d_to_n3d_squared.sqrt()),
            Self::Fuma => (FUMA[acn].0, (FUMA[acn].1 * sn3d_to_n3d_squared).sqrt()),
        })
    }
}

words!(
    Normalisation,
    "normalisation",
    N3d = "N3D",
    Sn3d = "SN3D",
    Fuma = "FuMa"
);
