//! Spherical microphone arrays: Ahrens 2022, sections 3 and 5.5.
//!
//! A fixed matrix takes the capsules to the harmonics of the pressure on the sphere (eq. 15).
//! A radial filter per order then undoes the sphere (eq. 16).

mod geometry;
mod presets;
mod radial;

pub use geometry::MicrophoneArray;
pub use presets::Baffle;

use super::{EncodeError, EncodeOptions, UsableBand, block_frames, check_output};
use crate::dsp::{MatrixConvolver, add_scaled};
use crate::sh::degree_and_index;

/// Encodes the capsule signals of a [`MicrophoneArray`].
///
/// ```
/// use auricle::encode::{ArrayEncoder, EncodeOptions, MicrophoneArray};
///
/// let array = MicrophoneArray::preset("em32").unwrap();
/// let options = EncodeOptions::new(array.natural_order(), 48_000.0);
/// let mut encoder = ArrayEncoder::new(&array, &options)?;
/// let capsules = vec![vec![0.0; 512]; 32];
/// let mut ambisonics = vec![vec![0.0; 512]; 25];
/// encoder.process(&capsules, &mut ambisonics);
/// assert!(encoder.usable_bands()[4].band_hz.as_ref().unwrap().contains(&4000.0));
/// # Ok::<(), auricle::encode::EncodeError>(())
/// ```
pub struct ArrayEncoder {
    channels: Vec<Channel>,
    capsules: usize,
    latency_frames: usize,
    usable_bands: Vec<UsableBand>,
    mixed: Vec<f32>,
}

struct Channel {
    capsule_weights: Vec<f32>,
    radial_filter: MatrixConvolver,
}

pub(crate) struct Design {
    /// For each channel, the weight of each capsule.
    pub weights: Vec<Vec<f64>>,
    /// For each order, a radial filter with time zero in its middle.
    pub filters: Vec<Vec<f32>>,
    usable_bands: Vec<UsableBand>,
}

impl MicrophoneArray {
    pub(crate) fn design(&self, options: &EncodeOptions) -> Result<Design, EncodeError> {
        options.check()?;
        let fit = self.fit(options.order)?;
        let (filters, usable_bands) = radial::design(self, &fit, options).into_iter().unzip();
        Ok(Design {
            weights: fit.weights,
            filters,
            usable_bands,
        })
    }
}

impl ArrayEncoder {
    /// Designs the filters. The maximum gain is that of a radial filter over W's in the bass.
    pub fn new(array: &MicrophoneArray, options: &EncodeOptions) -> Result<Self, EncodeError> {
        let Design {
            weights,
            filters,
            usable_bands,
        } = array.design(options)?;
        let taps = filters[0].len();
        let channel = |(acn, weights): (usize, &Vec<f64>)| {
            let filter = &filters[degree_and_index(acn).0];
            let copy = |_, _, taps: &mut [f32]| taps.copy_from_slice(filter);
            Channel {
                capsule_weights: weights.iter().map(|&weight| weight as f32).collect(),
                radial_filter: MatrixConvolver::new(1, 1, taps, taps / 4, copy),
            }
        };
        Ok(Self {
            channels: weights.iter().enumerate().map(channel).collect(),
            capsules: array.capsules().len(),
            latency_frames: taps / 2,
            usable_bands,
            mixed: Vec::new(),
        })
    }

    /// How far the output lags the sound at the centre of the array.
    pub fn latency_frames(&self) -> usize {
        self.latency_frames
    }

    /// The band of each order, from 0 up, for an array that matches its description.
    pub fn usable_bands(&self) -> &[UsableBand] {
        &self.usable_bands
    }

    /// Encodes the next block.
    ///
    /// # Panics
    /// Unless there is an input per capsule and an output per channel, all of one length.
    pub fn process(&mut self, capsules: &[impl AsRef<[f32]>], output: &mut [impl AsMut<[f32]>]) {
        let frames = block_frames(capsules, self.capsules);
        check_output(output, self.channels.len(), frames);
        for (channel, output) in self.channels.iter_mut().zip(output) {
            self.mixed.clear();
            self.mixed.resize(frames, 0.0);
            for (capsule, &weight) in capsules.iter().zip(&channel.capsule_weights) {
                add_scaled(&mut self.mixed, weight, capsule.as_ref());
            }
            channel.filter(&self.mixed, output.as_mut());
        }
    }
}

impl Channel {
    fn filter(&mut self, mixed: &[f32], output: &mut [f32]) {
        self.radial_filter.process(&[mixed], &mut [output]);
    }
}
