//! One plugin instance, as every format sees it.

use std::io::Read;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use auricle::{Decoder, DecoderConfig, Filters, Order};

use crate::audio::{self, Processor};
use crate::bus::Bus;
use crate::shared::{Command, Item, Shared};
use crate::state;
use crate::threads::lock;
use crate::worker::{self, DESIGNS, Designs};

/// Longer blocks are taken in pieces. Some hosts announce millions of frames.
const MAX_PIECE_FRAMES: usize = 8192;

/// Owns the worker: dropping it cancels the design under way and joins every thread.
pub(crate) struct Instance {
    shared: Arc<Shared>,
    worker: Option<JoinHandle<()>>,
    /// The audio thread only ever tries this lock, which is free unless the host activates the
    /// plugin in the middle of a block.
    processor: Mutex<Option<Processor>>,
    /// The bus and the longest block, while it is active.
    activation: Mutex<Option<(Bus, usize)>>,
    is_active: AtomicBool,
    reset_is_due: AtomicBool,
}

impl Instance {
    pub fn new() -> Self {
        Self::with_designs(&DESIGNS)
    }

    pub fn with_designs(designs: &'static Designs) -> Self {
        let shared = Arc::new(Shared::new());
        let worker = thread::Builder::new().name("auricle-worker".into()).spawn({
            let shared = Arc::clone(&shared);
            move || worker::run(shared, designs)
        });
        if let Err(error) = &worker {
            nice_plug::nice_error!("Auricle cannot start its worker: {error}");
            shared.mailbox.close();
        }
        Self {
            shared,
            worker: worker.ok(),
            processor: Mutex::new(None),
            activation: Mutex::new(None),
            is_active: AtomicBool::new(false),
            reset_is_due: AtomicBool::new(false),
        }
    }

    pub fn shared(&self) -> &Arc<Shared> {
        &self.shared
    }

    pub fn is_active(&self) -> bool {
        self.is_active.load(Ordering::SeqCst)
    }

    /// As [`state::load`], but an active plugin returns only once the next frame would follow it.
    pub fn load_state(&self, stream: impl Read) -> bool {
        let is_loaded = state::load(&self.shared, stream);
        if is_loaded && self.is_active() {
            self.shared.mailbox.wait_until_sounding();
        }
        is_loaded
    }

    /// The tail that the settings would have at a rate, for hosts that ask before there are filters.
    pub fn expected_tail_frames(&self, sample_rate_hz: f64) -> u32 {
        self.shared.mailbox.files();
        let eq = (self.shared.status().eq).filter(|_| self.shared.params.headphone_eq.value());
        let mut config = DecoderConfig::new(sample_rate_hz, Order::MIN);
        config.adaptive = self.shared.params.adaptive.value();
        let after_filters = Decoder::new(&config).map_or(0, |(mut control, _)| {
            control.set_eq(eq.as_ref());
            control.set_room(self.shared.params.room.value().into());
            // It fails only in a build without the encoders.
            let _ = control.set_input(self.shared.params.delays().input);
            control.tail_frames()
        });
        (Filters::default_taps(sample_rate_hz) + after_filters) as u32
    }

    /// The latency in effect or, while inactive, the one that activation at a rate would bring.
    pub fn latency_frames(&self, sample_rate_hz: f64) -> u32 {
        let expected = self.shared.params.delays().frames(sample_rate_hz);
        lock(&self.activation).map_or(expected, |(bus, _)| bus.latency_frames()) as u32
    }

    /// Activates it again, as a host does for a new latency.
    #[cfg(any(test, feature = "standalone"))]
    pub fn restart(&self) {
        let activation = *lock(&self.activation);
        activation.map(|(bus, max_frames)| self.activate(bus, max_frames));
    }

    /// Returns when the first filters are ready. At a rate that the engine cannot run at, the plugin
    /// is silent and says so. False only if there is no worker.
    pub fn activate(&self, mut bus: Bus, max_frames: usize) -> bool {
        bus.delays = self.shared.params.delays();
        *lock(&self.activation) = Some((bus, max_frames));
        self.shared.news.take(Item::Restart);
        if self.shared.following.is_in_use.load(Ordering::SeqCst) {
            self.shared.following.meet_bus(bus.inputs);
        }
        let piece_frames = max_frames.clamp(1, MAX_PIECE_FRAMES);
        // `Input` may change to loudspeakers at any time, and those take the highest order.
        let mut config = DecoderConfig::new(bus.sample_rate_hz, Order::MAX);
        config.typical_block_frames = piece_frames;
        config.adaptive = bus.delays.adaptive;
        let (control, decoder) = match Decoder::new(&config) {
            Ok((control, decoder)) => (Ok(Box::new(control)), Some(decoder)),
            Err(error) => (Err(error.to_string()), None),
        };
        let tail_frames = Filters::default_taps(bus.sample_rate_hz);
        (self.shared.tail_frames).store(tail_frames, Ordering::Relaxed);
        self.shared.mailbox.send(Command::Activate(bus, control));
        let processor = Processor::new(&self.shared, bus, piece_frames, decoder);
        *lock(&self.processor) = Some(processor);
        self.is_active.store(true, Ordering::SeqCst);
        self.shared.mailbox.wait_until_sounding();
        self.worker.is_some()
    }

    pub fn deactivate(&self) {
        self.is_active.store(false, Ordering::SeqCst);
        (*lock(&self.processor), *lock(&self.activation)) = (None, None);
        self.shared.mailbox.send(Command::Deactivate);
    }

    /// Forgets the sound so far, before the next block. Safe on any thread.
    pub fn reset(&self) {
        self.reset_is_due.store(true, Ordering::Relaxed);
    }

    /// Runs one block's work under the audio thread's rules. It gets `None` if the plugin is not active.
    pub fn on_audio_thread<T>(&self, work: impl FnOnce(Option<&mut Processor>) -> T) -> T {
        audio::in_real_time(|| {
            let mut guard = self.processor.try_lock().ok();
            let mut processor = guard.as_mut().and_then(|guard| guard.as_mut());
            if let Some(processor) = &mut processor
                && self.reset_is_due.load(Ordering::Relaxed)
            {
                self.reset_is_due.store(false, Ordering::Relaxed);
                processor.reset();
            }
            work(processor)
        })
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.shared.news.set_messenger(None);
        self.shared.mailbox.close();
        if let Some(worker) = self.worker.take() {
            // It catches its own panics.
            let _ = worker.join();
        }
    }
}
