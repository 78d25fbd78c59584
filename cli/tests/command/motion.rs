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
    folder.write_bytes(
        "head.csv",
        "time,yaw,pitch,roll\n1700000000,0,0,0\n1700000001,9,0,0\n",
    );
    folder
        .render("in.wav --motion head.csv")
        .1
        .mentions("the head never moved");
}
