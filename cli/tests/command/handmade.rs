//! Files that hound cannot write, laid out byte by byte from their specifications. All are float.

use crate::support::{RATE_HZ, interleaved};

pub const PLAIN_GUID: [u8; 16] = 0x03000000_0000_1000_8000_00AA00389B71_u128.to_be_bytes();
pub const AMB_GUID: [u8; 16] = 0x03000000_2107_D311_8644_C8C1CA000000_u128.to_be_bytes();
pub const AMBIX_UUID: [u8; 16] = 0x1ad318c3_00e5_5576_be2d_0dca2460bc89_u128.to_be_bytes();

pub fn samples(planes: &[Vec<f32>]) -> Vec<u8> {
    interleaved(planes).flat_map(f32::to_le_bytes).collect()
}

/// An extensible format chunk, with a speaker mask that must be ignored.
pub fn format(channels: usize, guid: [u8; 16]) -> Vec<u8> {
    let channels = channels as u16;
    [
        &0xFFFEu16.to_le_bytes()[..],
        &channels.to_le_bytes(),
        &RATE_HZ.to_le_bytes(),
        &(RATE_HZ * 4 * u32::from(channels)).to_le_bytes(),
        &(4 * channels).to_le_bytes(),
        &[32, 0, 22, 0, 32, 0],
        &0x60Fu32.to_le_bytes(),
        &guid,
    ]
    .concat()
}

/// Without its pad byte.
pub fn chunk(id: &[u8; 4], content: &[u8]) -> Vec<u8> {
    chunk_claiming(id, content.len() as u32, content)
}

pub fn chunk_claiming(id: &[u8; 4], size: u32, content: &[u8]) -> Vec<u8> {
    [&id[..], &size.to_le_bytes(), content].concat()
}

pub fn riff(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE".to_vec(), chunks.concat()].concat())
}

pub fn wav(planes: &[Vec<f32>], guid: [u8; 16]) -> Vec<u8> {
    riff(&[
        chunk(b"fmt ", &format(planes.len(), guid)),
        chunk(b"data", &samples(planes)),
    ])
}

/// With this speaker mask, and `extra` before the data.
pub fn wav_masked(planes: &[Vec<f32>], mask: u32, extra: &[u8]) -> Vec<u8> {
    let mut fields = format(planes.len(), PLAIN_GUID);
    fields[20..24].copy_from_slice(&mask.to_le_bytes());
    let mut extra = extra.to_vec();
    extra.resize(extra.len().next_multiple_of(2), 0);
    riff(&[
        chunk(b"fmt ", &fields),
        extra,
        chunk(b"data", &samples(planes)),
    ])
}

pub fn rf64(magic: &[u8; 4], planes: &[Vec<f32>]) -> Vec<u8> {
    let data = samples(planes);
    let sizes =
        [data.len() + 110, data.len(), planes[0].len()].map(|size| (size as u64).to_le_bytes());
    let body = [
        b"WAVE".to_vec(),
        chunk(b"ds64", &[sizes.concat(), vec![0; 4]].concat()),
        chunk(b"fmt ", &format(planes.len(), PLAIN_GUID)),
        chunk_claiming(b"data", u32::MAX, &data),
        chunk(b"axml", b"<adm/>"),
    ];
    chunk_claiming(magic, u32::MAX, &body.concat())
}

pub fn w64(planes: &[Vec<f32>]) -> Vec<u8> {
    let guid_tail = b"\xF3\xAC\xD3\x11\x8C\xD1\x00\xC0\x4F\x8E\xDB\x8A";
    let chunk = |id: &[u8; 4], content: &[u8]| {
        let size = (24 + content.len() as u64).to_le_bytes();
        let mut bytes = [&id[..], guid_tail, &size, content].concat();
        bytes.resize(bytes.len().next_multiple_of(8), 0);
        bytes
    };
    let body = [
        [&b"wave"[..], guid_tail].concat(),
        chunk(b"fmt ", &format(planes.len(), PLAIN_GUID)),
        chunk(b"\x56\x62\xF7\xAB", b"a marker list"),
        chunk(b"data", &samples(planes)),
    ]
    .concat();
    let riff_guid = b"riff\x2E\x91\xCF\x11\xA5\xD6\x28\xDB\x04\xC1\x00\x00";
    [
        &riff_guid[..],
        &(24 + body.len() as u64).to_le_bytes(),
        &body,
    ]
    .concat()
}

pub fn caf_chunk(id: &[u8; 4], content: &[u8]) -> Vec<u8> {
    [&id[..], &(content.len() as u64).to_be_bytes(), content].concat()
}

/// Big-endian, with `extra` before the data, which is the last chunk.
pub fn caf(planes: &[Vec<f32>], extra: &[u8]) -> Vec<u8> {
    let channels = planes.len() as u32;
    let fields = [1, 4 * channels, 1, channels, 32]
        .map(u32::to_be_bytes)
        .concat();
    let description = [&f64::from(RATE_HZ).to_be_bytes()[..], b"lpcm", &fields].concat();
    let data: Vec<u8> = [0; 4]
        .into_iter()
        .chain(interleaved(planes).flat_map(f32::to_be_bytes))
        .collect();
    [
        &b"caff\0\x01\0\0"[..],
        &caf_chunk(b"desc", &description),
        extra,
        &caf_chunk(b"data", &data),
    ]
    .concat()
}

pub fn ambix_chunk(id: [u8; 16], matrix: &[Vec<f32>], word: fn(u32) -> [u8; 4]) -> Vec<u8> {
    let shape = [matrix.len() as u32, matrix[0].len() as u32];
    let words = shape
        .into_iter()
        .chain(matrix.iter().flatten().map(|gain| gain.to_bits()));
    caf_chunk(
        b"uuid",
        &id.into_iter()
            .chain(words.flat_map(word))
            .collect::<Vec<_>>(),
    )
}
