//! What a DAW would do for the editor: take its edits, save them, and restart the plugin.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};
use std::{fs, io};

use anyhow::{Context, Result, ensure};
use auricle::reading::open_file;
use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::prelude::{ParamPtr, PluginApi, PluginState};

use crate::instance::Instance;
use crate::shared::{Item, Shared};
use crate::state;

/// Saves after every edit, so that Ctrl-C loses nothing, and once more when it is dropped.
pub struct Settings {
    requests: mpsc::Sender<Request>,
    saver: Option<JoinHandle<()>>,
}

#[derive(PartialEq)]
enum Request {
    Save,
    SaveAndStop,
}

impl Settings {
    /// Loads the file, if there is one.
    pub fn open(path: PathBuf, instance: &Arc<Instance>) -> Result<Self> {
        let shared = instance.shared();
        match open_file(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            file => ensure!(
                state::load(shared, file.with_context(|| path.display().to_string())?),
                "{} is damaged, or from a newer Auricle; move it away, or name another file with \
                 --settings",
                path.display()
            ),
        }
        let (requests, inbox) = mpsc::channel();
        let on_dirty = requests.clone();
        shared
            .news
            .set_messenger(Some(Arc::new(move || _ = on_dirty.send(Request::Save))));
        let instance = Arc::clone(instance);
        let saver = thread::spawn(move || {
            for request in inbox {
                if instance.shared().news.take(Item::Restart) {
                    instance.restart();
                }
                if let Err(error) = save(&path, instance.shared()) {
                    eprintln!("warning: cannot save to {}: {error}", path.display());
                }
                if request == Request::SaveAndStop {
                    return;
                }
            }
        });
        Ok(Self {
            requests,
            saver: Some(saver),
        })
    }

    pub fn as_host(&self) -> GuiContext {
        GuiContext::new(Arc::new(Host(self.requests.clone())))
    }
}

impl Drop for Settings {
    fn drop(&mut self) {
        let _ = self.requests.send(Request::SaveAndStop);
        let _ = self.saver.take().map(JoinHandle::join);
    }
}

/// The old file stays until the new one is whole.
fn save(path: &Path, shared: &Shared) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let partial = path.with_added_extension(std::process::id().to_string());
    fs::write(&partial, state::save(shared))?;
    fs::rename(partial, path)
}

struct Host(mpsc::Sender<Request>);

impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }

    unsafe fn raw_begin_set_parameter(&self, _: ParamPtr) {}

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalised: f32) {
        // SAFETY: the editor passes only parameters that it keeps alive.
        unsafe { param._internal_set_normalized_value(normalised) };
    }

    unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {
        let _ = self.0.send(Request::Save);
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editor has no presets")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("the editor has no presets")
    }

    fn request_restart(&self) {}
}
