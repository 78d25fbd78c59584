//! Broadcast WAV's `bext` chunk (EBU Tech 3285) and `iXML`: a recorder's mode and track names.

use auricle::Normalisation;
use auricle::reading::excerpt;

use super::{names, xml};
use crate::audio::header::{Header, Mark};

const DESCRIPTION_BYTES: usize = 256;
const ORIGINATOR_BYTES: usize = 32;
const CODING_HISTORY_OFFSET: usize = 602;

/// A chunk that the file lacks is empty.
pub(in crate::audio) fn apply(header: &mut Header, bext: &[u8], ixml: &[u8]) {
    let text = |offset: usize, bytes: usize| {
        let field = bext
            .iter()
            .skip(offset)
            .take(bytes)
            .take_while(|&&it| it != 0);
        field.map(|&byte| char::from(byte)).collect::<String>()
    };
    let (description, ixml) = (text(0, DESCRIPTION_BYTES), String::from_utf8_lossy(ixml));
    let settings = [&*text(CODING_HISTORY_OFFSET, usize::MAX), &description].join("\n");
    let setting = |key: &str| {
        let mut entries = settings.split([';', ',', '\r', '\n']);
        entries.find_map(|entry| Some(excerpt(entry.trim().strip_prefix(key)?.trim())))
    };
    let originator = excerpt(text(DESCRIPTION_BYTES, ORIGINATOR_BYTES).trim());
    header.declared.recorder = match setting("T=") {
        Some(model) if originator.is_empty() || originator.ends_with(&model) => Some(model),
        _ => Some(originator).filter(|name| !name.is_empty()),
    };
    header.declared.mic_position = setting("Mic Position=");
    let mode = setting("Rec Mode=").unwrap_or_default().to_lowercase();
    header.declared.is_a_format = mode == "ambisonics a" || mode.starts_with("a-format");
    let modes = [
        ("ambix", Normalisation::Sn3d),
        ("fuma", Normalisation::Fuma),
    ];
    let stated = modes.into_iter().find(|(name, _)| mode.contains(name));
    // An editor keeps these chunks, also when it exports one channel or a stereo mix.
    if let Some((_, normalisation)) = stated.filter(|_| header.channels >= 4) {
        header.mark.get_or_insert(Mark::RecorderMode(normalisation));
    }
    let mut names = names_in_ixml(&ixml, header.channels);
    if names.iter().all(Vec::is_empty) {
        names = names_in_description(&description, header.channels);
    }
    names::apply(header, &names);
}

/// Each channel's function and name. A list of more tracks than there are is another file's.
fn names_in_ixml(ixml: &str, channels: usize) -> Vec<Vec<String>> {
    let mut names = vec![Vec::new(); channels];
    for (position, (_, track)) in (1..).zip(xml::elements(ixml, "TRACK")) {
        let index = xml::content(track, "INTERLEAVE_INDEX").and_then(|it| it.parse().ok());
        let Some(slot) = names.get_mut(usize::wrapping_sub(index.unwrap_or(position), 1)) else {
            return Vec::new();
        };
        let given = ["FUNCTION", "NAME"].map(|it| xml::content(track, it).unwrap_or_default());
        *slot = (given
            .into_iter()
            .filter(|it| !it.is_empty())
            .map(String::from))
        .collect();
    }
    names
}

/// Lines such as Zoom's `zTRK1=W` or Sound Devices' `sTRK3=Boom`. The numbers are the recorder's,
/// and skip the tracks that were not armed.
fn names_in_description(description: &str, channels: usize) -> Vec<Vec<String>> {
    let entry = |line: &str| {
        let (number, name) = line.split_once("TRK")?.1.split_once('=')?;
        Some((number.parse::<usize>().ok()?, name.trim().to_owned()))
    };
    let mut entries: Vec<_> = description.split(['\r', '\n']).filter_map(entry).collect();
    entries.sort();
    match entries.len() == channels {
        true => entries.into_iter().map(|(_, name)| vec![name]).collect(),
        false => Vec::new(),
    }
}
