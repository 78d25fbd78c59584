//! One instance, and the things that are done to it.

use std::net::{Ipv4Addr, UdpSocket};
use std::path::Path;
use std::{env, fs};

use fastrand::Rng;
use serde_json::{Value, json};
use test_host::{Audio, Controller, Format, Library, Plugin, Processor, Setup, Told, Wiring};

use crate::heap;

const RATES_HZ: [f64; 9] = [
    8e3, 22_050.0, 44_100.0, 44_100.0, 48e3, 48e3, 96e3, 192e3, 1234.5,
];
const MAX_FRAMES: [usize; 6] = [16, 64, 441, 512, 2048, 10_000];
const WIRINGS: [Wiring; 4] = [
    Wiring::Separate,
    Wiring::InPlace,
    Wiring::Crossed,
    Wiring::Gaps,
];
/// By VST3's bits: 5.1, 7.1.4 and 7.1.2.
const SPEAKERS: [&[u8]; 3] = [
    &[0, 1, 2, 3, 4, 5],
    &[0, 1, 2, 3, 4, 5, 9, 10, 12, 14, 15, 17],
    &[0, 1, 2, 3, 4, 5, 9, 10, 24, 25],
];
const BROKEN_SAMPLES: [f32; 5] = [f32::NAN, f32::INFINITY, f32::MIN, 1e20, 1e-42];
const BROKEN_VALUES: [f64; 4] = [f64::NAN, f64::INFINITY, -3.0, 1e300];
const MIDI: [&[u8]; 6] = [
    &[0xb0, 48, 5],
    &[0xb3, 16, 99],
    &[0xb0, 19, 127],
    &[
        0xf0, 0, 0x21, 0x42, 0x40, 0, 8, 0x30, 5, 0x4b, 2, 0x65, 0xf7,
    ],
    &[0xf0, 0, 0x21, 0x42, 0x40, 1],
    &[],
];
/// These change no filters, so they can change in every block.
const CHEAP: [&str; 8] = [
    "Yaw",
    "Pitch",
    "Roll",
    "Gain",
    "Bypass",
    "Invert Yaw",
    "Room Level",
    "LFE Gain",
];
/// Trackers listen only on loopback, and only on a port that was free.
const LEFT_ALONE: [&str; 2] = ["Accept from Network", "Tracker Port"];

/// What all tracks draw on.
pub struct Material {
    noise: Vec<f32>,
    states: Vec<Vec<u8>>,
    tracker_port: u16,
}

impl Material {
    pub fn new() -> Self {
        let free = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let tracker_port = free.local_addr().unwrap().port();
        let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
        let (head, eq) = (fixtures.join("toy-head.sofa"), fixtures.join("toy-eq.txt"));
        let saved = serde_json::from_slice(&fs::read(fixtures.join("state-1.json")).unwrap());
        let states: [Value; 10] = [
            saved.unwrap(),
            json!({
                "version": 1,
                "parameters": { "method": "magls", "follow_input": true },
                "following": { "channels": 9, "highest_order": 1, "order_is_sure": true },
                "clap_ports": { "input": { "channels": 65, "kind": "plain" } },
            }),
            json!({ "version": 1, "parameters": { "adaptive": true, "order": "2", "room": "cinema" } }),
            json!({ "version": 1, "parameters": { "adaptive": true, "input": "ambeo", "swap_ears": true } }),
            json!({ "version": 1, "parameters": { "input": "7.1.4", "method": "ls", "room": "studio" } }),
            json!({ "version": 1, "sofa_path": head, "eq_path": eq }),
            json!({ "version": 1, "sofa_path": eq, "eq_path": head }),
            json!({ "version": 1, "sofa_path": head, "sofa_data": "AAAA", "eq_data": "!" }),
            json!({ "version": 1, "parameters": { "order": 99, "yaw": 1e99, "gain": "loud" }, "following": 7 }),
            json!({ "version": 9 }),
        ];
        let with_port = |mut state: Value| {
            state["parameters"]["tracker_port"] = tracker_port.into();
            state.to_string().into_bytes()
        };
        let mut random = Rng::with_seed(0);
        Self {
            noise: (0..1 << 16).map(|_| random.f32() - 0.5).collect(),
            states: states.map(with_port).into(),
            tracker_port,
        }
    }
}

pub struct Track<'a> {
    plugin: Plugin,
    format: Format,
    material: &'a Material,
    random: Rng,
    setup: Setup,
    audio: Audio,
    /// The IDs of the cheap parameters, and of all that may be set.
    ids: [Vec<u32>; 2],
}

impl<'a> Track<'a> {
    pub fn new(library: &Library, format: Format, material: &'a Material, random: Rng) -> Self {
        let mut plugin = library.instantiate();
        plugin.set("Tracker Port", material.tracker_port);
        let free = plugin
            .parameters
            .iter()
            .filter(|p| !LEFT_ALONE.contains(&&*p.name));
        let mut track = Self {
            ids: [
                CHEAP.map(|name| plugin.id(name)).into(),
                free.map(|p| p.id).collect(),
            ],
            plugin,
            format,
            material,
            random,
            setup: Setup::live(4),
            audio: Audio::new(vec![Vec::new()], 0, Wiring::Separate),
        };
        track.activate();
        track
    }

    /// Does one thing that a host does between blocks.
    pub fn upset(&mut self, library: &Library) {
        // Half of the restarts that the plugin asks for are granted.
        if self.plugin.controller.told().contains(&Told::Restart) && self.random.bool() {
            self.plugin.activate(self.setup);
        }
        match self.random.u8(..20) {
            0..2 => *self = Self::new(library, self.format, self.material, self.random.fork()),
            2..6 => self.activate(),
            6 => {
                self.plugin.deactivate();
                let id = pick(&mut self.random, &self.ids[1]);
                self.plugin
                    .controller
                    .set_without_block(id, self.random.f64());
                self.plugin.activate(self.setup);
            }
            7..10 => self.plugin.active().reset(),
            10..12 => self.plugin.active().restart(),
            12 => {
                self.setup.offline = self.is_worth_waiting_for() && self.random.bool();
                self.plugin.controller.set_offline(self.setup.offline);
            }
            _ => {
                // More than any queue in a plugin would have room for.
                for _ in 0..pick(&mut self.random, &[1, 3, 3000]) {
                    let value = match self.random.u8(..20) {
                        0 => pick(&mut self.random, &BROKEN_VALUES),
                        _ => self.random.f64(),
                    };
                    self.plugin
                        .active()
                        .set(pick(&mut self.random, &self.ids[1]), value);
                    self.plugin.active().set(0xdead, value);
                    self.plugin.active().midi(pick(&mut self.random, &MIDI));
                }
            }
        }
    }

    pub fn refuse_a_state(&mut self) {
        assert!(!self.plugin.controller.load(b"{"));
    }

    /// Whatever it has been through, a state and an activation must decide its sound.
    pub fn assert_plays_like_new(&mut self, library: &Library) {
        let input: Vec<_> = self
            .material
            .noise
            .chunks(1000)
            .take(16)
            .map(Vec::from)
            .collect();
        let [used, new] = [&mut self.plugin, &mut library.instantiate()].map(|plugin| {
            let mut audio = Audio::new(input.clone(), 16, Wiring::Separate);
            assert!(plugin.controller.load(&self.material.states[0]));
            plugin.activate(Setup::offline(16));
            plugin.play(&mut audio, 0..1000, 128);
            [audio.output(0), audio.output(1)].concat()
        });
        assert!(used == new && new.iter().any(|&sample| sample != 0.0));
    }

    pub fn halves(&mut self) -> (AudioHalf<'_>, MainHalf<'_>) {
        let audio = AudioHalf {
            processor: self.plugin.processor.as_deref_mut().unwrap(),
            audio: &mut self.audio,
            sample_rate_hz: self.setup.sample_rate_hz,
            noise: &self.material.noise,
            cheap_ids: &self.ids[0],
            random: self.random.fork(),
        };
        let main = MainHalf {
            controller: &mut *self.plugin.controller,
            states: &self.material.states,
            random: self.random.fork(),
        };
        (audio, main)
    }

    fn activate(&mut self) {
        let random = &mut self.random;
        let layout = random.usize(2..=8).pow(2);
        let (inputs, outputs, speakers) = match (random.u8(..5), pick(random, &SPEAKERS)) {
            (0, speakers) => (speakers.len(), 2, speakers),
            (1..3, _) => (random.usize(1..=64), random.usize(1..=64), &[][..]),
            _ => (layout, layout, &[][..]),
        };
        self.setup = Setup {
            inputs,
            outputs,
            speakers,
            sample_rate_hz: pick(random, &RATES_HZ),
            max_frames: pick(random, &MAX_FRAMES),
            ..Setup::live(1)
        };
        let channels = vec![vec![0.0; self.setup.max_frames]; inputs];
        self.audio = Audio::new(channels, outputs, pick(random, &WIRINGS));
        self.setup.offline = self.is_worth_waiting_for() && self.random.bool();
        self.plugin.activate(self.setup);
    }

    /// A render waits for every design, and those of high orders take seconds.
    fn is_worth_waiting_for(&self) -> bool {
        self.setup.inputs <= 9
    }
}

pub struct AudioHalf<'a> {
    processor: &'a mut dyn Processor,
    audio: &'a mut Audio,
    sample_rate_hz: f64,
    noise: &'a [f32],
    cheap_ids: &'a [u32],
    random: Rng,
}

impl AudioHalf<'_> {
    pub fn play(&mut self, seconds: f64) {
        if ["AURICLE_CLAP", "AURICLE_VST3"].map(env::var_os) == [None, None] {
            // A debug build's own trap keeps a thread-local, which glibc allocates at first use.
            self.processor.process(self.audio, 0..0);
        }
        let mut frames_left = (seconds * self.sample_rate_hz) as usize;
        while frames_left > 0 {
            let frames = match self.random.u8(..8) {
                0 => self.random.usize(..=2),
                1..4 => self.audio.frames(),
                _ => self.random.usize(..=self.audio.frames()),
            };
            self.play_block(frames);
            frames_left = frames_left.saturating_sub(frames);
        }
    }

    fn play_block(&mut self, frames: usize) {
        let is_silent = self.random.u8(..10) == 0;
        for channel in &mut self.audio.inputs {
            let channel = &mut channel[..frames];
            channel.copy_from_slice(
                &self.noise[self.random.usize(..self.noise.len() - frames)..][..frames],
            );
            if is_silent {
                channel.fill(0.0);
            } else if frames > 0 && self.random.u8(..100) == 0 {
                channel[self.random.usize(..frames)] = pick(&mut self.random, &BROKEN_SAMPLES);
            }
        }
        if self.random.u8(..8) == 0 {
            self.processor
                .set(pick(&mut self.random, self.cheap_ids), self.random.f64());
        }
        let calls = heap::calls_in(|| self.processor.process(self.audio, 0..frames));
        assert_eq!(calls, 0, "the audio thread allocated or freed");
        for output in self.audio.outputs().filter(|output| !output.is_empty()) {
            let is_sound = output[..frames]
                .iter()
                .fold(true, |all, x| all & (x.abs() < 1e4));
            assert!(is_sound, "an output is not finite, or is huge");
        }
    }
}

pub struct MainHalf<'a> {
    controller: &'a mut dyn Controller,
    states: &'a [Vec<u8>],
    random: Rng,
}

impl MainHalf<'_> {
    /// With probability `chance`, does something to the state while audio runs.
    pub fn meddle(&mut self, chance: f64) {
        if self.random.f64() >= chance {
            return;
        }
        let state = &self.states[self.random.usize(..self.states.len())];
        match self.random.u8(..4) {
            0 => assert!(
                !self
                    .controller
                    .load(&state[..self.random.usize(..state.len())])
            ),
            1 => {
                let saved = self.controller.save();
                assert!(self.controller.load(&saved));
            }
            _ => _ = self.controller.load(state),
        }
        self.controller.is_dirty();
    }
}

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}
