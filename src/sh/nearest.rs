//! Finding the nearest of many directions.

use super::Direction;

/// Directions sorted by height. None is nearer than its difference in elevation, so a search
/// spreads up and down from its own height and soon stops.
pub(crate) struct Nearest(Vec<Entry>);

struct Entry {
    direction: Direction,
    height: f64,
    /// The cosine of the elevation.
    radius: f64,
    index: usize,
}

impl Entry {
    fn new((index, direction): (usize, Direction)) -> Self {
        let [x, y, height] = direction.to_vector();
        Self {
            direction,
            height,
            radius: (x * x + y * y).sqrt(),
            index,
        }
    }
}

impl Nearest {
    pub fn new(directions: &[Direction]) -> Self {
        let indexed = directions.iter().copied().enumerate();
        let mut entries: Vec<_> = indexed.map(Entry::new).collect();
        entries.sort_by(|a, b| a.height.total_cmp(&b.height));
        Self(entries)
    }

    /// The index of the nearest direction, and the cosine of the angle to it.
    pub fn to(&self, direction: Direction) -> (usize, f64) {
        let probe = Entry::new((0, direction));
        let split = self.0.partition_point(|entry| entry.height < probe.height);
        let (mut below, mut above) = (self.0[..split].iter().rev(), self.0[split..].iter());
        let mut best = (0, f64::NEG_INFINITY);
        let mut visit = |entry: Option<&Entry>| {
            entry.is_some_and(|entry| {
                let cosine = entry.direction.dot(direction);
                if cosine > best.1 {
                    best = (entry.index, cosine);
                }
                entry.height * probe.height + entry.radius * probe.radius >= best.1 - 1e-12
            })
        };
        while visit(below.next()) | visit(above.next()) {}
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sh::even_grid;

    #[test]
    fn it_agrees_with_trying_every_direction_even_in_a_hole() {
        let directions = &even_grid(400)[..270];
        let nearest = Nearest::new(directions);
        for probe in even_grid(333) {
            let cosines = directions.iter().map(|direction| direction.dot(probe));
            let (index, cosine) = nearest.to(probe);
            assert_eq!(cosine, cosines.fold(-1.0, f64::max));
            assert_eq!(cosine, directions[index].dot(probe));
        }
    }
}
