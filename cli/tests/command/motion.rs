//! `render --motion`.

use crate::support::*;

/// A source whose azimuth, at an elevation of 20 degrees, is a function of time.
fn moving(sound: &[f32], azimuth_deg: impl Fn(f64) -> f64) -> Planes {
    let mut planes = vec![Vec::new(); 9];
    for (frame, sample) in sound.iter().enumerate() {
        let gains = n3d_gains(azimuth_deg(frame as f64 / f64::from(RATE_HZ)), 20.0);
        for (plane, gain) in planes.iter_mut().zip(gains) {
            plane.push(gain as f32 * sample);
        }
    }
    planes
}

#[test]
fn a_turning_head_hears_a_source_turn_the_other_way_with_no_lag() {
    let folder = Folder::new();
    let sound = noise(1, 24_000);
    // Still, then 200 degrees a second through 180, then still.
    let yaw_deg = |time_s: f64| 150.0 + 200.0 * (time_s.clamp(0.1, 0.4) - 0.1);
    folder.write("world.wav", &moving(&sound, |_| 35.0));
    folder.write(
        "heard.wav",
        &moving(&sound, |time_s| 35.0 - yaw_deg(time_s)),
    );
    let expected = folder.render("heard.wav").0;
    let dense: String = (0..=1000)
        .map(|row| f64::from(row) / 2000.0)
        .map(|time_s| format!("{time_s},{},0,0\n", yaw_deg(time_s)))
        .collect();
    for (text, offset) in [
        ("time,yaw,pitch,roll\n0.1,150,0,0\n0.4,-150,0,0\n", ""),
        (
            "time,yaw,pitch,roll\n0.1,50,0,0\n0.4,110,0,0\n",
            "--yaw 100",
        ),
        (
            "t,qx,qy,qz,qw\n0.1,0,0,0.965926,0.258819\n0.4,0,0,-0.965926,0.258819\n",
            "",
        ),
        (&dense, ""),
    ] {
        folder.write_bytes("head.csv", text);
        // A lag of one millisecond would leave -47 dB.
        assert_nulls(
            &folder
                .render(&format!("world.wav --motion head.csv {offset}"))
                .0,
            &expected,
            -60.0,
        );
    }
}

#[test]
fn angles_and_quaternions_mean_what_the_options_mean() {
    let folder = Folder::new();
    folder.write("in.wav", &noises(9, 2000));
    let expected = folder.render("in.wav --yaw 30 --pitch 20 --roll 10").0;
    for (text, offset) in [
        ("time,roll,pitch,yaw\n0,10,20,30\n", ""),
        ("time,w,x,y,z\n0,0.94371,0.12768,-0.14488,0.26854\n", ""),
        ("0,0.94371,0.12768,-0.14488,0.26854\n", ""),
        ("time,yaw,pitch,roll\n0,0,0,10\n", "--yaw 30 --pitch 20"),
    ] {
        folder.write_bytes("head.csv", text);
        assert_nulls(
            &folder
                .render(&format!("in.wav --motion head.csv {offset}"))
                .0,
            &expected,
            -80.0,
        );
    }
}

#[test]
fn two_rows_at_one_time_are_a_quick_turn() {
    let folder = Folder::new();
    folder.write("in.wav", &noises(4, 12_000));
    folder.write_bytes(
        "head.csv",
        "time,yaw,pitch,roll\n0,0,0,0\n0.1,0,0,0\n0.1,80,0,0\n9,80,0,0\n",
    );
    let ears = folder.render("in.wav --motion head.csv").0;
    for (pose, frames) in [("", 0..4790), ("--yaw 80", 5600..12_000)] {
        let part = |ears: &Planes| -> Planes {
            ears.iter()
                .map(|ear| ear[frames.clone()].to_vec())
                .collect()
        };
        assert_nulls(
            &part(&ears),
            &part(&folder.render(&format!("in.wav {pose}")).0),
            -80.0,
        );
    }
}

#[test]
fn motion_that_cannot_be_meant_is_pointed_out() {
    let folder = Folder::new();
    folder.write("in.wav", &noises(4, 100));
    for (text, expected) in [
        (
            "time,yaw,pitch,roll\n1,0,0,0\n0.5,0,0,0\n",
            "head.csv, line 3: time goes back",
        ),
        (
            "time,w,x,y,z\n0,0,0,0,0\n",
            "head.csv, line 2: the quaternion",
        ),
        ("time,yaw,pich,roll\n0,0,0,0\n", "no column \"pitch\""),
    ] {
        folder.write_bytes("head.csv", text);
        folder
            .fail("render in.wav out.wav --motion head.csv")
            .mentions(expected);
    }
    folder.write_bytes("head.csv", "time,yaw,pitch,roll\n17,0,0,0\n18,9,0,0\n");
    folder
        .render("in.wav --motion head.csv")
        .1
        .mentions("the head never moved");
}

/// A head that turns a quarter to the left in 0.2 s, logged 50 times a second.
fn quarter_turn(header: &str, row: impl Fn(f64, f64) -> String) -> String {
    let rows = (0..=20).map(|index| {
        let time_s = f64::from(index) / 50.0;
        row(time_s, 450.0 * time_s.min(0.2)) + "\n"
    });
    format!("{header}\n{}", String::from_iter(rows))
}

#[test]
fn logs_are_read_as_trackers_write_them_and_a_line_says_how() {
    let folder = Folder::new();
    folder.write("in.wav", &noises(4, 19_200));
    folder.write_bytes("head.csv", "time_s,yaw_deg\n0,0\n0.2,90\n");
    let expected = folder.render("in.wav --motion head.csv").0;
    let half = |yaw: f64| (yaw.to_radians() / 2.0).sin_cos();
    let (angles, quaternion) = ("timestamp,yaw,pitch,roll", "time,x,y,z,qx,qy,qz,qw");
    let with_quaternion = |place: fn(f64) -> [f64; 3]| {
        quarter_turn(quaternion, |time, yaw| {
            let ([x, y, z], w) = (place(half(yaw).0), half(yaw).1);
            format!("{time},0.2,1.6,0.1,{x},{y},{z},{w}")
        })
    };
    let opentrack = "dt,rawYaw,rawPitch,rawRoll,mappedYaw,mappedPitch,mappedRoll";
    for (text, options, reading) in [
        (
            quarter_turn(angles, |t, yaw| format!("{t},{:.5},0,0", yaw.to_radians())),
            "",
            "angles in radians",
        ),
        (
            quarter_turn(angles, |t, yaw| format!("{},{yaw},0,0", t * 1e3)),
            "",
            "time in milliseconds",
        ),
        (
            quarter_turn(angles, |t, yaw| format!("{},{yaw},0,0", t + 1.7e9)),
            "",
            "Unix time in seconds",
        ),
        (
            quarter_turn(angles, |t, yaw| format!("{},{yaw},0,0", t * 1e3 + 1.7e12)),
            "",
            "Unix time in milliseconds",
        ),
        (
            quarter_turn("dt,yaw", |_, yaw| format!("0.02,{yaw}")),
            "",
            "the times are steps; angles in degrees, yaw alone",
        ),
        (
            quarter_turn(opentrack, |_, yaw| format!("0.02,3,2,1,{},0,0", -yaw)),
            "",
            "opentrack's mapped angles",
        ),
        (
            with_quaternion(|sin| [0.0, 0.0, sin]),
            "",
            "the position is not used",
        ),
        (
            with_quaternion(|sin| [0.0, sin, 0.0]),
            "--motion-axes openxr",
            "y up and z to the back",
        ),
        (
            with_quaternion(|sin| [0.0, -sin, 0.0]),
            "--motion-axes unity",
            "y up and z to the front",
        ),
    ] {
        folder.write_bytes("head.csv", text);
        let (ears, said) = folder.render(&format!("in.wav --motion head.csv {options}"));
        said.mentions(reading);
        assert_nulls(&ears, &expected, -70.0);
    }
}

/// The quaternions are those of yaw 30, pitch 20 and roll 10, from SciPy's `Rotation.from_euler`
/// about each system's own up, right and forward.
#[test]
fn a_headsets_axes_give_the_same_lopsided_head() {
    let folder = Folder::new();
    folder.write("in.wav", &noises(9, 2000));
    let expected = folder.render("in.wav --yaw 30 --pitch 20 --roll 10").0;
    for (axes, quaternion) in [
        ("openxr", "0.144878,0.268536,-0.127679,0.943714"),
        ("unity", "-0.144878,-0.268536,-0.127679,0.943714"),
    ] {
        folder.write_bytes("head.csv", format!("time,qx,qy,qz,qw\n0,{quaternion}\n"));
        let line = format!("in.wav --motion head.csv --motion-axes {axes}");
        assert_nulls(&folder.render(&line).0, &expected, -80.0);
    }
}

#[test]
fn a_log_with_two_plausible_readings_is_refused_with_the_way_to_name_one() {
    let folder = Folder::new();
    folder.write("in.wav", &noises(4, 480_000));
    for (text, remedy) in [
        (
            quarter_turn("time,yaw", |t, yaw| format!("{t},{:.4}", yaw / 73.0)),
            "as yaw_rad or yaw_deg",
        ),
        ("time,yaw\n0,0\n400,90\n".to_owned(), "as time_s or time_ms"),
        (
            "time,x,y,z,qx,qy,qz,qw\n0,0,1.6,0,0,0.5,0,0.866\n".to_owned(),
            "--motion-axes openxr, unity or ambisonic",
        ),
    ] {
        folder.write_bytes("head.csv", text);
        (folder.fail("render in.wav out.wav --motion head.csv"))
            .mentions("head.csv")
            .mentions(remedy);
    }
}
