//! What containers say of their channels reaches the header.

use auricle::Normalisation::{Fuma, N3d, Sn3d};
use auricle_cli::audio::Role::{self, Capsule, Component, Other, Speaker};
use auricle_cli::audio::{Header, Mark, Reader};

use crate::handmade::{self, PLAIN_GUID, caf_chunk, chunk, riff};
use crate::support::noises;

fn header(name: &str, bytes: &[u8]) -> Header {
    Reader::from_bytes(name, bytes).unwrap().header().clone()
}

pub fn wav_with(channels: usize, extra: &[Vec<u8>]) -> Vec<u8> {
    let format = chunk(b"fmt ", &handmade::format(channels, PLAIN_GUID));
    let data = chunk(b"data", &handmade::samples(&noises(channels, 8)));
    riff(&[format, extra.concat(), data])
}

pub fn roles(header: &Header) -> Vec<Role> {
    header.declared.tracks.iter().map(|it| it.role).collect()
}

/// As a Zoom H3-VR writes it.
pub fn bext(names: &str, mode: &str) -> Vec<u8> {
    let lines = (1..).zip(names.split(' '));
    let description: String = lines.map(|(n, it)| format!("zTRK{n}={it}\r\n")).collect();
    let mut bytes = description.into_bytes();
    bytes.resize(256, 0);
    bytes.extend(b"ZOOM H3-VR");
    bytes.resize(602, 0);
    bytes.extend(format!("A=PCM,F=48000,T=H3-VR; Rec Mode={mode}; Mic Position=Upright").bytes());
    chunk(b"bext", &bytes)
}

/// The tracks are listed last first, so that only their indices place them.
pub fn ixml(element: &str, names: &str) -> Vec<u8> {
    let names: Vec<_> = names.split(',').collect();
    let track = |(index, name)| {
        let index = format!("<INTERLEAVE_INDEX>{}</INTERLEAVE_INDEX>", index + 1);
        format!("<TRACK>\n\t{index}<{element}>{name}</{element}></TRACK>")
    };
    let tracks: String = names.iter().enumerate().rev().map(track).collect();
    let text = format!("<BWFXML><TRACK_LIST>{tracks}</TRACK_LIST></BWFXML>\0\0");
    chunk(b"iXML", text.as_bytes())
}

pub fn chna(ids: &[u32]) -> Vec<u8> {
    let mut bytes = [ids.len() as u8, 0].repeat(2);
    for (track, id) in (1u16..).zip(ids) {
        bytes.extend(track.to_le_bytes());
        bytes.extend(format!("ATU_{track:08}AT_{id:08x}_01AP_00040001\0").bytes());
    }
    chunk(b"chna", &bytes)
}

pub fn labels(labels: &[u32]) -> Vec<u8> {
    let descriptions = labels.iter().flat_map(|&label| [label, 0, 0, 0, 0]);
    let words = [0, 0, labels.len() as u32].into_iter().chain(descriptions);
    caf_chunk(
        b"chan",
        &words.flat_map(u32::to_be_bytes).collect::<Vec<_>>(),
    )
}

#[test]
fn a_recorder_gives_its_mode_and_its_tracks() {
    let of = |names: &str, mode| {
        header(
            "a.wav",
            &wav_with(names.split(' ').count(), &[bext(names, mode)]),
        )
    };
    let fuma = of("W X Y Z", "FuMa");
    assert_eq!(fuma.mark, Some(Mark::RecorderMode(Fuma)));
    assert_eq!(roles(&fuma), [0, 3, 1, 2].map(Component));
    let mixed = of("MixL MixR W Y Z X", "AmbiX");
    assert_eq!(mixed.mark, Some(Mark::RecorderMode(Sn3d)));
    assert_eq!(roles(&mixed)[..3], [Other, Other, Component(0)]);
    assert_eq!(mixed.declared.tracks[1].name, "MixR");
    let raw = of("FLU FRD BLD BRU", "Ambisonics A");
    assert_eq!(roles(&raw), [0, 1, 2, 3].map(Capsule));
    assert!(raw.declared.is_a_format && raw.mark.is_none());
    assert_eq!(raw.declared.recorder.as_deref(), Some("H3-VR"));
    assert_eq!(raw.declared.mic_position.as_deref(), Some("Upright"));
}

#[test]
fn names_give_roles_only_where_they_are_plain() {
    let components = |acns: &[usize]| acns.iter().copied().map(Component).collect::<Vec<_>>();
    for (element, names, expected, normalisation) in [
        (
            "NAME",
            "Ambi W,Ambi Y,Ambi Z,Ambi X",
            components(&[0, 1, 2, 3]),
            Some(Sn3d),
        ),
        (
            "NAME",
            "w,x,y,z,r,s,t,u,v",
            components(&[0, 3, 1, 2, 6, 7, 5, 8, 4]),
            Some(Fuma),
        ),
        (
            "NAME",
            "ACN 0 N3D,ACN 1 N3D",
            components(&[0, 1]),
            Some(N3d),
        ),
        (
            "FUNCTION",
            "ACN0-HOA2,ACN1-HOA2,ACN2-FOA",
            components(&[0, 1, 2]),
            None,
        ),
        (
            "FUNCTION",
            "LFE-5.1,Sl-GENERIC,L-7.1_PROXIMITY",
            [8, 0x200, 1].map(Speaker).into(),
            None,
        ),
        (
            "NAME",
            "R,W,X,Y,W",
            vec![Speaker(2), Component(0), Component(3), Component(1), Other],
            Some(Fuma),
        ),
        ("NAME", "X,Y,Boom,Mix L", vec![Other; 4], None),
    ] {
        let header = header("a.wav", &wav_with(expected.len(), &[ixml(element, names)]));
        assert_eq!(roles(&header), expected, "{names}");
        assert_eq!(header.mark, normalisation.map(Mark::TrackNames), "{names}");
    }
    let stale = [bext("W Y Z X", "AmbiX"), ixml("NAME", "W,Y,Z,X")];
    let stereo_mix = header("a.wav", &wav_with(2, &stale));
    assert!(stereo_mix.mark.is_none() && stereo_mix.declared.tracks.is_empty());
}

#[test]
fn adm_gives_components_by_common_or_own_definitions() {
    for (first, normalisation) in [(0x40001, Sn3d), (0x40101, N3d), (0x40201, Fuma)] {
        let ids = [0x31001, first, first + 3, first + 1, first + 2];
        let header = header("a.wav", &wav_with(5, &[chna(&ids)]));
        assert_eq!(header.mark, Some(Mark::Adm(normalisation)));
        assert_eq!(roles(&header)[..3], [Other, Component(0), Component(3)]);
    }
    let own = "<a:audioChannelFormat audioChannelFormatID=\"AC_0004100A\"><a:order>2</a:order>\
        <a:degree>-1</a:degree><a:normalization>N3D</a:normalization></a:audioChannelFormat>";
    let chunks = [chna(&[0x4100a]), chunk(b"axml", own.as_bytes())];
    let header = header("a.wav", &wav_with(1, &chunks));
    assert_eq!(roles(&header), [Component(5)]);
    assert_eq!(header.mark, Some(Mark::Adm(N3d)));
}

#[test]
fn caf_gives_labels_and_is_otherwise_basic_ambix() {
    let of = |extra: &[u8]| header("a.caf", &handmade::caf(&noises(4, 8), extra));
    let lettered = of(&labels(&[200, 201, 202, 203]));
    assert_eq!(lettered.mark, Some(Mark::Labels(Fuma)));
    assert_eq!(roles(&lettered), [0, 3, 1, 2].map(Component));
    let numbered = of(&labels(&[0x20003, 0x20002, 0x20001, 0x20000]));
    assert_eq!(numbered.mark, Some(Mark::Labels(Sn3d)));
    assert_eq!(roles(&numbered), [3, 2, 1, 0].map(Component));
    let quad = of(&labels(&[1, 2, 5, 6]));
    assert_eq!(roles(&quad), [1, 2, 0x10, 0x20].map(Speaker));
    assert!(of(&[]).declared.is_basic_ambix && !quad.declared.is_basic_ambix);
}

#[test]
fn the_name_amb_and_a_mask_that_fits_are_reported() {
    assert_eq!(header("a.AMB", &wav_with(4, &[])).mark, Some(Mark::AmbName));
    let mask = |channels| {
        header("a.wav", &wav_with(channels, &[]))
            .declared
            .speaker_mask
    };
    assert_eq!([mask(6), mask(4)], [Some(0x60F), None]);
}
