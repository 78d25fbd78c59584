//! Sound comes from where it was put, and nowhere is too loud.

use crate::*;

/// Off every plane of symmetry. KEMAR was measured at each, and at its three mirror images.
const PLACES: [[f64; 2]; 8] = [
    [25.0, 20.0],
    [40.0, -20.0],
    [66.0, 30.0],
    [138.0, -30.0],
    [155.0, 20.0],
    [204.0, 30.0],
    [235.0, -20.0],
    [324.0, -30.0],
];

fn measured(head: &[([f64; 2], Ears)], [azimuth_deg, elevation_deg]: [f64; 2]) -> &Ears {
    let is_here = |[a, e]: [f64; 2]| {
        (a - azimuth_deg.rem_euclid(360.0)).abs() < 0.1 && (e - elevation_deg).abs() < 0.1
    };
    &head.iter().find(|(at, _)| is_here(*at)).unwrap().1
}

/// How much earlier the left ear hears 400 Hz.
fn lead_us(ears: &Ears) -> f64 {
    let [left, right] = ears
        .each_ref()
        .map(|e| spectrum_at(e, 400.0, KEMAR_RATE_HZ));
    (left * right.conj()).arg() / (TAU * 400e-6)
}

fn check_every_order(method: Method) {
    let head = kemar();
    let loudest = head
        .iter()
        .map(|(_, ears)| energy(ears))
        .fold(0.0, f64::max);
    for order in 1..=7 {
        let filters = designed(&options(order, method, true));
        let error_db = |mirror: fn([f64; 2]) -> [f64; 2]| -> f64 {
            let errors = PLACES.map(|place| {
                let got = levels_db(&decoded(&filters, mirror(place)), KEMAR_RATE_HZ);
                mean_distance(&got, &levels_db(measured(&head, place), KEMAR_RATE_HZ))
            });
            errors.iter().sum::<f64>() / PLACES.len() as f64
        };
        let in_place_db = error_db(|place| place);
        let mirrored_db = [
            ("left and right", error_db(|[a, e]| [-a, e])),
            ("front and back", error_db(|[a, e]| [180.0 - a, e])),
            ("up and down", error_db(|[a, e]| [a, -e])),
        ];
        // The other methods lose the treble, where front and height are told, at low orders.
        let planes = match method {
            Method::Ls | Method::Speakers if order < 4 => 1,
            _ => 3,
        };
        for (plane, mirrored_db) in &mirrored_db[..planes] {
            assert!(
                in_place_db < *mirrored_db,
                "order {order} confuses {plane}: {in_place_db} dB, mirrored {mirrored_db} dB"
            );
        }
        for place in PLACES {
            let share = lead_us(&decoded(&filters, place)) / lead_us(measured(&head, place));
            assert!(
                (0.6..1.4).contains(&share),
                "order {order} {place:?}: {share}"
            );
        }

        let sphere = (-9..=9).flat_map(|e| (0..24).map(move |a| [15 * a, 10 * e].map(f64::from)));
        for place in sphere {
            let excess_db = decibels(energy(&decoded(&filters, place)) / loudest);
            assert!(excess_db < 1.5, "order {order} {place:?}: {excess_db} dB");
        }
    }
}

#[test]
fn perceptual_is_right_at_every_order() {
    check_every_order(Method::Perceptual);
}

#[test]
fn magls_is_right_at_every_order() {
    check_every_order(Method::MagLs);
}

#[test]
fn least_squares_is_right_at_every_order() {
    check_every_order(Method::Ls);
}

#[test]
fn speakers_are_right_at_every_order() {
    check_every_order(Method::Speakers);
}
