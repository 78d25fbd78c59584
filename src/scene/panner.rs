//! Encodes sixteen voices at a time into the scene's ambisonic bus, in the world's frame.

use pulp::Simd;

use super::STEP_FRAMES;
use super::emitter::{Arrival, Surroundings};
use super::muffler::{Mufflers, Muffling, ShelfPoles};
use super::voice::{BedFormat, Voice};
use crate::dsp::{Aligned, Kernel, Lanes, add_scaled, with_lanes};
use crate::engine::{MIXER_STRIDE, Mix, SEND_CHANNELS, SendReverb, admit};
use crate::sh::{BATCH, BatchHarmonics, MAX_CHANNELS, Order};

type Batch = [f32; BATCH];

/// Room for sixteen voices, and each source's gains at the end of the last step.
pub(super) struct Group {
    pub voices: [Option<Box<Voice>>; BATCH],
    gains: [Batch; MAX_CHANNELS],
    send_gains: [Batch; SEND_CHANNELS],
    mufflers: Mufflers,
}

impl Group {
    pub fn empty() -> Self {
        Self {
            voices: [const { None }; BATCH],
            gains: [[0.0; BATCH]; MAX_CHANNELS],
            send_gains: [[0.0; BATCH]; SEND_CHANNELS],
            mufflers: Mufflers::new(),
        }
    }
}

/// A group's sources at the end of a step, one in each lane.
#[derive(Default)]
struct Arrivals {
    directions: [Batch; 3],
    levels: [Batch; Order::MAX.get() + 1],
    send_gains: [Batch; SEND_CHANNELS],
    is_new: [bool; BATCH],
    sounding: u64,
}

impl Arrivals {
    #[inline(always)]
    fn set(&mut self, lane: usize, arrival: &Arrival) {
        (self.directions.iter_mut().zip(arrival.direction)).for_each(|(row, it)| row[lane] = it);
        (self.levels.iter_mut().zip(arrival.levels)).for_each(|(row, it)| row[lane] = it);
        // What the dipoles lose inside the head goes to W, so that the room hears the same power.
        let omni = (4.0 - 3.0 * arrival.focus * arrival.focus).sqrt();
        let [x, y, z] = (arrival.direction).map(|part| 3f32.sqrt() * arrival.focus * part);
        (self.send_gains.iter_mut().zip([omni, y, z, x]))
            .for_each(|(row, gain)| row[lane] = arrival.send * gain);
    }
}

pub(super) struct Panner {
    pub rejected_samples: u64,
    kernel: Kernel,
    channels: usize,
    harmonics: BatchHarmonics,
    /// The sound field's channels and then the room's send, [`MIXER_STRIDE`] apart.
    bus: Aligned,
    signals: Aligned,
    /// What the room hears of the muffled signals.
    muffled_sends: Aligned,
    shelf_poles: ShelfPoles,
    /// What a sound has just written; interleaved, for a bed.
    pulled: Aligned,
    end_gains: Box<[Batch; MAX_CHANNELS]>,
}

impl Panner {
    pub fn new(order: Order, sample_rate_hz: f64) -> Self {
        Self {
            rejected_samples: 0,
            kernel: Kernel::fastest(),
            channels: order.channels(),
            harmonics: BatchHarmonics::new(order),
            bus: Aligned::zeros((order.channels() + SEND_CHANNELS) * MIXER_STRIDE),
            signals: Aligned::zeros(BATCH * MIXER_STRIDE),
            muffled_sends: Aligned::zeros(BATCH * MIXER_STRIDE),
            shelf_poles: ShelfPoles::new(sample_rate_hz),
            pulled: Aligned::zeros(MAX_CHANNELS * STEP_FRAMES),
            end_gains: Box::new([[0.0; BATCH]; MAX_CHANNELS]),
        }
    }

    /// Fills the bus for the next step.
    pub fn mix(&mut self, groups: &mut [Group], around: &Surroundings, frames: usize) {
        self.bus.fill(0.0);
        for group in groups
            .iter_mut()
            .filter(|group| group.voices.iter().any(Option::is_some))
        {
            with_lanes!(self.kernel, |simd| self
                .add_group(simd, group, around, frames));
        }
    }

    /// Adds to one of [`rows`](Self::rows).
    pub fn add(&mut self, row: usize, samples: &[f32]) {
        let clean = &mut [0.0; STEP_FRAMES][..samples.len()];
        if admit(samples, clean, &mut self.rejected_samples)
            && let Some(row) = self.bus.chunks_exact_mut(MIXER_STRIDE).nth(row)
        {
            add_scaled(row, 1.0, clean);
        }
    }

    /// Plays the send in a room, and adds that to the sound field.
    pub fn reverberate(&mut self, reverb: &mut SendReverb, frames: usize) {
        let (field, send) = self.bus.split_at_mut(self.channels * MIXER_STRIDE);
        reverb.process(send, field, frames, &mut self.rejected_samples);
    }

    /// The sound field's channels, and then the send's.
    pub fn rows(&self, frames: usize) -> impl Iterator<Item = &[f32]> {
        (self.bus.chunks_exact(MIXER_STRIDE)).map(move |row| &row[..frames])
    }

    pub fn field(&self, frames: usize) -> [&[f32]; MAX_CHANNELS] {
        let mut channels = self.rows(frames).take(self.channels);
        std::array::from_fn(|_| channels.next().unwrap_or_default())
    }

    #[inline(always)]
    fn add_group<S: Lanes>(
        &mut self,
        simd: S,
        group: &mut Group,
        around: &Surroundings,
        frames: usize,
    ) {
        let mut arrivals = self.pull_group(simd, group, around, frames);
        let has_room = around.room_span_m.is_some();
        let muffled = group.mufflers.active;
        let rows = (&mut *self.signals, &mut *self.muffled_sends);
        (group.mufflers).process(simd, self.shelf_poles, rows, frames);
        for (lane, voice) in group.voices.iter_mut().enumerate() {
            let Some(voice) = voice else { continue };
            arrivals.sounding |= u64::from(voice.is_ringing) << lane;
            voice.is_ringing = group.mufflers.is_ringing(lane);
        }

        (self.harmonics).evaluate(simd, &arrivals.directions, &mut self.end_gains);
        let (field, send) = self.bus.split_at_mut(self.channels * MIXER_STRIDE);
        let rows = group.gains.iter_mut().zip(self.end_gains.iter_mut());
        for (acn, ((start, end), row)) in rows.zip(field.chunks_exact_mut(MIXER_STRIDE)).enumerate()
        {
            let levels = arrivals.levels[acn.isqrt()];
            (end.iter_mut().zip(levels)).for_each(|(gain, level)| *gain *= level);
            let inputs = [(&*self.signals, arrivals.sounding)];
            add_gliding(simd, inputs, (start, end), &arrivals.is_new, frames, row);
        }
        if has_room {
            let inputs = [
                (&*self.signals, arrivals.sounding & !muffled),
                (&*self.muffled_sends, arrivals.sounding & muffled),
            ];
            let rows = group.send_gains.iter_mut().zip(&arrivals.send_gains);
            for (gains, row) in rows.zip(send.chunks_exact_mut(MIXER_STRIDE)) {
                add_gliding(simd, inputs, gains, &arrivals.is_new, frames, row);
            }
        }
    }

    /// Moves the sources and takes their samples. Beds go straight to the bus.
    #[inline(always)]
    fn pull_group<S: Simd>(
        &mut self,
        simd: S,
        group: &mut Group,
        around: &Surroundings,
        frames: usize,
    ) -> Arrivals {
        let mut arrivals = Arrivals::default();
        let gains = &mut [0.0; STEP_FRAMES][..frames];
        for (lane, voice) in group.voices.iter_mut().enumerate() {
            let mut muffling = Muffling::NONE;
            if let Some(voice) = voice {
                if let Some(format) = voice.bed {
                    voice.pull(simd, &mut self.pulled[..format.channels * frames], gains);
                    self.add_bed(format, gains);
                } else {
                    let arrival = voice.travel(around, frames);
                    arrivals.set(lane, &arrival);
                    muffling = arrival.muffling;
                    voice.pull(simd, &mut self.pulled[..frames], gains);
                    for (sample, gain) in self.pulled.iter_mut().zip(&*gains) {
                        *sample *= gain;
                    }
                    let signal = &mut self.signals[lane * MIXER_STRIDE..][..frames];
                    let has_sound = admit(&self.pulled, signal, &mut self.rejected_samples);
                    arrivals.sounding |= u64::from(has_sound) << lane;
                }
                arrivals.is_new[lane] = std::mem::take(&mut voice.is_new);
            }
            group.mufflers.aim(lane, muffling, arrivals.is_new[lane]);
        }
        arrivals
    }

    fn add_bed(&mut self, format: BedFormat, gains: &[f32]) {
        let channel = &mut [0.0; STEP_FRAMES][..gains.len()];
        for acn in 0..format.channels.min(self.channels) {
            let Some((source, to_n3d)) = format.normalisation.source_of(acn) else {
                continue;
            };
            let frames = self.pulled.chunks_exact(format.channels);
            for ((sample, frame), gain) in channel.iter_mut().zip(frames).zip(gains) {
                *sample = frame[source] * gain * to_n3d as f32;
            }
            self.add(acn, channel);
        }
    }
}

/// Adds the marked rows of each input, while their gains move from `start` to `end`. Those of new
/// voices are there already.
#[inline(always)]
fn add_gliding<S: Simd, const INPUTS: usize>(
    simd: S,
    inputs: [(&[f32], u64); INPUTS],
    (start, end): (&mut Batch, &Batch),
    is_new: &[bool; BATCH],
    frames: usize,
    output: &mut [f32],
) {
    for lane in 0..BATCH {
        start[lane] = if is_new[lane] { end[lane] } else { start[lane] };
    }
    for (inputs, used) in inputs {
        let mix = Mix {
            inputs,
            used,
            start_gains: start,
            end_gains: end,
            move_frames: frames,
            move_frames_left: frames,
        };
        if used != 0 {
            mix.run::<_, true, true>(simd, frames, output);
        }
    }
    *start = *end;
}
