//! MP4, MOV, Matroska and WebM, through an installed ffmpeg.

mod ffmpeg;
mod picture;
mod probe;
pub mod sa3d;
mod stream;

pub use picture::Picture;
pub(super) use picture::{Muxer, muxer_for};
pub(super) use stream::open;
