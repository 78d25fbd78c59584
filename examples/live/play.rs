//! A bee, a bell and a passing siren in a hall, on the sound card. A head tracker turns the head.
//!
//! `cargo run --release --example live [HEAD.sofa]`

use std::f32::consts::TAU;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use auricle::Hrtf;
use auricle::scene::{Clip, Placement, Processor, Scene, SceneConfig, Source};
use auricle::tracking::{Sender, TrackedHead, UdpConfig, UdpTracker};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, Device, Stream, StreamConfig, SupportedBufferSize, SupportedStreamConfig};

const CLIP_RATE_HZ: f32 = 48_000.0;
/// A card's own choice may be too long to follow a head.
const BLOCK_FRAMES: u32 = 512;
const GAME_FRAME: Duration = Duration::from_micros(16_667);

/// IEM's senders share SPARTA's port; put `Sender::Iem` in its place for those.
const SENDERS: [Sender; 5] = [
    Sender::Opentrack,
    Sender::Sparta,
    Sender::Bridgehead,
    Sender::Ambix,
    Sender::AdmOsc,
];

fn main() -> Result<()> {
    let device = cpal::default_host().default_output_device();
    let device = device.context("there is no sound card; `--example game` writes a file")?;
    let usual = device.default_output_config();
    let usual = usual.context("the sound card will not open; `--example game` writes a file")?;
    let rate_hz = usual.sample_rate();

    let (mut config, head) = (SceneConfig::new(rate_hz.into()), TrackedHead::new());
    config.tracked_head = Some(head.clone());
    if let Some(path) = std::env::args_os().nth(1) {
        config.head = Hrtf::from_path(path)?;
        config
            .head
            .warnings()
            .iter()
            .for_each(|warning| eprintln!("warning: {warning}"));
    }
    let (mut scene, processor) = Scene::new(&config)?;
    scene.set_custom_room([30.0, 18.0, 9.0], 1.1)?;
    let mut cast = Cast::enter(&mut scene)?;
    let _trackers = SENDERS.map(|sender| listen(sender, &head));
    let _stream = play(&device, &usual, processor)?;

    println!("Playing at {rate_hz} Hz; use headphones. Enter stops.");
    let (stop, stopped) = mpsc::channel();
    std::thread::spawn(move || stop.send(std::io::stdin().lines().next()));
    let (start, mut is_tracked) = (Instant::now(), false);
    while let Err(RecvTimeoutError::Timeout) = stopped.recv_timeout(GAME_FRAME) {
        cast.act(start.elapsed().as_secs_f32());
        if !is_tracked && head.updates() > 0 {
            is_tracked = true;
            head.recentre();
            println!("Following a head tracker. Where it faces now is ahead.");
        }
    }
    Ok(())
}

fn listen(sender: Sender, head: &TrackedHead) -> UdpTracker {
    let tracker = UdpTracker::listen(UdpConfig::new(sender), head);
    match tracker.error() {
        Some(error) => eprintln!("warning: not listening for {sender}: {error}"),
        None => println!("Listening for {sender} on port {}.", sender.usual_port()),
    }
    tracker
}

fn play(
    device: &Device,
    usual: &SupportedStreamConfig,
    mut processor: Processor,
) -> Result<Stream> {
    let config = StreamConfig {
        channels: 2,
        sample_rate: usual.sample_rate(),
        buffer_size: match *usual.buffer_size() {
            SupportedBufferSize::Range { min, max } => {
                BufferSize::Fixed(BLOCK_FRAMES.clamp(min, max))
            }
            SupportedBufferSize::Unknown => BufferSize::Default,
        },
    };
    let stream = device.build_output_stream(
        config,
        move |stereo: &mut [f32], _| processor.process_interleaved(stereo),
        |error| eprintln!("warning: {error}"),
        None,
    );
    let stream = stream.context("the sound card does not take stereo floats; choose another")?;
    stream.play()?;
    Ok(stream)
}

struct Cast {
    bee: Source,
    bell: Source,
    siren: Source,
}

impl Cast {
    fn enter(scene: &mut Scene) -> Result<Self> {
        let buzz = looped(0.005, |seconds| 40.0 * seconds - 0.1);
        let bell = looped(1.5, |seconds| {
            let partials =
                [660.0, 1_787.0, 3_406.0, 5_573.0].map(|hertz| (TAU * hertz * seconds).sin());
            0.2 * partials.iter().sum::<f32>() * (-6.0 * seconds).exp()
        });
        let siren = looped(0.5, |seconds| {
            let phase = TAU * 700.0 * seconds + 40.0 * (2.0 * TAU * seconds).sin();
            0.1 * (3.0 * phase.sin()).tanh()
        });
        let mut road = Placement::from([-100.0, -6.0, 0.0]);
        (
            road.distance_law.reference_m,
            road.air_absorption,
            road.doppler,
        ) = (3.0, 1.0, 1.0);
        Ok(Self {
            bee: scene.add_source(buzz, [1.2, 0.0, 0.0])?,
            bell: scene.add_source(bell, [4.0, 3.0, 1.5])?,
            siren: scene.add_source(siren, road)?,
        })
    }

    /// The bee circles, a door shuts on the bell now and then, and the siren drives up and down.
    fn act(&mut self, seconds: f32) {
        let (sin, cos) = (0.9 * seconds).sin_cos();
        self.bee
            .set_position([1.2 * cos, 1.2 * sin, 0.6 * (0.4 * seconds).sin()]);
        self.bell.set_occlusion(f32::from(seconds % 9.0 > 6.0));
        self.siren
            .set_position([-100.0 * (0.25 * seconds).cos(), -6.0, 0.0]);
    }
}

fn looped(seconds: f32, wave: impl Fn(f32) -> f32) -> Clip {
    let frames = 0..(seconds * CLIP_RATE_HZ).round() as usize;
    let samples: Vec<f32> = frames
        .map(|frame| wave(frame as f32 / CLIP_RATE_HZ))
        .collect();
    Clip::looped(samples).at_rate(CLIP_RATE_HZ.into())
}
