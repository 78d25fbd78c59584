//! Audio containers.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(mut reader) = auricle_cli::audio::Reader::from_bytes("fuzz", bytes) {
        let mut block = Vec::new();
        for _ in 0..auricle_fuzz::BLOCKS_TO_READ {
            if reader.read(&mut block, 256).is_err() {
                break;
            }
        }
    }
});
