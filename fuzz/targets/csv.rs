//! CSV tables, through the recorded head motion.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(motion) = auricle_cli::render::motion::Motion::parse("fuzz", bytes) {
        for time_s in [0.0, 0.5, 1e4] {
            assert!(
                motion
                    .at(time_s)
                    .to_quaternion()
                    .iter()
                    .all(|part| part.is_finite())
            );
        }
    }
});
