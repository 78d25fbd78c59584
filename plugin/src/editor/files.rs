//! Choosing files without holding up the window, and remembering them.

use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use std::{env, fs};

use auricle::reading::open_file;

use super::system::DialogParent;
use crate::threads::spawn_detached;

const MOST_RECENT: usize = 8;
/// Nobody cancels a dialog this fast: there was none to show.
const QUICKEST_CANCEL: Duration = Duration::from_millis(400);

/// What a [`FileChooser`] is for.
pub struct FileKind {
    /// As in "Load head".
    pub noun: &'static str,
    pub description: &'static str,
    pub extensions: &'static [&'static str],
    pub recent_file_name: &'static str,
}

pub struct FileChooser {
    pub kind: &'static FileKind,
    /// The newest first.
    pub recent: Vec<PathBuf>,
    pub typed_path: String,
    /// The system has no file dialog.
    pub dialog_failed: bool,
    recent_file: Option<PathBuf>,
    dialog: Option<JoinHandle<(Option<PathBuf>, Duration)>>,
    /// Becomes recent once it has loaded.
    asked_for: Option<PathBuf>,
}

impl FileChooser {
    pub fn new(kind: &'static FileKind, settings_folder: Option<&Path>) -> Self {
        let recent_file = settings_folder.map(|folder| folder.join(kind.recent_file_name));
        Self {
            kind,
            recent: recent_file.as_deref().map(read_list).unwrap_or_default(),
            typed_path: String::new(),
            dialog_failed: false,
            recent_file,
            dialog: None,
            asked_for: None,
        }
    }

    pub fn dialog_is_open(&self) -> bool {
        self.dialog.is_some()
    }

    pub fn open_dialog(&mut self, context: &egui::Context) {
        let kind = self.kind;
        let folder = (self.recent.first()).and_then(|path| Some(path.parent()?.to_owned()));
        let mut dialog = rfd::AsyncFileDialog::new()
            .set_title(format!("Load {}", kind.noun))
            .add_filter(kind.description, kind.extensions)
            .add_filter("All files", &["*"]);
        if let Some(folder) = folder {
            dialog = dialog.set_directory(folder);
        }
        if let Some(parent) = DialogParent::of(context) {
            dialog = dialog.set_parent(&parent);
        }
        let ask = move || {
            let opened = Instant::now();
            let file = pollster::block_on(dialog.pick_file());
            (file.map(|file| file.path().to_owned()), opened.elapsed())
        };
        self.dialog = spawn_detached("auricle-dialog", ask).ok();
        self.dialog_failed = self.dialog.is_none();
    }

    /// The file that the dialog has just given.
    pub fn poll_dialog(&mut self) -> Option<PathBuf> {
        let dialog = self.dialog.take_if(|dialog| dialog.is_finished())?;
        let (path, open_for) = dialog.join().unwrap_or_default();
        self.dialog_failed = path.is_none() && open_for < QUICKEST_CANCEL;
        path
    }

    /// Notes that the plugin has been told to load `path`.
    pub fn ask_for(&mut self, path: &Path) {
        self.asked_for = Some(path.to_owned());
        self.dialog_failed = false;
    }

    /// Remembers the file that was asked for, if it is the one now `loaded`.
    pub fn confirm(&mut self, loaded: Option<&Path>) {
        let Some(path) = self.asked_for.take_if(|path| Some(&**path) == loaded) else {
            return;
        };
        if let Some(file) = &self.recent_file {
            // Another instance may have added to it.
            self.recent = read_list(file);
        }
        self.recent.retain(|other| *other != path);
        self.recent.insert(0, path);
        self.recent.truncate(MOST_RECENT);
        if let Some(file) = &self.recent_file {
            // The list is a convenience, and not worth an error where it cannot be kept.
            let _ = write_list(file, &self.recent);
        }
    }
}

/// Where this user's settings go.
pub(crate) fn settings_folder() -> Option<PathBuf> {
    let folder = |variable| Some(PathBuf::from(env::var_os(variable)?)).filter(|p| p.is_absolute());
    Some(if cfg!(windows) {
        folder("APPDATA")?.join("Auricle")
    } else if cfg!(target_os = "macos") {
        folder("HOME")?.join("Library/Application Support/Auricle")
    } else {
        let config = folder("XDG_CONFIG_HOME").or_else(|| Some(folder("HOME")?.join(".config")));
        config?.join("auricle")
    })
}

fn read_list(file: &Path) -> Vec<PathBuf> {
    let list = open_file(file).ok().map(std::io::BufReader::new);
    let list = list.and_then(|list| serde_json::from_reader(list).ok());
    let mut paths: Vec<PathBuf> = list.unwrap_or_default();
    paths.truncate(MOST_RECENT);
    paths
}

fn write_list(file: &Path, paths: &[PathBuf]) -> std::io::Result<()> {
    fs::create_dir_all(file.parent().unwrap_or(file))?;
    fs::write(file, serde_json::to_vec_pretty(paths)?)
}
