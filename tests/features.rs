//! The plugin and the command ask the same features of all that the library is built from.
//! Otherwise `cargo install` would compile the library again after `cargo xtask install`.

use std::collections::BTreeSet;
use std::process::Command;

/// Each crate that `package` is built from, with its features.
fn built_from(package: &str) -> BTreeSet<(String, String)> {
    let output = Command::new(env!("CARGO"))
        .args(["tree", "--locked", "--edges=no-dev", "--prefix=none"])
        .args(["--format={p}|{f}|", "--package", package])
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    let pair = |line: &str| {
        let mut parts = line.split('|').map(str::to_owned);
        parts.next().zip(parts.next())
    };
    let tree = String::from_utf8(output.stdout).unwrap();
    tree.lines().filter_map(pair).collect()
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "matched on Linux only")]
fn the_plugin_and_the_command_share_one_build_of_the_library() {
    let [library, plugin, command] = ["auricle", "auricle-plugin", "auricle-cli"].map(built_from);
    assert!(library.len() > 5);
    let differences: Vec<_> = (plugin.symmetric_difference(&command))
        .filter(|(name, _)| library.iter().any(|(other, _)| other == name))
        .collect();
    assert!(
        differences.is_empty(),
        "ask for the missing features in cli/Cargo.toml or plugin/Cargo.toml: {differences:#?}"
    );
}
