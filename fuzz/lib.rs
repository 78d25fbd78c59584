//! What the fuzz targets share.

use auricle::{DesignOptions, Filters, Hrtf, Method, Order};

/// Enough of a stream to pass its first blocks; a header may claim hours.
pub const BLOCKS_TO_READ: usize = 4;

/// libFuzzer aborts at any panic, even one that the product catches from its HDF5 reader.
/// After this, only a panic that escapes is a crash.
pub fn allow_caught_panics() {
    std::panic::set_hook(Box::new(|panic| eprintln!("{panic}")));
}

/// Whatever loads as a head must store, come back, and go through design.
pub fn use_head(head: &Hrtf) {
    let stored = Hrtf::from_stored(&head.to_stored()).expect("a head's own stored form");
    let mut options = DesignOptions::new(Order::new(1).expect("an order"), 16_000.0);
    options.method = Method::MagLs;
    let _ = Filters::design(&stored, &options);
}

/// Opens an audio file, and reads its start.
pub fn read_audio(bytes: &[u8]) {
    if let Ok(mut reader) = auricle_cli::audio::Reader::from_bytes("fuzz", bytes) {
        let mut block = Vec::new();
        for _ in 0..BLOCKS_TO_READ {
            if reader.read(&mut block, 2048).is_err() {
                break;
            }
        }
    }
}
