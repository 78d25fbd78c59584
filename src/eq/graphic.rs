//! A curve given as gains at frequencies.

/// Decibels, joined by straight lines over the logarithm of frequency, and flat beyond the ends.
#[derive(Debug, Clone)]
pub(super) struct Graphic {
    /// Hertz and decibels, by rising frequency. There is at least one.
    points: Vec<[f64; 2]>,
}

impl Graphic {
    /// The error is the cause.
    pub fn new(mut points: Vec<[f64; 2]>) -> Result<Self, &'static str> {
        if points.is_empty() {
            return Err("it has no frequencies and gains");
        } else if !points
            .iter()
            .all(|point| (0.0..=192_000.0).contains(&point[0]))
        {
            return Err("its frequencies must be from 0 to 192000 Hz");
        } else if !points
            .iter()
            .all(|point| (-120.0..=60.0).contains(&point[1]))
        {
            return Err("its gains must be from -120 to 60 dB");
        }
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Ok(Self { points })
    }

    pub fn gain_db(&self, frequency_hz: f64) -> f64 {
        let next = self.points.partition_point(|point| point[0] < frequency_hz);
        let [from_hz, from_db] = self.points[next.saturating_sub(1)];
        match self.points.get(next) {
            // 0 Hz lies infinitely far down the axis.
            Some(&[_, to_db]) if next > 0 && from_hz == 0.0 => to_db,
            Some(&[to_hz, to_db]) if next > 0 => {
                from_db + (to_db - from_db) * (frequency_hz / from_hz).log(to_hz / from_hz)
            }
            _ => from_db,
        }
    }
}
