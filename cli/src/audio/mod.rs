//! Reading and writing audio files a block at a time, and what their containers declare.

mod aiff;
mod caf;
mod compressed;
mod declared;
mod header;
mod packets;
mod reader;
mod sniff;
mod tracks;
mod wav;
mod writer;

pub use header::{Adaptor, Container, Header, Mark};
pub use reader::Reader;
pub use tracks::{Declared, Role, Track, TrackSource};
pub use writer::{SampleFormat, Spec, Writer};

/// A good number of frames to read or write at once.
pub const BLOCK_FRAMES: usize = 4096;
