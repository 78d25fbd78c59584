//! Plain sums over the channels, for what the input check does not listen to: the first pair alone,
//! the LFE, and capsules of unequal levels.

use std::f64::consts::TAU;

/// No layout of loudspeakers has more.
const CHANNELS: usize = 16;
/// A channel so far under the loudest is silent.
const SILENT_FRACTION: f64 = 1e-4;
/// Less sound than this is evidence of nothing.
const SHORTEST_S: f64 = 0.02;
/// The mean frequency of an LFE is under this, and that of a mix is over twice as high.
const BASS_HZ: f64 = 200.0;
/// Below this, a tetrahedron's capsules are all but coincident.
const COINCIDENT_HZ: f64 = 700.0;

#[derive(Debug, Clone, Default)]
pub(super) struct Signs {
    sample_rate_hz: f64,
    frames: usize,
    energy: [f64; CHANNELS],
    /// Of the differences between neighbouring samples.
    difference_energy: [f64; CHANNELS],
    /// Of channel 1 with each of the next three.
    with_first: [f64; 3],
    /// The first four channels after a low-pass: their state, their energy, and that of their sum.
    bass: [f64; 4],
    bass_energy: f64,
    bass_sum_energy: f64,
}

impl Signs {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            ..Self::default()
        }
    }

    /// A block that holds NaN or infinity is passed over.
    pub fn hear(&mut self, planes: &[Vec<f32>]) {
        let mut next = self.clone();
        next.frames += planes[0].len();
        for (channel, plane) in planes.iter().take(CHANNELS).enumerate() {
            let differences = plane.windows(2).map(|pair| (pair[1] - pair[0]).powi(2));
            next.energy[channel] += dot(plane, plane);
            next.difference_energy[channel] += f64::from(differences.sum::<f32>());
        }
        if let [first, second, third, fourth, ..] = planes {
            let others = [second, third, fourth];
            for (sum, other) in next.with_first.iter_mut().zip(others) {
                *sum += dot(first, other);
            }
            let step = 1.0 - (-TAU * COINCIDENT_HZ / self.sample_rate_hz).exp();
            for frame in 0..first.len() {
                for (state, plane) in next.bass.iter_mut().zip(planes) {
                    // The offset keeps silence from decaying into subnormals.
                    *state += step * (f64::from(plane[frame]) - *state + 1e-30);
                    next.bass_energy += *state * *state;
                }
                next.bass_sum_energy += next.bass.iter().sum::<f64>().powi(2);
            }
        }
        if next
            .energy
            .iter()
            .chain(&next.difference_energy)
            .all(|sum| sum.is_finite())
        {
            *self = next;
        }
    }

    pub fn have_sound(&self) -> bool {
        self.frames as f64 >= SHORTEST_S * self.sample_rate_hz
            && self.loudest() > 1e-8 * self.frames as f64
    }

    pub fn is_silent(&self, channel: usize) -> bool {
        self.energy[channel] <= SILENT_FRACTION * self.loudest()
    }

    /// Whether a channel has sound, all of it bass, in a mix that has more than bass.
    pub fn is_like_lfe(&self, channel: usize) -> bool {
        let mean_hz = |channel: usize| {
            (self.difference_energy[channel] / self.energy[channel]).sqrt() * self.sample_rate_hz
                / TAU
        };
        let mut sounding = (0..CHANNELS).filter(|&channel| !self.is_silent(channel));
        !self.is_silent(channel)
            && mean_hz(channel) < BASS_HZ
            && sounding.any(|other| mean_hz(other) > 2.0 * BASS_HZ)
    }

    /// The power of channels 2 to 4 over that of the first: 1 in SN3D, 2 in FuMa and 3 in N3D.
    pub fn first_ratio(&self) -> f64 {
        self.energy[1..4].iter().sum::<f64>() / self.energy[0]
    }

    /// That ratio, if the first four channels are one plane wave in one of the three.
    pub fn plane_wave_ratio(&self) -> Option<usize> {
        let ratio = self.first_ratio();
        let coherent = self
            .with_first
            .iter()
            .map(|sum| (sum / self.energy[0]).powi(2));
        let is_coherent = coherent.sum::<f64>() > 0.95 * ratio;
        (1..=3).find(|&ideal| is_coherent && (ratio / ideal as f64 - 1.0).abs() < 0.1)
    }

    /// Whether channel 2 stands out and channel 4 does not: FuMa's X and Z, or ACN from one side.
    pub fn have_fumas_shape(&self) -> bool {
        let [_, second, third, fourth, ..] = self.energy;
        second > third && second > 1.4 * fourth && third > 0.9 * fourth && self.first_ratio() > 0.9
    }

    /// The first ratio of the SN3D that the channels would give as a tetrahedron's cardioids: 1 if
    /// that is what they are. W is half their sum, and the dipoles hold thrice the rest of their power.
    pub fn ratio_as_capsules(&self) -> f64 {
        3.0 * (4.0 * self.bass_energy / self.bass_sum_energy - 1.0)
    }

    fn loudest(&self) -> f64 {
        self.energy.iter().copied().fold(0.0, f64::max)
    }
}

fn dot(a: &[f32], b: &[f32]) -> f64 {
    f64::from(a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>())
}
