//! A picture of up to 256 colours, as a PNG inside a URL.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use miniz_oxide::deflate::compress_to_vec_zlib;

/// `rows` run from the top, and hold indices into `palette`.
pub(super) fn data_url(rows: &[Vec<u8>], palette: &[[u8; 3]]) -> String {
    let [width, height] = [rows[0].len(), rows.len()].map(|length| (length as u32).to_be_bytes());
    // Eight bits, indexed colour, and the only compression, filtering and order there are.
    let header = [&width[..], &height, &[8, 3, 0, 0, 0]].concat();
    let unfiltered: Vec<u8> = rows
        .iter()
        .flat_map(|row| [&[0], &row[..]].concat())
        .collect();
    let chunks = [
        (b"IHDR", header),
        (b"PLTE", palette.concat()),
        (b"IDAT", compress_to_vec_zlib(&unfiltered, 6)),
        (b"IEND", Vec::new()),
    ];
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    for (name, data) in chunks {
        let named = [&name[..], &data].concat();
        file.extend((data.len() as u32).to_be_bytes());
        file.extend(&named);
        file.extend(crc32(&named).to_be_bytes());
    }
    format!("data:image/png;base64,{}", STANDARD.encode(file))
}

fn crc32(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 * (crc & 1));
    !(bytes.iter()).fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}
