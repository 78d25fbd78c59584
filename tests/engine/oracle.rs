//! The textbook formulas, written out the slow way. Nothing here calls the library.

pub type Vector = [f64; 3];

fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}

/// The associated Legendre function with the Condon-Shortley sign, from Rodrigues's formula
/// (Ahrens 2022, eq. 5 and 6): differentiate (mu² - 1)^n term by term, n + m times.
fn legendre(n: usize, m: usize, mu: f64) -> f64 {
    let terms = (0..=n).filter(|k| 2 * k >= n + m).map(|k| {
        let binomial = factorial(n) / (factorial(k) * factorial(n - k));
        let power = 2 * k - n - m;
        (-1f64).powi((n - k) as i32) * binomial * factorial(2 * k) / factorial(power)
            * mu.powi(power as i32)
    });
    (-1f64).powi(m as i32) * (1.0 - mu * mu).max(0.0).powf(m as f64 / 2.0) * terms.sum::<f64>()
        / (2f64.powi(n as i32) * factorial(n))
}

/// n and m, in ACN order.
pub fn channels(order: usize) -> impl Iterator<Item = (usize, i32)> {
    (0..=order).flat_map(|n| (-(n as i32)..=n as i32).map(move |m| (n, m)))
}

/// Ahrens 2022, eq. 29, times sqrt(4π).
pub fn n3d(order: usize, [x, y, z]: Vector) -> Vec<f64> {
    let azimuth = y.atan2(x);
    let harmonic = |(n, m): (usize, i32)| {
        let size = m.unsigned_abs() as usize;
        let around = match m {
            0 => 1.0,
            1.. => 2f64.sqrt() * (size as f64 * azimuth).cos(),
            _ => 2f64.sqrt() * (size as f64 * azimuth).sin(),
        };
        let scale = ((2 * n + 1) as f64 * factorial(n - size) / factorial(n + size)).sqrt();
        (-1f64).powi(m) * scale * legendre(n, size, z) * around
    };
    channels(order).map(harmonic).collect()
}

pub fn sn3d(order: usize, towards: Vector) -> Vec<f64> {
    let gains = n3d(order, towards).into_iter().zip(channels(order));
    gains
        .map(|(gain, (n, _))| gain / ((2 * n + 1) as f64).sqrt())
        .collect()
}

/// Malham's panning equations: W X Y Z R S T U V K L M N O P Q.
pub fn fuma(azimuth_deg: f64, elevation_deg: f64) -> Vec<f64> {
    let (a, (sin, cos)) = (
        azimuth_deg.to_radians(),
        elevation_deg.to_radians().sin_cos(),
    );
    let mut gains = vec![
        0.5f64.sqrt(),
        a.cos() * cos,
        a.sin() * cos,
        sin,
        1.5 * sin * sin - 0.5,
    ];
    let pair = |m: f64, gain: f64| [(m * a).cos() * gain, (m * a).sin() * gain];
    gains.extend(pair(1.0, 2.0 * sin * cos));
    gains.extend(pair(2.0, cos * cos));
    gains.push(sin * (5.0 * sin * sin - 3.0) / 2.0);
    gains.extend(pair(
        1.0,
        (135.0f64 / 256.0).sqrt() * cos * (5.0 * sin * sin - 1.0),
    ));
    gains.extend(pair(2.0, (27.0f64 / 4.0).sqrt() * sin * cos * cos));
    gains.extend(pair(3.0, cos.powi(3)));
    gains
}

pub fn vector(azimuth_deg: f64, elevation_deg: f64) -> Vector {
    let (azimuth, elevation) = (azimuth_deg.to_radians(), elevation_deg.to_radians());
    [
        azimuth.cos() * elevation.cos(),
        azimuth.sin() * elevation.cos(),
        elevation.sin(),
    ]
}

/// Where `source` is heard: the transpose of Rz(yaw) Ry(-pitch) Rx(roll), one plane at a time.
pub fn heard(mut source: Vector, [yaw, pitch, roll]: [f64; 3]) -> Vector {
    for (from, to, angle_deg) in [(0, 1, -yaw), (2, 0, pitch), (1, 2, -roll)] {
        let (sin, cos) = f64::to_radians(angle_deg).sin_cos();
        (source[from], source[to]) = (
            cos * source[from] - sin * source[to],
            sin * source[from] + cos * source[to],
        );
    }
    source
}
