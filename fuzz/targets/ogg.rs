//! Opus and Vorbis, in pages whose checksums are made true so that the damage reaches them.
#![no_main]

#[path = "../../cli/tests/command/ogg_pages.rs"]
mod ogg_pages;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut file = bytes.to_vec();
    ogg_pages::mend_checksums(&mut file);
    auricle_fuzz::read_audio(&file);
});
