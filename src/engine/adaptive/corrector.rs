//! From the waves that were found to what must be added to the filters' output.
//!
//! Each wave's signal is given the head's own response in place of that of the filters. What no wave
//! explains has no one response, but it has a level: the band is scaled to the power that its
//! waves and a diffuse rest would have at each ear.

use pulp::Simd;

use super::bands::{Bands, CHANNELS, GROUPS, Slice};
use super::finder::{LEAST_POWER, Wave};
use super::model::ModelSlice;
use super::search::Vector;
use crate::dsp::{Complex32, Wide, WideComplex};
use crate::engine::layout::set_bits;
use crate::filters::{ADAPTIVE_ORDERS, Framing, HeadTable};
use crate::sh::{BATCH, BatchHarmonics, HeadOrientation, MAX_CHANNELS, Rotation};

/// The time over which levels are compared.
const LEVEL_SECONDS: f64 = 0.012;
/// Matching levels moves a band by 6 dB at most.
const MOST_GAIN: f32 = 2.0;
/// For orders 1, 2 and 3: levels are matched the more, the further between these the unexplained
/// part of a band lies. Where the waves explain most of it, they do better alone.
const MATCHED_REST: [[f32; 2]; 3] = [[0.0, 0.33], [0.2, 0.6], [0.3, 0.8]];
/// The filters have a null where they give this little of the head's power.
const NULL_POWER: f32 = 0.003;

/// One slice at one ear.
#[derive(Clone, Copy)]
struct AtEar {
    /// What the filters give.
    fixed: WideComplex,
    correction: WideComplex,
    /// The sum over the waves of their fraction times the head's power.
    wave_power: Wide,
    /// The head's response to the wave in hand. The complex one is weighted, and 0 above the bass.
    magnitude: Wide,
    bass: WideComplex,
}

/// One group of bands, and what it is to be played through.
pub(super) struct Job<'a> {
    pub group: usize,
    pub bands: &'a Bands,
    pub channels: usize,
    pub spectra: &'a [Slice],
    pub waves: &'a [Wave],
    pub model: &'a [ModelSlice],
    pub head: &'a HeadTable,
    pub orientation: HeadOrientation,
    pub gain: f32,
}

pub(super) struct Corrector {
    rotation: Box<Rotation>,
    rotation_of: Option<HeadOrientation>,
    harmonics: BatchHarmonics,
    gains: Box<[[f32; BATCH]; MAX_CHANNELS]>,
    ears: Vec<[AtEar; 2]>,
    /// By group and ear: the power that is wanted, and the power that there is.
    powers: [[[Wide; 2]; 2]; GROUPS],
    /// What is left of those after a hop.
    memory: f32,
}

impl Corrector {
    pub fn new(framing: Framing, bands: &Bands) -> Self {
        let silent = AtEar {
            fixed: WideComplex::ZERO,
            correction: WideComplex::ZERO,
            wave_power: Wide::ZERO,
            magnitude: Wide::ZERO,
            bass: WideComplex::ZERO,
        };
        Self {
            rotation: Box::new(Rotation::new(*ADAPTIVE_ORDERS.end())),
            rotation_of: None,
            harmonics: BatchHarmonics::new(*ADAPTIVE_ORDERS.end()),
            gains: Box::new([[0.0; BATCH]; MAX_CHANNELS]),
            ears: bands.per_slice([silent; 2]),
            powers: [[[Wide::ZERO; 2]; 2]; GROUPS],
            memory: framing.memory(LEVEL_SECONDS),
        }
    }

    pub fn forget(&mut self) {
        self.powers = [[[Wide::ZERO; 2]; 2]; GROUPS];
    }

    /// Overwrites `output`, which has the group's slices.
    #[inline(always)]
    pub fn correct<S: Simd>(&mut self, simd: S, job: &Job, output: &mut [[WideComplex; 2]]) {
        if self.rotation_of.replace(job.orientation) != Some(job.orientation) {
            self.rotation.set(simd, job.orientation);
        }
        self.decode(job);
        let (axes, mut rest) = (job.orientation.axes(), Wide::ONE);
        for wave in job.waves {
            let (mut heard, [x, y, z]) = ([Wide::ZERO; 3], wave.direction);
            for (part, axis) in heard.iter_mut().zip(axes) {
                *part = x * axis[0] as f32 + y * axis[1] as f32 + z * axis[2] as f32;
            }
            let vectors = [heard[0].0, heard[1].0, heard[2].0];
            self.harmonics.evaluate(simd, &vectors, &mut self.gains);
            self.look_up(job, &heard);
            self.add_wave(job, wave);
            rest -= wave.fraction;
        }
        self.match_levels(job, rest.at_least(0.0), output);
    }

    /// Starts each ear with what rotator and convolver make of the window.
    #[inline(always)]
    fn decode(&mut self, job: &Job) {
        for ((spectra, model), ears) in job.spectra.iter().zip(job.model).zip(&mut self.ears) {
            let mut fixed = [WideComplex::ZERO; 2];
            for acn in 0..job.channels.min(CHANNELS) {
                let (first, mut turned) = (acn.isqrt().pow(2), WideComplex::ZERO);
                for column in set_bits(self.rotation.used(acn)) {
                    let gain = Wide::splat(self.rotation.row(acn)[column]);
                    turned += spectra[first + column].scaled(gain);
                }
                fixed[0] += turned * model.filters[0][acn];
                fixed[1] += turned * model.filters[1][acn];
            }
            for (ear, fixed) in ears.iter_mut().zip(fixed) {
                (ear.fixed, ear.correction) = (fixed, WideComplex::ZERO);
                (ear.wave_power, ear.bass) = (Wide::ZERO, WideComplex::ZERO);
            }
        }
    }

    /// Fetches the head's response to each band's direction.
    #[inline(always)]
    fn look_up(&mut self, job: &Job, [x, y, z]: &Vector) {
        let head = job.head;
        let (all_bins, bass_bins) = (head.diffuse_powers.len(), head.phase_weights.len());
        for (lane, bins) in job.bands.bins[job.group].iter().enumerate() {
            let nodes = HeadTable::nodes_around([x.0[lane], y.0[lane], z.0[lane]]);
            for (bin, [left, right]) in bins.clone().zip(&mut self.ears) {
                let mut sums = [0.0; 2];
                for (node, weight) in nodes {
                    let [left, right] = head.magnitudes[node * all_bins + bin];
                    sums = [sums[0] + weight * left, sums[1] + weight * right];
                }
                (left.magnitude.0[lane], right.magnitude.0[lane]) = (sums[0], sums[1]);
                let Some(phase_weight) = head.phase_weights.get(bin) else {
                    continue;
                };
                let mut sums = [Complex32::ZERO; 2];
                for (node, weight) in nodes {
                    let [left, right] = head.bass[node * bass_bins + bin];
                    sums = [sums[0] + weight * left, sums[1] + weight * right];
                }
                for (ear, sum) in [left, right].into_iter().zip(sums) {
                    ear.bass.re.0[lane] = phase_weight * sum.re;
                    ear.bass.im.0[lane] = phase_weight * sum.im;
                }
            }
        }
    }

    #[inline(always)]
    fn add_wave(&mut self, job: &Job, wave: &Wave) {
        let gains = &self.gains[..job.channels];
        for ((spectra, model), ears) in job.spectra.iter().zip(job.model).zip(&mut self.ears) {
            let mut signal = WideComplex::ZERO;
            for (value, &weight) in spectra.iter().zip(&wave.weights[..job.channels]) {
                signal += value.scaled(weight);
            }
            for (ear, filters) in ears.iter_mut().zip(&model.filters) {
                let mut fixed = WideComplex::ZERO;
                for (filter, &gain) in filters.iter().zip(gains) {
                    fixed += filter.scaled(Wide(gain));
                }
                let power = ear.magnitude * ear.magnitude;
                let phase = fixed.scaled(model.own_phase) + ear.bass;
                // In a null the filters have no phase to lend, and the null is left.
                let length = (phase.norm_sqr() + power * NULL_POWER + LEAST_POWER).sqrt();
                let wanted = phase.scaled(ear.magnitude / length);
                ear.correction += signal * (wanted - fixed);
                ear.wave_power += wave.fraction * power;
            }
        }
    }

    /// `rest` is the part of each band's power that no wave explains.
    #[inline(always)]
    fn match_levels(&mut self, job: &Job, rest: Wide, output: &mut [[WideComplex; 2]]) {
        let powers = &mut self.powers[job.group];
        for power in powers.as_flattened_mut() {
            *power = *power * self.memory + LEAST_POWER;
        }
        for ((spectra, model), ears) in job.spectra.iter().zip(job.model).zip(&self.ears) {
            let mut power = Wide::ZERO;
            for value in &spectra[..job.channels] {
                power += value.norm_sqr();
            }
            power = power / job.channels as f32;
            for (side, [wanted, present]) in powers.iter_mut().enumerate() {
                let ear = &ears[side];
                *wanted += power * (ear.wave_power + rest * model.diffuse_powers[side]);
                *present += (ear.fixed + ear.correction).norm_sqr();
            }
        }
        let [least, most] = MATCHED_REST[job.channels.isqrt() - 2];
        let depth = ((rest - least) / (most - least)).at_least(0.0).at_most(1.0);
        for (side, [wanted, present]) in powers.iter().enumerate() {
            let excess = (*wanted / *present - 1.0) * depth;
            for ((model, ears), output) in job.model.iter().zip(&self.ears).zip(&mut *output) {
                let gain = (excess * model.matching + 1.0).sqrt();
                let gain = gain.at_least(1.0 / MOST_GAIN).at_most(MOST_GAIN);
                let AtEar {
                    fixed, correction, ..
                } = ears[side];
                let total = correction.scaled(gain) + fixed.scaled(gain - 1.0);
                output[side] = total.scaled(model.taper * job.gain);
            }
        }
    }
}
