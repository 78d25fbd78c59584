//! Where each source is, as the listener faces.

use std::f64::consts::{PI, TAU};

use super::container::{Container, Variable};
use super::layout::Layout;
use crate::hrtf::error::SofaProblem;
use crate::hrtf::responses::Position;
use crate::hrtf::warning::HrtfWarning;
use crate::sh::Direction;

type Vector = [f64; 3];

const ORIGIN: Vector = [0.0; 3];
const FRONT: Vector = [1.0, 0.0, 0.0];
const UP: Vector = [0.0, 0.0, 1.0];

/// A position for each row, or `None` where the file's makes no sense.
pub(super) fn positions(
    file: &Container,
    layout: &Layout,
    warnings: &mut Vec<HrtfWarning>,
) -> Result<Vec<Option<Position>>, SofaProblem> {
    let (measurements, emitters) = (layout.measurements(), layout.emitters());
    let variable = file.required("SourcePosition")?;
    let sources = triples(&variable, measurements)?;
    let (system, inferred) = System::of_sources(&variable, &sources);
    if inferred {
        warnings.push(HrtfWarning::CoordinatesInferred);
    }
    let offsets = emitter_offsets(file, layout)?;
    let mut listeners = listener_positions(file, measurements);
    if surround_the_origin_instead(&sources, system, &listeners) {
        warnings.push(HrtfWarning::ListenerPositionIgnored);
        listeners.fill(ORIGIN);
    }
    // Some rigs turn the head, and not the source.
    let frames = frames(file, ["ListenerView", "ListenerUp"], measurements);

    let position = |row: usize| {
        let (source, listener) = (sources[row / emitters], listeners[row / emitters]);
        let shift = subtract(offsets[row], listener);
        let angles_alone = system.lacks_distance(source) && shift == ORIGIN;
        let source = system.to_cartesian(match angles_alone {
            true => [source[0], source[1], 1.0],
            false => source,
        });
        let relative = [0, 1, 2].map(|part| source[part] + shift[part]);
        let direction = frames[row / emitters].map(|axis| dot(axis, relative));
        Some(Position {
            direction: Direction::from_vector(direction)?,
            distance_m: (!angles_alone).then(|| length(relative)),
        })
    };
    let positions: Vec<_> = (0..layout.rows()).map(position).collect();
    check_several_directions(file, &positions)?;
    Ok(positions)
}

fn check_several_directions(
    file: &Container,
    positions: &[Option<Position>],
) -> Result<(), SofaProblem> {
    let mut directions = positions.iter().flatten().map(|place| place.direction);
    let first = directions.next();
    if first.is_some_and(|first| directions.any(|other| other.angle_to_deg(first) > 0.1)) {
        return Ok(());
    }
    let cause = if file.text("SOFAConventions").contains("Headphone") {
        "it holds headphone responses, which have no directions"
    } else if first.is_some() {
        "all its measurements are from one direction, as headphone responses are"
    } else {
        "SourcePosition gives no direction for any measurement"
    };
    Err(SofaProblem::NotAHead(cause.into()))
}

/// How three numbers give a place.
#[derive(Clone, Copy, PartialEq)]
enum System {
    Cartesian { metres: f64 },
    Spherical { degrees: f64, metres: f64 },
}

impl System {
    /// What the labels say. `Type` outranks `Units`.
    fn labelled(variable: &Variable) -> Option<Self> {
        let [kind, units] = ["Type", "Units"].map(|name| variable.text(name).to_lowercase());
        let metres = metres_per_unit(&units);
        let angular = units.contains("deg") || units.contains("rad") || units.contains('°');
        if kind.starts_with("cart") || (kind.is_empty() && !units.is_empty() && !angular) {
            return Some(Self::Cartesian { metres });
        }
        let degrees = match units.starts_with("rad") {
            true => 180.0 / PI,
            false => 1.0,
        };
        (kind.starts_with("sph") || angular).then_some(Self::Spherical { degrees, metres })
    }

    /// The labelled system unless the values rule it out, and whether they had to decide.
    fn of_sources(variable: &Variable, sources: &[Vector]) -> (Self, bool) {
        let largest = |part: usize| sources.iter().fold(0.0f64, |max, s| max.max(s[part].abs()));
        let no_negative_radius = !sources.iter().any(|source| source[2] < 0.0);
        let fit_degrees = no_negative_radius
            && (90.0..=720.0).contains(&largest(0))
            && (0.05..=20.0).contains(&largest(2));
        let fit_radians = no_negative_radius
            && (3.0..=TAU + 0.01).contains(&largest(0))
            && largest(1) <= PI / 2.0 + 0.01
            && largest(2) > 0.0;
        let spherical = |degrees| Self::Spherical {
            degrees,
            metres: 1.0,
        };
        match Self::labelled(variable) {
            Some(Self::Cartesian { metres: 1.0 }) | None if fit_degrees => (spherical(1.0), true),
            Some(Self::Spherical { degrees: 1.0, .. }) | None if fit_radians => {
                (spherical(180.0 / PI), true)
            }
            Some(Self::Spherical { degrees, .. }) if degrees > 1.0 && fit_degrees => {
                (spherical(1.0), true)
            }
            Some(Self::Spherical { .. }) if !no_negative_radius && largest(0) < 20.0 => {
                (Self::Cartesian { metres: 1.0 }, true)
            }
            Some(system) => (system, false),
            None if largest(0) < 20.0 => (Self::Cartesian { metres: 1.0 }, true),
            None => (spherical(1.0), true),
        }
    }

    fn lacks_distance(self, triple: Vector) -> bool {
        matches!(self, Self::Spherical { .. }) && (triple[2].is_nan() || triple[2] <= 0.0)
    }

    fn to_cartesian(self, triple: Vector) -> Vector {
        match self {
            Self::Cartesian { metres } => triple.map(|part| part * metres),
            Self::Spherical { degrees, metres } => {
                let direction = Direction::from_degrees(triple[0] * degrees, triple[1] * degrees);
                direction.to_vector().map(|part| part * triple[2] * metres)
            }
        }
    }
}

/// The unit of length is the last word of "degree, degree, metre".
fn metres_per_unit(units: &str) -> f64 {
    let mut words = units.split(|letter: char| !letter.is_alphabetic());
    match words.rfind(|word| !word.is_empty()).unwrap_or_default() {
        word if word == "mm" || word.starts_with("millim") => 0.001,
        word if word == "cm" || word.starts_with("centim") => 0.01,
        _ => 1.0,
    }
}

/// `count` triples, from a variable that holds as many or one for all.
fn triples(variable: &Variable, count: usize) -> Result<Vec<Vector>, SofaProblem> {
    let values = variable.read_small()?;
    let triple: &dyn Fn(usize) -> Vector = match variable.shape[..] {
        _ if values.len() == 3 => &|_| [values[0], values[1], values[2]],
        [rows, 3] | [rows, 3, 1] if rows == count => &|row| [0, 1, 2].map(|c| values[3 * row + c]),
        [3, rows] if rows == count => &|row| [0, 1, 2].map(|c| values[c * count + row]),
        [rows, 2] if rows == count => &|row| [values[2 * row], values[2 * row + 1], 0.0],
        _ => return Err(variable.misshapen()),
    };
    Ok((0..count).map(triple).collect())
}

/// The triples of a variable that most files leave at its default, or fill carelessly.
fn optional(file: &Container, name: &'static str, count: usize) -> (Vec<Vector>, Option<System>) {
    let variable = file.variable(name).ok().flatten();
    let read = variable.as_ref().and_then(|v| triples(v, count).ok());
    let system = variable.as_ref().and_then(System::labelled);
    (read.unwrap_or_else(|| vec![[f64::NAN; 3]; count]), system)
}

fn listener_positions(file: &Container, count: usize) -> Vec<Vector> {
    let (triples, system) = optional(file, "ListenerPosition", count);
    let places = triples.into_iter().map(|triple| {
        let place = system.map_or(triple, |system| system.to_cartesian(triple));
        if length(place).is_finite() {
            place
        } else {
            ORIGIN
        }
    });
    places.collect()
}

/// Nobody measures on a sphere that is not centred on the head. Such a file gives the head's place
/// in the room, but its sources relative to the head.
fn surround_the_origin_instead(sources: &[Vector], system: System, listeners: &[Vector]) -> bool {
    let spread_around = |centre: Vector| {
        let places = sources.iter().map(|&source| system.to_cartesian(source));
        let distances = places.map(|place| length(subtract(place, centre)));
        let (least, most) = distances.fold((f64::MAX, 0.0f64), |(a, b), d| (a.min(d), b.max(d)));
        most / least
    };
    listeners.iter().all(|&listener| listener == listeners[0])
        && spread_around(ORIGIN) < 1.01
        && spread_around(listeners[0]) > 1.05
}

/// The front, left and up of the listener or of the source, in each measurement.
fn frames(file: &Container, [view, up]: [&'static str; 2], count: usize) -> Vec<[Vector; 3]> {
    let (views, view_system) = optional(file, view, count);
    let (ups, up_system) = optional(file, up, count);
    // Writers leave the Cartesian defaults in place under a spherical label.
    let vector = |triple: Vector, default: Vector, system: Option<System>| match system {
        Some(system) if triple != default && system.lacks_distance(triple) => {
            unit(system.to_cartesian([triple[0], triple[1], 1.0]))
        }
        Some(system) if triple != default => unit(system.to_cartesian(triple)),
        _ => unit(triple),
    };
    let frame = |(view, up): (Vector, Vector)| {
        let front = vector(view, FRONT, view_system)?;
        let up = vector(up, UP, up_system.or(view_system));
        let left = up.and_then(|up| unit(cross(up, front)));
        let left = left.or_else(|| unit(cross(UP, front)))?;
        Some([front, left, cross(front, left)])
    };
    let frames = views.into_iter().zip(ups).map(frame);
    frames
        .map(|frame| frame.unwrap_or([FRONT, [0.0, 1.0, 0.0], UP]))
        .collect()
}

/// From each row's source to its emitter. Emitters are placed as their source faces.
fn emitter_offsets(file: &Container, layout: &Layout) -> Result<Vec<Vector>, SofaProblem> {
    let places = match emitter_places(file, layout) {
        // Most files have one emitter, at the source, and many fill it in carelessly.
        Err(_) if layout.emitters() == 1 => vec![ORIGIN; layout.rows()],
        places => places?,
    };
    let frames = frames(file, ["SourceView", "SourceUp"], layout.measurements());
    let offset = |(row, place): (usize, Vector)| {
        let axes = frames[row / layout.emitters()];
        match layout.emitters() == 1 && !length(place).is_finite() {
            true => ORIGIN,
            false => [0, 1, 2].map(|part| dot(place, axes.map(|axis| axis[part]))),
        }
    };
    Ok(places.into_iter().enumerate().map(offset).collect())
}

fn emitter_places(file: &Container, layout: &Layout) -> Result<Vec<Vector>, SofaProblem> {
    let emitters = layout.emitters();
    let variable = file.required("EmitterPosition")?;
    if variable.text("Type").to_lowercase().contains("harmonic") {
        return Err(SofaProblem::Unsupported(
            "it holds spherical-harmonic coefficients, not directions; sample it on a grid, \
             for example with the SOFA toolbox's SOFAconvertConventions"
                .into(),
        ));
    }
    let per_emitter = match variable.shape[..] {
        [e, 3] | [e, 3, 1] if e == emitters => 1,
        [e, 3, m] if e == emitters && m == layout.measurements() => m,
        _ => return Err(variable.misshapen()),
    };
    let values = variable.read_small()?;
    let system = System::labelled(&variable).unwrap_or(System::Cartesian { metres: 1.0 });
    let offset = |row: usize| {
        let (emitter, measurement) = (row % emitters, row / emitters % per_emitter);
        system
            .to_cartesian([0, 1, 2].map(|c| values[(3 * emitter + c) * per_emitter + measurement]))
    };
    Ok((0..layout.rows()).map(offset).collect())
}

fn subtract(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

fn length(vector: Vector) -> f64 {
    dot(vector, vector).sqrt()
}

fn unit(vector: Vector) -> Option<Vector> {
    let length = length(vector);
    (length > 1e-6).then(|| vector.map(|part| part / length))
}
