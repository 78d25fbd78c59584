//! The SOFA loader.
#![no_main]

libfuzzer_sys::fuzz_target!(init: auricle_fuzz::allow_caught_panics(), |bytes: &[u8]| {
    if let Ok(head) = auricle::Hrtf::from_bytes("fuzz", bytes) {
        auricle_fuzz::use_head(&head);
    }
});
