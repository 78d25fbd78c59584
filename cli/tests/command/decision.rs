//! What a file is taken for with no options: by what it declares, and then by its signal.

use serde_json::Value;

use crate::declarations::{bext, chna, ixml, labels};
use crate::handmade::{caf, wav_masked};
use crate::support::*;

const PLACE: (f64, f64) = (62.0, 23.0);
/// Too few for the input check, so that only a declaration can tell.
const BRIEF: usize = 600;
const LONG: usize = 60_000;

fn first_order(gains: fn(f64, f64) -> Vec<f64>, frames: usize) -> Planes {
    panned(&noise(3, frames), &gains(PLACE.0, PLACE.1)[..4])
}

/// Converts the file, which must give the one source of [`first_order`].
#[track_caller]
fn assert_is_the_source(name: &str, bytes: Vec<u8>, frames: usize) -> Said {
    let folder = Folder::new();
    folder.write_bytes(name, bytes);
    let said = folder.run(&format!("convert {name} out.wav --to sn3d"));
    let expected = first_order(sn3d_gains, frames);
    assert_nulls(&folder.read("out.wav"), &expected, -100.0);
    said
}

/// `input` and `normalisation` of `info --json`, and its notes.
fn taken_as(planes: &[Vec<f32>], mask: u32, options: &str) -> (String, String) {
    let folder = Folder::new();
    folder.write_bytes("in.wav", wav_masked(planes, mask, &[]));
    let said = folder.run(&format!("info in.wav --json {options}"));
    let report: Value = serde_json::from_str(&said.stdout).unwrap();
    let words = ["input", "normalisation"].map(|key| report[key].as_str());
    let notes = format!("{} {}", report["normalisation_reason"], report["notes"]);
    (Vec::from_iter(words.into_iter().flatten()).join(" "), notes)
}

#[test]
fn every_kind_of_declaration_puts_a_brief_source_in_its_place() {
    let [fuma, sn3d] = [fuma_gains, sn3d_gains].map(|gains| first_order(gains, BRIEF));
    let mut weighted = sn3d.clone();
    weighted[0] = fuma[0].clone();
    let adm_fuma = chna(&[0x40201, 0x40202, 0x40203, 0x40204]);
    for (name, bytes, reason) in [
        (
            "a.wav",
            wav_masked(&fuma, 0, &bext("W X Y Z", "FuMa")),
            "FuMa",
        ),
        (
            "a.wav",
            wav_masked(&sn3d, 0, &bext("W Y Z X", "AmbiX")),
            "SN3D",
        ),
        (
            "a.wav",
            wav_masked(&sn3d, 0, &ixml("NAME", "W,Y,Z,X")),
            "SN3D",
        ),
        ("a.wav", wav_masked(&weighted, 0, &adm_fuma), "FuMa"),
        ("a.amb", wav_masked(&fuma, 0, &[]), "FuMa"),
        ("a.caf", caf(&fuma, &labels(&[200, 201, 202, 203])), "FuMa"),
        ("a.caf", caf(&sn3d, &[]), "basic ambiX"),
    ] {
        (assert_is_the_source(name, bytes, BRIEF))
            .mentions(reason)
            .omits("warning");
    }
}

#[test]
fn tracks_that_are_no_part_of_the_scene_are_left_out_with_a_note() {
    let planes = [noises(2, BRIEF), first_order(sn3d_gains, BRIEF)].concat();
    let bytes = wav_masked(&planes, 0, &ixml("NAME", "MixL,MixR,W,Y,Z,X"));
    assert_is_the_source("a.wav", bytes.clone(), BRIEF).mentions("1 (MixL), 2 (MixR)");

    let folder = Folder::new();
    folder.write_bytes("in.wav", bytes);
    folder.run("convert in.wav out.wav --to sn3d --order 1");
    assert_eq!(folder.read("out.wav"), planes[2..]);
    folder.run("convert in.wav out.wav --to n3d --from n3d");
    assert_eq!(folder.read("out.wav"), planes[2..]);
    folder.run("convert in.wav out.wav --to n3d --input ambisonics");
    assert_eq!(folder.read("out.wav"), planes);
}

#[test]
fn a_plain_caf_is_n3d_only_if_the_signal_is_clear() {
    let bytes = caf(&first_order(n3d_gains, LONG), &[]);
    assert_is_the_source("a.caf", bytes, LONG).mentions(" N3D");
}

#[test]
fn the_signal_tells_the_three_conventions_of_first_order_apart() {
    for (gains, name) in [
        (fuma_gains as fn(f64, f64) -> _, ", FuMa"),
        (sn3d_gains, ", SN3D"),
        (n3d_gains, ", N3D"),
    ] {
        let bytes = wav_masked(&first_order(gains, LONG), 0, &[]);
        assert_is_the_source("a.wav", bytes, LONG).mentions(name);
    }
}

#[test]
fn tones_and_related_sources_are_judged_to_be_sn3d() {
    let at = |sound: &[f32], azimuth_deg| panned(sound, &sn3d_gains(azimuth_deg, 10.0)[..4]);
    let chord = [(262.0, 40.0), (330.0, -100.0), (392.0, 170.0)];
    let chord = mixed(&chord.map(|(hz, azimuth)| at(&tone(hz, LONG), azimuth)));
    assert_eq!(taken_as(&chord, 0, "").0, "ambisonics SN3D");
    let sound = noise(5, LONG);
    let (kind, notes) = taken_as(&mixed(&[at(&sound, 50.0), at(&sound, -35.0)]), 0, "");
    assert_eq!(kind, "ambisonics SN3D");
    assert!(notes.contains("a judgement"), "{notes}");
}

#[test]
fn with_no_evidence_it_stays_n3d() {
    let (kind, notes) = taken_as(&vec![vec![0.0; LONG]; 4], 0, "");
    assert_eq!(kind, "ambisonics N3D");
    assert!(notes.contains("the default"), "{notes}");
}

#[test]
fn a_mask_counts_only_when_the_signal_agrees_and_no_option_says_otherwise() {
    let mut bed = vec![vec![0.0; LONG]; 6];
    (bed[0], bed[2]) = (noise(1, LONG), noise(2, LONG));
    assert_eq!(taken_as(&bed, 0x3F, "").0, "5.1");
    assert_eq!(taken_as(&bed, 0x3F, "--norm sn3d").0, "ambisonics SN3D");
    assert!(
        taken_as(&bed, 0x3F, "--order 1")
            .0
            .starts_with("ambisonics")
    );
    let scene = first_order(sn3d_gains, LONG);
    assert_eq!(taken_as(&scene, 0x33, "").0, "ambisonics SN3D");
    let with_pair = [scene, noises(2, LONG)].concat();
    assert_eq!(taken_as(&with_pair, 0x3F, "").0, "ambisonics SN3D");
}

#[test]
fn a_bed_with_no_mask_is_known_by_its_lfe() {
    for (lfe, order) in [(3, "L R C LFE"), (5, "L C R")] {
        let mut bed = noises(6, LONG);
        bed[lfe] = tone(55.0, LONG);
        let (kind, notes) = taken_as(&bed, 0, "");
        assert_eq!(kind, "5.1");
        assert!(notes.contains(order), "{notes}");
    }
}

#[test]
fn raw_capsules_are_known_by_their_names_or_their_signal() {
    let capsules = |frames| panned(&noise(3, frames), &cardioid_gains(PLACE.0, PLACE.1));
    assert_eq!(taken_as(&capsules(LONG), 0, "").0, "ambeo");
    let folder = Folder::new();
    let names = bext("FLU FRD BLD BRU", "Ambisonics A");
    folder.write_bytes("named.wav", wav_masked(&capsules(BRIEF), 0, &names));
    folder.write("bare.wav", &capsules(BRIEF));
    let (ears, said) = folder.render("named.wav");
    said.mentions("raw capsules of h3vr");
    assert_eq!(ears, folder.render("bare.wav --input h3vr").0);
}

#[test]
fn a_width_of_no_order_is_refused_with_the_input_that_has_it() {
    let folder = Folder::new();
    for (channels, offer) in [
        (19, "--input zm1"),
        (32, "--input em32"),
        (8, "--input tbe"),
    ] {
        folder.write_bytes("in.wav", wav_masked(&noises(channels, 2000), 0, &[]));
        let said = folder.fail("render in.wav out.wav");
        said.mentions(offer).mentions("in.wav");
        assert!(channels == 8 || !said.stderr.contains("--order"));
    }
}
