//! Saved state: the same versioned JSON in both plugin formats. `docs/plugin.md` describes it.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::PathBuf;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use nice_plug::prelude::Params;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::shared::Shared;
use crate::status::{Message, Topic};
use crate::worker::{Command, SavedFile, SavedFiles};

/// Goes up when an older Auricle would misread the state. A new field or parameter does not do that.
const VERSION: u64 = 1;

/// Several times the largest head and EQ together.
const MAX_BYTES: usize = 16 << 20;

/// Only `version` must be there.
#[derive(Serialize, Deserialize)]
struct State {
    version: u64,
    #[serde(default)]
    parameters: BTreeMap<String, Value>,
    /// The editor's own settings.
    #[serde(default)]
    settings: BTreeMap<String, Value>,
    sofa_path: Option<String>,
    eq_path: Option<String>,
    sofa_data: Option<String>,
    eq_data: Option<String>,
}

/// All that every version has in common.
#[derive(Deserialize)]
struct Versioned {
    version: u64,
}

/// Waits for any file that is still being read, so that the state holds it.
pub(crate) fn save(shared: &Shared) -> Vec<u8> {
    let SavedFiles { head, eq } = shared.mailbox.files();
    let path = |file: &SavedFile| Some(file.path.as_ref()?.to_string_lossy().into_owned());
    let data = |file: &SavedFile| Some(BASE64.encode(file.copy.as_ref()?));
    let parameters = shared.table.all().iter();
    let settings = shared.params.serialize_fields().into_iter();
    let state = State {
        version: VERSION,
        parameters: parameters.map(|p| (p.id.clone(), p.to_json())).collect(),
        settings: settings
            .filter_map(|(name, json)| Some((name, serde_json::from_str(&json).ok()?)))
            .collect(),
        sofa_path: path(&head),
        eq_path: path(&eq),
        sofa_data: data(&head),
        eq_data: data(&eq),
    };
    serde_json::to_vec_pretty(&state).expect("maps with string keys always serialise")
}

/// Takes effect at once, active or not. If it is refused nothing changes, and the status says why.
pub(crate) fn load(shared: &Shared, stream: impl Read) -> bool {
    let messages = parse(stream).map(|state| apply(shared, state));
    let is_loaded = messages.is_ok();
    let messages = messages.unwrap_or_else(|reason| vec![Message::error(Topic::State, reason)]);
    shared.mailbox.send(Command::StateMessages(messages));
    is_loaded
}

fn parse(stream: impl Read) -> Result<State, String> {
    let damaged = |cause: &dyn ToString| {
        format!(
            "The saved settings are damaged ({}), and were not loaded. Set Auricle up again, or \
             open a backup of the project.",
            shortened(&cause.to_string())
        )
    };
    let mut bytes = Vec::new();
    let mut stream = stream.take(MAX_BYTES as u64 + 1);
    stream.read_to_end(&mut bytes).map_err(|e| damaged(&e))?;
    if bytes.len() > MAX_BYTES {
        return Err(damaged(&format!("over {} MB", MAX_BYTES >> 20)));
    }
    // Some hosts pad what they store with zeros, and some text editors add a byte-order mark.
    let end = bytes.iter().rposition(|&byte| byte != 0);
    let json = &bytes[..end.map_or(0, |last| last + 1)];
    let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json);
    let Versioned { version } = serde_json::from_slice(json).map_err(|e| damaged(&e))?;
    if version > VERSION {
        return Err(format!(
            "These settings were saved by a newer Auricle (state version {version}), and were not \
             loaded. Update Auricle before you save this project."
        ));
    }
    serde_json::from_slice(json).map_err(|e| damaged(&e))
}

/// What the state leaves out goes to its default, so that a state always sounds the same.
fn apply(shared: &Shared, state: State) -> Vec<Message> {
    shared.mailbox.send(Command::Restore(SavedFiles {
        head: saved_file(state.sofa_path, state.sofa_data),
        eq: saved_file(state.eq_path, state.eq_data),
    }));
    let settings = state.settings.into_iter();
    let settings = settings.map(|(name, value)| (name, value.to_string()));
    shared.params.deserialize_fields(&settings.collect());

    let mut unused = state.parameters;
    for parameter in shared.table.all() {
        let value = unused.get(&parameter.id);
        if value.is_some_and(|value| parameter.set_json(value)) {
            unused.remove(&parameter.id);
        } else {
            parameter.set_default();
        }
    }
    if unused.is_empty() {
        return Vec::new();
    }
    let list = unused.iter().map(|(id, value)| format!("{id} = {value}"));
    let list = shortened(&list.collect::<Vec<_>>().join(", "));
    let text = format!("Some saved settings were not understood ({list}). Check the parameters.");
    vec![Message::warning(Topic::State, text)]
}

fn saved_file(path: Option<String>, data: Option<String>) -> SavedFile {
    let given = |text: &String| !text.is_empty();
    // What is not Base64 becomes an empty copy, which is reported as any other damaged one is.
    let decode = |data| BASE64.decode(data).unwrap_or_default().into();
    SavedFile {
        path: path.filter(given).map(PathBuf::from),
        copy: data.filter(given).map(decode),
    }
}

/// Damaged text can be megabytes long.
fn shortened(text: &str) -> String {
    match text.char_indices().nth(120) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
