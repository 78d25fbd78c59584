//! The user's head and headphone EQ, from their files or from the copies in a project.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use auricle::{HeadphoneEq, Hrtf};

use super::catching;
use crate::status::{Message, Topic};

/// What saved state holds of one file. With neither field, there is no such file.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct SavedFile {
    pub path: Option<PathBuf>,
    pub copy: Option<Arc<[u8]>>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct SavedFiles {
    pub head: SavedFile,
    pub eq: SavedFile,
}

/// Something that is read from a file and kept in the project.
pub(super) trait Content: Sized {
    const TOPIC: Topic;
    const NOUN: &str;
    /// Reads a file, and gives the copy to keep.
    fn copy_of(path: &Path) -> Result<Vec<u8>, String>;
    fn from_copy(copy: &[u8]) -> Result<Self, String>;
    fn warning_texts(&self) -> Vec<String>;
}

impl Content for Hrtf {
    const TOPIC: Topic = Topic::Head;
    const NOUN: &str = "head";

    fn copy_of(path: &Path) -> Result<Vec<u8>, String> {
        Ok(Self::from_path(path).map_err(text)?.to_stored())
    }

    fn from_copy(copy: &[u8]) -> Result<Self, String> {
        Self::from_stored(copy).map_err(text)
    }

    fn warning_texts(&self) -> Vec<String> {
        self.warnings().iter().map(text).collect()
    }
}

impl Content for HeadphoneEq {
    const TOPIC: Topic = Topic::Eq;
    const NOUN: &str = "headphone EQ";

    fn copy_of(path: &Path) -> Result<Vec<u8>, String> {
        Ok(Self::from_path(path).map_err(text)?.to_stored())
    }

    fn from_copy(copy: &[u8]) -> Result<Self, String> {
        Self::from_stored(copy).map_err(text)
    }

    fn warning_texts(&self) -> Vec<String> {
        self.warnings().iter().map(text).collect()
    }
}

fn text(displayed: impl ToString) -> String {
    displayed.to_string()
}

/// What plays is always decoded from the copy, so a project sounds the same without the file.
pub(super) struct Loaded<T> {
    pub content: T,
    /// Equal for equal copies.
    pub digest: u64,
    copy: Arc<[u8]>,
}

impl<T: Content> Loaded<T> {
    fn from_path(path: &Path) -> Result<Self, String> {
        catching(|| T::copy_of(path)).and_then(|copy| Self::from_copy(copy.into()))
    }

    fn from_copy(copy: Arc<[u8]>) -> Result<Self, String> {
        let mut hasher = DefaultHasher::new();
        copy.hash(&mut hasher);
        Ok(Self {
            content: catching(|| T::from_copy(&copy))?,
            digest: hasher.finish(),
            copy,
        })
    }
}

/// The place for one of the user's files. A failure leaves what it holds as it was.
pub(super) struct Slot<T> {
    path: Option<PathBuf>,
    pub loaded: Option<Loaded<T>>,
    /// How the last attempt to fill it went.
    pub outcome: Option<Message>,
}

impl<T> Default for Slot<T> {
    fn default() -> Self {
        Self {
            path: None,
            loaded: None,
            outcome: None,
        }
    }
}

impl<T: Content> Slot<T> {
    /// Reads a file, or with `None` empties the slot.
    pub fn load(&mut self, path: Option<PathBuf>) {
        match path.as_deref().map(Loaded::from_path).transpose() {
            Ok(loaded) => self.fill(path, loaded, None),
            Err(reason) => self.fail(&reason),
        }
    }

    pub fn restore(&mut self, SavedFile { path, copy }: SavedFile) {
        let noun = T::NOUN;
        match (copy.map(Loaded::from_copy), &path) {
            (None, _) => self.load(path.clone()),
            (Some(Ok(loaded)), _) => {
                let missing = path.as_ref().filter(|path| !path.exists()).map(|path| {
                    let path = path.display();
                    format!("{path} is missing. The project's own copy of the {noun} is used, and sounds the same.")
                });
                self.fill(path.clone(), Some(loaded), missing);
            }
            (Some(Err(damage)), Some(file)) => match Loaded::from_path(file) {
                Ok(loaded) => {
                    let file = file.display();
                    let note = format!(
                        "The project's copy of the {noun} is damaged, so {file} was read again."
                    );
                    self.fill(path.clone(), Some(loaded), Some(note));
                }
                Err(reason) => {
                    self.fail(&format!("{damage}. Nor could its file be read: {reason}"))
                }
            },
            (Some(Err(damage)), None) => self.fail(&damage),
        }
        if self.loaded.is_none() {
            // Saving again must not forget a file that is merely out of reach today.
            self.path = path;
        }
    }

    /// The file that the content came from.
    pub fn path(&self) -> Option<PathBuf> {
        self.loaded.as_ref().and(self.path.clone())
    }

    pub fn saved(&self) -> SavedFile {
        SavedFile {
            path: self.path.clone(),
            copy: self.loaded.as_ref().map(|loaded| Arc::clone(&loaded.copy)),
        }
    }

    pub fn messages(&self) -> impl Iterator<Item = Message> {
        let texts = self.loaded.iter().flat_map(|l| l.content.warning_texts());
        let warnings = texts.map(|text| Message::warning(T::TOPIC, text));
        self.outcome.clone().into_iter().chain(warnings)
    }

    fn fill(&mut self, path: Option<PathBuf>, loaded: Option<Loaded<T>>, note: Option<String>) {
        *self = Self {
            path,
            loaded,
            outcome: note.map(|note| Message::warning(T::TOPIC, note)),
        };
    }

    fn fail(&mut self, reason: &str) {
        let text = format!("The {} was not changed: {reason}", T::NOUN);
        self.outcome = Some(Message::error(T::TOPIC, text));
    }
}
