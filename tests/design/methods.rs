//! What each method and option promises.

use auricle::{DesignError, Progress, Weighting};

use crate::*;

fn all_taps(filters: &Filters) -> Vec<f32> {
    let channels = 0..filters.order().channels();
    let responses = channels.flat_map(|acn| Ear::BOTH.map(|ear| filters.response(acn, ear)));
    responses.flatten().copied().collect()
}

fn level_error_db(filters: &Filters) -> f64 {
    let head = kemar();
    let errors = head.iter().step_by(10).map(|(place, ears)| {
        let got = levels_db(&decoded(filters, *place), filters.sample_rate_hz());
        mean_distance(&got, &levels_db(ears, KEMAR_RATE_HZ))
    });
    errors.sum::<f64>() / (head.len() / 10) as f64
}

#[test]
fn perceptual_beats_magls_which_beats_least_squares() {
    let [perceptual, magls, ls] = [Method::Perceptual, Method::MagLs, Method::Ls]
        .map(|method| level_error_db(&designed(&options(3, method, true))));
    assert!(perceptual < 0.85 * magls, "{perceptual} {magls}");
    assert!(magls < 0.5 * ls, "{magls} {ls}");
}

#[test]
fn perceptual_is_as_accurate_at_high_rates() {
    let [usual, higher @ ..] = [48_000.0, 96_000.0, 192_000.0].map(|rate_hz| {
        let mut options = options(2, Method::Perceptual, true);
        options.sample_rate_hz = rate_hz;
        level_error_db(&designed(&options))
    });
    assert!(higher.iter().all(|db| *db < 1.02 * usual), "{higher:?}");
}

#[test]
fn design_is_deterministic() {
    let options = options(1, Method::Perceptual, false);
    assert_eq!(all_taps(&designed(&options)), all_taps(&designed(&options)));
}

#[test]
fn a_design_under_way_can_be_cancelled() {
    let (progress, options) = (Progress::new(), options(7, Method::Perceptual, false));
    std::thread::scope(|scope| {
        let design =
            scope.spawn(|| Filters::design_with_progress(&Hrtf::built_in(), &options, &progress));
        while progress.fraction() < 0.11 && !design.is_finished() {
            std::thread::yield_now();
        }
        progress.cancel();
        assert_eq!(design.join().unwrap().err(), Some(DesignError::Cancelled));
    });
}

/// Unweighted loudspeakers meet the ceiling on loudness, so their two tapers are set side by side.
#[test]
fn weightings_have_their_published_gains() {
    let none = (Weighting::None, [1.0; 4]);
    let max_re = (Weighting::MaxRe, [1.0, 0.8611, 0.6123, 0.3047]);
    let in_phase = (Weighting::InPhase, [1.0, 0.6, 0.2, 1.0 / 35.0]);
    let cases = [
        (Method::Ls, [max_re, none]),
        (Method::Ls, [in_phase, none]),
        (Method::Speakers, [in_phase, max_re]),
    ];
    for (method, pair) in cases {
        let [a, b] = pair.map(|(weighting, gains)| {
            let mut options = options(3, method, true);
            options.weighting = weighting;
            let filters = designed(&options);
            let untapered = oracle::channels(3).enumerate().map(|(acn, (degree, _))| {
                spectrum_at(filters.response(acn, Ear::Left), 3e3, KEMAR_RATE_HZ) / gains[degree]
            });
            untapered.collect::<Vec<_>>()
        });
        for (a, b) in a.iter().zip(b) {
            assert!((a / b - 1.0).norm() < 1e-3, "{method} {pair:?}: {a} {b}");
        }
    }
}

/// Ears hear a diffuse field above 2 kHz as unrelated. Plain MagLS at order 1 leaves it related.
#[test]
fn the_covariance_constraint_restores_the_width_of_a_diffuse_field() {
    let [plain, constrained] = [false, true].map(|covariance| {
        let mut options = options(1, Method::MagLs, true);
        options.covariance = covariance;
        let filters = designed(&options);
        let coherence = |hertz| {
            let (mut cross, mut power) = (0.0, 0.0);
            for acn in 0..4 {
                let [left, right] = Ear::BOTH
                    .map(|ear| spectrum_at(filters.response(acn, ear), hertz, KEMAR_RATE_HZ));
                cross += (left * right.conj()).re;
                power += left.norm_sqr();
            }
            f64::abs(cross / power)
        };
        [2e3, 3e3, 4e3, 6e3].map(coherence).iter().sum::<f64>() / 4.0
    });
    assert!(constrained < 0.1 && plain > 0.25, "{constrained} {plain}");
}

#[test]
fn any_allowed_length_works_and_no_other() {
    for method in METHODS {
        let mut options = options(1, method, false);
        for taps in [45, 100, 3001] {
            options.taps = Some(taps);
            let filters = designed(&options);
            assert_eq!(filters.taps(), taps);
            let [left, right] = decoded(&filters, [80.0, 10.0]);
            assert!(band_power(&left, 4e3, 44_100.0) > 2.0 * band_power(&right, 4e3, 44_100.0));
        }
        for taps in [0, 44, 16_385] {
            options.taps = Some(taps);
            let refusal = Filters::design(&Hrtf::built_in(), &options);
            assert!(matches!(refusal, Err(DesignError::Taps { .. })));
        }
    }
}
