//! Headphone EQ: text, FIR files, and the stored form. What loads must play as finite sound.
#![no_main]

use auricle::{Decoder, Filters, HeadphoneEq, Order};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let loaded = [
        HeadphoneEq::from_bytes("fuzz", bytes),
        HeadphoneEq::from_stored(bytes),
    ];
    for eq in loaded.into_iter().flatten() {
        HeadphoneEq::from_stored(&eq.to_stored()).expect("an EQ's own stored form");
        let wire = Filters::from_responses(Order::MIN, 44_100.0, vec![1.0; 2]).expect("filters");
        let (mut control, mut decoder) = Decoder::from_filters(&wire);
        control.set_eq(Some(&eq));
        let (mut left, mut right) = ([0.0; 512], [0.0; 512]);
        decoder.process(&[[1.0]], &mut left, &mut right);
        assert!(left.iter().chain(&right).all(|sample| sample.is_finite()));
    }
});
