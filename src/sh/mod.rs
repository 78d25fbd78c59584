//! Spherical harmonics and the conventions around them.
//!
//! Inside the library there is one convention, row 4 of Table 1 in Ahrens 2022: real harmonics of
//! the direction of incidence, in ACN order, N3D with W = 1. x is front, y left and z up.

mod batch;
mod direction;
mod harmonics;
mod nearest;
mod normalisation;
mod order;
mod orientation;
mod rotation;

pub(crate) use batch::{BATCH, BatchHarmonics};
pub use direction::Direction;
pub(crate) use direction::even_grid;
pub use harmonics::harmonics;
pub(crate) use harmonics::harmonics_into;
pub(crate) use nearest::Nearest;
pub use normalisation::Normalisation;
pub(crate) use order::{MAX_CHANNELS, degree_and_index};
pub use order::{Order, OrderOutOfRange};
pub use orientation::HeadOrientation;
pub(crate) use rotation::Rotation;
pub use rotation::rotation_matrix;
