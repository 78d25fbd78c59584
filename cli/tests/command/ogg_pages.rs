//! Ogg's page checksum (RFC 3533). The fuzz targets use this too.

/// Makes the checksum of each whole page true.
pub fn mend_checksums(mut file: &mut [u8]) {
    while let Some(table) = (file.get(26)).and_then(|&count| file.get(27..27 + usize::from(count)))
    {
        let length = 27 + table.len() + table.iter().map(|&it| usize::from(it)).sum::<usize>();
        let Some(page) = file.split_off_mut(..length) else {
            return;
        };
        page[22..26].fill(0);
        let shift = |sum: u32, _| (sum << 1) ^ ((sum >> 31) * 0x04C1_1DB7);
        let sum = (page.iter()).fold(0, |sum, &byte| {
            (0..8).fold(sum ^ u32::from(byte) << 24, shift)
        });
        page[22..26].copy_from_slice(&sum.to_le_bytes());
    }
}
