//! Reading and writing audio files a block at a time, and what their containers declare.

mod aiff;
mod caf;
mod compressed;
mod declared;
mod header;
mod join;
mod open;
mod opus;
mod packets;
mod reader;
mod sniff;
mod source;
mod tracks;
mod video;
mod wav;
mod wavpack;
mod writer;

pub use header::{Adaptor, Container, Header, Mark};
pub use reader::Reader;
pub use source::SourceOptions;
pub use tracks::{Declared, Role, Track, TrackSource};
pub use video::{Picture, sa3d};
pub use writer::{SampleFormat, Spec, Writer};

/// A good number of frames to read or write at once.
pub const BLOCK_FRAMES: usize = 4096;
