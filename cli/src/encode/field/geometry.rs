//! From the points that a file gives to the grid that the encoder takes.

use auricle::encode::{EncodeError, Grid};

pub(super) type Point = [f64; 3];

/// What the user says about a file's geometry.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Placement {
    pub centre_m: Point,
    pub inverts_velocity: bool,
}

/// A grid, with what the user should hear about it.
pub(super) struct Described {
    pub grid: Grid,
    pub summary: String,
    pub warnings: Vec<String>,
}

impl Placement {
    pub fn volume(self, points: &[Point]) -> Result<Described, EncodeError> {
        let grid = Grid::volume(&self.centred(points))?;
        let mut warnings = self.unused_inversion();
        if grid.is_sphere() {
            warnings.push(
                "pressure alone on a sphere misses each order at some frequencies; add the \
                 velocity, or a second layer"
                    .to_owned(),
            );
        }
        Ok(Described {
            grid,
            summary: format!("pressure at {} points", points.len()),
            warnings,
        })
    }

    /// Without normals, the surface must be a sphere.
    pub fn surface(
        self,
        points: &[Point],
        normals: Option<&[Point]>,
    ) -> Result<Described, EncodeError> {
        let points = self.centred(points);
        if normals.is_none() {
            Grid::sphere(&points)?;
        }
        let sign = if self.inverts_velocity { -1.0 } else { 1.0 };
        let normals: Vec<Point> = normals
            .unwrap_or(&points)
            .iter()
            .map(|normal| normal.map(|part| sign * part))
            .collect();
        let grid = Grid::surface(&points, &normals)?;
        let facing_in = points
            .iter()
            .zip(&normals)
            .filter(|&(&point, &normal)| dot(point, normal) < 0.0);
        let way = if 2 * facing_in.count() > points.len() {
            "inward"
        } else {
            "outward"
        };
        let shape = if grid.is_sphere() {
            "sphere"
        } else {
            "surface"
        };
        let summary = format!(
            "pressure and {way} velocity at {} points on a {shape}",
            points.len()
        );
        Ok(Described {
            grid,
            summary,
            warnings: Vec::new(),
        })
    }

    pub fn two_layers(self, inner: &[Point], outer: &[Point]) -> Result<Described, EncodeError> {
        Ok(Described {
            grid: Grid::two_layers(&self.centred(inner), &self.centred(outer))?,
            summary: format!("pressure on two layers of {} points", inner.len()),
            warnings: self.unused_inversion(),
        })
    }

    /// If each point has one partner far closer than any other: the indices of the inner layer,
    /// and then those of their partners.
    pub fn find_layers(self, points: &[Point]) -> Option<Vec<usize>> {
        let points = self.centred(points);
        let partner_of = |index: usize| {
            let mut nearest = [(f64::INFINITY, index); 2];
            for (other, &point) in points
                .iter()
                .enumerate()
                .filter(|&(other, _)| other != index)
            {
                let offset = difference(point, points[index]);
                if dot(offset, offset) < nearest[1].0 {
                    nearest[1] = (dot(offset, offset), other);
                    nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
                }
            }
            let [(gap_squared, partner), (next_squared, _)] = nearest;
            (gap_squared > 1e-12 && 9.0 * gap_squared < next_squared).then_some(partner)
        };
        let is_inner = |&(a, b): &(usize, usize)| {
            (dot(points[a], points[a]), a) < (dot(points[b], points[b]), b)
        };
        let pairs: Option<Vec<_>> = (0..points.len())
            .map(|index| Some((index, partner_of(index)?)))
            .collect();
        let (mut inner, outer): (Vec<_>, Vec<_>) = pairs?.into_iter().filter(is_inner).unzip();
        inner.extend(outer);
        (inner.len() >= 8).then_some(inner)
    }

    fn centred(self, points: &[Point]) -> Vec<Point> {
        points
            .iter()
            .map(|&point| difference(point, self.centre_m))
            .collect()
    }

    fn unused_inversion(self) -> Vec<String> {
        let warning = || "there is no velocity, so --invert-velocity does nothing".to_owned();
        self.inverts_velocity.then(warning).into_iter().collect()
    }
}

impl Described {
    pub fn announce(self, name: &str) -> Grid {
        crate::console::note(format_args!("{name}: {}", self.summary));
        for warning in self.warnings {
            crate::console::warn(format_args!("{name}: {warning}"));
        }
        self.grid
    }
}

/// Adds the command's own remedy to the library's.
pub(super) fn with_remedy(error: EncodeError, normals: &str) -> anyhow::Error {
    match error {
        EncodeError::OffCentre { .. } => anyhow::anyhow!("{error}, or give it with --centre X,Y,Z"),
        EncodeError::NotASphere => anyhow::anyhow!("{error} {normals}"),
        error => error.into(),
    }
}

fn dot(a: Point, b: Point) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn difference(a: Point, b: Point) -> Point {
    std::array::from_fn(|axis| a[axis] - b[axis])
}
