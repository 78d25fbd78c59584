//! What files declare once their channels are put side by side.

use std::path::Path;

use anyhow::{Result, ensure};
use auricle::Normalisation;
use auricle::reading::MAX_CHANNELS;

use super::declared::names;
use super::header::{Header, Mark};
use super::tracks::{Role, Track, TrackSource};

/// The header of the whole, and perhaps a warning. There is at least one part.
pub(super) fn header(parts: &[(&Path, &Header)]) -> Result<(Header, Option<String>)> {
    let (first_path, first) = parts[0];
    for (path, part) in parts {
        ensure!(
            part.sample_rate_hz == first.sample_rate_hz,
            "{} is at {} Hz, and {} at {} Hz; export the parts at one rate",
            first_path.display(),
            first.sample_rate_hz,
            path.display(),
            part.sample_rate_hz
        );
        ensure!(
            !matches!(part.mark, Some(Mark::Ambix(_))),
            "{} has an ambiX matrix, and cannot be joined; apply it first with `auricle convert`",
            path.display()
        );
    }
    let channels = parts.iter().map(|(_, part)| part.channels).sum();
    ensure!(
        channels <= MAX_CHANNELS,
        "the files have {channels} channels in all, and {MAX_CHANNELS} can be read; join fewer"
    );
    let frames = (parts.iter()).try_fold(0, |most, (_, part)| Some(part.frames?.max(most)));
    let mut whole = Header::new(
        first.container,
        &first.encoding,
        channels,
        first.sample_rate_hz,
        frames,
    );
    whole.declared.is_a_format = first.declared.is_a_format;
    whole.declared.recorder = first.declared.recorder.clone();
    whole.declared.mic_position = first.declared.mic_position.clone();
    whole.declared.lfe_coded_channel = first.declared.lfe_coded_channel;

    let mut marks = (parts.iter())
        .filter_map(|(path, part)| Some((path.display(), part.mark.as_ref()?.normalisation())));
    let mut warning = None;
    if let Some((path, normalisation)) = marks.next() {
        match marks.find(|(_, other)| *other != normalisation) {
            None => whole.mark = Some(Mark::Parts(normalisation)),
            Some((other_path, other)) => {
                warning = Some(format!(
                    "{path} declares {normalisation}, and {other_path} {other}; neither is followed"
                ));
            }
        }
    }
    join_tracks(&mut whole, parts);
    if warning.is_some() {
        whole.mark = None;
    }
    Ok((whole, warning))
}

fn join_tracks(whole: &mut Header, parts: &[(&Path, &Header)]) {
    let declared = || parts.iter().map(|(_, part)| &part.declared);
    let mut tracks = Vec::new();
    for (_, part) in parts {
        let end = tracks.len() + part.channels;
        tracks.extend_from_slice(&part.declared.tracks);
        tracks.resize(end, Track::of(Role::Other));
    }
    let is_complete = declared().all(|it| !it.tracks.is_empty());
    let is_fuma = whole.mark == Some(Mark::Parts(Normalisation::Fuma));
    let needs_roles = (tracks.iter().enumerate())
        .any(|(channel, it)| matches!(it.role, Role::Component(acn) if acn != channel || is_fuma));
    if is_complete && declared().all(|it| it.source == TrackSource::Names) {
        // "W" alone means nothing, and beside "X" and "Y" it does.
        let names: Vec<_> = tracks.into_iter().map(|track| vec![track.name]).collect();
        names::apply(whole, &names);
    } else if is_complete || needs_roles {
        let source = declared()
            .find(|it| !it.tracks.is_empty())
            .map(|it| it.source);
        whole
            .declared
            .set_tracks(source.unwrap_or_default(), tracks);
    }
    // Otherwise the parts that name nothing go on where the others leave off.
}
