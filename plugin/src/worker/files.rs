//! The user's head and headphone EQ, from their files or from the copies in a project.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use auricle::{HeadphoneEq, Hrtf, HrtfWarning};
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;

use crate::shared::SavedFile;
use crate::status::{Message, Topic};
use crate::threads::{Wake, catching, spawn_detached};

/// Something that is read from a file and kept in the project.
pub(super) struct Kind<T> {
    topic: Topic,
    noun: &'static str,
    /// Reads a file, and gives the copy to keep.
    copy_of: fn(&Path) -> Result<Vec<u8>, String>,
    from_copy: fn(&[u8]) -> Result<T, String>,
    warnings: fn(&T) -> Vec<String>,
}

pub(super) static HEAD: Kind<Hrtf> = Kind {
    topic: Topic::Head,
    noun: "head",
    copy_of: |path| Ok(Hrtf::from_path(path).map_err(text)?.to_stored()),
    from_copy: |copy| Hrtf::from_stored(copy).map_err(text),
    // Whether the ears are swapped depends on `Swap Ears` too.
    warnings: |head| {
        let warnings = head.warnings().iter();
        warnings
            .filter(|it| **it != HrtfWarning::EarsSwapped)
            .map(text)
            .collect()
    },
};

pub(super) static EQ: Kind<HeadphoneEq> = Kind {
    topic: Topic::Eq,
    noun: "headphone EQ",
    copy_of: |path| Ok(HeadphoneEq::from_path(path).map_err(text)?.to_stored()),
    from_copy: |copy| HeadphoneEq::from_stored(copy).map_err(text),
    warnings: |eq| eq.warnings().iter().map(text).collect(),
};

fn text(displayed: impl ToString) -> String {
    displayed.to_string()
}

/// What plays is always decoded from a copy, so a project sounds the same without the file.
pub(super) struct Loaded<T> {
    pub content: T,
    /// Equal for equal copies.
    pub digest: u64,
    /// The file that it came from.
    pub path: Option<PathBuf>,
}

impl<T> Kind<T> {
    fn read(&self, path: &Path) -> Result<(Loaded<T>, SavedFile), String> {
        let saved = SavedFile {
            path: Some(path.to_owned()),
            copy: Some(BASE64.encode(catching(|| (self.copy_of)(path))?).into()),
        };
        Ok((self.decode(&saved)?, saved))
    }

    fn decode(&self, saved: &SavedFile) -> Result<Loaded<T>, String> {
        // What is not Base64 becomes an empty copy, which is reported as any other damaged one is.
        let copy = BASE64.decode(saved.copy.as_deref().unwrap_or_default());
        let copy = copy.unwrap_or_default();
        let mut hasher = DefaultHasher::new();
        copy.hash(&mut hasher);
        Ok(Loaded {
            content: catching(|| (self.from_copy)(&copy))?,
            digest: hasher.finish(),
            path: saved.path.clone(),
        })
    }
}

/// The place for one of the user's files. A failure leaves what plays as it was.
pub(super) struct Slot<T: 'static> {
    kind: &'static Kind<T>,
    pub loaded: Option<Loaded<T>>,
    /// A copy that cannot be read stays here until the user replaces it: another Auricle may read it.
    pub saved: SavedFile,
    /// How the last attempt to fill it went.
    pub outcome: Option<Message>,
    /// Set if the file turns out to be gone.
    missing: Arc<OnceLock<PathBuf>>,
}

impl<T> Slot<T> {
    pub fn new(kind: &'static Kind<T>) -> Self {
        Self {
            kind,
            loaded: None,
            saved: SavedFile::default(),
            outcome: None,
            missing: Arc::default(),
        }
    }

    /// Reads a file, or with `None` empties the slot.
    pub fn load(&mut self, path: Option<&Path>) {
        match path.map(|path| self.kind.read(path)) {
            None => *self = Self::new(self.kind),
            Some(Ok((loaded, saved))) => self.fill(loaded, saved),
            Some(Err(reason)) => self.fail(&reason),
        }
    }

    pub fn restore(&mut self, saved: SavedFile, wake: &Arc<Wake>) {
        if saved.copy.is_none() {
            self.load(saved.path.as_deref());
            if self.loaded.is_none() {
                // Saving again must not forget a file that is merely out of reach today.
                self.saved = saved;
            }
            return;
        }
        let damage = match self.kind.decode(&saved) {
            Ok(loaded) => {
                self.fill(loaded, saved);
                return self.look_for_file(wake);
            }
            Err(damage) => damage,
        };
        let noun = self.kind.noun;
        let kept = format!("The project keeps its copy until you load another {noun}");
        match saved
            .path
            .as_ref()
            .map(|path| (path.display(), self.kind.read(path)))
        {
            Some((file, Ok((loaded, _)))) => {
                self.fill(loaded, saved.clone());
                let note = format!(
                    "The project's copy of the {noun} is damaged or from a newer Auricle, so {file} was read again. {kept}"
                );
                self.outcome = Some(Message::warning(self.kind.topic, note));
            }
            Some((_, Err(reason))) => self.fail(&format!(
                "{damage}. Nor could its file be read: {reason}. {kept}"
            )),
            None => self.fail(&format!("{damage}. {kept}")),
        }
        self.saved = saved;
    }

    pub fn messages(&self) -> impl Iterator<Item = Message> {
        let Kind {
            topic,
            noun,
            warnings,
            ..
        } = self.kind;
        let missing = self.missing.get().map(|path| {
            let path = path.display();
            format!("{path} is missing. The project's own copy of the {noun} is used, and sounds the same.")
        });
        let of_content = self
            .loaded
            .iter()
            .flat_map(|loaded| warnings(&loaded.content));
        let texts = missing.into_iter().chain(of_content);
        (self.outcome.clone().into_iter()).chain(texts.map(|text| Message::warning(*topic, text)))
    }

    /// On a thread of its own, as an absent network drive can take minutes to say no.
    fn look_for_file(&self, wake: &Arc<Wake>) {
        let Some(path) = self.saved.path.clone() else {
            return;
        };
        let (missing, wake) = (Arc::clone(&self.missing), Arc::clone(wake));
        // Without the thread, only a remark is lost.
        let _ = spawn_detached("auricle-look", move || {
            if !path.exists() {
                missing.get_or_init(|| path);
                wake.nudge();
            }
        });
    }

    fn fill(&mut self, loaded: Loaded<T>, saved: SavedFile) {
        *self = Self {
            loaded: Some(loaded),
            saved,
            ..Self::new(self.kind)
        };
    }

    fn fail(&mut self, reason: &str) {
        let text = format!("The {} was not changed: {reason}", self.kind.noun);
        self.outcome = Some(Message::error(self.kind.topic, text));
    }
}
