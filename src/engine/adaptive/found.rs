//! The waves of all bands, gathered into the few directions that a display can show.

use super::finder::Analysis;
use crate::filters::Framing;
use crate::sh::Direction;

pub(in crate::engine) const MOST_FOUND_DIRECTIONS: usize = 8;

const MEMORY_SECONDS: f64 = 0.1;
/// Waves within 20 degrees count as one source.
const SAME_SOURCE_COSINE: f32 = 0.94;
/// A wave with less of its band than this is as likely to be chance.
const LEAST_FRACTION: f32 = 0.2;
/// A direction with less of the whole than this is not shown.
const LEAST_STRENGTH: f32 = 0.04;

#[derive(Clone, Copy, Default)]
struct Source {
    direction: [f32; 3],
    loudness: f32,
}

pub(super) struct Found {
    sources: [Source; MOST_FOUND_DIRECTIONS],
    total_loudness: f32,
    /// What is left after a hop.
    memory: f32,
}

impl Found {
    pub fn new(framing: Framing) -> Self {
        Self {
            sources: Default::default(),
            total_loudness: 0.0,
            memory: framing.memory(MEMORY_SECONDS),
        }
    }

    pub fn forget(&mut self) {
        (self.sources, self.total_loudness) = Default::default();
    }

    /// Takes in the first `waves` of each band, once in each hop.
    #[inline(always)]
    pub fn update(&mut self, groups: &[Analysis], waves: usize) {
        self.total_loudness *= self.memory;
        for source in &mut self.sources {
            source.loudness *= self.memory;
            if source.loudness < 1e-6 * self.total_loudness {
                *source = Source::default();
            }
        }
        for group in groups {
            for (lane, loudness) in group.power.sqrt().0.into_iter().enumerate() {
                self.total_loudness += loudness;
                for wave in &group.waves[..waves] {
                    let ([x, y, z], fraction) = (&wave.direction, wave.fraction.0[lane]);
                    if fraction > LEAST_FRACTION {
                        self.add([x.0[lane], y.0[lane], z.0[lane]], fraction * loudness);
                    }
                }
            }
        }
    }

    /// Joins a source that is near, or takes the place of the quietest.
    fn add(&mut self, direction: [f32; 3], loudness: f32) {
        let is_near = |it: &&mut Source| dot(it.direction, direction) > SAME_SOURCE_COSINE;
        if let Some(source) = self.sources.iter_mut().find(is_near) {
            let sum = [0, 1, 2]
                .map(|axis| source.direction[axis] + direction[axis] * loudness / source.loudness);
            let scale = dot(sum, sum).sqrt().recip();
            source.direction = sum.map(|part| scale * part);
            source.loudness += loudness;
        } else if let Some(quietest) =
            (self.sources.iter_mut()).min_by(|a, b| a.loudness.total_cmp(&b.loudness))
        {
            *quietest = Source {
                direction,
                loudness,
            };
        }
    }

    pub fn directions(&self) -> impl Iterator<Item = (Direction, f32)> {
        self.sources.iter().filter_map(|source| {
            let strength = source.loudness / self.total_loudness;
            let direction = Direction::from_vector(source.direction.map(f64::from))?;
            (strength > LEAST_STRENGTH).then_some((direction, strength.min(1.0)))
        })
    }
}

fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
