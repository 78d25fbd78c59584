//! What a [`HeadphoneEq`](super::HeadphoneEq) holds.

use super::band::Cascade;
use super::error::EqWarning;
use super::fir::Fir;

#[derive(Debug, PartialEq)]
pub(super) struct Correction {
    pub name: String,
    pub warnings: Vec<EqWarning>,
    pub curve: Curve,
}

/// Left, then right.
#[derive(Debug, PartialEq)]
pub(super) enum Curve {
    Parametric([Cascade; 2]),
    Fir([Fir; 2]),
}
