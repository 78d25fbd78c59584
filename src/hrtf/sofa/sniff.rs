//! Says what a file is when it is not a readable SOFA file.

use crate::hrtf::error::SofaProblem;

pub(super) const HDF5_SIGNATURE: &[u8] = b"\x89HDF\r\n\x1a\n";

/// Names the kind of file that starts with `start`, which has no HDF5 signature.
pub(super) fn identify(start: &[u8]) -> SofaProblem {
    const DOWNLOAD: &str = "download the file itself, through its raw or download link";
    const CHOOSE: &str = "choose a .sofa file";
    let text = String::from_utf8_lossy(start).to_lowercase();
    let text = text.trim_start_matches('\u{feff}').trim_start();
    let begins = |signatures: &[&[u8]]| signatures.iter().any(|magic| start.starts_with(magic));
    let (found, remedy) = if start.is_empty() {
        ("an empty file", "download or copy it again")
    } else if HDF5_SIGNATURE.starts_with(start) {
        return SofaProblem::Truncated {
            bytes: start.len() as u64,
            expected_bytes: None,
        };
    } else if text.starts_with("version https://git-lfs") {
        (
            "a Git LFS pointer",
            "run `git lfs pull`, or download the file itself",
        )
    } else if text.starts_with("/annex/objects") {
        ("a git-annex pointer", "run `git annex get` on it")
    } else if text.starts_with('<') {
        ("a web page (HTML)", DOWNLOAD)
    } else if begins(&[b"PK\x03\x04", b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!"]) {
        ("an archive", "unpack it, and choose the .sofa file inside")
    } else if begins(&[b"CDF\x01", b"CDF\x02", b"CDF\x05"]) {
        ("a netCDF-3 file", "convert it with `nccopy -k nc4 IN OUT`")
    } else if begins(&[b"MATLAB"]) {
        (
            "a MATLAB file",
            "export it with the SOFA toolbox's SOFAsave",
        )
    } else if begins(&[b"RIFF", b"RF64", b"caff", b"fLaC", b"OggS"]) {
        ("an audio file", CHOOSE)
    } else if begins(&[b"\x89HDF", b"\xef\xbf\xbdHDF"]) {
        return SofaProblem::Damaged("it was copied as text, which changed its bytes".into());
    } else {
        ("a file without an HDF5 signature", CHOOSE)
    };
    SofaProblem::NotSofa { found, remedy }
}
