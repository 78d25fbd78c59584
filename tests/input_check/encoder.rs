//! An encoder from the textbook's formulae, which shares no code with the product.

use auricle::Normalisation::{self, Fuma, N3d};

pub type Bus = Vec<Vec<f32>>;

/// Azimuth and elevation, in degrees.
pub type Angles = (f64, f64);

fn factorial(n: usize) -> f64 {
    (1..=n).map(|factor| factor as f64).product()
}

/// The m-th derivative of Legendre's polynomial of degree n, by Rodrigues's formula.
pub fn legendre(n: usize, m: usize, x: f64) -> f64 {
    let term = |k: usize| {
        let power = n - 2 * k - m;
        (-1f64).powi(k as i32) * factorial(2 * n - 2 * k) * x.powi(power as i32)
            / (factorial(k) * factorial(n - k) * factorial(power))
    };
    (0..=(n - m) / 2).map(term).sum::<f64>() / 2f64.powi(n as i32)
}

/// The ambiX gain of one channel.
pub fn sn3d_gain(acn: usize, (azimuth_deg, elevation_deg): Angles) -> f64 {
    let n = acn.isqrt();
    let m = acn.abs_diff(n * n + n);
    let (sine, cosine) = elevation_deg.to_radians().sin_cos();
    let scale = (if m == 0 { 1.0 } else { 2.0 } * factorial(n - m) / factorial(n + m)).sqrt();
    let angle = m as f64 * azimuth_deg.to_radians();
    let around = if acn < n * n + n {
        angle.sin()
    } else {
        angle.cos()
    };
    scale * cosine.powi(m as i32) * legendre(n, m, sine) * around
}

pub fn silence(order: usize, frames: usize) -> Bus {
    vec![vec![0.0; frames]; (order + 1).pow(2)]
}

pub fn add(sum: &mut [f32], signal: &[f32], gain: f64) {
    for (sum, sample) in sum.iter_mut().zip(signal) {
        *sum += gain as f32 * sample;
    }
}

/// Adds a source to an ambiX bus.
pub fn pan(bus: &mut Bus, signal: &[f32], angles: Angles) {
    for (acn, channel) in bus.iter_mut().enumerate() {
        add(channel, signal, sn3d_gain(acn, angles));
    }
}

/// Adds a source whose place is a function of the frame. Its gains move in steps of 256 frames.
pub fn pan_along(bus: &mut Bus, signal: &[f32], path: impl Fn(usize) -> Angles) {
    for (acn, channel) in bus.iter_mut().enumerate() {
        for (step, (sums, part)) in channel.chunks_mut(256).zip(signal.chunks(256)).enumerate() {
            let [from, to] = [step, step + 1].map(|step| sn3d_gain(acn, path(256 * step)) as f32);
            for (frame, (sum, sample)) in sums.iter_mut().zip(part).enumerate() {
                *sum += sample * (from + (to - from) * frame as f32 / 256.0);
            }
        }
    }
}

pub fn scale(bus: &mut Bus, gain_of: impl Fn(usize) -> f64) {
    for (index, channel) in bus.iter_mut().enumerate() {
        let gain = gain_of(index) as f32;
        channel.iter_mut().for_each(|sample| *sample *= gain);
    }
}

/// Zotter and Frank 2012, eq. 10.
pub fn max_re(order: usize, n: usize) -> f64 {
    legendre(n, 0, (137.9 / (order as f64 + 1.51)).to_radians().cos())
}

pub fn in_phase(order: usize, n: usize) -> f64 {
    factorial(order) * factorial(order + 1) / (factorial(order + n + 1) * factorial(order - n))
}

/// Takes an ambiX bus to another convention.
pub fn convert(mut bus: Bus, normalisation: Normalisation) -> Bus {
    // W X Y Z R S T U V K L M N O P Q. All but W peak at 1 over the sphere.
    const FUMA_ACNS: [usize; 16] = [0, 3, 1, 2, 6, 7, 5, 8, 4, 12, 13, 11, 14, 10, 15, 9];
    if normalisation == N3d {
        scale(&mut bus, |acn| ((2 * acn.isqrt() + 1) as f64).sqrt());
    } else if normalisation == Fuma {
        scale(&mut bus, |acn| {
            let n = acn.isqrt();
            let cosine_term = n * n + n + acn.abs_diff(n * n + n);
            let gains = (0..=900).map(|step| sn3d_gain(cosine_term, (0.0, 0.1 * f64::from(step))));
            let peak = gains.map(f64::abs).fold(0.0, f64::max);
            if acn == 0 { 0.5f64.sqrt() } else { 1.0 / peak }
        });
        let acns = &FUMA_ACNS[..bus.len()];
        bus = Vec::from_iter(acns.iter().map(|&acn| std::mem::take(&mut bus[acn])));
    }
    bus
}

pub fn one_source(
    order: usize,
    normalisation: Normalisation,
    signal: &[f32],
    angles: Angles,
) -> Bus {
    let mut bus = silence(order, signal.len());
    pan(&mut bus, signal, angles);
    convert(bus, normalisation)
}
