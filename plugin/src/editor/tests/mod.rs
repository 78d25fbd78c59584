//! The editor as a user meets it: a real instance, driven through the accessibility tree.

mod controls;
mod files;
mod input;
mod monitoring;
mod tracking;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use auricle::{Direction, Normalisation, Order, harmonics};
use egui::{Event, Key, Modifiers, PointerButton, Pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::prelude::{ParamPtr, PluginApi, PluginState};
use tempfile::TempDir;

use super::app::App;
use super::theme::{self, DEFAULT_SIZE};
use crate::bus::Bus;
use crate::instance::Instance;
use crate::params::{AuricleParams, MethodChoice};
use crate::threads::lock;

const BLOCK_FRAMES: usize = 4_800;

/// Takes edits at once, and writes down each step of each gesture.
#[derive(Default)]
struct Host {
    log: Mutex<Vec<String>>,
    times_marked_dirty: AtomicUsize,
}

impl Host {
    fn note(&self, step: &str, param: ParamPtr) {
        // SAFETY: the rig's instance outlives its editor.
        lock(&self.log).push(format!("{step} {}", unsafe { param.name() }));
    }
}

impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        self.note("begin", param);
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalised: f32) {
        self.note("set", param);
        // SAFETY: as in `note`.
        unsafe { param._internal_set_normalized_value(normalised) };
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        self.note("end", param);
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editor has no presets")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("the editor has no presets")
    }

    fn request_restart(&self) {}
}

struct Rig {
    window: Harness<'static, Option<App>>,
    instance: Instance,
    host: Arc<Host>,
    channels: usize,
    folder: TempDir,
}

impl Rig {
    fn new(channels: usize) -> Self {
        let (instance, host) = (Instance::new(), Arc::new(Host::default()));
        let counter = Arc::clone(&host);
        let mark_dirty = move || _ = counter.times_marked_dirty.fetch_add(1, Ordering::Relaxed);
        instance
            .shared()
            .news
            .set_messenger(Some(Arc::new(mark_dirty)));
        let show = |ui: &mut egui::Ui, app: &mut Option<App>| {
            app.iter_mut().for_each(|app| app.show(ui));
        };
        let window = Harness::builder()
            .with_size(DEFAULT_SIZE + egui::Vec2::splat(16.0))
            .with_step_dt(0.1)
            .with_context_setup(theme::install)
            .build_ui_state(show, None);
        let mut rig = Self {
            window,
            instance,
            host,
            channels,
            folder: TempDir::new().unwrap(),
        };
        rig.set(&rig.params().method, MethodChoice::Ls);
        let bus = Bus::plain(channels, 2, 48_000.0);
        assert!(rig.instance.activate(bus, BLOCK_FRAMES));
        rig.open();
        rig.wait_for("MIT KEMAR (built in)");
        rig
    }

    /// Opens a new window in place of the old.
    fn open(&mut self) {
        let (host, folder) = (GuiContext::new(self.host.clone()), self.folder.path());
        *self.window.state_mut() =
            Some(App::new(self.instance.shared(), host, Some(folder.into())));
        self.window.run_steps(2);
    }

    fn params(&self) -> Arc<AuricleParams> {
        Arc::clone(&self.instance.shared().params)
    }

    /// Sets a parameter as the host would.
    fn set<P: nice_plug::prelude::Param>(&self, param: &P, value: P::Plain) {
        let host = GuiContext::new(Arc::new(Host::default()));
        host.param_setter().set_parameter(param, value);
    }

    /// The steps since the last call, with repeats left out.
    fn gestures(&self) -> Vec<String> {
        let mut log = std::mem::take(&mut *lock(&self.host.log));
        log.dedup();
        log
    }

    fn shows(&self, words: &str) -> bool {
        let mut nodes = self.window.query_all_by_label_contains(words);
        nodes.next().is_some()
    }

    #[track_caller]
    fn wait_until(&mut self, mut condition: impl FnMut(&mut Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !condition(self) {
            assert!(Instant::now() < deadline, "{:#?}", self.window.root());
            // A silent block lets new filters in.
            self.process(&vec![vec![0.0; 64]; self.channels]);
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    #[track_caller]
    fn wait_for(&mut self, words: &str) {
        self.wait_until(|rig| rig.shows(words));
    }

    fn centre_of(&self, name: &str) -> Pos2 {
        // A card may have the name of a control in it, which comes later.
        let named = self.window.get_all_by_label(name);
        named.last().unwrap().rect().center()
    }

    fn press(&mut self, pos: Pos2, pressed: bool) {
        self.window.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
        self.window.step();
    }

    fn click_times(&mut self, name: &str, times: usize) {
        let centre = self.centre_of(name);
        self.window.hover_at(centre);
        // Long enough that this is no double click with the one before.
        self.window.run_steps(5);
        for pressed in [true, false].repeat(times) {
            self.press(centre, pressed);
        }
        self.window.run_steps(2);
    }

    fn click(&mut self, name: &str) {
        self.click_times(name, 1);
    }

    fn type_into(&mut self, name: &str, words: &str) {
        self.click(name);
        self.window.event(Event::Text(words.into()));
        self.window.key_press(Key::Enter);
        self.window.run_steps(2);
    }

    /// One block through the plugin, then one frame of the window.
    fn process(&mut self, input: &[Vec<f32>]) {
        let frames = input[0].len();
        let mut ears = [vec![0.0f32; frames], vec![0.0; frames]];
        let inputs = input.iter().map(Vec::as_slice);
        let ears = ears.each_mut().map(Vec::as_mut_slice);
        (self.instance).on_audio_thread(|processor| crate::audio::decode(processor, inputs, ears));
        self.window.step();
    }

    /// Plays half a second of noise from 70° left and 25° up.
    fn play(&mut self, order: usize, normalisation: Normalisation, gain: f32) {
        let direction = Direction::from_degrees(70.0, 25.0);
        let gains = harmonics(Order::new(order).unwrap(), direction);
        let mut state = 1u32;
        for _ in 0..5 {
            let noise = [(); BLOCK_FRAMES].map(|()| {
                state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                gain * (state as i32 as f32 / i32::MAX as f32)
            });
            let mut input = vec![vec![0.0; BLOCK_FRAMES]; self.channels];
            for (acn, harmonic) in gains.iter().enumerate() {
                let (channel, to_n3d) = normalisation.source_of(acn).unwrap();
                input[channel] = noise.map(|noise| noise * (harmonic / to_n3d) as f32).into();
            }
            self.process(&input);
        }
        self.window.step();
    }
}

/// The steps of one whole gesture on a parameter.
fn gesture(name: &str) -> [String; 3] {
    ["begin", "set", "end"].map(|step| format!("{step} {name}"))
}
