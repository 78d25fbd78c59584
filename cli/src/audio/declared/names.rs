//! What the names of tracks say, as recorders, DAWs and people give them.

use auricle::Normalisation;
use auricle::reading::{MAX_CHANNELS, excerpt};

use crate::audio::header::{Header, Mark};
use crate::audio::tracks::{Role, Track, TrackSource};

/// FuMa's letters in ACN order.
const LETTERS: &str = "wyzxvtrsuqomklnp";
/// A letter is a component only beside the others of its group: "L" and "R" are mostly not.
const LETTER_GROUPS: [&str; 6] = ["wxy", "z", "uv", "rst", "pq", "klmno"];
const CAPSULES: [&str; 4] = ["flu lfu", "frd rfd", "bld lbd", "bru rbu"];
const SPEAKERS: [(u32, &str); 13] = [
    (0x1, "l fl left"),
    (0x2, "r fr right"),
    (0x4, "c fc centre center"),
    (0x8, "lfe"),
    (0x10, "ls bl lsr lrs"),
    (0x20, "rs br rsr rrs"),
    (0x100, "cs bc"),
    (0x200, "sl lss"),
    (0x400, "sr rss"),
    (0x1000, "tfl ltf"),
    (0x4000, "tfr rtf"),
    (0x8000, "tbl trl ltr"),
    (0x20000, "tbr trr rtr"),
];
/// Words that may stand beside a role, and do not change it.
const FILLERS: &str = "a b format aformat bformat amb ambi ambix ambeo fuma foa hoa sn3d n3d \
                       ch track mic generic proximity";

/// Takes a list of names for each channel, the most formal first. Of these the first with a
/// meaning stands. Letters in the order of ambiX or FuMa mark a file that has no mark yet.
pub(in crate::audio) fn apply(header: &mut Header, names: &[Vec<String>]) {
    if names.iter().all(Vec::is_empty) {
        return;
    }
    let words: Vec<String> = names.iter().flatten().filter_map(|it| word(it)).collect();
    let has_all = |group: &str| (group.chars()).all(|it| words.contains(&it.to_string()));
    let groups = LETTER_GROUPS
        .into_iter()
        .filter(|it| has_all("wxy") && has_all(it));
    let letters: String = groups.collect();
    // Beside a pair that is called rear, the plain surrounds are the sides.
    let has_rears = words.iter().any(|word| is_among(word, "lsr lrs bl"));
    let role = |word: &str| match word {
        "ls" | "rs" if has_rears => role(&format!("{word}s"), ""),
        _ => role(word, &letters),
    };
    let track = |names: &Vec<String>| {
        let meaningful = (names.iter()).find_map(|it| Some((it, role(&word(it)?)?)));
        match meaningful.or(names.last().map(|name| (name, Role::Other))) {
            Some((name, role)) => Track {
                name: excerpt(name),
                role,
            },
            None => Track::of(Role::Other),
        }
    };
    let declared = &mut header.declared;
    declared.set_tracks(TrackSource::Names, names.iter().map(track).collect());
    let components = (declared.tracks.iter()).filter(|it| matches!(it.role, Role::Component(_)));
    let order: String = components.filter_map(|it| word(&it.name)).take(4).collect();
    let says = |word| {
        names
            .iter()
            .flatten()
            .any(|it| it.to_lowercase().contains(word))
    };
    let normalisation = match &*order {
        "" => return,
        _ if says("ambix") || says("sn3d") => Normalisation::Sn3d,
        _ if says("n3d") => Normalisation::N3d,
        "wyzx" => Normalisation::Sn3d,
        "wxyz" | "wxy" | "wxyu" => Normalisation::Fuma,
        _ => return,
    };
    header.mark.get_or_insert(Mark::TrackNames(normalisation));
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|it| it == word)
}

/// The one word that matters in a name such as "Ambi W", "ACN 3-FOA" or "LFE-5.1".
fn word(name: &str) -> Option<String> {
    let name = (name.to_lowercase().replace("acn ", "acn")).replace("acn_", "acn");
    let mut words = name.split(|it: char| !it.is_alphanumeric()).filter(|word| {
        let stem = word.trim_end_matches(|it: char| it.is_ascii_digit());
        !stem.is_empty() && !is_among(stem, FILLERS)
    });
    words
        .next()
        .filter(|_| words.next().is_none())
        .map(String::from)
}

fn role(word: &str, letters: &str) -> Option<Role> {
    if let Some(number) = word.strip_prefix("acn") {
        return (number.parse().ok().filter(|&acn| acn < MAX_CHANNELS)).map(Role::Component);
    }
    if word.len() == 1 && letters.contains(word) {
        return LETTERS.find(word).map(Role::Component);
    }
    let capsule = CAPSULES.iter().position(|names| is_among(word, names));
    let speaker = SPEAKERS.iter().find(|(_, names)| is_among(word, names));
    (capsule.map(Role::Capsule)).or(speaker.map(|&(bit, _)| Role::Speaker(bit)))
}
