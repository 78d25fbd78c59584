//! Colours, type and spacing.

use std::sync::Arc;

use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Margin, Stroke,
    TextStyle, Theme, Visuals, vec2,
};

pub const BACKGROUND: Color32 = Color32::from_rgb(15, 17, 21);
pub const CARD: Color32 = Color32::from_rgb(25, 28, 34);
/// Behind pictures, meters and anything else that is sunk into a card.
pub const WELL: Color32 = Color32::from_rgb(17, 19, 24);
pub const CONTROL: Color32 = Color32::from_rgb(39, 44, 53);
pub const CONTROL_HOVERED: Color32 = Color32::from_rgb(52, 58, 70);
pub const LINE: Color32 = Color32::from_rgb(46, 52, 62);
pub const TEXT: Color32 = Color32::from_rgb(228, 232, 238);
pub const TEXT_SOFT: Color32 = Color32::from_rgb(160, 169, 182);
pub const TEXT_FAINT: Color32 = Color32::from_rgb(118, 127, 141);
pub const ACCENT: Color32 = Color32::from_rgb(92, 207, 196);
pub const WARNING: Color32 = Color32::from_rgb(240, 186, 90);
pub const ERROR: Color32 = Color32::from_rgb(244, 116, 110);

/// Between cards, and around them.
pub const GAP: f32 = 12.0;
/// Within a card.
pub const PADDING: f32 = 16.0;
pub const ROW_HEIGHT: f32 = 26.0;
pub const ROW_GAP: f32 = 7.0;
pub const CARD_RADIUS: f32 = 8.0;
pub const CONTROL_RADIUS: f32 = 5.0;

pub const BODY: FontId = FontId::proportional(13.0);
pub const SMALL: FontId = FontId::proportional(11.5);

const REGULAR: &str = "Inter Regular";
const SEMIBOLD: &str = "Inter SemiBold";

pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(SEMIBOLD.into()))
}

/// `colour`, washed thinly over a card.
pub fn tint(colour: Color32, strength: f32) -> Color32 {
    CARD.lerp_to_gamma(colour, strength)
}

/// Takes effect from the next frame.
pub fn install(context: &Context) {
    context.set_fonts(fonts());
    context.set_theme(Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        style.visuals = visuals();
        style.text_styles.insert(TextStyle::Body, BODY);
        style.text_styles.insert(TextStyle::Button, BODY);
        style.spacing.item_spacing = vec2(8.0, 4.0);
        style.spacing.button_padding = vec2(10.0, 4.0);
        style.spacing.interact_size.y = ROW_HEIGHT;
        style.spacing.menu_margin = Margin::same(8);
        style.spacing.tooltip_width = 320.0;
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.6;
    });
}

/// egui's own fonts stay behind ours, for file names in other scripts.
fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    let mut add = |name: &str, family, bytes| {
        let data = Arc::new(FontData::from_static(bytes));
        fonts.font_data.insert(name.to_owned(), data);
        let names = [vec![name.to_owned()], fallbacks.clone()].concat();
        fonts.families.insert(family, names);
    };
    let regular = include_bytes!("../../fonts/Inter-Regular.otf");
    let semibold = include_bytes!("../../fonts/Inter-SemiBold.otf");
    add(REGULAR, FontFamily::Proportional, regular);
    add(SEMIBOLD, FontFamily::Name(SEMIBOLD.into()), semibold);
    fonts
}

fn visuals() -> Visuals {
    let mut visuals = Visuals::dark();
    visuals.panel_fill = BACKGROUND;
    visuals.window_fill = tint(CONTROL, 0.6);
    visuals.window_stroke = Stroke::new(1.0, CONTROL_HOVERED);
    visuals.extreme_bg_color = WELL;
    visuals.disabled_alpha = 0.4;
    visuals.selection.bg_fill = tint(ACCENT, 0.3);
    visuals.selection.stroke = Stroke::new(1.0, ACCENT);
    let widgets = &mut visuals.widgets;
    for (state, fill) in [
        (&mut widgets.noninteractive, CARD),
        (&mut widgets.inactive, CONTROL),
        (&mut widgets.hovered, CONTROL_HOVERED),
        (&mut widgets.active, CONTROL_HOVERED),
        (&mut widgets.open, CONTROL_HOVERED),
    ] {
        (state.bg_fill, state.weak_bg_fill) = (fill, fill);
        state.bg_stroke = Stroke::NONE;
        state.fg_stroke = Stroke::new(1.0, TEXT);
        state.corner_radius = CornerRadius::from(CONTROL_RADIUS);
        state.expansion = 0.0;
    }
    visuals
}

pub const DEFAULT_SIZE: egui::Vec2 = egui::vec2(1120.0, 640.0);
pub const SMALLEST_SIZE: egui::Vec2 = egui::vec2(1000.0, 590.0);
pub const LARGEST_SIZE: egui::Vec2 = egui::vec2(3840.0, 2400.0);
