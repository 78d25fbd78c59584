//! Steps down the gradient: Adam (Kingma and Ba 2015), with one scale for each frequency.
//!
//! The slopes of the bass and the treble differ a thousandfold. Scaled apart, each frequency moves
//! by the same share of the head's own level there.

use super::free_ears;
use crate::design::symmetry::mirror_left_ear;
use crate::design::target::Target;
use crate::dsp::{Complex32, FrequencyGrid, Matrix, RealFft, fade_out, smoothed};
use crate::progress::{Cancelled, Progress};

/// The first step, as a share of the head's level. The bass starts out right, and gets a fifth.
const FIRST_STEP: f32 = 0.1;
/// What each step keeps of the running means of the gradient and of its power.
const MOMENTUM_DECAY: f32 = 0.9;
const POWER_DECAY: f32 = 0.95;
/// Energy outside this span around the arrival costs its squared distance, times the weight.
const FREE_SPAN_MS: [f32; 2] = [-0.4, 0.6];
const RINGING_WEIGHT: f32 = 0.3;

pub(super) struct Descent<'a> {
    target: &'a Target,
    fft: RealFft,
    /// The size of a full step at each bin.
    reach: Vec<f32>,
    /// The slope of the penalty on ringing by each tap, per unit of that tap.
    ringing: Vec<f32>,
    /// For each ear: the running mean of the gradient's spectrum, channel after channel.
    momenta: [Vec<Complex32>; 2],
    /// For each ear: the running mean of its power, summed over the channels.
    powers: [Vec<f32>; 2],
    /// The weight of all steps so far in those means of power.
    seen: f32,
}

impl<'a> Descent<'a> {
    pub fn new(target: &'a Target, progress: &Progress) -> Result<Self, Cancelled> {
        let grid = FrequencyGrid::holding(target.taps, target.grid.rate_hz);
        let power = smoothed(
            &target.spectra.power(&target.weights, progress)?,
            target.grid,
        );
        let energy = power.iter().sum::<f32>() / power.len() as f32;
        let level = |hertz| (power[target.grid.bin_near(hertz)] + 1e-5 * energy).sqrt();
        let reach =
            |hertz| FIRST_STEP * (1.0 - 0.8 * fade_out(hertz, 750.0, 2250.0)) * level(hertz);
        let ms = |tap: usize| (1000.0 * (tap as f64 / grid.rate_hz - target.centre_s)) as f32;
        let outside_ms = |tap| ms(tap) - ms(tap).clamp(FREE_SPAN_MS[0], FREE_SPAN_MS[1]);
        let ringing = |tap| RINGING_WEIGHT / energy * outside_ms(tap).powi(2);
        Ok(Self {
            target,
            fft: RealFft::new(grid.size),
            reach: grid.frequencies().map(reach).collect(),
            ringing: (0..target.taps).map(ringing).collect(),
            momenta: [(); 2].map(|()| vec![Complex32::ZERO; target.channels() * grid.bins()]),
            powers: [(); 2].map(|()| vec![0.0; grid.bins()]),
            seen: 0.0,
        })
    }

    /// Moves `filters` one step, and spoils `gradient`. Steps shrink to nothing as `done` nears 1.
    pub fn step(&mut self, filters: &mut Matrix, gradient: &mut Matrix, done: f32) {
        let (taps, bins) = (self.target.taps, self.reach.len());
        self.seen += (1.0 - POWER_DECAY) * (1.0 - self.seen);
        let size = (1.0 - done) * self.seen.sqrt();
        for &ear in free_ears(self.target) {
            let span = ear as usize * taps..(ear as usize + 1) * taps;
            let (momenta, powers) = (
                &mut self.momenta[ear as usize],
                &mut self.powers[ear as usize],
            );
            powers.iter_mut().for_each(|power| *power *= POWER_DECAY);
            for (acn, momenta) in momenta.chunks_exact_mut(bins).enumerate() {
                let slopes = &mut gradient.row_mut(acn)[span.clone()];
                let filter = &filters.row(acn)[span.clone()];
                for ((slope, tap), ringing) in slopes.iter_mut().zip(filter).zip(&self.ringing) {
                    *slope += ringing * tap;
                }
                self.fft.forward(slopes);
                for ((momentum, power), slope) in
                    momenta.iter_mut().zip(&mut *powers).zip(&self.fft.spectrum)
                {
                    *momentum += (slope - *momentum) * (1.0 - MOMENTUM_DECAY);
                    *power += slope.norm_sqr() * (1.0 - POWER_DECAY);
                }
            }
            let scale = |(reach, power): (&f32, &f32)| size * reach / (power + 1e-20).sqrt();
            let scales: Vec<_> = self.reach.iter().zip(&*powers).map(scale).collect();
            for (acn, momenta) in momenta.chunks_exact(bins).enumerate() {
                for ((slot, momentum), scale) in
                    self.fft.spectrum.iter_mut().zip(momenta).zip(&scales)
                {
                    *slot = momentum * scale;
                }
                let change = &mut gradient.row_mut(acn)[span.clone()];
                self.fft.inverse(change);
                for (tap, change) in filters.row_mut(acn)[span.clone()].iter_mut().zip(change) {
                    *tap -= *change;
                }
            }
        }
        if self.target.symmetric {
            mirror_left_ear(filters);
        }
    }
}
