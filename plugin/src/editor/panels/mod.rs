//! The header and the cards.

pub mod eq;
mod file_row;
pub mod head;
pub mod header;
pub mod input;
mod meters;
pub mod room;
pub mod rotation;
mod view;

pub use view::View;
