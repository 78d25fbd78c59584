//! One system audio device in and another out, with a ring between their two clocks.

use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, Device, Stream, StreamConfig};
use rtrb::{Consumer, RingBuffer};

use crate::audio::{MAX_CHANNELS, decode};
use crate::bus::Bus;
use crate::instance::Instance;

const PIECE_FRAMES: usize = 512;
/// Input is held back by this much, so that the two devices need not call in step.
const CUSHION_S: f64 = 0.04;
const RING_S: f64 = 0.5;

pub fn list_devices() -> Result<()> {
    let host = cpal::default_host();
    println!("Inputs:");
    (host.input_devices()?).for_each(|device| println!("  {}", describe(&device)));
    println!("Outputs:");
    (host.output_devices()?).for_each(|device| println!("  {}", describe(&device)));
    Ok(())
}

/// Runs until the streams are dropped.
pub fn start(
    instance: &Arc<Instance>,
    input_name: &str,
    output_name: Option<&str>,
    channels: Option<u16>,
) -> Result<[Stream; 2]> {
    let host = cpal::default_host();
    let input = find(host.input_devices()?, input_name)?;
    let output = match output_name {
        Some(name) => find(host.output_devices()?, name)?,
        None => (host.default_output_device()).context("there is no audio output")?,
    };
    let usual = input.default_input_config()?;
    let config = |channels| StreamConfig {
        channels,
        sample_rate: usual.sample_rate(),
        buffer_size: BufferSize::Default,
    };
    let channels = channels.unwrap_or(usual.channels());
    let output_channels = output.default_output_config()?.channels().max(2);
    let inputs = usize::from(channels).min(MAX_CHANNELS);
    let bus = Bus::plain(inputs, 2, usual.sample_rate().into());
    let is_active = instance.activate(bus, PIECE_FRAMES);
    ensure!(is_active, "the decoder could not be started");

    let ring_frames = (RING_S * bus.sample_rate_hz) as usize;
    let (mut producer, ring) = RingBuffer::new(ring_frames * usize::from(channels));
    let mut player = Player {
        instance: Arc::clone(instance),
        ring,
        cushion_frames: (CUSHION_S * bus.sample_rate_hz) as usize,
        is_cushioned: false,
        inputs: vec![[0.0; PIECE_FRAMES]; channels.into()],
        output_channels: output_channels.into(),
    };
    let refused = |device: &Device, channels| {
        let rate_hz = bus.sample_rate_hz;
        format!("{device} will not open with {channels} channels at {rate_hz} Hz")
    };
    // If the ring is full the output has stalled, and the block is not needed.
    let record = move |samples: &[f32], _: &_| _ = producer.push_entire_slice(samples);
    let play = move |samples: &mut [f32], _: &_| player.fill(samples);
    let warn = |error| eprintln!("warning: {error}");
    let streams = [
        (input.build_input_stream(config(channels), record, warn, None))
            .with_context(|| refused(&input, channels))?,
        (output.build_output_stream(config(output_channels), play, warn, None))
            .with_context(|| refused(&output, output_channels))?,
    ];
    streams.iter().try_for_each(Stream::play)?;
    println!("Decoding {channels} channels from {input} to {output}.");
    Ok(streams)
}

fn id_of(device: &Device) -> String {
    (device.id()).map_or_else(|_| String::new(), |id| id.id().to_owned())
}

fn describe(device: &Device) -> String {
    format!("{device} [{}]", id_of(device))
}

/// By its ID, its name, or a part of its name that no other has.
fn find(devices: impl Iterator<Item = Device>, wanted: &str) -> Result<Device> {
    let mut partial = Vec::new();
    for device in devices {
        let name = device.to_string();
        if id_of(&device) == wanted || name == wanted {
            return Ok(device);
        } else if name.to_lowercase().contains(&wanted.to_lowercase()) {
            partial.push(device);
        }
    }
    if partial.len() > 1 {
        let names = Vec::from_iter(partial.iter().map(describe)).join(", ");
        bail!("\"{wanted}\" could be any of {names}; give the ID in brackets");
    }
    let missing = || format!("there is no audio device \"{wanted}\"; --list-devices shows them");
    partial.pop().with_context(missing)
}

/// The output device's side.
struct Player {
    instance: Arc<Instance>,
    /// Whole interleaved frames.
    ring: Consumer<f32>,
    cushion_frames: usize,
    is_cushioned: bool,
    inputs: Vec<[f32; PIECE_FRAMES]>,
    output_channels: usize,
}

impl Player {
    fn fill(&mut self, output: &mut [f32]) {
        output.fill(0.0);
        if !self.has_input_for(output.len() / self.output_channels) {
            return;
        }
        let mut ears = [[0.0; PIECE_FRAMES]; 2];
        for piece in output.chunks_mut(PIECE_FRAMES * self.output_channels) {
            let frames = piece.len() / self.output_channels;
            for frame in 0..frames {
                for input in &mut self.inputs {
                    input[frame] = self.ring.pop().unwrap_or(0.0);
                }
            }
            let inputs = self.inputs.iter().map(|input| &input[..]);
            let outputs = ears.each_mut().map(|ear| &mut ear[..frames]);
            (self.instance).on_audio_thread(|processor| decode(processor, inputs, outputs));
            for (frame, samples) in piece.chunks_exact_mut(self.output_channels).enumerate() {
                samples[..2].copy_from_slice(&[ears[0][frame], ears[1][frame]]);
            }
        }
    }

    /// Two clocks drift. When the input runs dry the cushion is refilled, and when it piles up the
    /// oldest is dropped.
    fn has_input_for(&mut self, frames: usize) -> bool {
        let (waiting, wanted) = (
            self.ring.slots() / self.inputs.len(),
            frames + self.cushion_frames,
        );
        self.is_cushioned = waiting >= if self.is_cushioned { frames } else { wanted };
        if waiting > 3 * wanted
            && let Ok(oldest) = self.ring.read_chunk((waiting - wanted) * self.inputs.len())
        {
            oldest.commit_all();
        }
        self.is_cushioned
    }
}
