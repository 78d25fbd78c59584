//! The input stage with no ears after it.

use super::plan;
use crate::engine::{StandaloneMatrix, admit};
use crate::filters::SAMPLE_RATES_HZ;
use crate::input::{InputError, InputFormat};
use crate::sh::{MAX_CHANNELS, Order};

/// Makes ACN/N3D of loudspeakers, capsules or TBE, exactly as a [`Decoder`](crate::Decoder) does.
///
/// Its output lags by [`Input::latency_frames`](crate::Input::latency_frames).
///
/// ```
/// use auricle::{Input, InputEncoder, Order};
/// let mut encoder = InputEncoder::new(Input::Stereo, Order::new(1)?, 48_000.0)?;
/// let mut ambisonics = [[0.0]; 4];
/// encoder.process(&[[1.0], [0.0]], &mut ambisonics);
/// assert!(ambisonics[0][0] == 1.0 && ambisonics[1][0] > 0.0, "W, and to the left");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct InputEncoder {
    matrix: StandaloneMatrix,
    order: Order,
    head_locked_channel: Option<usize>,
}

impl InputEncoder {
    /// Channels of `order` that the input does not have are silent.
    pub fn new(
        format: impl Into<InputFormat>,
        order: Order,
        sample_rate_hz: f64,
    ) -> Result<Self, InputError> {
        if !SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            return Err(InputError::SampleRate(sample_rate_hz));
        }
        let format = format.into();
        let plan = plan::of(format, order, sample_rate_hz)?.ok_or(InputError::AlreadyAmbisonics)?;
        Ok(Self {
            matrix: StandaloneMatrix::new(&plan),
            order,
            head_locked_channel: format.input().head_locked_channel(),
        })
    }

    /// Sets the LFE's gain as a factor, at once; 1 by default. NaN and infinity are ignored.
    pub fn set_lfe_gain(&mut self, gain: f32) {
        if gain.is_finite() {
            self.matrix.lfe_gain = gain;
        }
    }

    /// Overwrites `output`, for as many frames as its shortest channel has.
    ///
    /// Two outputs beyond the order's get the head-locked pair: TBE's, or the LFE in both. Input
    /// is taken as by [`Decoder::process`](crate::Decoder::process).
    pub fn process(&mut self, input: &[impl AsRef<[f32]>], output: &mut [impl AsMut<[f32]>]) {
        let input: [&[f32]; MAX_CHANNELS] =
            std::array::from_fn(|channel| input.get(channel).map_or(&[][..], AsRef::as_ref));
        let lengths = output.iter_mut().map(|channel| channel.as_mut().len());
        let frames = lengths.min().unwrap_or(0);
        for start in (0..frames).step_by(StandaloneMatrix::PIECE_FRAMES) {
            let piece = start..frames.min(start + StandaloneMatrix::PIECE_FRAMES);
            self.matrix.process(&input, start, piece.len());
            for (channel, output) in output.iter_mut().enumerate() {
                let output = &mut output.as_mut()[piece.clone()];
                let side = channel.checked_sub(self.order.channels());
                match (side, self.head_locked_channel) {
                    (None, _) => self.matrix.copy_channel(channel, output),
                    (Some(2..), _) => output.fill(0.0),
                    (Some(_), None) => self.matrix.copy_lfe(output),
                    (Some(side), Some(first)) => {
                        let samples = input[first + side].get(start..).unwrap_or_default();
                        if !admit(samples, output, &mut self.matrix.rejected_samples) {
                            output.fill(0.0);
                        }
                    }
                }
            }
        }
    }

    /// How long output goes on after input ends, the latency included.
    pub fn tail_frames(&self) -> usize {
        self.matrix.tail_frames()
    }

    /// How many input samples were NaN, infinite or huge.
    pub fn rejected_samples(&self) -> u64 {
        self.matrix.rejected_samples
    }
}

impl std::fmt::Debug for InputEncoder {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("InputEncoder")
            .field("order", &self.order)
            .finish_non_exhaustive()
    }
}
