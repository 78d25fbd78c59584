//! Errors over frequency, with a line for each of several decoders.

use auricle::analysis::Comparison;

use super::maps::PHASE_UP_TO_HZ;
use super::palette::LINE_COLOURS;
use super::plot::{Axis, Plot};
use super::{Row, each};

struct Chart {
    title: &'static str,
    label: &'static str,
    values: fn(&Comparison) -> &[f64],
    up_to_hz: f64,
    /// `None` goes from zero to the worst of the lines.
    range: Option<[f64; 2]>,
    /// Where the table says that it stops holding.
    limit: Option<f64>,
}

const CHARTS: [Chart; 4] = [
    Chart {
        title: "ILD error on the horizontal plane (eq. 2.27)",
        label: "Mean error (dB)",
        values: |comparison| &comparison.ild_error_db,
        up_to_hz: f64::INFINITY,
        range: None,
        limit: None,
    },
    Chart {
        title: "Phase delay error on the horizontal plane (eq. 2.28)",
        label: "Mean error (µs)",
        values: |comparison| &comparison.phase_delay_error_us,
        up_to_hz: PHASE_UP_TO_HZ,
        range: None,
        limit: None,
    },
    Chart {
        title: "Level error in all directions",
        label: "Mean error (dB)",
        values: |comparison| &comparison.level_error_db,
        up_to_hz: f64::INFINITY,
        range: None,
        limit: Some(Comparison::LEVEL_LIMIT_DB),
    },
    Chart {
        title: "Waveform error in all directions (eq. 2.26)",
        label: "Error over signal (dB)",
        values: |comparison| &comparison.waveform_error_db,
        up_to_hz: f64::INFINITY,
        range: Some([-40.0, 5.0]),
        limit: Some(Comparison::WAVEFORM_LIMIT_DB),
    },
];

/// Each line comes with its name.
pub(super) fn figures(heading: &str, lines: &[(String, &Row)]) -> String {
    let key = each(lines.iter().zip(LINE_COLOURS), |((name, _), colour)| {
        format!(r#"<span><i style="background: {colour}"></i>{name}</span>"#)
    });
    let rows: Vec<&Row> = lines.iter().map(|&(_, row)| row).collect();
    let charts = each(&CHARTS, |chart| chart.svg(&rows));
    format!(r#"<div class="key"><b>{heading}</b>{key}</div><div class="pair">{charts}</div>"#)
}

impl Chart {
    fn svg(&self, rows: &[&Row]) -> String {
        let frequencies_hz = &rows[0].comparison.frequencies_hz;
        let count = frequencies_hz.partition_point(|&hertz| hertz <= self.up_to_hz);
        let everything = rows
            .iter()
            .flat_map(|row| &(self.values)(&row.comparison)[..count]);
        let worst = everything.copied().chain(self.limit).fold(0.0, f64::max);
        let plot = Plot {
            x: Axis::frequency(&frequencies_hz[..count]),
            y: match self.range {
                Some(range) => Axis::linear(self.label, range, 10.0),
                None => Axis::from_zero(self.label, worst),
            },
            size: [520.0, 210.0],
        };
        let curves = each(rows.iter().zip(LINE_COLOURS), |(row, colour)| {
            let points = frequencies_hz[..count]
                .iter()
                .zip((self.values)(&row.comparison));
            let points = each(points, |(&hertz, &value)| plot.point(hertz, value) + " ");
            format!(r#"<polyline class="curve" stroke="{colour}" points="{points}"/>"#)
        });
        let limit = plot.lines("limit", &[], self.limit.as_slice());
        plot.svg(self.title, &(plot.grid() + &limit + &curves), 12.0)
    }
}
