//! The boxes of an MP4 file, down to SA3D.
#![no_main]

use auricle_cli::audio::sa3d;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let boxes = sa3d::of_tracks(&mut std::io::Cursor::new(bytes)).expect("memory can be read");
    for content in boxes.into_iter().flatten() {
        let scene = sa3d::scene_channels(&content, 6).unwrap_or_default();
        assert!(scene.iter().all(|&channel| channel < 6));
    }
});
