//! What the channels of a file are taken to be, and in which normalisation.

use crate::handmade::{self, AMB_GUID, AMBIX_UUID};
use crate::support::*;

const TO_N3D: &str = "convert in.wav out.wav --to n3d";

fn source(gains: &[f64]) -> Planes {
    panned(&noise(7, 30_000), gains)
}

#[test]
fn counts_that_work_keep_their_orders_and_their_pair() {
    let folder = Folder::new();
    for (channels, kept, pair, note) in [
        (4, 4, false, "order 1"),
        (6, 4, true, "channels 5 and 6 are taken as head-locked"),
        (11, 9, true, "order 2"),
        (66, 64, true, "order 7"),
        (81, 64, false, "orders above 7 are ignored"),
        (83, 64, true, "channels 82 and 83"),
        (1024, 64, false, "it holds order 31"),
    ] {
        let planes = noises(channels, 10);
        folder.write("in.wav", &planes);
        folder.run(TO_N3D).mentions(note);
        let pair = &planes[channels - 2 * usize::from(pair)..];
        assert_eq!(
            folder.read("out.wav"),
            [&planes[..kept], pair].concat(),
            "{channels}"
        );
    }
}

#[test]
fn padding_is_ignored_only_while_it_is_silent() {
    let folder = Folder::new();
    for channels in [10, 26, 50] {
        let mut planes = noises(channels - 1, 10);
        planes.push(vec![1.0 / 32_768.0; 10]);
        folder.write("in.wav", &planes);
        folder
            .run(TO_N3D)
            .mentions(&format!("channel {channels} is taken as silent padding"));
        assert_eq!(folder.read("out.wav"), planes[..channels - 1]);

        planes[channels - 1][9] = 0.01;
        folder.write("in.wav", &planes);
        folder
            .fail(TO_N3D)
            .mentions("in.wav: its last channel is not silent");
    }
}

#[test]
fn other_counts_are_refused_unless_the_order_is_given() {
    let folder = Folder::new();
    for channels in [3, 5, 8, 12, 17, 32] {
        folder.write("in.wav", &noises(channels, 10));
        folder
            .fail(TO_N3D)
            .mentions("in.wav")
            .mentions("4, 9, 16, 25, 36, 49, 64");
    }
    folder
        .run(&format!("{TO_N3D} --order 2"))
        .mentions("channels 10 to 32 are ignored");
    assert_eq!(folder.read("out.wav"), noises(9, 10));
    folder
        .fail(&format!("{TO_N3D} --order 5"))
        .mentions("holds only order 4");
}

#[test]
fn mixed_order_amb_files_fill_the_rest_with_silence() {
    let folder = Folder::new();
    let (fuma, n3d) = (fuma_gains(25.0, -40.0), n3d_gains(25.0, -40.0));
    for names in [
        "WXY",
        "WXYZ",
        "WXYUV",
        "WXYZUV",
        "WXYUVPQ",
        "WXYZUVPQ",
        "WXYZRSTUVPQ",
    ] {
        let stored: Vec<f64> = names
            .chars()
            .map(|name| fuma["WXYZRSTUVKLMNOPQ".find(name).unwrap()])
            .collect();
        folder.write_bytes(
            "in.wav",
            handmade::wav(&panned(&noise(1, 10), &stored), AMB_GUID),
        );
        folder
            .run(TO_N3D)
            .mentions("FuMa, as its .amb header declares");
        let channels = if names.contains('P') {
            16
        } else if names.contains('U') {
            9
        } else {
            4
        };
        let expected: Vec<f64> = ("WYZXVTRSUQOMKLNP".chars().zip(&n3d[..channels]))
            .map(|(name, &gain)| if names.contains(name) { gain } else { 0.0 })
            .collect();
        assert_nulls(
            &folder.read("out.wav"),
            &panned(&noise(1, 10), &expected),
            -130.0,
        );
    }
}

#[test]
fn an_ambix_matrix_is_applied_and_its_extra_channels_are_not_head_locked() {
    let folder = Folder::new();
    let planes = noises(6, 10);
    let matrix = [[0.0, 2.0], [1.0, 0.0], [0.0, 0.0], [0.5, -0.25]].map(Vec::from);
    let expected: Planes = (matrix.iter())
        .map(|row| {
            (0..10)
                .map(|frame| row[0] * planes[0][frame] + row[1] * planes[1][frame])
                .collect()
        })
        .collect();
    let before = handmade::ambix_chunk(AMBIX_UUID, &matrix, u32::to_be_bytes);
    let after = handmade::ambix_chunk(*b"IEM.AT/AMBIX/XML", &matrix, u32::to_le_bytes);
    for bytes in [
        handmade::caf(&planes, &before),
        [handmade::caf(&planes, &[]), after].concat(),
    ] {
        folder.write_bytes("in.caf", bytes);
        let said = folder.run("convert in.caf out.wav --to sn3d");
        said.mentions("SN3D, as its ambiX header declares")
            .mentions("channels 3 to 6 are outside");
        assert_eq!(folder.read("out.wav"), expected);
    }
}

#[test]
fn the_user_then_the_file_then_the_signal_give_the_normalisation() {
    let folder = Folder::new();
    let (sn3d, n3d) = (
        source(&sn3d_gains(70.0, 20.0)),
        source(&n3d_gains(70.0, 20.0)),
    );
    folder.write("in.wav", &sn3d);
    folder
        .run(TO_N3D)
        .mentions("SN3D, as the input check finds")
        .omits("warning");
    assert_nulls(&folder.read("out.wav"), &n3d, -130.0);
    folder
        .run(&format!("{TO_N3D} --from n3d"))
        .mentions("N3D, as --from says")
        .mentions("sounds like SN3D");
    assert_eq!(folder.read("out.wav"), sn3d);

    let n3d_tag = handmade::caf_chunk(
        b"chan",
        &[191 << 16 | 16, 0, 0].map(u32::to_be_bytes).concat(),
    );
    folder.write_bytes("in.wav", handmade::caf(&sn3d, &n3d_tag));
    folder
        .run(TO_N3D)
        .mentions(" N3D, as its channel layout tag declares");
    folder
        .run(&format!("{TO_N3D} --from sn3d"))
        .mentions("declares N3D, which --from overrides");

    folder.write("in.wav", &n3d);
    folder
        .run(TO_N3D)
        .mentions(" N3D, the default, and the signal fits")
        .omits("FuMa");
    folder.write("in.wav", &panned(&[0.1; 100], &sn3d_gains(70.0, 20.0)));
    folder
        .run(TO_N3D)
        .mentions(" N3D, the default")
        .mentions("unsure");
}

#[test]
fn sound_is_found_after_a_long_silence_or_a_long_hiss() {
    let folder = Folder::new();
    let lead_in_frames = 35 * RATE_HZ as usize;
    // Equal noise in every channel has the levels of N3D.
    for (hiss, sound_frames) in [(0.0, 24_000), (0.02, 150_000)] {
        let mut planes = panned(&noise(9, sound_frames), &sn3d_gains(-110.0, 35.0)[..4]);
        for (plane, lead_in) in planes.iter_mut().zip(noises(4, lead_in_frames)) {
            plane.splice(..0, lead_in.iter().map(|sample| hiss * sample));
        }
        folder.write("in.wav", &planes);
        folder
            .run(TO_N3D)
            .mentions("SN3D, as the input check finds");
    }
}
