//! MATLAB files, v5 and v7.3.
#![no_main]

libfuzzer_sys::fuzz_target!(init: auricle_fuzz::allow_caught_panics(), |bytes: &[u8]| {
    if let Ok(mut simulation) = auricle_cli::encode::Simulation::from_bytes("fuzz", bytes) {
        let mut block = Vec::new();
        for _ in 0..auricle_fuzz::BLOCKS_TO_READ {
            if simulation.read(&mut block).is_err() {
                break;
            }
        }
    }
});
