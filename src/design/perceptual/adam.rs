//! The optimiser: Adam (Kingma and Ba 2015), with one second moment for each frequency.
//!
//! The gradients of the bass and the treble differ a thousandfold. Scaled apart, each frequency
//! moves by the same fraction of the target's own level there.

use crate::design::symmetry::mirror_left_ear;
use crate::design::target::Target;
use crate::dsp::{Complex32, FrequencyGrid, Matrix, RealFft, add_scaled, fade_out, smoothed};
use crate::progress::{Cancelled, Progress};

/// As a fraction of the target's level. The bass starts out right, and gets a fifth of it.
const LEARNING_RATE: f32 = 0.1;
/// What each step keeps of the first and of the second moment.
const BETA_1: f32 = 0.9;
const BETA_2: f32 = 0.95;
const EPSILON: f32 = 1e-20;

pub(super) struct Adam<'a> {
    target: &'a Target,
    fft: RealFft,
    /// For each bin.
    learning_rates: Vec<f32>,
    /// For each ear: the running mean of the gradient's spectrum, channel after channel.
    first_moments: [Vec<Complex32>; 2],
    /// For each ear: the running mean of its power, summed over the channels.
    second_moments: [Vec<f32>; 2],
    /// 1 - β₂ᵗ.
    bias_correction: f32,
}

impl<'a> Adam<'a> {
    pub fn new(target: &'a Target, progress: &Progress) -> Result<Self, Cancelled> {
        let grid = FrequencyGrid::holding(target.taps, target.grid.rate_hz);
        let power = target.spectra.power(&target.weights, progress)?;
        let power = smoothed(&power, target.grid);
        let energy = power.iter().sum::<f32>() / power.len() as f32;
        let level = |hertz| (power[target.grid.bin_near(hertz)] + 1e-5 * energy).sqrt();
        let rate =
            |hertz| LEARNING_RATE * (1.0 - 0.8 * fade_out(hertz, 750.0, 2250.0)) * level(hertz);
        Ok(Self {
            target,
            fft: RealFft::new(grid.size),
            learning_rates: grid.frequencies().map(rate).collect(),
            first_moments: [(); 2].map(|()| vec![Complex32::ZERO; target.channels() * grid.bins()]),
            second_moments: [(); 2].map(|()| vec![0.0; grid.bins()]),
            bias_correction: 0.0,
        })
    }

    /// Moves `filters` one step, at `decay` times the learning rate.
    pub fn step(&mut self, filters: &mut Matrix, gradient: &Matrix, decay: f32) {
        let (taps, bins) = (self.target.taps, self.learning_rates.len());
        self.bias_correction += (1.0 - BETA_2) * (1.0 - self.bias_correction);
        let size = decay * self.bias_correction.sqrt();
        let mut update = vec![0.0; taps];
        for ear in self.target.free_ears().iter().map(|&ear| ear as usize) {
            let (firsts, seconds) = (&mut self.first_moments[ear], &mut self.second_moments[ear]);
            seconds.iter_mut().for_each(|second| *second *= BETA_2);
            for (firsts, gradient) in firsts.chunks_exact_mut(bins).zip(gradient.iter_rows()) {
                let gradient = self.fft.forward(&gradient[ear * taps..][..taps]);
                for ((first, second), gradient) in
                    firsts.iter_mut().zip(&mut *seconds).zip(gradient)
                {
                    *first += (gradient - *first) * (1.0 - BETA_1);
                    *second += gradient.norm_sqr() * (1.0 - BETA_2);
                }
            }
            let scale = |(rate, second): (&f32, &f32)| size * rate / (second + EPSILON).sqrt();
            let scales: Vec<_> = (self.learning_rates.iter().zip(&*seconds).map(scale)).collect();
            for (firsts, filter) in firsts.chunks_exact(bins).zip(filters.iter_rows_mut()) {
                for ((bin, first), scale) in self.fft.spectrum.iter_mut().zip(firsts).zip(&scales) {
                    *bin = first * scale;
                }
                self.fft.inverse(&mut update);
                add_scaled(&mut filter[ear * taps..], -1.0, &update);
            }
        }
        if self.target.symmetric {
            mirror_left_ear(filters);
        }
    }
}
