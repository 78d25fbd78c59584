//! Audio files, streamed as one `Vec<f32>` per channel, in the order in which they are stored.

mod caf;
mod chunks;
mod compressed;
mod header;
mod pcm;
mod reader;
mod sniff;
mod wav;
mod writer;

pub use header::{Adaptor, Container, Header, Mark};
pub use reader::Reader;
pub use writer::{SampleFormat, Spec, Writer};

/// A good number of frames to read or write at once.
pub const BLOCK_FRAMES: usize = 4096;
