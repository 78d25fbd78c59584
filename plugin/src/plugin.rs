//! The plugin as the framework knows it: its names, its parameters and its editor.
//!
//! It never activates or runs it. See [`crate::host`].

use std::cell::Cell;
use std::sync::Arc;

use nice_plug::prelude::*;

use crate::editor::AuricleEditor;
use crate::instance::Instance;

/// The instance of a plugin that the framework has made, and its way to the host's main thread.
pub(crate) type Captured = (Arc<Instance>, AsyncExecutor<Auricle>);

thread_local! {
    /// The framework makes its plugin with `default()`, and never shows it to us.
    static LAST_MADE: Cell<Option<Captured>> = const { Cell::new(None) };
}

/// The plugin.
pub struct Auricle {
    instance: Arc<Instance>,
}

impl Auricle {
    /// Gives what `wrap` makes, and the one plugin that the framework made for it.
    pub(crate) fn capture<T>(wrap: impl FnOnce() -> T) -> Option<(T, Captured)> {
        let wrapper = wrap();
        Some((wrapper, LAST_MADE.take()?))
    }
}

impl Default for Auricle {
    fn default() -> Self {
        Self {
            instance: Arc::new(Instance::new()),
        }
    }
}

impl Plugin for Auricle {
    const NAME: &'static str = "Auricle";
    const VENDOR: &'static str = "Auricle";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    /// Ours are in [`crate::host`].
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[];

    type Editor = AuricleEditor;
    type SysExMessage = ();
    type BackgroundTask = Box<dyn FnOnce() + Send>;

    fn params(&self) -> Arc<dyn Params> {
        self.instance.shared().params.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        Box::new(|task| task())
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<AuricleEditor> {
        LAST_MADE.set(Some((Arc::clone(&self.instance), executor)));
        Some(AuricleEditor::new(self.instance.shared()))
    }

    /// The trait demands it, and no format calls it.
    fn process(
        &mut self,
        _: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        _: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        ProcessStatus::Error("audio does not pass through the framework")
    }
}

impl ClapPlugin for Auricle {
    const CLAP_ID: &'static str = "org.auricle.auricle";
    const CLAP_DESCRIPTION: Option<&'static str> =
        Some("Ambisonics to headphones, through your own HRTF and with head tracking");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Ambisonic,
        ClapFeature::Utility,
    ];
}

impl Vst3Plugin for Auricle {
    const VST3_CLASS_ID: [u8; 16] = *b"AuricleBinaural1";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[
        Vst3SubCategory::Fx,
        Vst3SubCategory::Spatial,
        Vst3SubCategory::Ambisonics,
        Vst3SubCategory::UpDownmix,
    ];
}
