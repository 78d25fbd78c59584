//! The cues on which a fit of levels alone would lose to MagLS.

use std::sync::LazyLock;

use auricle::Direction;

use crate::*;

/// Azimuth and elevation in degrees, and the responses.
type Head = Vec<([f64; 2], Ears)>;

/// The built-in head's ears mirror each other, so a source ahead cannot blur. Here the right ear
/// has the pinna of ten degrees higher, which makes them about as unlike as a person's.
static LOPSIDED: LazyLock<Head> = LazyLock::new(|| {
    let head = kemar();
    let lopsided = |([azimuth_deg, elevation_deg], ears): &([f64; 2], Ears)| {
        let [x, y, z] = oracle::vector(*azimuth_deg, *elevation_deg);
        let (sin, cos) = 10f64.to_radians().sin_cos();
        let tilted = [x * cos - z * sin, y, x * sin + z * cos];
        let nearness = |[azimuth_deg, elevation_deg]: [f64; 2]| -> f64 {
            let vector = oracle::vector(azimuth_deg, elevation_deg);
            vector.iter().zip(tilted).map(|(a, b)| a * b).sum()
        };
        let nearest = head
            .iter()
            .max_by(|a, b| nearness(a.0).total_cmp(&nearness(b.0)));
        let right = nearest.unwrap().1[1].clone();
        ([*azimuth_deg, *elevation_deg], [ears[0].clone(), right])
    };
    head.iter().map(lopsided).collect()
});

/// Perceptual and MagLS filters for [`LOPSIDED`], at orders 1 and 2.
static DESIGNS: LazyLock<[[Filters; 2]; 2]> = LazyLock::new(|| {
    let directions: Vec<_> = LOPSIDED.iter().map(|(at, _)| direction(*at)).collect();
    let samples = LOPSIDED.iter().flat_map(|(_, ears)| ears.concat());
    let samples = samples.map(|sample| sample as f32).collect();
    let hrtf = Hrtf::from_responses("lopsided", KEMAR_RATE_HZ, &directions, samples).unwrap();
    [1, 2].map(|order| {
        [Method::Perceptual, Method::MagLs]
            .map(|method| Filters::design(&hrtf, &options(order, method, true)).unwrap())
    })
});

fn direction([azimuth_deg, elevation_deg]: [f64; 2]) -> Direction {
    Direction::from_degrees(azimuth_deg, elevation_deg)
}

/// The mean of an error between the decoded and the measured ears, over some of the directions.
fn mean_error(filters: &Filters, error: impl Fn(&Ears, &Ears) -> f64) -> f64 {
    let chosen = LOPSIDED.iter().step_by(7);
    let errors: Vec<_> = chosen
        .map(|(place, ears)| error(&decoded(filters, *place), ears))
        .collect();
    errors.iter().sum::<f64>() / errors.len() as f64
}

/// The level's steps from one sixth of an octave to the next, from 2 kHz up, at both ears.
fn edges_db(ears: &Ears) -> Vec<f64> {
    let of_ear = |ear: &Vec<f64>| -> Vec<f64> {
        let centres_hz = (0..18).map(|step| 2000.0 * 2f64.powf(f64::from(step) / 6.0));
        let level_db = |hertz| decibels(band_power(ear, hertz, KEMAR_RATE_HZ));
        let levels: Vec<_> = centres_hz.map(level_db).collect();
        levels.windows(2).map(|pair| pair[1] - pair[0]).collect()
    };
    ears.iter().flat_map(of_ear).collect()
}

/// A listener who points at the measured direction whose spectral edges are most alike.
#[test]
fn up_down_front_and_back_are_told_apart_about_as_well_as_through_magls() {
    let is_central = |([a, e], _): &&([f64; 2], Ears)| oracle::vector(*a, *e)[1].abs() < 0.2;
    let central = LOPSIDED.iter().filter(is_central);
    let known: Vec<_> = central
        .map(|(place, ears)| (*place, edges_db(ears)))
        .collect();
    for pair in &*DESIGNS {
        let [perceptual, magls] = pair.each_ref().map(|filters| {
            let miss_deg = |(place, _): &([f64; 2], _)| {
                let heard = edges_db(&decoded(filters, *place));
                let distances = known
                    .iter()
                    .map(|(at, edges)| (mean_distance(&heard, edges), at));
                let (_, answer) = distances.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
                direction(*answer).angle_to_deg(direction(*place))
            };
            known.iter().map(miss_deg).sum::<f64>() / known.len() as f64
        });
        assert!(perceptual < 1.2 * magls, "{perceptual} {magls}");
    }
}

#[test]
fn a_click_from_ahead_is_as_compact_as_through_magls() {
    for pair in &*DESIGNS {
        let [perceptual, magls] = pair.each_ref().map(|filters| {
            let [left, right] = decoded(filters, [0.0, 0.0]);
            let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
            let lags =
                (0..40).flat_map(|lag| [dot(&left[lag..], &right), dot(&left, &right[lag..])]);
            lags.fold(0.0, f64::max) / (dot(&left, &left) * dot(&right, &right)).sqrt()
        });
        assert!(perceptual > magls - 0.05, "{perceptual} {magls}");
    }
}

#[test]
fn from_second_order_the_phase_between_the_ears_is_as_true_as_through_magls() {
    let error_rad = |got: &Ears, wanted: &Ears| {
        let errors = [200.0, 300.0, 400.0, 550.0, 700.0, 900.0, 1100.0].map(|hertz| {
            let [got, wanted] = [got, wanted].map(|ears| {
                let [left, right] = ears
                    .each_ref()
                    .map(|ear| spectrum_at(ear, hertz, KEMAR_RATE_HZ));
                left * right.conj()
            });
            (got * wanted.conj()).arg().abs()
        });
        errors.iter().sum::<f64>() / errors.len() as f64
    };
    let [perceptual, magls] = DESIGNS[1]
        .each_ref()
        .map(|filters| mean_error(filters, error_rad));
    assert!(perceptual < magls, "{perceptual} {magls}");
}

#[test]
fn few_directions_have_a_notch_from_1_to_2_khz() {
    let notched_share = |got: &Ears, wanted: &Ears| {
        let is_notched = |ear: &usize| {
            let power =
                |ears: &Ears, hertz| spectrum_at(&ears[*ear], hertz, KEMAR_RATE_HZ).norm_sqr();
            let mut hertz = (0..=50).map(|step| 1000.0 + 20.0 * f64::from(step));
            hertz.any(|hertz| power(got, hertz) < 0.1 * power(wanted, hertz))
        };
        (0..2).filter(is_notched).count() as f64 / 2.0
    };
    for ([perceptual, _], most) in DESIGNS.iter().zip([0.15, 0.05]) {
        let share = mean_error(perceptual, notched_share);
        assert!(share < most, "{share}");
    }
}

/// A phase common to all directions would lower the real part of the coherence, and widen nothing.
#[test]
fn a_diffuse_field_is_truly_wider_than_through_magls() {
    let [perceptual, magls] = DESIGNS[0].each_ref().map(|filters| {
        let coherence = |centre_hz: f64| {
            let (mut cross, mut powers) = (Complex64::ZERO, [0.0; 2]);
            for (acn, step) in (0..4).flat_map(|acn| (-4..=4).map(move |step| (acn, step))) {
                let hertz = centre_hz * 2f64.powf(f64::from(step) / 40.0);
                let [left, right] = Ear::BOTH
                    .map(|ear| spectrum_at(filters.response(acn, ear), hertz, KEMAR_RATE_HZ));
                cross += left * right.conj();
                powers = [powers[0] + left.norm_sqr(), powers[1] + right.norm_sqr()];
            }
            cross.norm() / (powers[0] * powers[1]).sqrt()
        };
        [1.7e3, 2e3, 2.5e3, 3e3, 4e3]
            .map(coherence)
            .iter()
            .sum::<f64>()
            / 5.0
    });
    assert!(perceptual < 0.72 * magls, "{perceptual} {magls}");
}
