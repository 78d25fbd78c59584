//! Audio containers and what they declare: WAV with its metadata, CAF, AIFF, FLAC and WavPack.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| auricle_fuzz::read_audio(bytes));
