//! A bus is decoded as Rust decodes it, also in place.

use auricle::{
    Decoder, DecoderConfig, DesignOptions, Filters, HeadOrientation, HeadphoneEq, Hrtf, Method,
    Normalisation, Order, Room,
};
use auricle_capi::*;
use nice_assert_no_alloc::assert_no_alloc;

use crate::rig::*;

const FRAMES: usize = 1_111;

#[test]
fn a_bus_is_decoded_in_place_from_planes_and_from_frames() {
    let (mut control, mut decoder) =
        decoder(|config| config.normalisation = AURICLE_NORMALISATION_SN3D);
    ok(auricle_decoder_control_set_head(
        Some(&mut control),
        Some(&toy_head()),
    ));
    ok(auricle_decoder_control_set_room(
        Some(&mut control),
        AURICLE_ROOM_STUDIO,
    ));
    ok(auricle_decoder_control_set_eq(
        Some(&mut control),
        Some(&eq()),
    ));
    assert_no_alloc(|| {
        ok(auricle_decoder_set_orientation(
            Some(&mut decoder),
            quaternion([0.2, -0.4, 0.4, 0.8]),
        ));
        ok(auricle_decoder_set_gain(Some(&mut decoder), 0.6));
        ok(auricle_decoder_set_room_level_db(Some(&mut decoder), 3.0));
    });

    let order = Order::new(1).unwrap();
    let mut options = DesignOptions::new(order, 48e3);
    options.method = Method::Ls;
    let head = Hrtf::from_bytes("toy", TOY_SOFA).unwrap().compact();
    let (mut twin_control, mut twin) = Decoder::new(&DecoderConfig::new(48e3, order)).unwrap();
    twin_control
        .set_filters(&Filters::design(&head, &options).unwrap())
        .unwrap();
    twin_control.set_room(Room::Studio);
    twin_control.set_eq(Some(
        &HeadphoneEq::from_bytes("eq", EQ_TEXT.as_bytes()).unwrap(),
    ));
    twin.set_normalisation(Normalisation::Sn3d);
    twin.set_orientation(HeadOrientation::from_quaternion([0.8, 0.2, -0.4, 0.4]).unwrap());
    twin.set_gain(0.6);
    twin.set_room_level_db(3.0);

    let mut planes = [4, 5, 6, 7].map(|seed| noise(seed, FRAMES));
    planes[2][500] = f32::NAN;
    let (mut left, mut right) = ([0.0; FRAMES], [0.0; FRAMES]);
    twin.process(&planes, &mut left, &mut right);
    let bus = planes.each_mut().map(|plane| plane.as_mut_ptr());
    // SAFETY: There are four channels of so many frames.
    ok(assert_no_alloc(|| unsafe {
        auricle_decoder_process(
            Some(&mut decoder),
            bus.as_ptr().cast(),
            4,
            bus[0],
            bus[1],
            FRAMES,
        )
    }));
    assert_same(&planes[..2].concat(), &[left, right].concat());
    assert_eq!(
        get(|out| auricle_decoder_get_rejected_samples(Some(&decoder), out)),
        1
    );

    ok(auricle_decoder_control_clear_eq(Some(&mut control)));
    ok(assert_no_alloc(|| {
        auricle_decoder_reset(Some(&mut decoder))
    }));
    twin_control.set_eq(None);
    twin.reset();
    let (mut frames, mut expected) = (noise(8, 9 * FRAMES), [0.0; 2 * FRAMES]);
    twin.process_interleaved(&frames, 9, &mut expected);
    let both = frames.as_mut_ptr();
    // SAFETY: There are so many frames of nine channels.
    ok(assert_no_alloc(|| unsafe {
        auricle_decoder_process_interleaved(Some(&mut decoder), both, 9, both, FRAMES)
    }));
    assert_same(&frames[..2 * FRAMES], &expected);
}
