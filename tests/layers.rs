//! Imports run one way: down the rows of modules, and never in a circle of files.
//!
//! This reads the source as text, which is quick, and exact enough for formatted code.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Lowest first. A module imports only from rows before its own.
type Rows = &'static [&'static [&'static str]];

const LIBRARY: Rows = &[
    &["progress", "reading", "record", "words"],
    &["dsp"],
    &["sh"],
    &["filters", "input"],
    &["engine", "hrtf"],
    &["design", "eq", "room", "tracking"],
    &["analysis", "encode"],
    &["monitor"],
    &["internal", "scene"],
];

const PLUGIN: Rows = &[
    &["bus", "heap", "threads"],
    &["following", "status"],
    &["params"],
    &["routing"],
    &["shared"],
    &["audio", "state", "worker"],
    &["instance"],
    &["editor"],
    &["plugin"],
    &["host", "standalone"],
    &["bin"],
];

#[test]
fn the_library_imports_one_way() {
    assert_one_way("src", LIBRARY);
}

#[test]
fn the_plugin_imports_one_way() {
    assert_one_way("plugin/src", PLUGIN);
}

#[test]
fn each_kind_of_fault_is_found() {
    let files = [
        ("", "pub use low::Gain;"),
        ("low", "pub use a::Gain;"),
        (
            "low::a",
            "use super::b::{self, B}; // crate::stray::Nothing",
        ),
        ("low::b", "fn f() { crate::low::c::g() }"),
        ("low::c", "use super::Gain; use crate::{high::H};"),
        ("high", "use crate::Gain;"),
        ("stray", ""),
    ];
    let files = files.map(|(module, text)| (module.to_owned(), File::parse(text)));
    assert_eq!(
        Crate(files.into()).faults(&[&["low"], &["high"]]),
        [
            "a circle: high -> low::a -> low::b -> low::c -> high",
            "a circle: low::a -> low::b -> low::c -> low::a",
            "high takes crate::Gain from the root; import it from low",
            "low::c imports high, which is not in a lower row",
            "stray has no row",
        ]
    );
}

fn assert_one_way(folder: &str, rows: Rows) {
    let mut source = Crate(BTreeMap::new());
    source.read(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), "");
    let faults = source.faults(rows);
    assert!(faults.is_empty(), "in {folder}:\n{}", faults.join("\n"));
}

struct File {
    /// What it names in its code, or imports for its own use.
    needs: Vec<String>,
    /// Every `use`, by the name that it brings in.
    uses: BTreeMap<String, String>,
}

impl File {
    fn parse(text: &str) -> Self {
        let text = text.split("\nmod tests {").next().unwrap();
        let lines = text.lines().filter_map(|line| line.split("//").next());
        let code = lines.collect::<Vec<_>>().join("\n");
        let (mut needs, mut uses, mut body) = (Vec::new(), BTreeMap::new(), String::new());
        for statement in code.split(';') {
            let start = statement.rfind("use ").filter(|&at| {
                let before = statement[..at].rsplit('\n').next().unwrap().trim();
                before.is_empty() || before.starts_with("pub") && !before.contains(' ')
            });
            let (before, tree) = statement.split_at(start.unwrap_or(statement.len()));
            body += &format!("{before};");
            for path in tree.strip_prefix("use ").map(flattened).unwrap_or_default() {
                let (path, name) = path.split_once(" as ").unwrap_or((&path, last(&path)));
                uses.insert(name.to_owned(), path.to_owned());
                if !before.rsplit('\n').next().unwrap().contains("pub") {
                    needs.push(path.to_owned());
                }
            }
        }
        for word in body.split(|c: char| !(c.is_alphanumeric() || "_:".contains(c))) {
            let word = word.trim_end_matches(':');
            match uses.get(word.split("::").next().unwrap()) {
                Some(path) if word.starts_with(char::is_uppercase) => needs.push(path.clone()),
                _ if word.contains("::") => needs.push(word.to_owned()),
                _ => {}
            }
        }
        Self { needs, uses }
    }
}

/// `a::{b, c::{self, d}}` is `a::b`, `a::c` and `a::c::d`.
fn flattened(tree: &str) -> Vec<String> {
    let (mut prefixes, mut paths) = (Vec::new(), Vec::new());
    for piece in tree.split_inclusive(['{', '}', ',']) {
        let name = piece.trim_end_matches(['{', '}', ',']).trim();
        if piece.ends_with('{') {
            prefixes.push(name);
        } else if !name.is_empty() {
            paths.push((prefixes.concat() + name).replace("::self", ""));
        }
        prefixes.pop_if(|_| piece.ends_with('}'));
    }
    paths
}

fn last(path: &str) -> &str {
    path.rsplit("::").next().unwrap()
}

fn top(module: &str) -> &str {
    module.split("::").next().unwrap()
}

fn child(module: &str, name: &str) -> String {
    format!("{module}::{name}").trim_matches(':').to_owned()
}

/// Files by their module's path, which for the root is empty.
struct Crate(BTreeMap<String, File>);

impl Crate {
    fn read(&mut self, path: &Path, module: &str) {
        if path.is_file() {
            let text = fs::read_to_string(path).unwrap().replace('\r', "");
            self.0.insert(module.to_owned(), File::parse(&text));
            return;
        }
        for path in path.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            match path.file_stem().unwrap().to_str().unwrap() {
                _ if path.is_file() && path.extension() != Some("rs".as_ref()) => {}
                "tests" | "bin" | "main" => {}
                "lib" | "mod" => self.read(&path, module),
                name => self.read(&path, &child(module, name)),
            }
        }
    }

    /// The file that defines `path`, through any re-exports. `None` if it is in another crate.
    fn owner(&self, from: &str, path: &str) -> Option<String> {
        let mut module = from.to_owned();
        for (index, name) in path.split("::").enumerate() {
            module = match name {
                "self" => module,
                "crate" => String::new(),
                "super" => module.rsplit_once("::").unwrap_or_default().0.to_owned(),
                _ if self.0.contains_key(&child(&module, name)) => child(&module, name),
                _ if index == 0 => return None,
                _ => match self.0.get(&module)?.uses.get(name) {
                    Some(path) => return self.owner(&module, path),
                    None => break,
                },
            };
        }
        Some(module)
    }

    fn faults(&self, rows: Rows) -> Vec<String> {
        let row = |module: &str| rows.iter().position(|row| row.contains(&top(module)));
        let (mut faults, mut imports) = (BTreeSet::new(), Imports::new());
        for (module, file) in self.0.iter().filter(|(module, _)| !module.is_empty()) {
            if row(module).is_none() {
                faults.insert(format!("{} has no row", top(module)));
            }
            for path in &file.needs {
                let owner = self.owner(module, path);
                let Some(owner) = owner.filter(|owner| owner != module && !owner.is_empty()) else {
                    continue;
                };
                let other = top(&owner);
                if (path.strip_prefix("crate::"))
                    .is_some_and(|path| !self.0.contains_key(top(path)))
                {
                    faults.insert(format!(
                        "{module} takes {path} from the root; import it from {other}"
                    ));
                }
                if other != top(module) && row(other) >= row(module) {
                    faults.insert(format!(
                        "{module} imports {other}, which is not in a lower row"
                    ));
                }
                imports.entry(module).or_default().insert(owner);
            }
        }
        let mut seen = BTreeSet::new();
        for module in imports.keys() {
            find_circles(&imports, &[module], &mut seen, &mut faults);
        }
        faults.into_iter().collect()
    }
}

type Imports<'a> = BTreeMap<&'a str, BTreeSet<String>>;

/// A depth-first search from the end of `trail`.
fn find_circles(
    imports: &Imports,
    trail: &[&str],
    seen: &mut BTreeSet<String>,
    faults: &mut BTreeSet<String>,
) {
    let (&module, before) = trail.split_last().unwrap();
    if let Some(start) = before.iter().position(|&other| other == module) {
        faults.insert(format!("a circle: {}", trail[start..].join(" -> ")));
    } else if seen.insert(module.to_owned()) {
        for next in imports.get(module).into_iter().flatten() {
            find_circles(imports, &[trail, &[next.as_str()]].concat(), seen, faults);
        }
    }
}
