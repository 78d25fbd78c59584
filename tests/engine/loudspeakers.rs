//! Loudspeaker mixes and TBE, against the textbook's plane waves.

use auricle::{
    ChannelOrder, Decoder, DecoderConfig, DecoderControl, Filters, Input, InputEncoder, InputError,
    InputFormat, Normalisation, Order, Speaker,
};

use crate::oracle;
use crate::rig::*;

const POSE: [f64; 3] = [37.0, -21.0, 13.0];

/// Each channel's azimuth, with its elevation after a slash, in WAV's, Pro Tools' and Dolby's order.
#[rustfmt::skip]
const LAYOUTS: [(&str, [&str; 3]); 9] = [
    ("stereo", ["30 -30"; 3]),
    ("quad", ["45 -45 135 -135"; 3]),
    ("5.1", ["30 -30 0 LFE 110 -110", "30 0 -30 110 -110 LFE", "30 -30 0 LFE 110 -110"]),
    ("7.1", [
        "30 -30 0 LFE 135 -135 90 -90",
        "30 0 -30 90 -90 135 -135 LFE",
        "30 -30 0 LFE 90 -90 135 -135",
    ]),
    ("5.1.2", [
        "30 -30 0 LFE 110 -110 90/45 -90/45",
        "30 0 -30 110 -110 LFE 90/45 -90/45",
        "30 -30 0 LFE 110 -110 90/45 -90/45",
    ]),
    ("5.1.4", [
        "30 -30 0 LFE 110 -110 45/45 -45/45 135/45 -135/45",
        "30 0 -30 110 -110 LFE 45/45 -45/45 135/45 -135/45",
        "30 -30 0 LFE 110 -110 45/45 -45/45 135/45 -135/45",
    ]),
    ("7.1.2", [
        "30 -30 0 LFE 135 -135 90 -90 90/45 -90/45",
        "30 0 -30 90 -90 135 -135 LFE 90/45 -90/45",
        "30 -30 0 LFE 90 -90 135 -135 90/45 -90/45",
    ]),
    ("7.1.4", [
        "30 -30 0 LFE 135 -135 90 -90 45/45 -45/45 135/45 -135/45",
        "30 0 -30 90 -90 135 -135 LFE 45/45 -45/45 135/45 -135/45",
        "30 -30 0 LFE 90 -90 135 -135 45/45 -45/45 135/45 -135/45",
    ]),
    ("9.1.6", [
        "30 -30 0 LFE 135 -135 60 -60 90 -90 30/45 -30/45 150/45 -150/45 90/45 -90/45",
        "30 0 -30 60 -60 90 -90 135 -135 LFE 30/45 -30/45 90/45 -90/45 150/45 -150/45",
        "30 -30 0 LFE 90 -90 135 -135 60 -60 30/45 -30/45 90/45 -90/45 150/45 -150/45",
    ]),
];

fn places(text: &str) -> Vec<Option<oracle::Vector>> {
    let place = |word: &str| {
        let (azimuth, elevation) = word.split_once('/').unwrap_or((word, "0"));
        Some(oracle::vector(
            azimuth.parse().ok()?,
            elevation.parse().unwrap(),
        ))
    };
    text.split(' ').map(place).collect()
}

/// The plane waves that a head in `pose` meets, in N3D of order `n`, then the LFE twice.
fn as_ambisonics(mix: &[Vec<f32>], layout: &str, n: usize, pose: [f64; 3]) -> Vec<Vec<f32>> {
    let mut bus = vec![vec![0.0; mix[0].len()]; order(n).channels() + 2];
    for (signal, place) in mix.iter().zip(places(layout)) {
        let gains = match place {
            Some(place) => oracle::n3d(n, oracle::heard(place, pose)),
            None => [vec![0.0; order(n).channels()], vec![1.0; 2]].concat(),
        };
        for (sum, part) in bus.iter_mut().zip(encoded(signal, &gains)) {
            sum.iter_mut().zip(part).for_each(|(sum, it)| *sum += it);
        }
    }
    bus
}

fn playing(format: impl Into<InputFormat>, filters: &Filters) -> (DecoderControl, Decoder) {
    let (mut control, decoder) = Decoder::new(&DecoderConfig::new(RATE_HZ, Order::MAX)).unwrap();
    control.set_filters(filters).unwrap();
    control.set_input(format).unwrap();
    (control, decoder)
}

fn with_pair(filters: &Filters) -> Decoder {
    let mut decoder = decoder(filters);
    decoder.set_head_locked(Some(filters.order().channels()));
    decoder
}

#[test]
fn every_layout_in_every_order_is_its_plane_waves_to_a_turned_head() {
    let filters = [random_filters(1, 7, 200), random_filters(2, 2, 90)];
    for (name, layouts) in LAYOUTS {
        let input: Input = name.parse().unwrap();
        assert_eq!(input.to_string(), name);
        assert_eq!(
            (input.order(), input.latency_frames(RATE_HZ)),
            (Some(order(7)), 0)
        );
        for (&channel_order, layout) in ChannelOrder::ALL.iter().zip(layouts) {
            let format = InputFormat::new(input, channel_order);
            assert_eq!(input.channels(), Some(places(layout).len()));
            // Long enough for the largest layout to go over to the shortcut.
            let mix = noises(places(layout).len(), 3_000);
            for filters in &filters {
                let (_control, mut decoder) = playing(format, filters);
                decoder.set_orientation(head(POSE));
                decoder.set_normalisation(Normalisation::Fuma);
                let bus = as_ambisonics(&mix, layout, filters.order().get(), POSE);
                let expected = play(&mut with_pair(filters), &bus);
                let null = null_db(&play(&mut decoder, &mix), &expected);
                assert!(null < -100.0, "{name}, {channel_order}: {null} dB");
            }

            let mut output = vec![vec![f32::NAN; 3_000]; 18];
            let mut encoder = InputEncoder::new(format, order(3), RATE_HZ).unwrap();
            encoder.process(&mix, &mut output);
            let expected = as_ambisonics(&mix, layout, 3, [0.0; 3]).concat();
            let errors = output
                .concat()
                .into_iter()
                .zip(expected)
                .map(|(a, e)| (a - e).abs());
            assert!(
                errors.into_iter().all(|error| error < 1e-5),
                "{name}, {channel_order}"
            );
        }
    }
}

#[test]
fn loudspeakers_stay_put_through_turns_rests_and_new_filters_at_any_block_length() {
    let (first, second) = (random_filters(3, 7, 256), random_filters(4, 7, 256));
    let mut mix = noises(6, 16_800);
    mix.iter_mut()
        .for_each(|channel| channel[9_000..10_500].fill(0.0));
    let run = |format: Input, input: &[Vec<f32>], block_frames| {
        let (mut control, mut decoder) = playing(format, &first);
        decoder.set_head_locked((format == Input::Ambisonics).then_some(64));
        play_with(
            &mut decoder,
            input,
            block_frames,
            |decoder, frame| match frame {
                2_100 => decoder.glide_to(head(POSE), 700),
                4_200 => decoder.glide_to(head([-80.0, 5.0, 0.0]), 0),
                6_300 => decoder.glide_to(head([-81.0, 5.0, 0.0]), 30),
                10_500 => decoder.glide_to(head([10.0, 0.0, 0.0]), 0),
                12_600 => control.set_filters(&second).unwrap(),
                _ => (),
            },
        )
    };
    let bus = as_ambisonics(&mix, LAYOUTS[2].1[0], 7, [0.0; 3]);
    let (expected, reference) = (
        run(Input::Ambisonics, &bus, 100),
        run(Input::Surround51, &mix, 100),
    );
    // Loudspeakers begin their fade to new filters a little later.
    for frames in [0..12_600, 14_000..16_800] {
        let part = |ears: &Stereo| ears.each_ref().map(|ear| ear[frames.clone()].to_vec());
        assert!(
            null_db(&part(&reference), &part(&expected)) < -100.0,
            "{frames:?}"
        );
    }
    for block_frames in [7, 2_100] {
        let null = null_db(&run(Input::Surround51, &mix, block_frames), &reference);
        assert!(null < -100.0, "{block_frames}: {null} dB");
    }
}

#[test]
fn the_lfe_reaches_both_ears_alike_with_its_own_gain() {
    let filters = random_filters(5, 3, 128);
    let mut mix = vec![vec![0.0; 1_000]; 4];
    mix[3] = noise(1, 1_000);
    let unity = play(&mut playing(Input::Surround71, &filters).1, &mix);
    assert!(unity[0] == unity[1] && energy(&unity[0]) > 0.0);
    let (_control, mut decoder) = playing(Input::Surround71, &filters);
    decoder.set_lfe_gain(3.0);
    decoder.set_lfe_gain(f32::NAN);
    decoder.set_orientation(head(POSE));
    let tripled = unity.map(|ear| ear.iter().map(|sample| 3.0 * sample).collect());
    assert!(null_db(&play(&mut decoder, &mix), &tripled) < -120.0);
}

#[test]
fn tbe_is_second_order_without_its_r_and_keeps_its_pair() {
    let (filters, signal) = (random_filters(6, 2, 100), noise(9, 1_500));
    let [w, y, z, x, v, t, _, s, u] = oracle::sn3d(2, oracle::vector(37.0, 21.0))[..] else {
        unreachable!()
    };
    let (first, second) = (0.488_603, 0.630_783);
    let gains = [
        [w, -y, x, z].map(|it| it * first),
        [-u, -v, -t, s].map(|it| it * second),
    ];
    let tbe = [encoded(&signal, &gains.concat()), noises(2, 1_500)].concat();
    let mut gains = oracle::n3d(2, oracle::vector(37.0, 21.0));
    gains[6] = 0.0;
    let bus = [encoded(&signal, &gains), noises(2, 1_500)].concat();

    let (_control, mut decoder) = playing(Input::Tbe, &filters);
    decoder.set_head_locked(Input::Tbe.head_locked_channel());
    assert!(
        null_db(
            &play(&mut decoder, &tbe),
            &play(&mut with_pair(&filters), &bus)
        ) < -100.0
    );

    let mut output = vec![vec![f32::NAN; 1_500]; 11];
    let mut encoder = InputEncoder::new(Input::Tbe, order(2), RATE_HZ).unwrap();
    encoder.process(&tbe, &mut output);
    assert!((output.concat().iter().zip(bus.concat())).all(|(a, e)| (a - e).abs() < 1e-5));
}

#[test]
fn interleaved_input_and_bad_samples_are_taken_as_for_ambisonics() {
    let (filters, mut mix) = (random_filters(7, 1, 64), noises(16, 1_000));
    (mix[15][500], mix[3][7]) = (0.0, 0.0);
    let expected = play(&mut playing(Input::Surround916, &filters).1, &mix);
    (mix[15][500], mix[3][7]) = (f32::NAN, 1e9);
    let frames: Vec<f32> = (0..16_000).map(|at| mix[at % 16][at / 16]).collect();
    let (_control, mut decoder) = playing(Input::Surround916, &filters);
    let mut stereo = vec![0.0; 2_000];
    decoder.process_interleaved(&frames, 16, &mut stereo);
    let actual = [0, 1].map(|ear| stereo.iter().skip(ear).step_by(2).copied().collect());
    assert!(null_db(&actual, &expected) < -110.0);
    assert_eq!(decoder.rejected_samples(), 2);
}

fn of_mask(mask: u32) -> Vec<Speaker> {
    let bits = (0..32).filter(|bit| mask >> bit & 1 == 1);
    bits.map(|bit| Speaker::from_wav_bit(bit).unwrap())
        .collect()
}

#[test]
fn masks_and_maps_name_their_layouts() {
    for (mask, channels, name) in [
        (0x3, 2, "stereo"),
        (0x33, 4, "quad"),
        (0x603, 4, "quad"),
        (0x3F, 6, "5.1"),
        (0x60F, 6, "5.1"),
        (0x63F, 8, "7.1"),
        (0x503F, 8, "5.1.2"),
        (0x2D03F, 10, "5.1.4"),
        (0x63F, 10, "7.1.2"),
        (0x563F, 10, "7.1.2"),
        (0x2D63F, 12, "7.1.4"),
        (0x2D6FF, 16, "9.1.6"),
    ] {
        let expected = InputFormat::from(name.parse::<Input>().unwrap());
        let found = InputFormat::from_speakers(&of_mask(mask), channels);
        assert_eq!(found, Some(expected), "{mask:#x}");
    }
    for (mask, channels) in [
        (0, 2),
        (0x3, 6),
        (0x107, 4),
        (0xFF, 8),
        (0x63F, 6),
        (0x63F, 12),
    ] {
        assert_eq!(
            InputFormat::from_speakers(&of_mask(mask), channels),
            None,
            "{mask:#x}"
        );
    }

    use Speaker::*;
    let film = [Left, Centre, Right, SideLeft, SideRight, Lfe];
    let expected = InputFormat::new(Input::Surround51, ChannelOrder::ProTools);
    assert_eq!(
        InputFormat::with_speakers(Input::Surround51, &film),
        Ok(expected)
    );
    // VST3 has the wides last.
    let vst3 = [
        of_mask(0x2D63F),
        vec![TopSideLeft, TopSideRight, WideLeft, WideRight],
    ]
    .concat();
    let format = InputFormat::from_speakers(&vst3, 16).unwrap();
    assert!(format.loudspeakers().map(|it| it.0).eq(vst3));
    assert_eq!(
        format
            .loudspeakers()
            .last()
            .unwrap()
            .1
            .unwrap()
            .azimuth_deg()
            .round(),
        -60.0
    );

    let foreign = InputFormat::with_speakers(Input::Quad, &of_mask(0x107)).unwrap_err();
    assert!(
        foreign
            .to_string()
            .starts_with("channel 3 is marked C, which quad")
    );
    assert!(matches!(
        InputFormat::with_speakers(Input::Surround51, &of_mask(0x63F)),
        Err(InputError::RepeatedSpeaker { channel: 6, .. })
    ));
}
