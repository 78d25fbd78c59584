//! Second-order recursive filters.

/// A recursive filter's tail ends when its slowest pole has fallen by 140 dB.
const TAIL_FLOOR: f64 = 1e-7;
const LONGEST_TAIL_FRAMES: usize = 1 << 20;

pub(crate) struct Biquad {
    coefficients: [f64; 5],
    pub state: [f64; 2],
}

impl Biquad {
    /// From b0, b1, b2, a1 and a2, with a0 = 1.
    pub fn new(coefficients: [f64; 5]) -> Self {
        Self {
            coefficients,
            state: [0.0; 2],
        }
    }

    /// Transposed direct form II.
    #[inline]
    pub fn tick(&mut self, input: f64) -> f64 {
        let [b0, b1, b2, a1, a2] = self.coefficients;
        let output = b0 * input + self.state[0];
        self.state = [
            b1 * input + self.state[1] - a1 * output,
            b2 * input - a2 * output,
        ];
        output
    }

    pub fn tail_frames(&self) -> usize {
        let [.., a1, a2] = self.coefficients;
        let discriminant = a1 * a1 - 4.0 * a2;
        let radius = if discriminant < 0.0 {
            a2.sqrt()
        } else {
            (a1.abs() + discriminant.sqrt()) / 2.0
        };
        ((TAIL_FLOOR.ln() / radius.ln()).abs() as usize).min(LONGEST_TAIL_FRAMES) + 2
    }
}
