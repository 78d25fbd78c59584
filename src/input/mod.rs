//! What a bus can hold, and which of its channels is which.

mod error;
mod format;
mod kind;
mod layouts;
mod speaker;

pub use error::InputError;
pub use format::{ChannelOrder, InputFormat};
pub use kind::Input;
pub use speaker::Speaker;
