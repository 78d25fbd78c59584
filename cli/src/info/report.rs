//! What `info` says of an audio file, as text and as JSON.

use std::fmt::{self, Display};

use anyhow::Result;
use auricle::Order;
use serde::Serialize;

use super::levels::Levels;
use crate::audio::Reader;
use crate::input::{Input, NotAmbisonic, Request};

/// Below this share of the energy, the direction of the intensity is chance.
const MIN_DIRECTNESS: f64 = 0.05;

/// Every key is always there. What is unknown, silent or not ambisonic is `null` or empty.
#[derive(Default, Serialize)]
pub(super) struct Report {
    file: String,
    container: String,
    encoding: String,
    channels: usize,
    sample_rate_hz: f64,
    frames: Option<u64>,
    duration_s: Option<f64>,
    order: Option<usize>,
    order_heard: Option<usize>,
    head_locked: bool,
    normalisation: Option<String>,
    normalisation_reason: Option<String>,
    could_be_fuma: bool,
    peak_dbfs: Option<f64>,
    order_levels_dbfs: Vec<Option<f64>>,
    main_direction: Option<MainDirection>,
    notes: Vec<String>,
    #[serde(skip)]
    normalisation_line: String,
}

#[derive(Serialize)]
struct MainDirection {
    azimuth_deg: f64,
    elevation_deg: f64,
    directness: f64,
}

impl Report {
    /// Reads the whole file. One that is not ambisonic still gets the facts of its container.
    pub fn of(reader: Reader, request: Request) -> Result<Self> {
        let header = reader.header();
        let mut report = Self {
            file: reader.path().display().to_string(),
            container: header.container.to_string(),
            encoding: header.encoding.clone(),
            channels: header.channels,
            sample_rate_hz: header.sample_rate_hz,
            frames: header.frames,
            ..Self::default()
        };
        if let Err(error) = Input::new(reader, request).and_then(|input| report.add_scene(input)) {
            report
                .notes
                .push(error.downcast::<NotAmbisonic>()?.to_string());
        }
        report.duration_s = (report.frames).map(|frames| frames as f64 / report.sample_rate_hz);
        Ok(report)
    }

    fn add_scene(&mut self, input: Input) -> Result<()> {
        let (order, order_heard) = (input.order(), input.order_heard());
        let (choice, notes) = (input.normalisation().clone(), input.notes().to_vec());
        let head_locked = input.head_locked_channel().is_some();
        let mut levels = Levels::new(order);
        input.for_each_block("Reading", |block| {
            levels.add(block);
            Ok(())
        })?;
        self.frames = Some(levels.frames());
        self.order = Some(order.get());
        self.order_heard = order_heard.map(Order::get);
        self.head_locked = head_locked;
        self.peak_dbfs = levels.peak_dbfs();
        self.order_levels_dbfs = levels.order_levels_dbfs();
        self.main_direction = (levels.main_direction(choice.normalisation))
            .filter(|&(_, directness)| directness >= MIN_DIRECTNESS)
            .map(|(direction, directness)| MainDirection {
                azimuth_deg: direction.azimuth_deg(),
                elevation_deg: direction.elevation_deg(),
                directness,
            });
        self.normalisation_line = choice.to_string();
        self.normalisation = Some(choice.normalisation.to_string());
        self.normalisation_reason = Some(choice.reason);
        self.could_be_fuma = choice.could_be_fuma;
        self.notes = notes.into_iter().chain(choice.doubt).collect();
        Ok(())
    }

    fn scene_rows(&self, order: usize) -> Vec<(String, String)> {
        let mut order_text = order.to_string();
        if let Some(heard) = self.order_heard.filter(|&heard| heard < order) {
            order_text += &format!(", with sound only up to order {heard}");
        }
        let direction = match &self.main_direction {
            // Adding zero keeps a rounded -0.3 from printing as -0.
            Some(main) => format!(
                "azimuth {}°, elevation {}° ({:.0} % of the energy)",
                main.azimuth_deg.round() + 0.0,
                main.elevation_deg.round() + 0.0,
                100.0 * main.directness
            ),
            None => "none stands out".to_owned(),
        };
        let mut rows = vec![
            row("Order", order_text),
            row("Normalisation", &self.normalisation_line),
            row("Main direction", direction),
            row("Peak", level(self.peak_dbfs, "dBFS")),
        ];
        for (order, &level_dbfs) in self.order_levels_dbfs.iter().enumerate() {
            let label = format!("Level, order {order}");
            rows.push(row(&label, level(level_dbfs, "dBFS RMS per channel")));
        }
        rows
    }
}

impl Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let length = match (self.duration_s, self.frames) {
            (Some(duration_s), Some(frames)) => format!("{duration_s:.2} s ({frames} frames)"),
            _ => "unknown".to_owned(),
        };
        let mut rows = vec![
            row(
                "Container",
                format!("{}, {}", self.container, self.encoding),
            ),
            row("Channels", self.channels),
            row("Sample rate", format!("{} Hz", self.sample_rate_hz)),
            row("Length", length),
        ];
        match self.order {
            Some(order) => rows.extend(self.scene_rows(order)),
            None => rows.push(row("Order", "none")),
        }
        rows.extend(self.notes.iter().map(|note| row("Note", note)));
        write!(formatter, "{}", self.file)?;
        for (label, value) in rows {
            let labels = [label.as_str()].into_iter().chain(std::iter::repeat(""));
            for (label, line) in labels.zip(value.lines()) {
                write!(formatter, "\n  {label:<16}{line}")?;
            }
        }
        Ok(())
    }
}

fn row(label: &str, value: impl Display) -> (String, String) {
    (label.to_owned(), value.to_string())
}

fn level(level_db: Option<f64>, unit: &str) -> String {
    level_db.map_or("silent".to_owned(), |level_db| {
        format!("{level_db:.1} {unit}")
    })
}
