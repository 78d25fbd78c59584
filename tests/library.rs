//! What a Rust program expects of the crate: heads from samples, and options as text.

use std::fmt::{Debug, Display};
use std::str::FromStr;

use auricle::encode::{Baffle, Regularisation};
use auricle::scene::{Clip, Scene, SceneConfig};
use auricle::{
    Decoder, DesignOptions, Direction, Ear, Filters, Hrtf, HrtfWarning, InvalidHrtf, Method,
    Normalisation, Order, Weighting, harmonics,
};

#[test]
fn the_embedded_head_is_its_sofa_file_sample_for_sample() {
    let file = Hrtf::from_bytes(
        "MIT KEMAR",
        include_bytes!("../assets/MIT_KEMAR_normal_pinna.sofa"),
    )
    .unwrap();
    let embedded = Hrtf::built_in();
    let rest = |head: &Hrtf| {
        (
            head.warnings().to_vec(),
            head.info().subject.clone(),
            head.info().taps,
        )
    };
    if embedded != file || rest(&embedded) != rest(&file) {
        let fresh = concat!(env!("CARGO_TARGET_TMPDIR"), "/MIT_KEMAR_normal_pinna.head");
        std::fs::write(fresh, file.to_stored()).unwrap();
        panic!("the embedded head is stale; copy {fresh} into assets");
    }
}

fn spiral(count: usize) -> Vec<Direction> {
    let height = |point: usize| (2 * point + 1) as f64 / count as f64 - 1.0;
    let point = |at| Direction::from_degrees(137.5 * at as f64, -height(at).asin().to_degrees());
    (0..count).map(point).collect()
}

/// Two cardioids that face the sides, the right one at half the gain, with a tail of faint noise.
fn cardioids(directions: &[Direction], taps: usize) -> Vec<f32> {
    let mut seed = 1u32;
    let mut samples = Vec::new();
    for direction in directions {
        let leftness = direction.to_vector()[1] as f32;
        for gain in [1.0 + 0.8 * leftness, 0.5 - 0.4 * leftness] {
            samples.push(gain);
            samples.extend((1..taps).map(|_| {
                seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                1e-3 * (seed as i32) as f32 / i32::MAX as f32
            }));
        }
    }
    samples
}

#[test]
fn a_head_made_of_samples_plays_each_ear_from_each_direction() {
    let directions = spiral(400);
    let head =
        Hrtf::from_responses("mine", 48_000.0, &directions, cardioids(&directions, 4)).unwrap();
    assert_eq!(head.name(), "mine");
    assert_eq!(head.warnings(), [auricle::HrtfWarning::NoTimeDifference]);
    let mut options = DesignOptions::new(Order::new(1).unwrap(), 48_000.0);
    (options.method, options.raw) = (Method::Ls, true);
    let filters = Filters::design(&head, &options).unwrap();
    let gains = harmonics(options.order, Direction::from_degrees(37.0, -21.0));
    let leftness = 37f64.to_radians().sin() * 21f64.to_radians().cos();
    for (ear, wanted) in Ear::BOTH
        .into_iter()
        .zip([1.0 + 0.8 * leftness, 0.5 - 0.4 * leftness])
    {
        let sum =
            |acn: usize| gains[acn] * f64::from(filters.response(acn, ear).iter().sum::<f32>());
        let got: f64 = (0..4).map(sum).sum();
        assert!((got - wanted).abs() < 0.01, "{got} is not {wanted}");
    }
}

#[test]
fn samples_that_make_no_head_are_refused_with_the_cause() {
    let directions = spiral(3);
    let make = |rate_hz, directions: &[Direction], samples: &[f32]| {
        Hrtf::from_responses("mine", rate_hz, directions, samples.to_vec())
    };
    let good = cardioids(&directions, 1);
    let lost = [
        directions[0],
        Direction::from_degrees(f64::NAN, 0.0),
        directions[2],
    ];
    for (outcome, cause) in [
        (make(48.0, &directions, &good), "48 Hz"),
        (
            make(48e3, &directions, &good[1..]),
            "5 samples do not divide into 6",
        ),
        (make(48e3, &directions, &[]), "0 samples"),
        (make(48e3, &[], &good), "into 0 responses"),
        (make(48e3, &lost, &good), "index 1"),
        (make(48e3, &directions, &[0.0; 6]), "silent"),
        (
            make(48e3, &[directions[0]; 3], &good),
            "only one usable direction",
        ),
        (
            make(48e3, &vec![directions[0]; 200_001], &vec![1.0; 400_002]),
            "give fewer",
        ),
    ] {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let infinite = [&good[..5], &[f32::INFINITY]].concat();
    assert_eq!(
        make(48e3, &directions, &infinite),
        Err(InvalidHrtf::NotFinite(2))
    );
    let dead_ear = make(48e3, &directions, &[&good[..5], &[0.0]].concat()).unwrap();
    assert!(
        dead_ear
            .warnings()
            .contains(&HrtfWarning::SilentRows { count: 1 })
    );
}

#[test]
fn a_scene_plays_the_stored_form_of_its_head_as_the_plugin_and_the_command_do() {
    let directions = spiral(1500);
    let mut config = SceneConfig::new(48_000.0);
    config.head =
        Hrtf::from_responses("large", 48_000.0, &directions, cardioids(&directions, 512)).unwrap();
    (config.order, config.method) = (Order::MIN, Method::Ls);
    let (mut scene, mut processor) = Scene::new(&config).unwrap();
    let mut click = vec![0.0; 512];
    click[200] = 1.0;
    let bed = Clip::once(click.clone());
    scene.add_bed(bed, 1, Normalisation::N3d, 1.0).unwrap();
    let mut heard = [0.0; 1024];
    processor.process_interleaved(&mut heard);

    let mut options = DesignOptions::new(config.order, 48_000.0);
    options.method = config.method;
    let [compact, whole] = [config.head.compact(), config.head].map(|head| {
        let (_, mut decoder) = Decoder::from_filters(&Filters::design(&head, &options).unwrap());
        let mut wanted = [0.0; 1024];
        decoder.process_interleaved(&click, 1, &mut wanted);
        let errors = heard.iter().zip(wanted).map(|(a, b)| (a - b).abs());
        errors.fold(0.0, f32::max)
    });
    assert!(compact < 2e-7 && whole > 2e-6, "{compact} {whole}");
}

fn round_trip<T>(words: &[(&str, T)])
where
    T: FromStr<Err: Debug + Display> + Display + Debug + PartialEq,
{
    for (word, value) in words {
        assert_eq!(value.to_string(), *word);
        for text in [word.to_lowercase(), word.to_uppercase()] {
            assert_eq!(text.parse::<T>().unwrap(), *value);
        }
    }
    let message = "8".parse::<T>().unwrap_err().to_string();
    assert!(
        message.contains("\"8\"") && words.iter().all(|(word, _)| message.contains(word)),
        "{message}"
    );
}

#[test]
fn options_print_as_the_commands_words_and_parse_from_them_in_any_case() {
    use {Baffle::*, Method::*, Normalisation::*, Regularisation::*};
    round_trip(&[
        ("perceptual", Perceptual),
        ("magls", MagLs),
        ("ls", Ls),
        ("speakers", Speakers),
    ]);
    round_trip(&[
        ("none", Weighting::None),
        ("max-re", Weighting::MaxRe),
        ("in-phase", Weighting::InPhase),
    ]);
    round_trip(&[("N3D", N3d), ("SN3D", Sn3d), ("FuMa", Fuma)]);
    round_trip(&[("rigid", Rigid), ("open", Open), ("cardioid", Cardioid)]);
    round_trip(&[("tikhonov", Tikhonov), ("soft", SoftLimit)]);
    round_trip(&[("0", Order::MIN), ("7", Order::MAX)]);
    round_trip(&[("ADM-OSC", auricle::tracking::Sender::AdmOsc)]);
}
