//! Layout by cutting strips off a rectangle.
//!
//! Controls are cut from the bottom of each card and pictures take what is left, so that nothing
//! moves under the pointer when a notice appears.

use egui::Rect;

use super::theme::{ROW_GAP, ROW_HEIGHT};

/// Each method returns the strip, and leaves the rest. No strip is larger than what there is.
pub trait Cut {
    fn cut_top(&mut self, height: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32) -> Rect;
    fn cut_left(&mut self, width: f32) -> Rect;
    fn cut_right(&mut self, width: f32) -> Rect;

    /// Rows for controls, from the bottom, given top first.
    fn cut_rows<const ROWS: usize>(&mut self) -> [Rect; ROWS] {
        let mut rows = std::array::from_fn(|_| {
            let row = self.cut_bottom(ROW_HEIGHT);
            self.cut_bottom(ROW_GAP);
            row
        });
        rows.reverse();
        rows
    }
}

impl Cut for Rect {
    fn cut_top(&mut self, height: f32) -> Rect {
        let strip;
        (strip, *self) = self.split_top_bottom_at_y((self.top() + height).min(self.bottom()));
        strip
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let strip;
        (*self, strip) = self.split_top_bottom_at_y((self.bottom() - height).max(self.top()));
        strip
    }

    fn cut_left(&mut self, width: f32) -> Rect {
        let strip;
        (strip, *self) = self.split_left_right_at_x((self.left() + width).min(self.right()));
        strip
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let strip;
        (*self, strip) = self.split_left_right_at_x((self.right() - width).max(self.left()));
        strip
    }
}

/// `count` equal columns, `gap` apart.
pub fn columns(mut rect: Rect, count: usize, gap: f32) -> impl Iterator<Item = Rect> {
    let width = (rect.width() + gap) / count as f32 - gap;
    (0..count).map(move |_| {
        let column = rect.cut_left(width);
        rect.cut_left(gap);
        column
    })
}

/// A strip of this height across the middle of `rect`.
pub fn centred(rect: Rect, height: f32) -> Rect {
    Rect::from_center_size(rect.center(), egui::vec2(rect.width(), height))
}
