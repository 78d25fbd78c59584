//! The report's colours. All can be told apart with the common kinds of colour blindness.

use super::each;

type Colour = [u8; 3];

/// One for each of the eight orders, from Okabe and Ito's set.
pub(super) const LINE_COLOURS: [&str; 8] = [
    "#d55e00", "#0072b2", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#000000", "#999999",
];

pub(super) const UNMEASURED: Colour = [176, 180, 186];

/// Even steps of colour from the bottom of a scale to its top.
pub(super) struct Palette {
    pub name: &'static str,
    stops: [Colour; 5],
}

/// After viridis, by van der Walt and Smith.
pub(super) const LEVELS: Palette = Palette {
    name: "levels",
    stops: [
        [68, 1, 84],
        [59, 82, 139],
        [33, 145, 140],
        [94, 201, 98],
        [253, 231, 37],
    ],
};

pub(super) const SIDES: Palette = Palette {
    name: "sides",
    stops: [
        [70, 30, 120],
        [158, 140, 196],
        [247, 247, 244],
        [240, 160, 70],
        [140, 66, 8],
    ],
};

pub(super) const ERRORS: Palette = Palette {
    name: "errors",
    stops: [
        [16, 66, 130],
        [96, 164, 208],
        [255, 255, 255],
        [232, 128, 102],
        [150, 16, 38],
    ],
};

impl Palette {
    /// The colour so far up the scale, from 0 to 1.
    pub fn at(&self, fraction: f64) -> Colour {
        let position = fraction * (self.stops.len() - 1) as f64;
        let below = (position as usize).min(self.stops.len() - 2);
        std::array::from_fn(|part| {
            let [low, high] = [below, below + 1].map(|stop| f64::from(self.stops[stop][part]));
            (low + (position - below as f64) * (high - low)).round() as u8
        })
    }
}

/// The SVG gradients that colour bars refer to by name.
pub(super) fn gradients() -> String {
    each([LEVELS, SIDES, ERRORS], |Palette { name, stops }| {
        let last = (stops.len() - 1) as f64;
        let stops = each(stops.iter().enumerate(), |(index, [red, green, blue])| {
            let offset = index as f64 / last;
            format!(r#"<stop offset="{offset}" stop-color="rgb({red},{green},{blue})"/>"#)
        });
        format!(r#"<linearGradient id="{name}" x2="0" y1="1" y2="0">{stops}</linearGradient>"#)
    })
}
