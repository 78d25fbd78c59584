//! Signs, scales and orders, against the oracle, at lopsided angles.

use auricle::{Direction, HeadOrientation, Normalisation, harmonics, rotation_matrix};

use crate::oracle::{self, Vector};
use crate::rig::*;

const DIRECTIONS: [(f64, f64); 5] = [
    (37.0, 21.0),
    (-112.0, -48.0),
    (163.0, 74.0),
    (0.0, 90.0),
    (401.0, -5.0),
];
const POSES: [[f64; 3]; 6] = [
    [30.0, 20.0, 10.0],
    [-143.0, -61.0, 97.0],
    [71.0, 0.0, 0.0],
    [0.0, 90.0, 23.0],
    [180.0, 0.0, 180.0],
    [0.0, 0.0, 0.0],
];

fn largest_difference(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, f64::max)
}

#[test]
fn harmonics_are_ahrens_row_4_with_w_of_1() {
    for n in 0..=7 {
        for (azimuth, elevation) in DIRECTIONS {
            let ours = harmonics(order(n), Direction::from_degrees(azimuth, elevation));
            let expected = oracle::n3d(n, oracle::vector(azimuth, elevation));
            assert!(
                largest_difference(&ours, &expected) < 1e-9,
                "{n} {azimuth} {elevation}"
            );
        }
    }
    let left = oracle::n3d(1, oracle::vector(90.0, 0.0));
    assert!(largest_difference(&left, &[1.0, 3f64.sqrt(), 0.0, 0.0]) < 1e-12);
}

#[test]
fn rotating_a_source_is_encoding_it_where_it_is_heard() {
    for pose in POSES {
        let matrix = rotation_matrix(order(7), head(pose));
        for (azimuth, elevation) in DIRECTIONS {
            let source = oracle::vector(azimuth, elevation);
            let gains = oracle::n3d(7, source);
            let dot = |row: &Vec<f32>| row.iter().zip(&gains).map(|(&a, b)| f64::from(a) * b).sum();
            let turned: Vec<f64> = matrix.iter().map(dot).collect();
            let heard = oracle::heard(source, pose);
            assert!(
                largest_difference(&turned, &oracle::n3d(7, heard)) < 2e-5,
                "{pose:?}"
            );
            let ours = head(pose).hears(Direction::from_degrees(azimuth, elevation));
            assert!(
                largest_difference(&ours.to_vector(), &heard) < 1e-12,
                "{pose:?}"
            );
        }
    }
}

#[test]
fn the_published_test_pose_holds() {
    let pose = head([30.0, 20.0, 10.0]);
    assert!(
        largest_difference(
            &pose.to_quaternion(),
            &[0.94371, 0.12768, -0.14488, 0.26854]
        ) < 1e-5
    );
    let heard = pose.hears(Direction::FRONT);
    assert!(
        largest_difference(
            &[heard.azimuth_deg(), heard.elevation_deg()],
            &[-33.754, -11.822]
        ) < 1e-3
    );
    // Negated angles are not the inverse.
    assert!((pose.inverse().angle_to_deg(head([-30.0, -20.0, -10.0])) - 12.0).abs() < 0.1);
    assert!(
        pose.then(pose.inverse())
            .angle_to_deg(HeadOrientation::FRONT)
            < 1e-9
    );
}

#[test]
fn angles_survive_the_trip_through_a_quaternion() {
    for pose in POSES {
        assert!(
            head(head(pose).to_degrees()).angle_to_deg(head(pose)) < 1e-5,
            "{pose:?}"
        );
    }
    assert!(largest_difference(&head(POSES[1]).to_degrees(), &POSES[1]) < 1e-9);
}

/// How well the decoder, given a source in some convention, matches direct convolution of the
/// oracle's N3D at the direction where it should be heard.
fn decoded_null_db(
    n: usize,
    reading: Normalisation,
    gains: &[f64],
    source: Vector,
    pose: HeadOrientation,
) -> f64 {
    let (filters, signal) = (random_filters(200, n, 16), noise(1, 300));
    let mut decoder = decoder(&filters);
    decoder.set_normalisation(reading);
    decoder.set_orientation(pose);
    let expected = encoded(&signal, &oracle::n3d(n, oracle::heard(source, POSES[1])));
    null_db(
        &play(&mut decoder, &encoded(&signal, gains)),
        &convolved(&filters, &expected),
    )
}

#[test]
fn the_decoder_reads_each_convention_and_turns_it_from_the_first_sample() {
    let (source, pose) = (oracle::vector(37.0, 21.0), head(POSES[1]));
    for n in 0..=7 {
        let mut readings = vec![
            (Normalisation::N3d, oracle::n3d(n, source)),
            (Normalisation::Sn3d, oracle::sn3d(n, source)),
        ];
        if n <= 3 {
            readings.push((Normalisation::Fuma, oracle::fuma(37.0, 21.0)));
        }
        for (reading, gains) in readings {
            let null = decoded_null_db(n, reading, &gains, source, pose);
            assert!(null < -100.0, "{reading} at order {n}: {null} dB");
        }
    }
}

/// The check above is sharp: each known mistake, made on purpose, fails it by 90 dB.
#[test]
fn every_known_wrong_turn_is_caught() {
    let (source, [yaw, pitch, roll]) = (oracle::vector(37.0, 21.0), POSES[1]);
    for n in 1..=7 {
        let right = oracle::n3d(n, source);
        let scaled = |by: fn(usize, i32) -> f64| -> Vec<f64> {
            oracle::channels(n)
                .zip(&right)
                .map(|((n, m), gain)| by(n, m) * gain)
                .collect()
        };
        let wrong_signals = [
            ("the Condon-Shortley sign", scaled(|_, m| (-1f64).powi(m))),
            (
                "propagation for incidence",
                scaled(|n, _| (-1f64).powi(n as i32)),
            ),
            (
                "orthonormal scale",
                scaled(|_, _| (4.0 * std::f64::consts::PI).powf(-0.5)),
            ),
            (
                "clockwise azimuth",
                oracle::n3d(n, oracle::vector(-37.0, 21.0)),
            ),
            (
                "colatitude for elevation",
                oracle::n3d(n, oracle::vector(37.0, 69.0)),
            ),
            ("SN3D for N3D", oracle::sn3d(n, source)),
        ];
        for (mistake, gains) in wrong_signals {
            let null = decoded_null_db(n, Normalisation::N3d, &gains, source, head(POSES[1]));
            assert!(null > -10.0, "{mistake} at order {n}: {null} dB");
        }
        let wrong_poses = [
            ("the sign of yaw", head([-yaw, pitch, roll])),
            ("the sign of pitch", head([yaw, -pitch, roll])),
            ("the sign of roll", head([yaw, pitch, -roll])),
            ("the scene for the head", head(POSES[1]).inverse()),
            ("roll first", head([-yaw, -pitch, -roll]).inverse()),
        ];
        for (mistake, pose) in wrong_poses {
            let null = decoded_null_db(n, Normalisation::N3d, &right, source, pose);
            assert!(null > -10.0, "{mistake} at order {n}: {null} dB");
        }
    }
}
