//! A rectangular room.

pub(crate) const SPEED_OF_SOUND_M_S: f64 = 343.0;

pub(crate) struct Shoebox {
    /// Along x, y and z.
    pub size_m: [f64; 3],
    /// The time in which sound falls by 60 dB, in the middle of the spectrum.
    pub decay_s: f64,
    /// The direct sound over all that the room adds.
    pub direct_db: f64,
    /// The early reflections' part of the room's energy.
    pub early_fraction: f64,
}

impl Shoebox {
    /// The room as statistical acoustics has it, for a source at 1 m: its sound equals the direct
    /// one at the critical distance, 0.057 √(V / T), and its energy comes as it decays.
    pub fn diffuse(size_m: [f64; 3], decay_s: f64) -> Self {
        let critical_m = 0.057 * (size_m.iter().product::<f64>() / decay_s).sqrt();
        let mut room = Self {
            size_m,
            decay_s,
            direct_db: 20.0 * critical_m.log10(),
            early_fraction: 0.0,
        };
        // With more in its few reflections, a large dry room would be a flutter of echoes.
        room.early_fraction = (1.0 - room.decay(2.0 * room.mean_free_time_s()).powi(2)).min(0.5);
        room
    }

    /// From the rear right corner of the floor. On the centre line, a source ahead would have the
    /// same reflections in both ears, and those do not take it out of the head (Catic et al. 2015).
    pub fn listener_m(&self) -> [f64; 3] {
        let [length, width, height] = self.size_m;
        [0.54 * length, 0.47 * width, (0.3 * height).max(1.25)]
    }

    /// What is left of a wave's amplitude after so long, walls and air together.
    pub fn decay(&self, seconds: f64) -> f64 {
        10f64.powf(-3.0 * seconds / self.decay_s)
    }

    /// The mean time between reflections: 4V / cS.
    pub fn mean_free_time_s(&self) -> f64 {
        let [x, y, z] = self.size_m;
        2.0 * x * y * z / (x * y + y * z + z * x) / SPEED_OF_SOUND_M_S
    }
}
