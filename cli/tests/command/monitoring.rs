//! Loudspeakers, capsules and TBE, and the room, against scenes panned from tables.

use crate::handmade::wav_masked;
use crate::support::*;

const FRAMES: usize = 3000;
const LFE: (f64, f64) = (f64::NAN, 0.0);
const FRONT: [(f64, f64); 4] = [(30.0, 0.0), (-30.0, 0.0), (0.0, 0.0), LFE];

fn pair(azimuth_deg: f64, elevation_deg: f64) -> [(f64, f64); 2] {
    [azimuth_deg, -azimuth_deg].map(|azimuth| (azimuth, elevation_deg))
}

/// Third order, and then the LFE as head-locked stereo.
fn scene_of(feeds: &[Vec<f32>], places: &[(f64, f64)]) -> Planes {
    let parts = feeds
        .iter()
        .zip(places)
        .map(|(feed, &(azimuth, elevation))| {
            let gains = match azimuth.is_nan() {
                true => [vec![0.0; 16], vec![1.0; 2]],
                false => [n3d_gains(azimuth, elevation), vec![0.0; 2]],
            };
            panned(feed, &gains.concat())
        });
    mixed(&Vec::from_iter(parts))
}

#[test]
fn loudspeakers_are_plane_waves_that_stay_put_when_the_head_turns() {
    let folder = Folder::new();
    let [sides, rears, surrounds] = [90.0, 135.0, 110.0].map(|azimuth| pair(azimuth, 0.0));
    let heights = [pair(45.0, 45.0), pair(135.0, 45.0)].concat();
    let [left, right, centre, _] = FRONT;
    for (options, mask, places) in [
        ("--input stereo", 0, FRONT[..2].to_vec()),
        ("--input quad", 0, [pair(45.0, 0.0), rears].concat()),
        ("--input 5.1", 0, [&FRONT[..], &surrounds].concat()),
        ("--input 7.1", 0, [&FRONT[..], &rears, &sides].concat()),
        (
            "--input 7.1.4",
            0x2D63F,
            [&FRONT[..], &rears, &sides, &heights].concat(),
        ),
        (
            "--input 7.1.4 --channel-order dolby",
            0,
            [&FRONT[..], &sides, &rears, &heights].concat(),
        ),
        (
            "--input 7.1 --channel-order protools",
            0x63F,
            [&[left, centre, right][..], &sides, &rears, &[LFE]].concat(),
        ),
    ] {
        let feeds = noises(places.len(), FRAMES);
        folder.write_bytes("mix.wav", wav_masked(&feeds, mask, &[]));
        folder.write("scene.wav", &scene_of(&feeds, &places));
        let head = "--order 3 --yaw 37 --pitch -19 --roll 8";
        let expected = folder.render(&format!("scene.wav --norm n3d {head}")).0;
        let ears = folder.render(&format!("mix.wav {options} {head}")).0;
        assert_nulls(&ears, &expected, -100.0);
    }
}

#[test]
fn two_channels_play_as_stereo_at_the_highest_order() {
    let folder = Folder::new();
    folder.write("in.wav", &noises(2, FRAMES));
    let said = folder.render("in.wav").1;
    said.mentions("in.wav: stereo, as").mentions("order 7");
}

#[test]
fn the_lfe_has_its_own_gain_in_both_ears() {
    let folder = Folder::new();
    let mut feeds = vec![vec![0.0; FRAMES]; 6];
    feeds[3] = tone(60.0, FRAMES);
    folder.write("in.wav", &feeds);
    let line = "in.wav --input 5.1 --order 1";
    let plain = folder.render(line).0;
    let other = format!("{line} --lfe-gain 10 --yaw 70");
    let gain = 10f64.powf(0.5);
    assert_nulls(
        &folder.render(&other).0,
        &panned(&plain[0], &[gain; 2]),
        -100.0,
    );
}

#[test]
fn tbe_is_its_eight_components_and_then_a_pair() {
    let folder = Folder::new();
    let (sound, sn3d) = (noise(1, FRAMES), sn3d_gains(-118.0, 31.0));
    let [first, second] = [0.488603, 0.630783];
    let weights = [
        first, -first, first, first, -second, -second, -second, second,
    ];
    let stored = [0, 1, 3, 2, 8, 4, 5, 7].into_iter().zip(weights);
    let gains = Vec::from_iter(stored.map(|(acn, weight)| sn3d[acn] * weight));
    folder.write(
        "in.wav",
        &[panned(&sound, &gains), noises(2, FRAMES)].concat(),
    );
    folder.run("convert in.wav out.wav --input tbe --to sn3d");
    let mut expected = [panned(&sound, &sn3d[..9]), noises(2, FRAMES)].concat();
    // TBE has no such component.
    expected[6].fill(0.0);
    assert_nulls(&folder.read("out.wav"), &expected, -80.0);
}

#[test]
fn capsules_come_out_on_time_and_from_their_direction() {
    let folder = Folder::new();
    let sound = tone(400.0, 12_000);
    folder.write("raw.wav", &panned(&sound, &cardioid_gains(-118.0, 31.0)));
    folder.run("convert raw.wav scene.wav --input ambeo --to sn3d");
    let middle = |planes: Planes| Vec::from_iter(planes.iter().map(|it| it[4000..8000].to_vec()));
    let scene = middle(folder.read("scene.wav"));
    let sn3d = middle(panned(&sound, &sn3d_gains(-118.0, 31.0)[..4]));
    // The capsules of the test are coincident, and the microphone's are not.
    assert_nulls(&scene, &sn3d, -15.0);
    let expected = middle(folder.render("scene.wav --yaw 50").0);
    let ears = middle(folder.render("raw.wav --input ambeo --yaw 50").0);
    assert_nulls(&ears, &expected, -100.0);
}

#[test]
fn a_file_too_narrow_for_its_input_is_refused() {
    let folder = Folder::new();
    folder.write("in.wav", &noises(6, 10));
    (folder.fail("render in.wav out.wav --input 7.1.4"))
        .mentions("in.wav")
        .mentions("takes 12 channels, and it has 6");
}

#[test]
fn a_room_adds_its_tail_and_its_filters_are_what_render_applies() {
    let folder = Folder::new();
    let mut click = vec![vec![0.0; 1]; 4];
    click[3][0] = 1.0;
    folder.write("in.wav", &click);
    let room = "--norm n3d --room studio --room-level -3";
    let (dry, wet) = (
        folder.render("in.wav").0,
        folder.render(&format!("in.wav {room}")).0,
    );
    assert!(wet[0].len() > dry[0].len() + 9600);
    assert!(energy(&wet[0][2400..]) > 1e-3 * energy(&wet[0]));
    folder.run(&format!(
        "filters f.wav --order 1 --rate 48000 --method ls {room}"
    ));
    let start = |planes: &[Vec<f32>]| Vec::from_iter(planes.iter().map(|it| it[..9600].to_vec()));
    assert_nulls(&start(&folder.read("f.wav")[6..]), &start(&wet), -100.0);
}
