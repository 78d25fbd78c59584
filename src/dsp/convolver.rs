//! A matrix of long FIR filters, for the encoders, the input stage and FIR headphone EQ.
//!
//! The same scheme as the decoder's convolver, on realfft, for any size and any number of outputs.

use super::fft::RealFft;
use super::simd::{Kernel, with_lanes};

/// Uniformly partitioned overlap-save with no latency. It is cheapest when each block is a whole
/// number of partitions. Spectra are stored as all real parts, then all imaginary parts.
pub(crate) struct MatrixConvolver {
    kernel: Kernel,
    fft: RealFft,
    partition_frames: usize,
    partitions: usize,
    /// By output, then age, then input.
    filters: Vec<f32>,
    /// The last two partitions of each input.
    windows: Vec<f32>,
    /// A ring of partitions, each with a spectrum per input.
    history: Vec<f32>,
    newest: usize,
    filled_frames: usize,
    /// Per output, what the finished partitions add to the open one.
    tail_sums: Vec<f32>,
    sum: Vec<f32>,
}

impl MatrixConvolver {
    /// `response(output, input, taps)` fills in one filter, which starts as zeros.
    pub fn new(
        inputs: usize,
        outputs: usize,
        taps: usize,
        partition_frames: usize,
        mut response: impl FnMut(usize, usize, &mut [f32]),
    ) -> Self {
        let partitions = taps.div_ceil(partition_frames).max(1);
        let spectrum_len = 2 * (partition_frames + 1);
        let mut convolver = Self {
            kernel: Kernel::fastest(),
            fft: RealFft::new(2 * partition_frames),
            partition_frames,
            partitions,
            filters: vec![0.0; outputs * partitions * inputs * spectrum_len],
            windows: vec![0.0; inputs * 2 * partition_frames],
            history: vec![0.0; partitions * inputs * spectrum_len],
            newest: 0,
            filled_frames: 0,
            tail_sums: vec![0.0; outputs * spectrum_len],
            sum: vec![0.0; spectrum_len],
        };
        let mut samples = vec![0.0; taps];
        for output in 0..outputs {
            for input in 0..inputs {
                samples.fill(0.0);
                response(output, input, &mut samples);
                convolver.set_response(output, input, &samples);
            }
        }
        convolver
    }

    /// Replaces one filter by another of its length, without allocating.
    pub fn set_response(&mut self, output: usize, input: usize, taps: &[f32]) {
        let (partition_len, spectrum_len) = (self.history.len() / self.partitions, self.sum.len());
        let scale = 1.0 / self.fft.size() as f32;
        for (age, part) in taps.chunks(self.partition_frames).enumerate() {
            let start = (output * self.partitions + age) * partition_len + input * spectrum_len;
            let spectrum = &mut self.filters[start..][..spectrum_len];
            forward(&mut self.fft, part, spectrum);
            spectrum.iter_mut().for_each(|value| *value *= scale);
        }
    }

    pub fn reset(&mut self) {
        self.windows.fill(0.0);
        self.history.fill(0.0);
        self.filled_frames = 0;
    }

    /// Overwrites `output`. Every input and output must be there, and all of one length.
    pub fn process(&mut self, input: &[impl AsRef<[f32]>], output: &mut [impl AsMut<[f32]>]) {
        let frames = output
            .first_mut()
            .map_or(0, |channel| channel.as_mut().len());
        let mut done = 0;
        while done < frames {
            let piece = done..frames.min(done + self.partition_frames - self.filled_frames);
            for (index, channel) in input.iter().enumerate() {
                self.take(index, &channel.as_ref()[piece.clone()]);
            }
            for (index, channel) in output.iter_mut().enumerate() {
                self.give(index, &mut channel.as_mut()[piece.clone()]);
            }
            self.advance(piece.len());
            done = piece.end;
        }
    }

    fn take(&mut self, input: usize, samples: &[f32]) {
        let window = &mut self.windows[input * 2 * self.partition_frames..];
        let window = &mut window[..self.partition_frames + self.filled_frames + samples.len()];
        window[self.partition_frames + self.filled_frames..].copy_from_slice(samples);
        let start = self.newest * (self.history.len() / self.partitions) + input * self.sum.len();
        forward(
            &mut self.fft,
            window,
            &mut self.history[start..][..self.sum.len()],
        );
    }

    fn give(&mut self, output: usize, samples: &mut [f32]) {
        let partition_len = self.history.len() / self.partitions;
        let add_partition = |age: usize, sum: &mut [f32]| {
            let slot = (self.newest + self.partitions - age) % self.partitions;
            let inputs = &self.history[slot * partition_len..][..partition_len];
            let filters = &self.filters[(output * self.partitions + age) * partition_len..];
            with_lanes!(self.kernel, |_| accumulate(inputs, filters, sum));
        };
        let tail_sum = &mut self.tail_sums[output * self.sum.len()..][..self.sum.len()];
        if self.filled_frames == 0 {
            tail_sum.fill(0.0);
            (1..self.partitions).for_each(|age| add_partition(age, tail_sum));
        }
        self.sum.copy_from_slice(tail_sum);
        add_partition(0, &mut self.sum);
        let signal =
            &inverse(&mut self.fft, &self.sum)[self.partition_frames + self.filled_frames..];
        samples.copy_from_slice(&signal[..samples.len()]);
    }

    fn advance(&mut self, frames: usize) {
        self.filled_frames += frames;
        if self.filled_frames == self.partition_frames {
            self.filled_frames = 0;
            self.newest = (self.newest + 1) % self.partitions;
            for window in self.windows.chunks_exact_mut(2 * self.partition_frames) {
                window.copy_within(self.partition_frames.., 0);
            }
        }
    }
}

/// Adds the product of each input's spectrum and its filter's to `sum`.
#[inline(always)]
fn accumulate(inputs: &[f32], filters: &[f32], sum: &mut [f32]) {
    let bins = sum.len() / 2;
    let (re, im) = sum.split_at_mut(bins);
    let im = &mut im[..bins];
    for (input, filter) in inputs
        .chunks_exact(2 * bins)
        .zip(filters.chunks_exact(2 * bins))
    {
        let (a, b) = (&input[..bins], &input[bins..][..bins]);
        let (c, d) = (&filter[..bins], &filter[bins..][..bins]);
        for bin in 0..bins {
            re[bin] += a[bin] * c[bin] - b[bin] * d[bin];
            im[bin] += a[bin] * d[bin] + b[bin] * c[bin];
        }
    }
}

/// The spectrum of `samples` followed by zeros, as its real and then its imaginary parts.
fn forward(fft: &mut RealFft, samples: &[f32], spectrum: &mut [f32]) {
    let (re, im) = spectrum.split_at_mut(spectrum.len() / 2);
    for ((re, im), bin) in re.iter_mut().zip(im).zip(fft.forward(samples)) {
        (*re, *im) = (bin.re, bin.im);
    }
}

fn inverse<'a>(fft: &'a mut RealFft, spectrum: &[f32]) -> &'a [f32] {
    let (re, im) = spectrum.split_at(spectrum.len() / 2);
    for ((&re, &im), bin) in re.iter().zip(im).zip(&mut fft.spectrum) {
        (bin.re, bin.im) = (re, im);
    }
    fft.inverse_unscaled()
}
