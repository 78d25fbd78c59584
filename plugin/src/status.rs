//! What the plugin is doing, for the editor to show.

use std::path::PathBuf;

use auricle::{HeadphoneEq, Hrtf, Method, Order, Progress};

use crate::bus::Bus;

/// The worker's last report. Cloning is cheap.
#[derive(Clone, Default)]
pub(crate) struct Status {
    /// `None` until the host first activates the plugin.
    pub bus: Option<Bus>,
    /// `None` until there are filters.
    pub playing: Option<Playing>,
    /// The file being read.
    pub loading: Option<PathBuf>,
    /// The design under way.
    pub design: Option<Progress>,
    /// The headphone EQ that is loaded, whether or not it is switched on.
    pub eq: Option<HeadphoneEq>,
    pub eq_path: Option<PathBuf>,
    /// The project has a head of its own, or an EQ, even if that cannot be read.
    pub holds_head: bool,
    pub holds_eq: bool,
    pub messages: Vec<Message>,
}

/// What the filters being heard were made from. While a design is under way, this is not yet what
/// the parameters say.
#[derive(Clone)]
pub(crate) struct Playing {
    pub head: Hrtf,
    /// `None` for the built-in head.
    pub path: Option<PathBuf>,
    pub order: Order,
    pub method: Method,
}

/// Something that the user should know, in whole sentences.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Message {
    pub topic: Topic,
    pub severity: Severity,
    pub text: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Topic {
    Input,
    Head,
    /// The head's ears are the wrong way round.
    Ears,
    Eq,
    State,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Severity {
    /// Something was done unasked.
    Report,
    /// It plays, though perhaps not as expected.
    Warning,
    /// What was asked for was not done.
    Error,
}

impl Message {
    pub fn warning(topic: Topic, text: impl ToString) -> Self {
        Self::new(topic, Severity::Warning, &text.to_string())
    }

    pub fn error(topic: Topic, text: impl ToString) -> Self {
        Self::new(topic, Severity::Error, &text.to_string())
    }

    /// The library's errors have no full stop. They may begin with a file name, so the case stays.
    fn new(topic: Topic, severity: Severity, text: &str) -> Self {
        Self {
            topic,
            severity,
            text: format!("{}.", text.trim_end_matches('.')),
        }
    }
}
