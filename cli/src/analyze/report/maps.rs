//! Maps over azimuth and frequency: the reference, the reconstruction and their difference.

use auricle::analysis::{Comparison, Cues, HorizonPoint};

use super::palette::{ERRORS, LEVELS, Palette, SIDES, UNMEASURED};
use super::plot::{Axis, Plot};
use super::{Row, each, png};

/// Above this the phase delay is no cue.
pub(super) const PHASE_UP_TO_HZ: f64 = 1500.0;
/// A measurement is drawn no further than this from its azimuth.
const REACH_DEG: f64 = 12.0;
const COLOURS: u8 = 129;

/// One cue, and the scales that it is drawn on.
struct Cue {
    name: &'static str,
    note: &'static str,
    values: fn(&Cues) -> &[f64],
    up_to_hz: f64,
    palette: Palette,
    scale: Axis,
    error_scale: Axis,
}

pub(super) fn figures(row: &Row) -> String {
    let comparison = &row.comparison;
    let reconstruction = format!("Reconstruction: {}, order {}", row.method, row.order);
    each(cues(comparison), |cue| {
        let draw = |title: &str, part| map(comparison, &cue, title, part);
        format!(
            r#"<h3>{} <span>{}</span></h3><div class="triple">{}{}{}</div>"#,
            cue.name,
            cue.note,
            draw("Reference", Part::Reference),
            draw(&reconstruction, Part::Reconstruction),
            draw("Difference", Part::Difference),
        )
    })
}

fn cues(comparison: &Comparison) -> [Cue; 3] {
    let levels = comparison
        .horizon
        .iter()
        .flat_map(|point| &point.reference.magnitude_db);
    let top_db = 5.0 * (levels.fold(-1000.0, |top: f64, &level| top.max(level)) / 5.0).round();
    let either_way = |unit, most: f64| Axis::linear(unit, [-most, most], most / 2.0);
    [
        Cue {
            name: "Magnitude",
            note: "at the left ear",
            values: |cues| &cues.magnitude_db,
            up_to_hz: f64::INFINITY,
            palette: LEVELS,
            scale: Axis::linear("dB", [top_db - 45.0, top_db], 10.0),
            error_scale: either_way("dB", 12.0),
        },
        Cue {
            name: "Interaural phase delay",
            note: "(eq. 2.8), positive when the right ear leads",
            values: |cues| &cues.phase_delay_us,
            up_to_hz: PHASE_UP_TO_HZ,
            palette: SIDES,
            scale: either_way("µs", 1000.0),
            error_scale: either_way("µs", 300.0),
        },
        Cue {
            name: "Interaural level difference (ILD)",
            note: "(eq. 2.11), positive when the right ear is louder",
            values: |cues| &cues.ild_db,
            up_to_hz: f64::INFINITY,
            palette: SIDES,
            scale: either_way("dB", 30.0),
            error_scale: either_way("dB", 12.0),
        },
    ]
}

#[derive(Clone, Copy)]
enum Part {
    Reference,
    Reconstruction,
    Difference,
}

impl Part {
    fn of(self, point: &HorizonPoint) -> &Cues {
        match self {
            Self::Reference => &point.reference,
            Self::Reconstruction => &point.reconstruction,
            Self::Difference => &point.difference,
        }
    }
}

fn map(comparison: &Comparison, cue: &Cue, title: &str, part: Part) -> String {
    let columns = (comparison.frequencies_hz).partition_point(|&hertz| hertz <= cue.up_to_hz);
    let plot = Plot {
        x: Axis::frequency(&comparison.frequencies_hz[..columns]),
        y: Axis::linear("Azimuth (°, positive to the left)", [-180.0, 180.0], 90.0),
        size: [276.0, 216.0],
    };
    let (palette, scale, mut limits_hz) = match part {
        Part::Difference => (
            &ERRORS,
            &cue.error_scale,
            comparison.predicted_limits_hz.to_vec(),
        ),
        _ => (&cue.palette, &cue.scale, Vec::new()),
    };
    limits_hz.retain(|hertz| (plot.x.range[0]..plot.x.range[1]).contains(hertz));

    let last = f64::from(COLOURS - 1);
    let colours = (0..COLOURS).map(|colour| palette.at(f64::from(colour) / last));
    let colours: Vec<_> = colours.chain([UNMEASURED]).collect();
    let pixel_row = |degrees_down: u16| match nearest(comparison, 179.5 - f64::from(degrees_down)) {
        Some(point) => ((cue.values)(part.of(point))[..columns].iter())
            .map(|&value| (scale.fraction(value) * last).round() as u8)
            .collect(),
        None => vec![COLOURS; columns],
    };
    let picture = png::data_url(&(0..360).map(pixel_row).collect::<Vec<_>>(), &colours);
    let [width, height] = plot.size;
    let content = format!(
        r#"<image width="{width}" height="{height}" preserveAspectRatio="none" href="{picture}"/>{}{}"#,
        plot.lines("limit", &limits_hz, &[]),
        plot.colour_bar(palette.name, scale)
    );
    plot.svg(title, &content, 66.0)
}

fn nearest(comparison: &Comparison, azimuth_deg: f64) -> Option<&HorizonPoint> {
    let apart_deg = |point: &HorizonPoint| {
        ((point.direction.azimuth_deg() - azimuth_deg + 180.0).rem_euclid(360.0) - 180.0).abs()
    };
    let points = comparison
        .horizon
        .iter()
        .map(|point| (point, apart_deg(point)));
    let (point, apart_deg) = points.min_by(|a, b| a.1.total_cmp(&b.1))?;
    (apart_deg <= REACH_DEG).then_some(point)
}
