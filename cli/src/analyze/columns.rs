//! The table's columns, which the text, the JSON and the report share.

use auricle::Hrtf;
use auricle::analysis::Comparison;
use serde_json::{Map, Value};

use super::{Row, verdict};

pub(super) struct Column {
    /// In JSON and over the text table.
    pub key: &'static str,
    /// Over the report's table.
    pub title: &'static str,
    pub unit: &'static str,
    pub meaning: &'static str,
    decimals: usize,
    pub value: fn(&Comparison) -> f64,
}

impl Column {
    /// The key without its unit, which goes underneath to keep the text table narrow.
    fn heading(&self) -> &'static str {
        self.key.rsplit_once('_').map_or(self.key, |(name, _)| name)
    }

    pub fn format(&self, row: &Row) -> String {
        let scale = 10f64.powi(self.decimals as i32);
        // Adding zero keeps a rounded -0.001 from printing as -0.00.
        let rounded = ((self.value)(&row.comparison) * scale).round() / scale + 0.0;
        format!("{rounded:.*}", self.decimals)
    }
}

/// The first `ERRORS` of these are better the smaller they are.
pub(super) const ERRORS: usize = 6;

pub(super) const COLUMNS: [Column; 12] = [
    Column {
        key: "band_db",
        title: "Level",
        unit: "dB",
        meaning: "mean level error in auditory bands, 100 Hz to 16 kHz: heard as colour",
        decimals: 2,
        value: |c| c.measures.band_db,
    },
    Column {
        key: "fine_db",
        title: "Fine level",
        unit: "dB",
        meaning: "the same at each frequency, where ripple inside a band shows",
        decimals: 2,
        value: |c| c.measures.fine_db,
    },
    Column {
        key: "ild_db",
        title: "ILD",
        unit: "dB",
        meaning: "mean error of the level difference between the ears, from 1 kHz",
        decimals: 2,
        value: |c| c.measures.ild_db,
    },
    Column {
        key: "itd_us",
        title: "ITD",
        unit: "µs",
        meaning: "mean error of the time difference between the ears, below 1.5 kHz",
        decimals: 1,
        value: |c| c.measures.itd_us,
    },
    Column {
        key: "diffuse_db",
        title: "Diffuse",
        unit: "dB",
        meaning: "worst band's level error in a diffuse field: the colour of reverberation",
        decimals: 2,
        value: |c| c.measures.diffuse_db,
    },
    Column {
        key: "coherence",
        title: "Coherence",
        unit: "",
        meaning: "worst band's error of interaural coherence in that field: its width",
        decimals: 3,
        value: |c| c.measures.coherence,
    },
    Column {
        key: "smear_ms",
        title: "Smear",
        unit: "ms",
        meaning: "how much longer a click lasts than through the head",
        decimals: 2,
        value: |c| c.measures.smear_ms,
    },
    Column {
        key: "hole_db",
        title: "Hole",
        unit: "dB",
        meaning: "the loudest direction anywhere, over the loudest measured one",
        decimals: 2,
        value: |c| c.measures.hole_db,
    },
    Column {
        key: "level_hz",
        title: "Level holds",
        unit: "to Hz",
        meaning: "the level holds up to here, with a mean error under 2 dB",
        decimals: 0,
        value: |c| c.level_holds_to_hz,
    },
    Column {
        key: "holds_hz",
        title: "Waveform holds",
        unit: "to Hz",
        meaning: "the waveform holds up to here, with an error under -10 dB",
        decimals: 0,
        value: |c| c.waveform_holds_to_hz,
    },
    Column {
        key: "eq2_13_hz",
        title: "Eq. 2.13",
        unit: "Hz",
        meaning: "Skeide's first limit for that, N c / (2 π r), with r = 0.1 m",
        decimals: 0,
        value: |c| c.predicted_limits_hz[0],
    },
    Column {
        key: "eq2_14_hz",
        title: "Eq. 2.14",
        unit: "Hz",
        meaning: "his second, (2N - 1) c / (2 π e r)",
        decimals: 0,
        value: |c| c.predicted_limits_hz[1],
    },
];

pub(super) fn json(rows: &[Row]) -> Value {
    let object = |row: &Row| {
        let mut object = Map::new();
        object.insert("order".into(), row.order.get().into());
        object.insert("method".into(), row.method.to_string().into());
        object.insert("gain_db".into(), row.comparison.measures.gain_db.into());
        for column in &COLUMNS {
            object.insert(column.key.into(), (column.value)(&row.comparison).into());
        }
        Value::Object(object)
    };
    rows.iter().map(object).collect()
}

pub(super) fn text(head: &Hrtf, rows: &[Row]) -> String {
    let line = |order: &str, method: &str, cell: &dyn Fn(&Column) -> String| {
        let cells = COLUMNS.iter().map(|column| {
            let width = column.heading().len().max(5) + 1;
            format!("{:>width$}", cell(column))
        });
        format!("{order:>5} {method:<10}{}", cells.collect::<String>())
    };
    let mut lines = vec![
        format!(
            "{}, raw: {} directions at {} Hz\n",
            head.name(),
            head.directions().len(),
            head.sample_rate_hz()
        ),
        line("order", "method", &|column| column.heading().into()),
        line("", "", &|column| {
            column.unit.trim_start_matches("to ").into()
        }),
    ];
    for row in rows {
        let (order, method) = (row.order.to_string(), row.method.to_string());
        lines.push(line(&order, &method, &|column| column.format(row)));
    }
    lines.push(String::new());
    lines.extend((COLUMNS.iter()).map(|column| format!("{:<11}{}", column.key, column.meaning)));
    lines.push(String::new());
    lines.extend(verdict::sentences(rows));
    lines.join("\n")
}
