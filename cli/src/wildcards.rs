//! Windows' shells leave `*` and `?` to the program.

use std::ffi::OsString;

use glob::MatchOptions;

/// Replaces each pattern by the paths that it matches, in the order of their names.
/// As in a Unix shell, one that matches nothing stays, and is then reported as a missing file.
pub fn expand(arguments: impl Iterator<Item = OsString>) -> impl Iterator<Item = OsString> {
    arguments.flat_map(|argument| {
        let paths = argument.to_str().and_then(matches);
        (paths.filter(|paths| !paths.is_empty())).unwrap_or_else(|| vec![argument])
    })
}

fn matches(argument: &str) -> Option<Vec<OsString>> {
    let after_prefix = argument.strip_prefix(r"\\?\").unwrap_or(argument);
    if argument.starts_with('-') || !after_prefix.contains(['*', '?']) {
        return None;
    }
    let options = MatchOptions {
        case_sensitive: false,
        // A Mac leaves a `._take.wav` beside each take on a card.
        require_literal_leading_dot: true,
        ..MatchOptions::new()
    };
    // Brackets are plain letters in a Windows name.
    let paths = glob::glob_with(&argument.replace('[', "[[]"), options).ok()?;
    // A folder that cannot be read is passed on, for the command to say so.
    let paths = paths.map(|path| path.unwrap_or_else(|error| error.path().to_owned()));
    Some(paths.map(OsString::from).collect())
}
