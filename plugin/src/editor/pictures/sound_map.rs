//! Where the input's sound comes from: the power of a beam, steered over the sphere.

use auricle::{Direction, HeadOrientation, Normalisation, Order, harmonics};
use egui::{Align2, Color32, Mesh, Rect, Stroke, Ui, vec2};

use super::globe::Globe;
use crate::editor::level::{SILENCE_DB, decibels};
use crate::editor::theme::*;

/// Sharp enough for a picture; the work grows with the fourth power of the order.
const HIGHEST_ORDER: usize = 4;
const CHANNELS: usize = (HIGHEST_ORDER + 1) * (HIGHEST_ORDER + 1);
/// The frames taken from the input for each picture.
const FRAMES_SAMPLED: usize = 192;
const MEMORY_S: f32 = 0.25;
/// Tilts the spectrum up, as microphones have little direction in the bass.
const PRE_EMPHASIS: f32 = 0.9;

const STEP_DEG: usize = 5;
const COLUMNS: usize = 360 / STEP_DEG + 1;
const ROWS: usize = 180 / STEP_DEG + 1;
/// From the loudest direction down to the darkest colour.
const RANGE_DB: f32 = 15.0;
/// The picture fades in over the 20 dB above this.
const QUIETEST_DB: f32 = -90.0;
const COLOURS: [Color32; 5] = [
    WELL,
    Color32::from_rgb(20, 44, 66),
    Color32::from_rgb(28, 100, 122),
    Color32::from_rgb(70, 182, 176),
    Color32::from_rgb(222, 248, 226),
];

/// A dot on the map, such as a loudspeaker.
pub struct Mark {
    pub direction: Direction,
    pub name: String,
    /// From 0 to 1.
    pub strength: f32,
}

impl Mark {
    fn show(&self, ui: &Ui, globe: &Globe) {
        let (place, painter) = (globe.place_of(self.direction), ui.painter());
        let glow = ACCENT.gamma_multiply(0.3 * self.strength);
        painter.circle_filled(place, 4.0 + 9.0 * self.strength, glow);
        painter.circle_filled(
            place,
            4.0,
            TEXT_FAINT.lerp_to_gamma(COLOURS[4], self.strength),
        );
        if globe.height() >= 100.0 {
            painter.text(
                place + vec2(0.0, 8.0),
                Align2::CENTER_TOP,
                &self.name,
                SMALL,
                TEXT_SOFT,
            );
        }
    }
}

pub struct SoundMap {
    /// The harmonics at each point of the grid, row by row.
    steering: Vec<[f32; CHANNELS]>,
    /// The lower triangle of the covariance of the weighted channels.
    covariance: [[f32; CHANNELS]; CHANNELS],
    /// The fraction of the covariance that has faded since it was last fed.
    faded: f32,
}

impl SoundMap {
    pub fn new() -> Self {
        let order = Order::fitting(CHANNELS).unwrap_or(Order::MIN);
        let steer = |(azimuth_deg, elevation_deg): (f32, f32)| {
            let direction = Direction::from_degrees(azimuth_deg.into(), elevation_deg.into());
            let gains = harmonics(order, direction);
            std::array::from_fn(|acn| gains[acn] as f32)
        };
        Self {
            steering: grid().map(steer).collect(),
            covariance: [[0.0; CHANNELS]; CHANNELS],
            faded: 1.0,
        }
    }

    pub fn fade(&mut self, elapsed_s: f32) {
        let kept = (-elapsed_s / MEMORY_S).exp();
        self.faded = 1.0 - (1.0 - self.faded) * kept;
        for cell in self.covariance.as_flattened_mut() {
            // Never so small as to be denormal, which is slow.
            *cell = if cell.abs() > 1e-20 {
                *cell * kept
            } else {
                0.0
            };
        }
    }

    pub fn feed(&mut self, input: &[Vec<f32>], order: Order, normalisation: Normalisation) {
        let order = order.get().min(HIGHEST_ORDER);
        let sources: Vec<(&[f32], f32)> = (0..(order + 1) * (order + 1))
            .map_while(|acn| {
                let (channel, gain) = normalisation.source_of(acn)?;
                Some((
                    &input.get(channel)?[..],
                    gain as f32 * taper(acn.isqrt(), order),
                ))
            })
            .collect();
        let frames = (1..input[0].len()).step_by(input[0].len().div_ceil(FRAMES_SAMPLED));
        let fraction = std::mem::take(&mut self.faded) / frames.len() as f32;
        let mut values = [0.0; CHANNELS];
        for frame in frames {
            for (value, (samples, gain)) in values.iter_mut().zip(&sources) {
                *value = gain * (samples[frame] - PRE_EMPHASIS * samples[frame - 1]);
            }
            for (acn, row) in self.covariance.iter_mut().enumerate() {
                for (cell, other) in row[..=acn].iter_mut().zip(&values) {
                    *cell += fraction * values[acn] * other;
                }
            }
        }
    }

    pub fn show(&self, ui: &Ui, rect: Rect, head: HeadOrientation, marks: &[Mark]) {
        let Some(globe) = Globe::fitting(rect) else {
            return;
        };
        let painter = ui.painter();
        globe.fill(painter);
        if let Some(mesh) = self.mesh(&globe) {
            painter.add(mesh);
        }
        globe.graticule(painter);
        globe.outline(painter);
        if marks.iter().all(|mark| mark.name.is_empty()) {
            show_names(ui, &globe);
        }
        marks.iter().for_each(|mark| mark.show(ui, &globe));

        let nose = globe.place_of(head.inverse().hears(Direction::FRONT));
        painter.circle_stroke(nose, 7.0, Stroke::new(4.0, Color32::from_black_alpha(110)));
        painter.circle_stroke(nose, 7.0, Stroke::new(1.8, WARNING));
        let above = nose - vec2(0.0, 12.0);
        shadowed(ui, above, Align2::CENTER_BOTTOM, "Nose", WARNING);
    }

    /// The beam's power at each point of the grid.
    fn powers(&self) -> impl Iterator<Item = f32> {
        self.steering.iter().map(|gains| {
            let row_sum = |(acn, row): (usize, &[f32; CHANNELS])| {
                let below: f32 = row[..acn].iter().zip(gains).map(|(a, b)| a * b).sum();
                gains[acn] * (2.0 * below + row[acn] * gains[acn])
            };
            self.covariance.iter().enumerate().map(row_sum).sum()
        })
    }

    fn mesh(&self, globe: &Globe) -> Option<Mesh> {
        let presence = ((decibels(self.covariance[0][0]) - QUIETEST_DB) / 20.0).min(1.0);
        if presence <= 0.0 {
            return None;
        }
        let levels_db: Vec<f32> = self.powers().map(decibels).collect();
        let loudest_db = levels_db.iter().copied().fold(SILENCE_DB, f32::max);
        // Sound from everywhere alike is a dim glow, not a blaze.
        let mean_db = levels_db.iter().sum::<f32>() / levels_db.len() as f32;
        let top_db = loudest_db.max(mean_db + 0.6 * RANGE_DB);

        let mut mesh = Mesh::default();
        for ((azimuth_deg, elevation_deg), level_db) in grid().zip(levels_db) {
            let heat = (1.0 + (level_db - top_db) / RANGE_DB).max(0.0);
            let place = globe.place(azimuth_deg, elevation_deg);
            mesh.colored_vertex(place, colour_of(presence * heat * heat));
        }
        for [a, b, c, d] in super::head_shape::quads(ROWS, COLUMNS) {
            mesh.indices.extend([a, b, c, a, c, d]);
        }
        Some(mesh)
    }

    /// The azimuth and elevation of the loudest point.
    #[cfg(test)]
    pub fn loudest_deg(&self) -> Option<(f32, f32)> {
        let loudest = grid().zip(self.powers()).max_by(|a, b| a.1.total_cmp(&b.1));
        Some(loudest?.0)
    }
}

/// Azimuth and elevation, row by row.
fn grid() -> impl Iterator<Item = (f32, f32)> {
    let degrees = |index: usize, start_deg: f32| (index * STEP_DEG) as f32 + start_deg;
    (0..ROWS * COLUMNS).map(move |point| {
        (
            degrees(point % COLUMNS, -180.0),
            degrees(point / COLUMNS, -90.0),
        )
    })
}

/// Close to the max-rE weights, which keep a beam's side lobes low.
fn taper(degree: usize, order: usize) -> f32 {
    (std::f32::consts::FRAC_PI_2 * degree as f32 / (order + 1) as f32).cos()
}

fn colour_of(heat: f32) -> Color32 {
    let along = heat * (COLOURS.len() - 1) as f32;
    let below = (along as usize).min(COLOURS.len() - 2);
    COLOURS[below].lerp_to_gamma(COLOURS[below + 1], along - below as f32)
}

fn show_names(ui: &Ui, globe: &Globe) {
    if globe.height() < 100.0 {
        return;
    }
    let names = [
        ("Front", 0.0, Align2::CENTER_TOP),
        ("Left", 90.0, Align2::CENTER_TOP),
        ("Right", -90.0, Align2::CENTER_TOP),
        ("Back", 170.0, Align2::LEFT_TOP),
        ("Back", -170.0, Align2::RIGHT_TOP),
    ];
    for (name, azimuth_deg, align) in names {
        let below_horizon = globe.place(azimuth_deg, 0.0) + vec2(0.0, 10.0);
        shadowed(ui, below_horizon, align, name, TEXT_SOFT);
    }
    shadowed(
        ui,
        globe.place(0.0, 84.0),
        Align2::CENTER_TOP,
        "Up",
        TEXT_SOFT,
    );
    shadowed(
        ui,
        globe.place(0.0, -84.0),
        Align2::CENTER_BOTTOM,
        "Down",
        TEXT_SOFT,
    );
}

/// Text that can be read over any colour of the map.
fn shadowed(ui: &Ui, place: egui::Pos2, align: Align2, words: &str, colour: Color32) {
    let galley = ui.painter().layout_no_wrap(words.into(), SMALL, colour);
    let rect = align.anchor_size(place, galley.size());
    (ui.painter()).rect_filled(rect.expand2(vec2(3.0, 0.0)), 4.0, WELL.gamma_multiply(0.65));
    ui.painter().galley(rect.min, galley, colour);
}
