//! A complex FFT made for convolution: it leaves its bins in whatever order is cheapest.
//!
//! Decimation in frequency, radix 4. While the points of a butterfly lie in different vectors,
//! lanes never meet. That leaves one small transform inside each vector; those are done four at a
//! time, by transposing. The inverse runs the same steps backwards, so nothing is ever sorted.

use std::f64::consts::TAU;

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use super::aligned::Aligned;
use super::simd::{Kernel, Lanes, with_lanes};

/// A vector of real parts and a vector of imaginary parts.
pub(crate) type ComplexVector<S> = [<S as Simd>::f32s; 2];

/// The vectors that the last steps of a transform keep in registers.
pub(crate) type Four<S> = [ComplexVector<S>; 4];

/// A transform of 128, 256 or 512 points, for one kernel.
pub(crate) struct UnorderedFft {
    kernel: Kernel,
    points: usize,
    /// Complex vectors, in the order in which the forward transform uses them.
    twiddles: Aligned,
}

/// Calls a method with the kernel's lanes, and with the size as a constant, which unrolls its loops
/// and drops its bounds checks.
macro_rules! with_points {
    ($self:ident.$method:ident($($argument:expr),*)) => {
        match $self.points {
            128 => with_lanes!($self.kernel, |simd| $self.$method::<_, 128>(simd, $($argument),*)),
            256 => with_lanes!($self.kernel, |simd| $self.$method::<_, 256>(simd, $($argument),*)),
            _ => with_lanes!($self.kernel, |simd| $self.$method::<_, 512>(simd, $($argument),*)),
        }
    };
}

impl UnorderedFft {
    pub fn new(kernel: Kernel, points: usize) -> Self {
        assert!(matches!(points, 128 | 256 | 512));
        let width = kernel.width();
        let mut twiddles = Vec::new();
        let mut push = |size: usize, radix: usize, position_of: &dyn Fn(usize) -> usize| {
            for leg in 1..radix {
                let angle = |lane| -TAU * (leg * position_of(lane)) as f64 / size as f64;
                twiddles.extend((0..width).map(|lane| angle(lane).cos() as f32));
                twiddles.extend((0..width).map(|lane| angle(lane).sin() as f32));
            }
        };
        let mut span = points / width;
        while span > 1 {
            let radix = span.min(4);
            for vector in 0..span / radix {
                push(span * width, radix, &|lane| vector * width + lane);
            }
            span /= radix;
        }
        push(width, width / 4, &|lane| lane % 4);
        Self {
            kernel,
            points,
            twiddles: Aligned::from_slice(&twiddles),
        }
    }

    /// Transforms half as many points of `real + i imaginary`, followed by zeros, into `spectrum`.
    pub fn forward(&self, real: &[f32], imaginary: &[f32], spectrum: &mut [f32]) {
        self.begin_forward(real, imaginary, spectrum);
        with_lanes!(self.kernel, |simd| {
            let finish = self.finisher(simd);
            for four in cast_slice_mut(&mut spectrum[..2 * self.points]) {
                *four = finish(*four);
            }
        });
    }

    /// All of [`forward`](Self::forward) but what the [`finisher`](Self::finisher) does.
    #[inline(never)]
    pub fn begin_forward(&self, real: &[f32], imaginary: &[f32], spectrum: &mut [f32]) {
        with_points!(self.forward_of(real, imaginary, spectrum))
    }

    /// The last steps, to be taken on each four vectors. A caller that uses the bins at once saves
    /// storing them, and its waits for memory overlap with this arithmetic.
    #[inline(always)]
    pub fn finisher<S: Lanes>(&self, simd: S) -> impl Fn(Four<S>) -> Four<S> {
        let (between, within) = self.last_twiddles::<S>(self.points / S::F32_LANES);
        #[inline(always)]
        move |mut legs| {
            match between.len() {
                1 => step::<S, false>(simd, &mut legs, between, 2),
                _ => step::<S, false>(simd, &mut legs, between, 4),
            }
            within_vectors::<S, false>(simd, legs, within)
        }
    }

    /// For the step between four vectors, and for those within each.
    #[inline(always)]
    fn last_twiddles<S: Simd>(&self, vectors: usize) -> (&[ComplexVector<S>], &[ComplexVector<S>]) {
        let span = 4 >> (vectors.ilog2() % 2);
        let twiddles: &[ComplexVector<S>] = cast_slice(&self.twiddles);
        let (between, within) = twiddles[vectors - span..].split_at(span - 1);
        (between, &within[..(S::F32_LANES / 4).saturating_sub(1)])
    }

    /// The factor, 1 or -1, by which a delay of half the points scales each number of a spectrum.
    pub fn half_delay(&self) -> Vec<f32> {
        let (silence, mut quarter) = (vec![0.0; self.points / 2], vec![0.0; 2 * self.points]);
        let mut impulse = silence.clone();
        impulse[self.points / 4] = 1.0;
        self.forward(&impulse, &silence, &mut quarter);
        // Each bin of a quarter's delay is a power of i, whose square is 1 where it is real.
        let width = self.kernel.width();
        let reals = quarter
            .chunks(2 * width)
            .flat_map(|vector| [&vector[..width]; 2]);
        reals
            .flatten()
            .map(|re| (re.abs() - 0.5).signum())
            .collect()
    }

    /// Undoes [`forward`](Self::forward) in place, times the number of points. The samples come
    /// out in order, as [`ComplexVector`] vectors.
    #[inline(never)]
    pub fn inverse(&self, spectrum: &mut [f32]) {
        with_points!(self.inverse_of(spectrum))
    }

    #[inline(always)]
    fn forward_of<S: Lanes, const POINTS: usize>(
        &self,
        simd: S,
        real: &[f32],
        imaginary: &[f32],
        spectrum: &mut [f32],
    ) {
        let data: &mut [ComplexVector<S>] = cast_slice_mut(&mut spectrum[..2 * POINTS]);
        let twiddles: &[ComplexVector<S>] = cast_slice(&self.twiddles);
        let (vectors, quarter) = (data.len(), data.len() / 4);
        let real: &[S::f32s] = cast_slice(&real[..POINTS / 2]);
        let imaginary: &[S::f32s] = cast_slice(&imaginary[..POINTS / 2]);
        let first = &twiddles[..3 * quarter];
        for at in 0..quarter {
            // A butterfly whose last two legs are zero.
            let (a, b) = (
                [real[at], imaginary[at]],
                [real[at + quarter], imaginary[at + quarter]],
            );
            let [sum, difference] = sum_and_difference(simd, a, b);
            let [minus_i, plus_i] = with_i_times(simd, a, b);
            data[at] = sum;
            data[at + quarter] = twiddled::<S, false>(simd, minus_i, first[3 * at]);
            data[at + 2 * quarter] = twiddled::<S, false>(simd, difference, first[3 * at + 1]);
            data[at + 3 * quarter] = twiddled::<S, false>(simd, plus_i, first[3 * at + 2]);
        }
        // Written out, so that each span is a constant. The widest case is 512 scalars.
        pass::<S, false>(simd, data, twiddles, vectors >> 2);
        pass::<S, false>(simd, data, twiddles, vectors >> 4);
        pass::<S, false>(simd, data, twiddles, vectors >> 6);
    }

    #[inline(always)]
    fn inverse_of<S: Lanes, const POINTS: usize>(&self, simd: S, spectrum: &mut [f32]) {
        let data: &mut [ComplexVector<S>] = cast_slice_mut(&mut spectrum[..2 * POINTS]);
        let twiddles: &[ComplexVector<S>] = cast_slice(&self.twiddles);
        let vectors = data.len();
        let (between, within) = self.last_twiddles::<S>(vectors);
        for four in data.as_chunks_mut::<4>().0 {
            let mut legs = within_vectors::<S, true>(simd, *four, within);
            step::<S, true>(simd, &mut legs, between, between.len() + 1);
            *four = legs;
        }
        pass::<S, true>(simd, data, twiddles, vectors >> 6);
        pass::<S, true>(simd, data, twiddles, vectors >> 4);
        pass::<S, true>(simd, data, twiddles, vectors >> 2);
        pass::<S, true>(simd, data, twiddles, vectors);
    }
}

/// One step of every transform that is `span` vectors long, if that is more than four.
#[inline(always)]
fn pass<S: Simd, const INVERSE: bool>(
    simd: S,
    data: &mut [ComplexVector<S>],
    twiddles: &[ComplexVector<S>],
    span: usize,
) {
    if span > 4 {
        step::<S, INVERSE>(simd, data, &twiddles[data.len() - span..], span);
    }
}

/// Each step takes three quarters of its span from the table, so its twiddles start `span` before
/// the number of vectors.
#[inline(always)]
fn step<S: Simd, const INVERSE: bool>(
    simd: S,
    data: &mut [ComplexVector<S>],
    twiddles: &[ComplexVector<S>],
    span: usize,
) {
    let twiddles = &twiddles[..span - span.div_ceil(4)];
    let quarter = span / 4;
    for block in data.chunks_exact_mut(span) {
        if span == 2 {
            [block[0], block[1]] = radix_2::<S, INVERSE>(simd, block[0], block[1], twiddles[0]);
        }
        for at in 0..quarter {
            let legs = [
                block[at],
                block[at + quarter],
                block[at + 2 * quarter],
                block[at + 3 * quarter],
            ];
            let legs = radix_4::<S, INVERSE>(simd, legs, &twiddles[3 * at..]);
            for leg in 0..4 {
                block[at + leg * quarter] = legs[leg];
            }
        }
    }
}

/// The transforms that lie inside single vectors: first between quads, then within them.
#[inline(always)]
fn within_vectors<S: Lanes, const INVERSE: bool>(
    simd: S,
    mut legs: [ComplexVector<S>; 4],
    twiddles: &[ComplexVector<S>],
) -> [ComplexVector<S>; 4] {
    if S::F32_LANES == 1 {
        return legs;
    }
    if INVERSE {
        legs = transposed::<S, false>(simd, butterfly::<S, true>(simd, legs));
    } else {
        legs = transposed::<S, true>(simd, legs);
    }
    if S::F32_LANES == 16 {
        legs = radix_4::<S, INVERSE>(simd, legs, twiddles);
    } else if S::F32_LANES == 8 {
        [legs[0], legs[1]] = radix_2::<S, INVERSE>(simd, legs[0], legs[1], twiddles[0]);
        [legs[2], legs[3]] = radix_2::<S, INVERSE>(simd, legs[2], legs[3], twiddles[0]);
    }
    if INVERSE {
        transposed::<S, true>(simd, legs)
    } else {
        butterfly::<S, false>(simd, transposed::<S, false>(simd, legs))
    }
}

#[inline(always)]
fn transposed<S: Lanes, const WHOLE_QUADS: bool>(
    simd: S,
    [a, b, c, d]: [ComplexVector<S>; 4],
) -> [ComplexVector<S>; 4] {
    let (re, im) = ([a[0], b[0], c[0], d[0]], [a[1], b[1], c[1], d[1]]);
    let (re, im) = if WHOLE_QUADS {
        (simd.transpose_quads(re), simd.transpose_quads(im))
    } else {
        (
            simd.transpose_within_quads(re),
            simd.transpose_within_quads(im),
        )
    };
    [
        [re[0], im[0]],
        [re[1], im[1]],
        [re[2], im[2]],
        [re[3], im[3]],
    ]
}

#[inline(always)]
fn radix_2<S: Simd, const INVERSE: bool>(
    simd: S,
    a: ComplexVector<S>,
    b: ComplexVector<S>,
    twiddle: ComplexVector<S>,
) -> [ComplexVector<S>; 2] {
    if INVERSE {
        sum_and_difference(simd, a, twiddled::<S, true>(simd, b, twiddle))
    } else {
        let [sum, difference] = sum_and_difference(simd, a, b);
        [sum, twiddled::<S, false>(simd, difference, twiddle)]
    }
}

#[inline(always)]
fn radix_4<S: Simd, const INVERSE: bool>(
    simd: S,
    legs: [ComplexVector<S>; 4],
    twiddles: &[ComplexVector<S>],
) -> [ComplexVector<S>; 4] {
    let [a, b, c, d] = if INVERSE {
        legs
    } else {
        butterfly::<S, false>(simd, legs)
    };
    let legs = [
        a,
        twiddled::<S, INVERSE>(simd, b, twiddles[0]),
        twiddled::<S, INVERSE>(simd, c, twiddles[1]),
        twiddled::<S, INVERSE>(simd, d, twiddles[2]),
    ];
    if INVERSE {
        butterfly::<S, true>(simd, legs)
    } else {
        legs
    }
}

/// The four-point transform.
#[inline(always)]
fn butterfly<S: Simd, const INVERSE: bool>(
    simd: S,
    [a, b, c, d]: [ComplexVector<S>; 4],
) -> [ComplexVector<S>; 4] {
    let [even_sum, even] = sum_and_difference(simd, a, c);
    let [odd_sum, odd] = sum_and_difference(simd, b, d);
    let [first, third] = sum_and_difference(simd, even_sum, odd_sum);
    let [minus_i, plus_i] = with_i_times(simd, even, odd);
    if INVERSE {
        [first, plus_i, third, minus_i]
    } else {
        [first, minus_i, third, plus_i]
    }
}

/// a - ib and a + ib.
#[inline(always)]
fn with_i_times<S: Simd>(
    simd: S,
    a: ComplexVector<S>,
    b: ComplexVector<S>,
) -> [ComplexVector<S>; 2] {
    [
        [simd.add_f32s(a[0], b[1]), simd.sub_f32s(a[1], b[0])],
        [simd.sub_f32s(a[0], b[1]), simd.add_f32s(a[1], b[0])],
    ]
}

#[inline(always)]
fn sum_and_difference<S: Simd>(
    simd: S,
    a: ComplexVector<S>,
    b: ComplexVector<S>,
) -> [ComplexVector<S>; 2] {
    [
        [simd.add_f32s(a[0], b[0]), simd.add_f32s(a[1], b[1])],
        [simd.sub_f32s(a[0], b[0]), simd.sub_f32s(a[1], b[1])],
    ]
}

/// Multiplies by a twiddle, or by its conjugate.
#[inline(always)]
fn twiddled<S: Simd, const CONJUGATE: bool>(
    simd: S,
    [re, im]: ComplexVector<S>,
    [cos, sin]: ComplexVector<S>,
) -> ComplexVector<S> {
    let (re_cos, im_cos) = (simd.mul_f32s(re, cos), simd.mul_f32s(im, cos));
    if CONJUGATE {
        [
            simd.mul_add_e_f32s(im, sin, re_cos),
            simd.negate_mul_add_e_f32s(re, sin, im_cos),
        ]
    } else {
        [
            simd.negate_mul_add_e_f32s(im, sin, re_cos),
            simd.mul_add_e_f32s(re, sin, im_cos),
        ]
    }
}

#[cfg(test)]
mod tests {
    use realfft::RealFftPlanner;
    use realfft::num_complex::Complex64;

    use super::*;
    use crate::dsp::noise;

    fn unpacked(kernel: Kernel, vectors: &[f32]) -> Vec<Complex64> {
        let pairs = vectors
            .chunks(2 * kernel.width())
            .map(|pair| pair.split_at(kernel.width()));
        pairs
            .flat_map(|(re, im)| re.iter().zip(im))
            .map(|(&re, &im)| Complex64::new(re.into(), im.into()))
            .collect()
    }

    fn forward(kernel: Kernel, real: &[f32], imaginary: &[f32]) -> Vec<f32> {
        let mut spectrum = vec![0.0; 2 * real.len()];
        UnorderedFft::new(kernel, real.len()).forward(real, imaginary, &mut spectrum);
        spectrum
    }

    fn by_realfft(signal: &[f32]) -> Vec<Complex64> {
        let plan = RealFftPlanner::new().plan_fft_forward(signal.len());
        let mut bins = plan.make_output_vec();
        let mut signal: Vec<f64> = signal.iter().map(|&sample| sample.into()).collect();
        plan.process(&mut signal, &mut bins).unwrap();
        let mirrored: Vec<_> = bins[1..bins.len() - 1]
            .iter()
            .rev()
            .map(Complex64::conj)
            .collect();
        [bins, mirrored].concat()
    }

    #[test]
    fn every_kernel_gives_realffts_bins_and_inverts_them() {
        for kernel in Kernel::available() {
            for points in [128, 256, 512] {
                // The phase of a one-sample delay tells which bin each place holds.
                let mut delay = vec![0.0; points];
                delay[1] = 1.0;
                let bins: Vec<usize> =
                    unpacked(kernel, &forward(kernel, &delay, &vec![0.0; points]))
                        .iter()
                        .map(|value| {
                            ((1.0 - value.arg() / TAU) * points as f64).round() as usize % points
                        })
                        .collect();
                assert!(
                    (0..points).all(|bin| bins.contains(&bin)),
                    "{kernel:?} {points}"
                );

                let padded = |seed| [noise(seed, points / 2), vec![0.0; points / 2]].concat();
                let (real, imaginary) = (padded(1), padded(2));
                let mut spectrum = forward(kernel, &real, &imaginary);
                let expected = (by_realfft(&real), by_realfft(&imaginary));
                for (value, bin) in unpacked(kernel, &spectrum).iter().zip(bins) {
                    let error = value - (expected.0[bin] + Complex64::I * expected.1[bin]);
                    assert!(
                        error.norm() < 2e-5,
                        "{kernel:?} {points} bin {bin}: {error}"
                    );
                }

                let transform = UnorderedFft::new(kernel, points);
                transform.inverse(&mut spectrum);
                for (at, value) in unpacked(kernel, &spectrum).iter().enumerate() {
                    let original = Complex64::new(real[at].into(), imaginary[at].into());
                    assert!(
                        (value / points as f64 - original).norm() < 1e-6,
                        "{kernel:?} {points}"
                    );
                }
            }
        }
    }
}
