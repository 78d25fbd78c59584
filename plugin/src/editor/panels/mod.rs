//! The header and the four cards.

pub mod eq;
mod file_row;
pub mod head;
pub mod header;
pub mod input;
pub mod rotation;
mod view;

pub use view::View;
