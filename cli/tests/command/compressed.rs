//! Opus, WavPack, AIFF and the metadata parsers, whole and damaged.
//!
//! In the fixtures, channel k is a tone of 200 + 130 k Hz and amplitude 0.1. They were written by
//! libopus 1.3.1's projection encoder, WavPack 5.6 and ffmpeg 5.1. `tests/python/test_formats.py`
//! holds many more forms against those programs' own decoders.

use std::f64::consts::TAU;
use std::io::Cursor;

use auricle_cli::audio::{Mark, Reader, sa3d};

use crate::declarations::{bext, chna, ixml, labels, wav_with};
use crate::handmade::{self, chunk};
use crate::ogg_pages::mend_checksums;
use crate::support::{Planes, assert_nulls, noises};

const OPUS: &[u8] = include_bytes!("fixtures/tones-family-3.opus");
const WAVPACK: &[u8] = include_bytes!("fixtures/tones.wv");
const AIFF: &[u8] = include_bytes!("fixtures/tones.aiff");

fn tones(frames: usize) -> Planes {
    let sample = |k: u32, n: usize| 0.1 * (TAU * f64::from(200 + 130 * k) * n as f64 / 48e3).sin();
    (0..4)
        .map(|k| (0..frames).map(|n| sample(k, n) as f32).collect())
        .collect()
}

fn read(bytes: &[u8]) -> anyhow::Result<Planes> {
    Reader::from_bytes("file", bytes)?.read_to_end()
}

fn mp4_box(id: &[u8; 4], content: &[u8]) -> Vec<u8> {
    [&(8 + content.len() as u32).to_be_bytes()[..], id, content].concat()
}

/// A picture, a plain sound track, and one that is stored as W X Y Z.
fn mp4() -> Vec<u8> {
    let track = |handler: &[u8; 4], entry: &[u8]| {
        let tables = [b"stsd", b"stbl", b"minf"]
            .iter()
            .fold(entry.to_vec(), |it, id| mp4_box(id, &it));
        let handler = mp4_box(b"hdlr", &[&[0; 8][..], handler].concat());
        mp4_box(b"trak", &mp4_box(b"mdia", &[handler, tables].concat()))
    };
    let counts = [4u32, 0, 2, 3, 1].map(u32::to_be_bytes).concat();
    let spatial = mp4_box(b"SA3D", &[&[0, 0, 0, 0, 0, 1, 0, 0][..], &counts].concat());
    let tracks = [
        track(b"vide", &[]),
        track(b"soun", &[0; 36]),
        track(b"soun", &spatial),
    ];
    [
        mp4_box(b"mdat", &[1; 9]),
        mp4_box(b"moov", &tracks.concat()),
    ]
    .concat()
}

fn scenes(mp4: &[u8]) -> Vec<Option<Vec<usize>>> {
    let boxes = sa3d::of_tracks(&mut Cursor::new(mp4)).unwrap().into_iter();
    boxes.map(|it| sa3d::scene_channels(&it?, 4)).collect()
}

#[test]
fn each_format_gives_its_tones_in_order_and_in_time() {
    assert_nulls(&read(OPUS).unwrap(), &tones(2400), -20.0);
    assert_nulls(&read(WAVPACK).unwrap(), &tones(240), -70.0);
    assert_nulls(&read(AIFF).unwrap(), &tones(24), -70.0);
    let opus = Reader::from_bytes("file", OPUS).unwrap();
    assert_eq!(opus.header().mark, Some(Mark::Opus));
    assert_eq!(scenes(&mp4()), [None, Some(vec![0, 2, 3, 1])]);
}

/// Copies with a few bytes changed, and some cut short. Half of the changes are near the start.
fn mutations(file: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let cases = std::env::var("AURICLE_MUTATIONS").map_or(300, |it| it.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(1);
    (0..cases).map(move |_| {
        let mut copy = file.to_vec();
        for _ in 0..random.usize(1..4) {
            let reach = if random.bool() {
                120.min(file.len())
            } else {
                file.len()
            };
            let bytes = [
                0,
                1,
                0x7F,
                0x80,
                0xFF,
                random.u8(..),
                random.u8(..),
                random.u8(..),
            ];
            copy[random.usize(..reach)] = bytes[random.usize(..bytes.len())];
        }
        copy.truncate(random.usize(..8 * file.len()));
        copy
    })
}

#[test]
fn damage_is_refused_by_name_or_read_and_never_panics() {
    let axml = b"<audioChannelFormat ID=\"AC_00041001\"><order>1</order><degree>-1</degree></audioChannelFormat>";
    let names = [bext("W Y Z X", "AmbiX"), ixml("NAME", "W,ACN1,Ambi Z,X")];
    let adm = [
        chna(&[0x40001, 0x41001, 0x10003, 0x40202]),
        chunk(b"axml", axml),
    ];
    let caf = handmade::caf(&noises(4, 2), &labels(&[200, 0x20001, 5, 33]));
    for file in [
        OPUS,
        WAVPACK,
        AIFF,
        &wav_with(4, &names),
        &wav_with(4, &adm),
        &caf,
    ] {
        let mut accepted = 0;
        for mut copy in mutations(file) {
            if file == OPUS {
                mend_checksums(&mut copy);
            }
            match read(&copy) {
                Ok(planes) => {
                    assert!(planes.iter().all(|plane| plane.len() == planes[0].len()));
                    accepted += 1;
                }
                Err(error) => assert!(error.to_string().starts_with("file"), "{error}"),
            }
        }
        assert!(accepted > 10, "the damage never gets past the first checks");
    }
    for scene in mutations(&mp4()).flat_map(|copy| scenes(&copy)).flatten() {
        assert!(scene.iter().all(|&channel| channel < 4));
    }
}
