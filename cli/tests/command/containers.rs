//! Every container gives back the samples that went in.

use auricle_cli::audio::{Container, Reader};
use hound::SampleFormat::{Float, Int};

use crate::handmade::{self, PLAIN_GUID, chunk, chunk_claiming, riff};
use crate::support::{Folder, Planes, hound_wav, noises};

fn read(bytes: &[u8]) -> Planes {
    Reader::from_bytes("file", bytes)
        .unwrap()
        .read_to_end()
        .unwrap()
}

#[test]
fn hound_files_read_exactly() {
    for channels in [1, 2, 9, 1024] {
        let planes = noises(channels, if channels > 9 { 70 } else { 9001 });
        for (bits, kind) in [(16, Int), (24, Int), (32, Int), (32, Float)] {
            assert!(
                read(&hound_wav(&planes, bits, kind)) == planes,
                "{channels} x {bits} {kind:?}"
            );
        }
    }
}

#[test]
fn the_other_containers_read_exactly() {
    let planes = noises(5, 301);
    for (container, bytes) in [
        (Container::Wav, handmade::wav(&planes, PLAIN_GUID)),
        (Container::Rf64, handmade::rf64(b"RF64", &planes)),
        (Container::Bw64, handmade::rf64(b"BW64", &planes)),
        (Container::W64, handmade::w64(&planes)),
        (
            Container::Caf,
            handmade::caf(&planes, &handmade::caf_chunk(b"free", b"odd")),
        ),
    ] {
        let mut reader = Reader::from_bytes("misnamed.mp3", &bytes).unwrap();
        assert_eq!(reader.header().container, container);
        assert_eq!(
            (reader.frames(), reader.declared_normalisation()),
            (Some(301), None)
        );
        assert_eq!(reader.read_to_end().unwrap(), planes, "{container}");
    }
}

#[test]
fn unknown_chunks_and_odd_padding_are_ordinary() {
    let planes = noises(4, 300);
    let format = chunk(b"fmt ", &handmade::format(4, PLAIN_GUID));
    let data = chunk(b"data", &handmade::samples(&planes));
    let odd = |pad: &[u8]| [&chunk(b"iXML", b"odd"), pad].concat();
    for (case, bytes) in [
        riff(&[
            odd(b"\0"),
            format.clone(),
            odd(b"\0"),
            data.clone(),
            odd(b"\0"),
        ]),
        riff(&[odd(b""), format.clone(), odd(b""), data.clone(), odd(b"")]),
        riff(&[odd(b" "), format.clone(), odd(b"x"), data.clone()]),
        riff(&[data.clone(), format.clone()]),
        riff(&[format.clone(), data.clone(), vec![0; 5000]]),
        [
            riff(&[format.clone(), data.clone()]),
            b"TAG".to_vec(),
            vec![b'x'; 125],
        ]
        .concat(),
        [riff(&[format, data]), b"ID3\x04".to_vec(), vec![1; 5000]].concat(),
    ]
    .iter()
    .enumerate()
    {
        assert!(read(bytes) == planes, "case {case}");
    }
}

#[test]
fn a_length_that_was_never_finalised_reads_to_the_end() {
    let planes = noises(4, 300);
    let format = chunk(b"fmt ", &handmade::format(4, PLAIN_GUID));
    for (riff_size, data_size) in [
        (0, 0),
        (60, 0),
        (u32::MAX, u32::MAX),
        (0x7FFF_FFFF, 0x7FFF_F000),
        (220, 160),
    ] {
        let data = chunk_claiming(b"data", data_size, &handmade::samples(&planes));
        let bytes = chunk_claiming(b"RIFF", riff_size, &[&b"WAVE"[..], &format, &data].concat());
        assert!(read(&bytes) == planes, "sizes {riff_size} and {data_size}");
    }
    let data_bytes = 4 * 300 * 4;
    for size in [-1i64, 0, 4] {
        let mut bytes = handmade::caf(&planes, &[]);
        let place = bytes.len() - data_bytes - 12;
        bytes[place..][..8].copy_from_slice(&size.to_be_bytes());
        assert!(read(&bytes) == planes, "CAF of size {size}");
    }
    for size in [0, 24, u64::MAX] {
        let mut bytes = handmade::w64(&planes);
        let place = bytes.len() - data_bytes - 8;
        bytes[place..][..8].copy_from_slice(&size.to_le_bytes());
        assert!(read(&bytes) == planes, "W64 of size {size}");
    }
    let mut bytes = handmade::rf64(b"RF64", &planes);
    bytes[20..44].fill(0);
    assert!(read(&bytes) == planes, "RF64");
}

#[test]
fn an_empty_file_does_not_play_its_metadata() {
    let format = chunk(b"fmt ", &handmade::format(1, PLAIN_GUID));
    let bytes = riff(&[format, chunk(b"data", &[]), chunk(b"bext", &[1; 2000])]);
    assert!(read(&bytes)[0].is_empty());
}

#[test]
fn a_file_that_is_cut_short_plays_its_whole_frames_with_a_warning() {
    let folder = Folder::new();
    let bytes = hound_wav(&noises(4, 300), 32, Float);
    folder.write_bytes("cut.wav", &bytes[..bytes.len() - 100 * 16 - 5]);
    folder
        .run("convert cut.wav out.wav --from n3d --to n3d")
        .mentions("warning: cut.wav: it ends before");
    assert_eq!(folder.read("out.wav"), noises(4, 199));
}

#[test]
fn what_cannot_be_read_is_named_with_a_remedy() {
    let opus = [&b"OggS"[..], &[0; 24], b"OpusHead"].concat();
    for (bytes, expected) in [
        (opus, "damaged or cut short"),
        (b"\0\0\0\x20ftypisom".to_vec(), "ffmpeg -i take.bin -vn"),
        (Vec::new(), "the file is empty"),
        (b"<html>".to_vec(), "give WAV, RF64"),
        (handmade::wav(&noises(1025, 1), PLAIN_GUID), "1 to 1024"),
        (riff(&[chunk(b"data", &[0; 8])]), "no format chunk"),
    ] {
        let error = format!(
            "{:#}",
            Reader::from_bytes("take.bin", &bytes).err().unwrap()
        );
        assert!(
            error.starts_with("take.bin: ") && error.contains(expected),
            "{error}"
        );
    }
}
