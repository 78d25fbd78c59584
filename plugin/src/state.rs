//! Saved state: the same versioned JSON in both plugin formats. `docs/plugin.md` describes it.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::PathBuf;

use auricle::{Normalisation, Order};
use nice_plug::prelude::Params;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::following::{Heard, Memory};
use crate::shared::{Command, SavedFile, SavedFiles, Shared};
use crate::status::{Message, Topic};
use crate::threads::lock;

/// Goes up when an older Auricle would misread the state. A new field or parameter does not do that.
const VERSION: u64 = 1;

/// Several times the largest head and EQ together.
const MAX_BYTES: usize = 16 << 20;

/// Switches that are on in a new instance, and off in a project from before they existed.
const OFF_IF_ABSENT: [&str; 1] = ["follow_input"];

/// Only `version` must be there.
#[derive(Serialize, Deserialize)]
struct State {
    version: u64,
    #[serde(default)]
    parameters: BTreeMap<String, Value>,
    /// The editor's own settings.
    #[serde(default)]
    settings: BTreeMap<String, Value>,
    /// A [`SavedFollowing`]. It and the ports are read apart, so that damage to them costs no more.
    #[serde(skip_serializing_if = "Option::is_none")]
    following: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    clap_ports: Option<Value>,
    sofa_path: Option<String>,
    eq_path: Option<String>,
    sofa_data: Option<String>,
    eq_data: Option<String>,
}

/// The [`Memory`] of `Follow Input`.
#[derive(Serialize, Deserialize, Default)]
#[serde(default)]
struct SavedFollowing {
    normalisation_is_settled: bool,
    normalisation_was_corrected: bool,
    channels: u8,
    highest_order: u8,
    order_is_sure: bool,
}

impl SavedFollowing {
    fn to_json(memory: Memory) -> Option<Value> {
        let saved = Self {
            normalisation_is_settled: memory.is_settled,
            normalisation_was_corrected: memory.correction.is_some(),
            channels: memory.heard.channels,
            highest_order: memory.heard.highest_order,
            order_is_sure: memory.heard.is_sure,
        };
        serde_json::to_value(saved)
            .ok()
            .filter(|_| memory != Memory::default())
    }

    fn from_json(json: &Value, normalisation: Normalisation) -> Option<Memory> {
        let saved = Self::deserialize(json).ok()?;
        Order::new(saved.highest_order.into()).ok()?;
        Some(Memory {
            is_settled: saved.normalisation_is_settled,
            correction: saved.normalisation_was_corrected.then_some(normalisation),
            heard: Heard {
                channels: saved.channels,
                highest_order: saved.highest_order,
                is_sure: saved.order_is_sure,
            },
        })
    }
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
    let data = |file: &SavedFile| file.copy.as_deref().map(str::to_owned);
    let parameters = shared.table.all().iter();
    let settings = shared.params.serialize_fields().into_iter();
    let state = State {
        version: VERSION,
        parameters: parameters.map(|p| (p.id.clone(), p.to_json())).collect(),
        settings: settings
            .filter_map(|(name, json)| Some((name, serde_json::from_str(&json).ok()?)))
            .collect(),
        following: SavedFollowing::to_json(shared.following.memory()),
        clap_ports: lock(&shared.saved_ports).clone(),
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

    *lock(&shared.saved_ports) = state.clap_ports;

    // What the audio thread has heard so far must not decide for the new settings.
    let (following, params) = (&shared.following, &shared.params);
    following.restore(Memory {
        is_settled: true,
        ..following.memory()
    });
    let mut unused = state.parameters;
    for parameter in shared.table.all() {
        let value = unused.get(&parameter.id);
        if value.is_some_and(|value| parameter.set_json(value)) {
            unused.remove(&parameter.id);
        } else if OFF_IF_ABSENT.contains(&&*parameter.id) {
            parameter.set_normalised(0.0);
        } else {
            parameter.set_default();
        }
    }
    let memory = state.following.and_then(|json| {
        let memory = SavedFollowing::from_json(&json, params.normalisation.value().into());
        unused.extend(memory.is_none().then(|| ("following".into(), json)));
        memory
    });
    following.restore(memory.unwrap_or_default());
    shared.mailbox.wake.changed();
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
    SavedFile {
        path: path.filter(given).map(PathBuf::from),
        copy: data.filter(given).map(Into::into),
    }
}

/// Damaged text can be megabytes long.
fn shortened(text: &str) -> String {
    match text.char_indices().nth(120) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
