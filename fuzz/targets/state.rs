//! The plugin's saved state, and the stored head inside it.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(head) = auricle::Hrtf::from_stored(bytes) {
        auricle_fuzz::use_head(&head);
    } else if let Some(saved) = auricle_plugin::reload_state(bytes) {
        assert!(
            auricle_plugin::reload_state(&saved).is_some(),
            "its own state was refused"
        );
    }
});
