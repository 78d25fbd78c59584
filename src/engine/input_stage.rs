//! From whatever the bus holds to ACN/N3D, and from one kind of input to the next without a click.

use super::bus::Bus;
use super::input_matrix::{InputMatrix, InputPlan};
use super::layout::Layout;
use super::normaliser::Normaliser;
use super::shortcut::Shortcut;
use crate::dsp::{Crossfade, Kernel, Ramp, with_lanes};

/// What plays an input other than ambisonics. Built off the audio thread.
pub(super) struct Encoder {
    pub matrix: InputMatrix,
    pub shortcut: Option<Shortcut>,
}

impl Encoder {
    pub fn new(plan: &InputPlan, shortcut_taps: Option<usize>, layout: Layout) -> Self {
        let matrix = InputMatrix::new(plan, layout.partition_frames);
        let taps = shortcut_taps.filter(|_| plan.radial_filters.is_empty());
        let shortcut = taps.and_then(|taps| Shortcut::new(matrix.inputs, taps, layout));
        Self { matrix, shortcut }
    }

    /// How long sound stays in it.
    fn memory_frames(&self) -> usize {
        self.matrix.tail_frames + self.shortcut.as_ref().map_or(0, Shortcut::taps)
    }
}

/// The old input fades out and rings out before the new one fades in: the two take the same
/// channels for different things, so a blend of them means nothing.
pub(super) struct InputStage {
    kernel: Kernel,
    pub normaliser: Normaliser,
    pub lfe_gain: Ramp,
    /// `None` is ambisonics.
    encoders: Crossfade<Option<Encoder>>,
    gain: Ramp,
    fade_frames: usize,
    /// Until the incoming encoder takes over.
    swap_frames: usize,
}

impl InputStage {
    pub fn new(kernel: Kernel, encoders: Crossfade<Option<Encoder>>, fade_frames: usize) -> Self {
        Self {
            kernel,
            normaliser: Normaliser::new(fade_frames),
            lfe_gain: Ramp::at(1.0),
            encoders,
            gain: Ramp::at(1.0),
            fade_frames,
            swap_frames: 0,
        }
    }

    pub fn encoder(&mut self) -> Option<&mut Encoder> {
        self.encoders.playing.as_deref_mut()?.as_mut()
    }

    fn both(&self) -> impl Iterator<Item = &Encoder> {
        self.encoders.both().flatten()
    }

    /// Takes the newest input at once, and ends all fades.
    pub fn settle(&mut self) {
        self.encoders.skip_to_newest(|_| None);
        self.normaliser.end_fade();
        self.lfe_gain.finish();
        self.gain = Ramp::at(1.0);
    }

    pub fn poll(&mut self) {
        self.encoders.poll(1, |old, _| {
            let memory_frames = old.into_iter().flatten().map(Encoder::memory_frames);
            self.swap_frames = self.fade_frames + memory_frames.sum::<usize>();
            self.gain.aim(0.0, self.fade_frames);
            self.swap_frames - 1
        });
    }

    pub fn reset(&mut self) {
        self.settle();
        if let Some(encoder) = self.encoder() {
            encoder.matrix.reset();
            encoder.shortcut.iter_mut().for_each(Shortcut::reset);
        }
    }

    /// The channels that a block may read, when the filters take `ambisonic_channels`.
    pub fn channels(&self, ambisonic_channels: usize) -> usize {
        let of = |it: &Option<Encoder>| {
            it.as_ref()
                .map_or(ambisonic_channels, |it| it.matrix.inputs)
        };
        self.encoders.both().map(of).max().unwrap_or(0)
    }

    /// The longest that the next piece may be.
    pub fn open_frames(&self) -> usize {
        match self.encoders.incoming {
            Some(_) => self.swap_frames,
            None => usize::MAX,
        }
    }

    pub fn tail_frames(&self) -> usize {
        let tails = self.both().map(|encoder| encoder.matrix.tail_frames);
        tails.max().unwrap_or(0)
    }

    /// How long the shortcut may yet sound with the filters that play now.
    pub fn shortcut_frames(&self) -> usize {
        let shortcuts = self.both().filter_map(|it| it.shortcut.as_ref());
        shortcuts.map(Shortcut::taps).max().unwrap_or(0)
    }

    pub fn is_idle(&self) -> bool {
        (self.both()).all(|it| it.matrix.is_idle() && it.shortcut.iter().all(Shortcut::is_idle))
    }

    /// Whether it has no more to do than scale each channel of ambisonics.
    pub fn is_plain(&self) -> bool {
        let is_steady = self.encoders.incoming.is_none() && self.gain.frames_left() == 0;
        is_steady && self.both().next().is_none() && !self.normaliser.is_fading()
    }

    /// Fills at least the first `channels` of `bus`.
    pub fn process(
        &mut self,
        (input, first_frame): (&[&[f32]], usize),
        frames: usize,
        (bus, channels): (&mut Bus, usize),
        rejected_samples: &mut u64,
    ) {
        bus.sounding = 0;
        let gain = self.gain;
        with_lanes!(
            self.kernel,
            |simd| if let Some(Encoder { matrix, .. }) = self.encoder() {
                matrix.admit(input, first_frame, frames, rejected_samples);
                matrix.admitted.scale(&gain, frames);
                matrix.encode(simd, channels, frames, bus);
            } else {
                let input = &input[..channels.min(input.len())];
                (self.normaliser).read(simd, input, first_frame, frames, bus, rejected_samples);
                bus.scale(&gain, frames);
            }
        );
    }

    /// The LFE of the piece that was just processed, before its own gain, if it has sound.
    pub fn lfe(&self, frames: usize) -> Option<&[f32]> {
        let matrix = &self.encoders.playing.as_deref()?.as_ref()?.matrix;
        let channel = matrix
            .lfe_channel
            .filter(|&it| matrix.admitted.has_sound(it))?;
        Some(&matrix.admitted.rows_from(channel)[..frames])
    }

    pub fn advance(&mut self, frames: usize) {
        self.normaliser.advance(frames);
        self.lfe_gain.advance(frames);
        self.gain.advance(frames);
        if self.encoders.incoming.is_some() {
            self.swap_frames -= frames;
            self.encoders.advance(frames);
            if self.swap_frames == 0 {
                self.gain.aim(1.0, self.fade_frames);
            }
        }
    }
}
