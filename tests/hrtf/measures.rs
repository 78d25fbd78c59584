//! The error measures respond to known faults as their definitions say.

use auricle::analysis::{compare, measure};
use auricle::{DesignOptions, Ear, Filters, Hrtf, Method, Order};

use crate::{SIX_DIRECTIONS, assert_near};

fn design(head: &Hrtf, rate_hz: f64) -> Filters {
    let mut options = DesignOptions::new(Order::new(2).unwrap(), rate_hz);
    (options.method, options.raw) = (Method::Ls, true);
    Filters::design(head, &options).unwrap()
}

/// The filters with a gain, and a delay in samples, for each ear.
fn spoiled(filters: &Filters, gains: [f32; 2], delays: [usize; 2]) -> Filters {
    let mut samples = Vec::new();
    for (acn, ear) in (0..9).flat_map(|acn| [0, 1].map(|ear| (acn, ear))) {
        let response = filters.response(acn, Ear::BOTH[ear]).iter();
        samples.extend(vec![0.0; delays[ear]]);
        samples.extend(response.map(|tap| gains[ear] * tap));
        samples.extend(vec![0.0; 64 - delays[ear]]);
    }
    Filters::from_responses(filters.order(), filters.sample_rate_hz(), samples).unwrap()
}

#[test]
fn a_common_gain_and_delay_are_forgiven_and_one_ears_are_not() {
    // Nine channels can meet six directions all but exactly.
    let head = Hrtf::from_bytes("six", SIX_DIRECTIONS).unwrap();
    let filters = design(&head, 48_000.0);
    let plain = measure(&head, &filters);
    let common = measure(&head, &spoiled(&filters, [0.1; 2], [50; 2]));
    assert_near(common.gain_db, plain.gain_db - 20.0, 0.01);
    assert_near(common.band_db, plain.band_db, 0.01);
    assert_near(common.itd_us, plain.itd_us, 1.0);
    assert_near(common.hole_db, plain.hole_db, 0.01);

    let lopsided = spoiled(&filters, [1.0, 0.1], [0, 24]);
    let (before, after) = (compare(&head, &filters), compare(&head, &lopsided));
    assert_near(after.measures.ild_db, 20.0, plain.ild_db + 0.01);
    assert_near(after.measures.itd_us, 500.0, plain.itd_us + 2.0);
    let [before, after] = [&before, &after].map(|both| &both.horizon[1].difference);
    assert_near(after.ild_db[40] - before.ild_db[40], -20.0, 0.01);
    assert_near(
        after.phase_delay_us[40] - before.phase_delay_us[40],
        -500.0,
        1.0,
    );
    assert_near(after.magnitude_db[40], before.magnitude_db[40], 0.01);
}

#[test]
fn filters_at_another_rate_score_as_at_the_heads_own() {
    let head = Hrtf::built_in();
    let [own, other] = [44_100.0, 88_200.0].map(|rate_hz| measure(&head, &design(&head, rate_hz)));
    assert_near(other.gain_db, own.gain_db, 0.1);
    assert_near(other.band_db, own.band_db, 0.1);
    assert_near(other.itd_us, own.itd_us, 2.0);
}
