//! A rectangular room.

pub(super) const SPEED_OF_SOUND_M_S: f64 = 343.0;

pub(super) struct Shoebox {
    /// Along x, y and z.
    pub size_m: [f64; 3],
    /// The time in which sound falls by 60 dB, in the middle of the spectrum.
    pub decay_s: f64,
    /// The direct sound over all that the room adds.
    pub direct_db: f64,
}

impl Shoebox {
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
