//! CSV tables, through the recorded head motion.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let log = auricle_cli::render::log::Log::parse("fuzz", bytes);
    if let Ok((motion, _)) = log.and_then(|log| log.motion(Some(2.0))) {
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
