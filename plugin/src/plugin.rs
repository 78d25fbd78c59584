//! The plugin as the framework knows it: its names, its parameters and its editor.
//!
//! The framework activates and runs it only in the standalone application. See [`crate::host`].

use std::cell::Cell;
use std::ptr;
use std::sync::{Arc, Weak};

use nice_plug::prelude::*;

use crate::audio::{HostAudio, MAX_CHANNELS};
use crate::editor::AuricleEditor;
use crate::instance::Instance;
use crate::shared::Shared;
use crate::status::Bus;

/// Channel counts and their names. The first is the default. Hosts save the place in this list.
pub(crate) const LAYOUTS: [(u32, &str); 7] = [
    (25, "Order 4 (25 channels)"),
    (4, "Order 1 (4 channels)"),
    (9, "Order 2 (9 channels)"),
    (16, "Order 3 (16 channels)"),
    (36, "Order 5 (36 channels)"),
    (49, "Order 6 (49 channels)"),
    (64, "Order 7 (64 channels)"),
];

thread_local! {
    /// The framework makes its plugin with `default()`, and never shows it to us.
    static LAST_MADE: Cell<Weak<Instance>> = const { Cell::new(Weak::new()) };
}

/// The plugin.
pub struct Auricle {
    instance: Arc<Instance>,
    shared: Arc<Shared>,
}

impl Auricle {
    /// Gives what `wrap` makes, and the instance of the one plugin that the framework made for it.
    pub(crate) fn capture<T>(wrap: impl FnOnce() -> T) -> Option<(T, Arc<Instance>)> {
        let wrapper = wrap();
        Some((wrapper, LAST_MADE.take().upgrade()?))
    }
}

impl Default for Auricle {
    fn default() -> Self {
        let instance = Arc::new(Instance::new());
        LAST_MADE.set(Arc::downgrade(&instance));
        Self {
            shared: Arc::clone(instance.shared()),
            instance,
        }
    }
}

impl Plugin for Auricle {
    const NAME: &'static str = "Auricle";
    const VENDOR: &'static str = "Auricle";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    /// As many outputs as inputs, since the framework drops the inputs that have no output.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &{
        let mut layouts = [AudioIOLayout::const_default(); LAYOUTS.len()];
        let mut index = 0;
        while index < layouts.len() {
            let (channels, name) = LAYOUTS[index];
            layouts[index].main_input_channels = NonZeroU32::new(channels);
            layouts[index].main_output_channels = NonZeroU32::new(channels);
            layouts[index].names.layout = Some(name);
            index += 1;
        }
        layouts
    };

    type Editor = AuricleEditor;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.shared.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<AuricleEditor> {
        Some(AuricleEditor::new(&self.shared))
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let count = |channels: Option<NonZeroU32>| channels.map_or(0, |count| count.get() as usize);
        let bus = Bus {
            inputs: count(layout.main_input_channels),
            outputs: count(layout.main_output_channels),
            sample_rate_hz: config.sample_rate.into(),
        };
        self.instance.activate(bus, config.max_buffer_size as usize)
    }

    fn reset(&mut self) {
        self.instance.reset();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        _: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let frames = buffer.samples();
        let mut pointers = [ptr::null_mut(); MAX_CHANNELS];
        for (pointer, channel) in pointers.iter_mut().zip(buffer.as_slice()) {
            *pointer = channel.as_mut_ptr();
        }
        let channels = (pointers.as_ptr(), buffer.channels());
        // SAFETY: the pointers are to the buffer's channels, which are borrowed until we return.
        let mut audio = unsafe { HostAudio::new(channels, channels, frames) };
        self.instance.on_audio_thread(|processor| match processor {
            Some(processor) => processor.process(&mut audio),
            None => audio.silence(0, &(0..frames)),
        });
        ProcessStatus::KeepAlive
    }

    fn deactivate(&mut self) {
        self.instance.deactivate();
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
    ];
}
