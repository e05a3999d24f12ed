//! The window's fonts and theme.

use std::sync::Arc;

use egui::{Context, FontData, FontDefinitions, FontFamily, Theme};
use epaint_default_fonts::{HACK_REGULAR, UBUNTU_LIGHT};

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
    context.set_theme(Theme::Dark);
    context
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
        });
        output.textures_delta.clear();
    }
}
