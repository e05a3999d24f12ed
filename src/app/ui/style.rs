//! The window's fonts and theme.

use std::sync::Arc;

use egui::{
    Color32, ColorImage, Context, FontData, FontDefinitions, FontFamily, FontId, GlyphBitmap,
    GlyphRasterizer, GlyphRasterizerRequest, RasterizedGlyph, TextStyle, Theme, Ui, vec2,
};
use epaint_default_fonts::{HACK_REGULAR, UBUNTU_LIGHT};

pub const TEXT: Color32 = Color32::from_gray(235);
pub const FAINT: Color32 = Color32::from_gray(150);
pub const ERROR: Color32 = Color32::from_rgb(255, 105, 97);
pub const ACCENT: Color32 = Color32::from_rgb(255, 200, 87);
/// The background of a line of the script that was picked or has changed.
pub const HIGHLIGHT: Color32 = Color32::from_rgba_premultiplied(62, 48, 16, 70);

/// An egui context with the window's fonts, theme and input options.
pub fn new_context() -> Context {
    let mut fonts = FontDefinitions::empty();
    for (name, bytes) in [("code", HACK_REGULAR), ("text", UBUNTU_LIGHT)] {
        let data = Arc::new(FontData::from_static(bytes));
        fonts.font_data.insert(name.to_owned(), data);
    }
    // Each font fills in for the characters that the other lacks.
    for (family, names) in [
        (FontFamily::Monospace, ["code", "text"]),
        (FontFamily::Proportional, ["text", "code"]),
    ] {
        fonts
            .families
            .insert(family, names.map(String::from).into());
    }
    let context = Context::default();
    context.set_fonts(fonts);
    context.add_glyph_rasterizer(GlyphRasterizer::new("copy icon", copy_icon));
    context.set_theme(Theme::Dark);
    // egui's own shortcut is turned off: the viewer handles Quit, and asks about unsaved text.
    context.options_mut(|options| options.quit_shortcuts.clear());
    // Work-around for slow frames, as on a software driver: egui times a click by its frames, and
    // would take a quick one for a long press.
    context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
    context.all_styles_mut(|style| {
        style.text_styles.extend([
            (TextStyle::Body, FontId::proportional(15.0)),
            (TextStyle::Button, FontId::proportional(15.0)),
            (TextStyle::Small, FontId::proportional(12.0)),
            (TextStyle::Monospace, FontId::monospace(14.0)),
        ]);
        style.spacing.button_padding = egui::vec2(7.0, 2.0);
        style.spacing.item_spacing.y = 5.0;
        // A projector washes out egui's greys.
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(215);
        style.visuals.widgets.inactive.fg_stroke.color = TEXT;
        style.visuals.panel_fill = Color32::from_rgb(27, 29, 34);
        style.visuals.window_fill = style.visuals.panel_fill;
        style.visuals.slider_trailing_fill = true;
        // Blinking and fading would keep the window redrawing while nothing else changes.
        style.visuals.text_cursor.blink = false;
        style.animation_time = 0.0;
    });
    context
}

/// Makes the sliders in `ui` fill its width, but for the number beside them.
pub fn widen_sliders(ui: &mut Ui) {
    const NUMBER_WIDTH: f32 = 76.0;
    ui.spacing_mut().slider_width = (ui.available_width() - NUMBER_WIDTH).max(40.0);
}

/// Draws the copy icon, as two overlapping squares. egui's colour picker uses an emoji for it,
/// which our fonts lack.
fn copy_icon(request: &GlyphRasterizerRequest) -> Option<RasterizedGlyph> {
    if request.cluster != "📋" {
        return None;
    }
    let side = (0.8 * request.font_size_px).round().max(6.0) as usize;
    let (shift, line) = (side / 4, side.div_ceil(14));
    let within = |[x, y]: [usize; 2], start: usize, inset: usize| {
        let span = start + inset..start + side - shift - inset;
        span.contains(&x) && span.contains(&y)
    };
    let outline = |at, start| within(at, start, 0) && !within(at, start, line);
    let pixels = (0..side * side).map(|index| {
        let at = [index % side, index / side];
        match outline(at, shift) || (outline(at, 0) && !within(at, shift, 0)) {
            true => Color32::WHITE,
            false => Color32::TRANSPARENT,
        }
    });
    let bitmap = GlyphBitmap {
        image: ColorImage::new([side; 2], pixels.collect()),
        offset_px: vec2(0.0, -(side as f32)),
        is_color: false,
    };
    Some(RasterizedGlyph {
        bitmap,
        advance_px: side as f32,
    })
}

#[cfg(test)]
mod tests {
    use egui::{Color32, FontId};

    /// With no fonts, egui draws the same box for every character.
    #[test]
    fn text_has_real_letters() {
        let mut output = super::new_context().run_ui(Default::default(), |ui| {
            let width = |text: &str| {
                let font = FontId::proportional(20.0);
                (ui.painter()
                    .layout_no_wrap(text.into(), font, Color32::WHITE))
                .size()
                .x
            };
            assert!(width("WWW") > 2.0 * width("iii"));
            assert_ne!(width("📋"), width("😀"));
        });
        output.textures_delta.clear();
    }
}
