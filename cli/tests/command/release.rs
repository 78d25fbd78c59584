//! What scripts written for 0.1.0 rely on. `release-0.1.0/` holds what that release printed, and
//! is never regenerated: anything may be added to the command, and none of this may go.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Folder, n3d_gains, noise, noises, panned};

type Facts = BTreeSet<String>;

/// Each subcommand, with what `-h` printed for it.
fn released_help() -> impl Iterator<Item = (&'static str, &'static str)> {
    let pages = include_str!("release-0.1.0/help.txt").split("$ auricle");
    pages.filter_map(|page| page.split_once('\n'))
}

/// The subcommands, arguments and flags of a page of help, each on one line.
fn entries(help: &str) -> Vec<String> {
    let mut entries: Vec<String> = Vec::new();
    let below_usage = help.split_once("Usage:").unwrap().1;
    let lines = below_usage.lines().skip_while(|line| !line.is_empty());
    for line in lines.take_while(|line| *line != "Examples:") {
        let text = line.trim_start();
        match (line.len() - text.len(), entries.last_mut()) {
            (2 | 6, _) => entries.push(text.to_owned()),
            (7.., Some(entry)) => *entry += &format!(" {text}"),
            _ => {}
        }
    }
    entries
}

fn interface(help: &str) -> Facts {
    let (mut facts, mut position) = (Facts::new(), 0);
    for entry in entries(help) {
        let words: Vec<&str> = entry.split_whitespace().collect();
        let name = match words[..] {
            [short, long, ..] if short.starts_with('-') && short.ends_with(',') => {
                facts.insert(format!("{short} is {long}"));
                long.to_owned()
            }
            [argument, ..] if argument.starts_with(['<', '[']) => {
                position += 1;
                format!("argument {position}")
            }
            _ => words[0].to_owned(),
        };
        let takes_value = entry.contains(&format!("{name} <"));
        facts.insert(format!("{name}, with a value: {takes_value}"));
        let bracketed = |label: &str| entry.split_once(label)?.1.split(']').next();
        // A default that is told in words may be told in others.
        if let Some(default) = bracketed("[default: ").filter(|it| !it.contains(' ')) {
            facts.insert(format!("{name} defaults to {default}"));
        }
        let values = bracketed("[possible values: ").into_iter();
        for value in values.flat_map(|values| values.split(", ")) {
            facts.insert(format!("{name} may be {value}"));
        }
    }
    facts
}

/// The flags that cannot be left out.
fn required_flags(help: &str) -> Facts {
    let usage = help.lines().find(|line| line.starts_with("Usage:"));
    let words = usage.unwrap().split(' ');
    (words.filter(|word| word.starts_with('-')).map(String::from)).collect()
}

/// Every key at every depth, with the type of its value.
fn keys(value: &Value, path: &str) -> Facts {
    let (kind, inner): (_, Vec<Facts>) = match value {
        Value::Null => return Facts::from([path.to_owned()]),
        Value::Bool(_) => ("a boolean", Vec::new()),
        Value::Number(_) => ("a number", Vec::new()),
        Value::String(_) => ("a string", Vec::new()),
        Value::Array(items) => {
            let inner = items.iter().map(|item| keys(item, &format!("{path}[]")));
            ("a list", inner.collect())
        }
        Value::Object(fields) => {
            let inner = (fields.iter()).map(|(key, item)| keys(item, &format!("{path}.{key}")));
            ("an object", inner.collect())
        }
    };
    let own = [path.to_owned(), format!("{path} is {kind}")];
    inner.into_iter().flatten().chain(own).collect()
}

#[track_caller]
fn assert_kept(what: &str, released: &Facts, now: &Facts) {
    let gone: Vec<_> = released.difference(now).collect();
    assert!(gone.is_empty(), "auricle {what} has lost {gone:#?}");
}

#[test]
fn every_released_command_flag_value_and_default_is_still_there() {
    let folder = Folder::new();
    assert_eq!(released_help().count(), 12);
    for (command, released) in released_help() {
        let now = folder.run(&format!("{command} -h")).stdout;
        assert_kept(command, &interface(released), &interface(&now));
        assert!(required_flags(&now).is_subset(&required_flags(released)));
    }
}

#[test]
fn a_loss_of_any_kind_would_be_seen() {
    let page = |name| released_help().find(|(it, _)| it.trim() == name).unwrap().1;
    for (command, from, to) in [
        ("", "  convert ", "  change "),
        ("", "-V, --version", "    --version"),
        ("render", "--raw ", "--plain "),
        ("render", "--covariance ", "--covariance <ON> "),
        ("render", "max-re, ", ""),
        ("render", "[default: f32]", "[default: s24]"),
        ("demo", "demo.wav]", "out.wav]"),
        ("completions", "fish, ", ""),
    ] {
        let changed = interface(&page(command).replace(from, to));
        assert!(!interface(page(command)).is_subset(&changed), "{from}");
    }
}

#[test]
fn every_released_microphone_still_has_its_name() {
    let folder = Folder::new();
    for (name, capsules) in [
        ("em32", 32),
        ("em64", 64),
        ("zm1", 19),
        ("ambeo", 4),
        ("h3vr", 4),
    ] {
        folder.write("in.wav", &noises(capsules, 16));
        folder.run(&format!(
            "encode array in.wav out.wav --order 1 --array {name}"
        ));
    }
}

#[test]
fn every_released_json_key_is_still_there_with_its_type() {
    let folder = Folder::new();
    let gains = &n3d_gains(30.0, 0.0)[..4];
    folder.write("scene.wav", &panned(&noise(1, 48_000), gains));
    let head = include_bytes!("../../../tests/hrtf/fixtures/six-directions.sofa");
    folder.write_bytes("head.sofa", head);
    for (line, released) in [
        (
            "info scene.wav",
            include_str!("release-0.1.0/info-audio.json"),
        ),
        (
            "info head.sofa",
            include_str!("release-0.1.0/info-sofa.json"),
        ),
        (
            "analyze --order 1 --method ls",
            include_str!("release-0.1.0/analyze.json"),
        ),
    ] {
        let now = folder.run(&format!("{line} --json")).stdout;
        let [released, now] = [released, &now].map(|it| keys(&it.parse().unwrap(), ""));
        assert_kept(line, &released, &now);
    }
}
