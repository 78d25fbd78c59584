//! LZF, the compression that h5py offers beside deflate.

/// Its number in the register of HDF5 filters.
pub(super) const FILTER_ID: u16 = 32000;

/// `None` if the data is damaged, or would grow past `max_bytes`.
pub(super) fn decompress(mut input: &[u8], max_bytes: usize) -> Option<Vec<u8>> {
    let mut output = Vec::new();
    while let Some(&control) = input.split_off_first() {
        let (mut length, low_bits) = (usize::from(control >> 5), usize::from(control & 31));
        if length == 0 {
            output.extend_from_slice(input.split_off(..low_bits + 1)?);
        } else {
            if length == 7 {
                length += usize::from(*input.split_off_first()?);
            }
            let distance = (low_bits << 8) + usize::from(*input.split_off_first()?) + 1;
            let from = output.len().checked_sub(distance)?;
            // Byte by byte, since a run may overlap its own output.
            for index in from..from + length + 2 {
                output.push(output[index]);
            }
        }
        if output.len() > max_bytes {
            return None;
        }
    }
    Some(output)
}
