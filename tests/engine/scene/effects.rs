//! Occlusion, air, directivity and spread, each against its physics.

use auricle::scene::Directivity;

use super::*;

/// What `change` takes from a source at `position_m`, at each frequency.
fn losses_db<const N: usize>(
    scene: &mut (Scene, Processor),
    position_m: [f32; 3],
    change: impl FnOnce(&mut Placement),
    frequencies_hz: [f64; N],
) -> [f64; N] {
    let plain = response(scene, placed(position_m, |_| ()), 2_000);
    let changed = response(scene, placed(position_m, change), 2_000);
    frequencies_hz.map(|hertz| db(power_at(&plain, hertz) / power_at(&changed, hertz)))
}

#[test]
fn air_takes_what_iso_9613_says() {
    // ISO 9613-1, equations 3 to 5, at 20 °C, 50 % humidity and one atmosphere.
    let db_per_m = |hertz: f64| {
        let (kelvin, vapour_percent) = (293.15f64, 1.153);
        let oxygen_hz =
            24.0 + 4.04e4 * vapour_percent * (0.02 + vapour_percent) / (0.391 + vapour_percent);
        let nitrogen_hz = 9.0 + 280.0 * vapour_percent;
        let relaxation = |of_hz: f64| 1.0 / (of_hz + hertz * hertz / of_hz);
        let gases = 0.01275 * (-2239.1 / kelvin).exp() * relaxation(oxygen_hz)
            + 0.1068 * (-3352.0 / kelvin).exp() * relaxation(nitrogen_hz);
        8.686 * hertz * hertz * (1.84e-11 + gases)
    };
    assert!((1e3 * db_per_m(1_000.0) - 4.66).abs() < 0.05, "its table");
    let (mut scene, octaves) = (plain_scene(), [125., 250., 500., 1e3, 2e3, 4e3, 8e3, 12e3]);
    for (distance_m, factor) in [(10.0, 1.0), (50.0, 1.0), (200.0, 1.0), (100.0, 10.0)] {
        let at_m = [0.6 * distance_m, -0.8 * distance_m, 0.0];
        let losses = losses_db(&mut scene, at_m, |it| it.air_absorption = factor, octaves);
        for (hertz, loss_db) in octaves.into_iter().zip(losses) {
            let wanted_db = db_per_m(hertz) * f64::from(distance_m * factor);
            let is_near = match wanted_db {
                ..15.0 => (loss_db - wanted_db).abs() < 1.0,
                _ => loss_db > 14.0,
            };
            assert!(
                is_near,
                "{distance_m} m, {hertz} Hz: {loss_db} dB, not {wanted_db}"
            );
        }
    }
}

#[test]
fn an_occluded_source_is_quieter_and_duller_by_the_mass_law() {
    let mut scene = plain_scene();
    let [light, half, full] = [0.1, 0.5, 1.0].map(|occlusion| {
        let occlude = |it: &mut Placement| it.occlusion = occlusion;
        losses_db(
            &mut scene,
            [2.0, 1.0, 0.0],
            occlude,
            [60.0, 2_000.0, 4_000.0],
        )
    });
    assert!(
        (full[0] - 12.0).abs() < 0.2 && (half[0] - 6.0).abs() < 0.2,
        "{full:?} {half:?}"
    );
    assert!((full[2] - full[1] - 6.0).abs() < 0.7, "{full:?}");
    for band in 0..3 {
        assert!(0.0 < light[band] && light[band] < half[band] && half[band] < full[band]);
    }
}

#[test]
fn a_source_radiates_by_its_pattern() {
    let mut scene = plain_scene();
    let (towards, facing) = (oracle::vector(37.0, -21.0), oracle::vector(160.0, 50.0));
    let cosine: f64 = (0..3).map(|axis| -towards[axis] * facing[axis]).sum();
    for (dipole_weight, sharpness) in [(0.5, 1.0), (1.0, 1.0), (0.3, 6.0)] {
        let aim = |it: &mut Placement| {
            it.facing = facing.map(|part| 7.0 * part as f32);
            it.directivity = Directivity {
                dipole_weight,
                sharpness,
            };
        };
        let [loss_db] = losses_db(&mut scene, towards.map(|it| 3.0 * it as f32), aim, [1e3]);
        let weight = f64::from(dipole_weight);
        let wanted_db = -db((1.0 - weight + weight * cosine).powi(2)) * f64::from(sharpness);
        assert!(
            (loss_db - wanted_db).abs() < 0.01,
            "{loss_db} dB, not {wanted_db}"
        );
    }
}

#[test]
fn a_spread_source_is_the_mean_of_plane_waves_over_its_cap() {
    let (mut scene, filters) = (scene(1), kemar(3));
    let (centre, points) = (oracle::vector(37.0, -21.0), 40_000);
    for spread_deg in [50.0, 170.0, 360.0f32] {
        let rim = f64::from(spread_deg / 2.0).to_radians().cos();
        let cap: Vec<_> = (0..points)
            .map(|point| {
                let height = f64::from(2 * point + 1) / f64::from(points) - 1.0;
                oracle::vector(137.507_764 * f64::from(point), height.asin().to_degrees())
            })
            .filter(|it| (0..3).map(|axis| it[axis] * centre[axis]).sum::<f64>() >= rim)
            .map(|towards| oracle::n3d(3, towards))
            .collect();
        let mean = |acn: usize| cap.iter().map(|it| it[acn]).sum::<f64>() / cap.len() as f64;
        let click = [vec![1.0], vec![0.0; 599]].concat();
        let expected = convolved(
            &filters,
            &encoded(&click, &(0..16).map(mean).collect::<Vec<_>>()),
        );
        let at = placed(centre.map(|part| part as f32), |it| {
            it.spread_deg = spread_deg
        });
        let null = null_db(&response(&mut scene, at, 600), &expected);
        assert!(null < -45.0, "{spread_deg}°: {null} dB");
    }
}

#[test]
fn no_effect_clicks_and_each_leaves_nothing_behind() {
    let beam = |dipole_weight| Directivity {
        dipole_weight,
        sharpness: 4.0,
    };
    type Change<'a> = &'a dyn Fn(&mut Source, f32);
    let changes: [Change; 5] = [
        &|source, on| source.set_occlusion(on),
        &|source, on| source.set_air_absorption(99.0 * on),
        &|source, on| source.set_spread_deg(360.0 * on),
        &|source, on| source.set_directivity(beam(0.5 * on)),
        &|source, on| {
            source.set_facing([1.0 - 2.0 * on, 0.3, 0.0]);
            source.set_directivity(beam(0.5 * on));
        },
    ];
    let (mut scene, mut processor) = plain_scene();
    for (index, change) in changes.into_iter().enumerate() {
        let hum = Clip::looped(tone(200.0, 240));
        let mut source = scene.add_source(hum, [30.0, 40.0, 0.0]).unwrap();
        let ears = listen_with(&mut processor, (4, 4_800), |block| match block {
            1 => change(&mut source, 1.0),
            2 => change(&mut source, f32::NAN),
            _ => change(&mut source, 0.0),
        });
        let click = click_db(&from_frame(&ears, 600));
        assert!(click < -55.0, "{index}: {click} dB");
        let end_of = |block: usize| {
            ears.each_ref()
                .map(|it| it[4_800 * block..][3_600..4_800].to_vec())
        };
        assert!(null_db(&end_of(1), &end_of(0)) > -30.0, "{index}");
        assert!(null_db(&end_of(2), &end_of(1)) < -80.0, "{index}");
        assert!(null_db(&end_of(3), &end_of(0)) < -100.0, "{index}");
        source.remove();
        listen(&mut processor, 2_000);
    }
}

#[test]
fn sources_that_share_a_group_of_filters_do_not_hear_each_other() {
    let play = |chosen: &dyn Fn(u8) -> bool| {
        let (mut scene, mut processor) = plain_scene();
        scene.set_room(auricle::Room::Studio);
        for index in (0..21).filter(|&index| chosen(index)) {
            let at = placed([f32::from(index) - 7.5, 2.0, 1.0], |it| {
                it.occlusion = f32::from(index % 3) / 2.0;
                it.air_absorption = f32::from(index % 5);
            });
            let burst = noise(index, 100 * usize::from(index));
            scene.add_source(Clip::once(burst), at).unwrap();
        }
        listen(&mut processor, 4_000)
    };
    let (odd, even) = (play(&|index| index % 2 == 1), play(&|index| index % 2 == 0));
    let sum = [0, 1].map(|ear| {
        odd[ear]
            .iter()
            .zip(&even[ear])
            .map(|(a, b)| a + b)
            .collect()
    });
    assert!(null_db(&play(&|_| true), &sum) < -100.0);
}

#[test]
fn a_setting_out_of_range_is_refused_by_name() {
    let (mut scene, _processor) = plain_scene();
    let faults: [(fn(&mut Placement), _); 6] = [
        (|it| it.occlusion = 1.5, "the occlusion is 1.5; give 0 to 1"),
        (|it| it.spread_deg = -1.0, "spread"),
        (|it| it.doppler = f32::NAN, "Doppler"),
        (|it| it.air_absorption = f32::INFINITY, "air"),
        (|it| it.directivity.sharpness = 0.0, "sharpness"),
        (|it| it.facing = [0.0; 3], "facing"),
    ];
    for (fault, words) in faults {
        let error = scene.add_source(impulse(), placed([1.0; 3], fault));
        let message = error.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
