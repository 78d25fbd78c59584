//! What `info` says of an audio file, as text and as JSON.

use std::fmt::{self, Display};

use anyhow::Result;
use auricle::Order;
use serde::Serialize;

use super::levels::Levels;
use crate::audio::Reader;
use crate::input::{Recording, Request, Scene, Unplayable};

/// Below this fraction of the energy, the direction of the intensity is chance.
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
    input: Option<String>,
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
    normalisation_line: Option<String>,
    #[serde(skip)]
    input_line: String,
}

#[derive(Serialize)]
struct MainDirection {
    azimuth_deg: f64,
    elevation_deg: f64,
    directness: f64,
}

impl Report {
    /// Reads the whole file. One that cannot be played still gets the facts of its container.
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
        let recording = Recording::new(reader, request);
        if let Err(error) = recording.and_then(|it| report.add_sound(it, request.lfe_gain)) {
            report
                .notes
                .push(error.downcast::<Unplayable>()?.to_string());
        }
        report.duration_s = (report.frames).map(|frames| frames as f64 / report.sample_rate_hz);
        Ok(report)
    }

    fn add_sound(&mut self, recording: Recording, lfe_gain: f32) -> Result<()> {
        let decision = recording.decision.clone();
        // Loudspeakers have no order of their own, and the first shows their direction.
        let order = Some(decision.order()).filter(|_| !decision.input().is_loudspeakers());
        let scene_order = order.unwrap_or(Order::new(1)?);
        let mut scene = Scene::new(&decision, scene_order, self.sample_rate_hz, lfe_gain)?;
        let mut levels = Levels::new(scene_order);
        recording.for_each_block("Reading", |block| {
            levels.add_peak(block);
            levels.add(scene.of(block));
            Ok(())
        })?;
        levels.add(scene.rest());
        self.frames = Some(levels.frames());
        self.input = Some(decision.input().to_string());
        self.order = order.map(Order::get);
        self.order_heard = decision.order_heard.map(Order::get);
        self.head_locked = decision.head_locked_channel().is_some();
        self.peak_dbfs = levels.peak_dbfs();
        self.order_levels_dbfs = order.map_or(Vec::new(), |_| levels.order_levels_dbfs());
        self.main_direction = (levels.main_direction(decision.normalisation()))
            .filter(|&(_, directness)| directness >= MIN_DIRECTNESS)
            .map(|(direction, directness)| MainDirection {
                azimuth_deg: direction.azimuth_deg(),
                elevation_deg: direction.elevation_deg(),
                directness,
            });
        self.input_line = decision.to_string();
        if let Some(choice) = decision.choice() {
            self.input_line = decision.input().to_string();
            self.normalisation_line = Some(choice.to_string());
            self.normalisation = Some(choice.normalisation.to_string());
            self.normalisation_reason = Some(choice.reason.clone());
            self.could_be_fuma = choice.could_be_fuma;
        }
        self.notes = [decision.notes(), &decision.warnings].concat();
        Ok(())
    }

    fn sound_rows(&self) -> Vec<(String, String)> {
        let mut rows = vec![row("Input", &self.input_line)];
        rows.extend(self.order.map(|order| match self.order_heard {
            Some(heard) if heard < order => row(
                "Order",
                format!("{order}, with sound only up to order {heard}"),
            ),
            _ => row("Order", order),
        }));
        rows.extend((self.normalisation_line.iter()).map(|line| row("Normalisation", line)));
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
        rows.push(row("Main direction", direction));
        rows.push(row("Peak", level(self.peak_dbfs, "dBFS")));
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
        match self.input {
            Some(_) => rows.extend(self.sound_rows()),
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
