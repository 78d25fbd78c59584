//! An SVG figure with two labelled axes.

use super::each;

/// Room for the title, and for the ticks and label of each axis.
const TOP: f64 = 28.0;
const LEFT: f64 = 52.0;
const BOTTOM: f64 = 42.0;

pub(super) struct Axis {
    pub label: &'static str,
    /// The values at the left or bottom, and at the right or top.
    pub range: [f64; 2],
    logarithmic: bool,
    ticks: Vec<f64>,
}

impl Axis {
    pub fn linear(label: &'static str, range: [f64; 2], step: f64) -> Self {
        let (least, most) = (range[0].min(range[1]), range[0].max(range[1]));
        let ticks = (least / step).ceil() as i32..=(most / step + 1e-9).floor() as i32;
        Self {
            label,
            range,
            logarithmic: false,
            ticks: ticks.map(|tick| f64::from(tick) * step).collect(),
        }
    }

    /// From zero to a round number that is no less than `most`.
    pub fn from_zero(label: &'static str, most: f64) -> Self {
        let most = most.clamp(1.0, 1e9);
        let decade = 10f64.powf((most / 6.0).log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * decade);
        let step = steps
            .find(|step| most / step <= 6.0)
            .unwrap_or(10.0 * decade);
        Self::linear(label, [0.0, (most / step).ceil() * step], step)
    }

    pub fn frequency(frequencies_hz: &[f64]) -> Self {
        let range = [frequencies_hz[0], frequencies_hz[frequencies_hz.len() - 1]];
        let ticks = [100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 10e3].into_iter();
        Self {
            label: "Frequency (Hz)",
            range,
            logarithmic: true,
            ticks: ticks.filter(|&hertz| hertz <= range[1]).collect(),
        }
    }

    /// How far along the axis a value is, from 0 to 1.
    pub fn fraction(&self, value: f64) -> f64 {
        let scaled = |value: f64| if self.logarithmic { value.ln() } else { value };
        let [start, end] = self.range.map(scaled);
        ((scaled(value) - start) / (end - start)).clamp(0.0, 1.0)
    }

    fn tick_text(&self, tick: f64) -> String {
        match self.logarithmic && tick >= 1000.0 {
            true => format!("{}k", tick / 1000.0),
            false => ((tick * 100.0).round() / 100.0)
                .to_string()
                .replace('-', "−"),
        }
    }
}

pub(super) struct Plot {
    pub x: Axis,
    pub y: Axis,
    /// The width and height inside the frame.
    pub size: [f64; 2],
}

impl Plot {
    /// Where a pair of values is drawn. The frame's top left corner is the origin.
    pub fn point(&self, x: f64, y: f64) -> String {
        format!("{:.1} {:.1}", self.across(x), self.down(y))
    }

    fn across(&self, x: f64) -> f64 {
        self.size[0] * self.x.fraction(x)
    }

    fn down(&self, y: f64) -> f64 {
        self.size[1] * (1.0 - self.y.fraction(y))
    }

    /// Lines across the frame at some values of x, and at some of y.
    pub fn lines(&self, class: &str, xs: &[f64], ys: &[f64]) -> String {
        let [width, height] = self.size;
        let upright = each(xs, |&x| format!("M{:.1} 0v{height}", self.across(x)));
        let level = each(ys, |&y| format!("M0 {:.1}h{width}", self.down(y)));
        format!(r#"<path class="{class}" d="{upright}{level}"/>"#)
    }

    pub fn grid(&self) -> String {
        self.lines("grid", &self.x.ticks, &self.y.ticks)
    }

    /// A bar to the right of the frame, filled with one of the page's gradients.
    pub fn colour_bar(&self, gradient: &str, scale: &Axis) -> String {
        let [width, height] = self.size;
        let ticks = each(&scale.ticks, |&tick| {
            let (y, text) = (height * (1.0 - scale.fraction(tick)), scale.tick_text(tick));
            format!(
                r#"<path class="frame" d="M10 {y:.1}h3"/><text x="16" y="{y:.1}" dy="4">{text}</text>"#
            )
        });
        format!(
            r#"<g transform="translate({} 0)"><rect width="10" height="{height}" fill="url(#{gradient})"/>
<rect class="frame" width="10" height="{height}"/>{ticks}<text y="-10">{}</text></g>"#,
            width + 8.0,
            scale.label
        )
    }

    /// The whole figure, with `right` of room beside the frame.
    pub fn svg(&self, title: &str, content: &str, right: f64) -> String {
        let [width, height] = self.size;
        let x_ticks = each(&self.x.ticks, |&tick| {
            let (x, text) = (self.across(tick), self.x.tick_text(tick));
            format!(r#"<path class="frame" d="M{x:.1} 0v4"/><text x="{x:.1}" y="17">{text}</text>"#)
        });
        let y_ticks = each(&self.y.ticks, |&tick| {
            let (y, text) = (self.down(tick), self.y.tick_text(tick));
            format!(
                r#"<path class="frame" d="M0 {y:.1}h-4"/><text x="-7" y="{y:.1}" dy="4">{text}</text>"#
            )
        });
        let (x_label, y_label) = (self.x.label, self.y.label);
        let [middle_x, middle_y] = [width / 2.0, -height / 2.0];
        let [whole_width, whole_height] = [LEFT + width + right, TOP + height + BOTTOM];
        format!(
            r#"<svg role="img" aria-label="{title}" viewBox="-{LEFT} -{TOP} {whole_width} {whole_height}">
<text class="title" y="-10">{title}</text>{content}
<rect class="frame" width="{width}" height="{height}"/>
<g transform="translate(0 {height})" text-anchor="middle">{x_ticks}<text x="{middle_x}" y="34">{x_label}</text></g>
<g text-anchor="end">{y_ticks}</g>
<text transform="rotate(-90)" x="{middle_y}" y="-41" text-anchor="middle">{y_label}</text></svg>
"#
        )
    }
}
