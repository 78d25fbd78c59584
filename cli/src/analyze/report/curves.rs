//! One method's errors over frequency, with a line for each order.

use auricle::Method;
use auricle::analysis::Comparison;

use super::maps::PHASE_UP_TO_HZ;
use super::palette::ORDER_COLOURS;
use super::plot::{Axis, Plot};
use super::{Row, each};

struct Chart {
    title: &'static str,
    label: &'static str,
    values: fn(&Comparison) -> &[f64],
    up_to_hz: f64,
    /// `None` goes from zero to the worst of any method.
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
        title: "Level error in all directions, which holds below the dashed line",
        label: "Mean error (dB)",
        values: |comparison| &comparison.level_error_db,
        up_to_hz: f64::INFINITY,
        range: None,
        limit: Some(Comparison::LEVEL_LIMIT_DB),
    },
    Chart {
        title: "Waveform error in all directions (eq. 2.26), which holds below the dashed line",
        label: "Error over signal (dB)",
        values: |comparison| &comparison.waveform_error_db,
        up_to_hz: f64::INFINITY,
        range: Some([-40.0, 5.0]),
        limit: Some(Comparison::WAVEFORM_LIMIT_DB),
    },
];

pub(super) fn figures(rows: &[Row], method: Method) -> String {
    let shown: Vec<&Row> = rows.iter().filter(|row| row.method == method).collect();
    let key = each(&shown, |Row { order, .. }| {
        let colour = ORDER_COLOURS[order.get()];
        format!(r#"<span><i style="background: {colour}"></i>Order {order}</span>"#)
    });
    let charts = each(&CHARTS, |chart| chart.svg(rows, &shown));
    format!(r#"<div class="key"><b>{method}</b>{key}</div><div class="pair">{charts}</div>"#)
}

impl Chart {
    fn svg(&self, all: &[Row], shown: &[&Row]) -> String {
        let frequencies_hz = &all[0].comparison.frequencies_hz;
        let count = frequencies_hz.partition_point(|&hertz| hertz <= self.up_to_hz);
        let everything = all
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
        let curves = each(shown, |row| {
            let points = frequencies_hz[..count]
                .iter()
                .zip((self.values)(&row.comparison));
            let points = each(points, |(&hertz, &value)| plot.point(hertz, value) + " ");
            let colour = ORDER_COLOURS[row.order.get()];
            format!(r#"<polyline class="curve" stroke="{colour}" points="{points}"/>"#)
        });
        let limit = plot.lines("limit", &[], self.limit.as_slice());
        plot.svg(self.title, &(plot.grid() + &limit + &curves), 12.0)
    }
}
