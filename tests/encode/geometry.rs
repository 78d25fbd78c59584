//! Paths, arrays and grids: what they mean, and which are refused.

use auricle::Order;
use auricle::encode::{
    ArrayEncoder, EncodeError, EncodeOptions, FieldEncoder, Grid, MicrophoneArray, Regularisation,
    Trajectory, Waypoint,
};

const OCTAHEDRON: [[f64; 3]; 6] = [
    [0.05, 0.0, 0.0],
    [-0.05, 0.0, 0.0],
    [0.0, 0.05, 0.0],
    [0.0, -0.05, 0.0],
    [0.0, 0.0, 0.05],
    [0.0, 0.0, -0.05],
];

fn options(order: usize) -> EncodeOptions {
    EncodeOptions::new(Order::new(order).unwrap(), 8000.0)
}

#[test]
fn azimuth_goes_the_short_way_unless_it_spells_out_a_turn() {
    for (from_deg, to_deg, duration_s, at_a_quarter_deg) in [
        (170.0, -170.0, 1.0, 175.0),
        (350.0, 10.0, 1.0, -5.0),
        (90.0, -90.0, 1.0, 45.0),
        (0.0, -360.0, 1.0, -90.0),
        (10.0, 450.0, 1.0, 120.0),
        // A tracker's wrap, not a turn.
        (180.0, -180.0, 0.02, 180.0),
    ] {
        let ends = [
            Waypoint::new(0.0, from_deg, 20.0),
            Waypoint::new(duration_s, to_deg, 20.0),
        ];
        let direction = Trajectory::new(&ends)
            .unwrap()
            .direction_at(duration_s / 4.0);
        let off_deg = direction.azimuth_deg() - at_a_quarter_deg;
        assert!(
            off_deg.abs() < 1e-9,
            "{from_deg} to {to_deg}: off by {off_deg}"
        );
    }
}

#[test]
fn presets_have_their_makers_orders_and_each_is_usable() {
    let orders = [
        ("em32", 4),
        ("em64", 6),
        ("zm1", 3),
        ("ambeo", 1),
        ("h3vr", 1),
    ];
    assert!(MicrophoneArray::preset_names().eq(orders.map(|(name, _)| name)));
    for (name, order) in orders {
        let array = MicrophoneArray::preset(name).unwrap();
        assert_eq!(array.natural_order().get(), order, "{name}");
        let options = EncodeOptions::new(array.natural_order(), 24_000.0);
        let encoder = ArrayEncoder::new(&array, &options).unwrap();
        assert!(
            encoder
                .usable_bands()
                .iter()
                .all(|band| band.band_hz.is_some()),
            "{name}"
        );
    }
}

#[test]
fn a_repeated_point_counts_once() {
    let grid = Grid::volume(&OCTAHEDRON.repeat(3)).unwrap();
    let error = FieldEncoder::new(&grid, &options(2)).err();
    assert!(matches!(
        error,
        Some(EncodeError::TooFewSensors { sensors: 6, .. })
    ));
}

#[test]
fn a_flat_grid_has_no_usable_first_order() {
    let encoder = FieldEncoder::new(&Grid::volume(&OCTAHEDRON[..4]).unwrap(), &options(1)).unwrap();
    assert!(encoder.usable_bands()[0].band_hz.is_some());
    assert_eq!(encoder.usable_bands()[1].band_hz, None);
}

#[test]
fn a_sensor_at_the_origin_works_with_every_sampling() {
    // A hemisphere has the origin on its flat face.
    let points = [&OCTAHEDRON[..5], &[[0.0; 3]]].concat();
    let below = OCTAHEDRON.map(|normal| normal.map(|part| 0.05 * part));
    let outer: Vec<_> = (points.iter().zip(below))
        .map(|(a, b)| [a[0] + b[0], a[1] + b[1], a[2] + b[2]])
        .collect();
    let grids = [
        Grid::volume(&points),
        Grid::surface(&points, &OCTAHEDRON),
        Grid::two_layers(&points, &outer),
    ];
    for grid in grids.map(Result::unwrap) {
        for regularisation in [Regularisation::Tikhonov, Regularisation::SoftLimit] {
            let mut options = options(1);
            options.regularisation = regularisation;
            let encoder = FieldEncoder::new(&grid, &options).unwrap();
            for band in encoder.usable_bands() {
                assert!(
                    band.band_hz.as_ref().is_some_and(|hz| hz.contains(&300.0)),
                    "{band:?}"
                );
            }
        }
    }
}

#[test]
fn a_faulty_point_is_named() {
    let faulty = |result: Result<Grid, EncodeError>| match result {
        Err(EncodeError::Point { index, .. }) => index,
        other => panic!("{other:?}"),
    };
    let changed = |index: usize, point| {
        let mut points = OCTAHEDRON;
        points[index] = point;
        points
    };
    let inner = OCTAHEDRON.map(|point| point.map(|part| 0.95 * part));
    assert_eq!(faulty(Grid::volume(&changed(2, [f64::NAN; 3]))), 2);
    assert_eq!(faulty(Grid::surface(&OCTAHEDRON, &changed(3, [0.0; 3]))), 3);
    assert_eq!(faulty(Grid::two_layers(&inner, &changed(4, inner[4]))), 4);
    assert_eq!(
        faulty(Grid::two_layers(&inner, &changed(1, OCTAHEDRON[5]))),
        1
    );
}

#[test]
fn filters_that_would_not_fit_in_memory_are_refused_at_once() {
    let array = MicrophoneArray::preset("em64").unwrap();
    let points: Vec<_> = array
        .capsules()
        .iter()
        .map(|it| it.to_vector().map(|part| 1.9 * part))
        .collect();
    let mut options = EncodeOptions::new(Order::MAX, 384_000.0);
    options.max_gain_db = Some(80.0);
    let error = FieldEncoder::new(&Grid::volume(&points).unwrap(), &options).err();
    assert!(matches!(error, Some(EncodeError::TooLarge { .. })));
}
