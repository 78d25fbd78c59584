//! The editor, opened in CLAP's order of calls.

use std::ffi::c_void;

use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};

use super::ClapController;
use crate::Editor;

fn window_system() -> GuiApiType<'static> {
    GuiApiType::default_for_current_platform().expect("a window system")
}

impl ClapController {
    /// Whether the plugin agrees to make an editor.
    pub fn create_editor(&mut self) -> bool {
        let configuration = GuiConfiguration {
            api_type: window_system(),
            is_floating: false,
        };
        let plugin = self.instance.plugin_handle();
        let gui = plugin.get_extension::<PluginGui>();
        gui.is_some_and(|gui| gui.create(&plugin, configuration).is_ok())
    }
}

impl Editor for ClapController {
    unsafe fn open_editor(&mut self, parent: *mut c_void, scale: Option<f64>) {
        assert!(self.create_editor());
        let told = (self.instance).access_shared_handler(|requests| requests.editor_size.clone());
        let (gui, plugin) = self.with::<PluginGui>();
        if let Some(scale) = scale {
            gui.set_scale(&plugin, scale).expect("the scale");
        }
        let size = gui.get_size(&plugin).expect("a size");
        *told.lock().unwrap() = [size.width, size.height];
        let parent = Window::from_generic_ptr(window_system(), parent);
        // SAFETY: the caller keeps the window for as long as the editor is open.
        unsafe { gui.set_parent(&plugin, parent) }.expect("the parent");
        gui.show(&plugin).expect("showing");
    }

    fn editor_size(&mut self) -> [u32; 2] {
        (self.instance).access_shared_handler(|requests| *requests.editor_size.lock().unwrap())
    }

    fn close_editor(&mut self) {
        let (gui, plugin) = self.with::<PluginGui>();
        gui.destroy(&plugin);
    }
}
