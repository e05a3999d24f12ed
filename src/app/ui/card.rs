//! A framed box of text that floats over the picture.

use egui::{Align2, Area, Color32, Context, Frame, Id, Rect, Stroke, Ui};

/// The gap in points around a card, and between its border and its contents.
pub const MARGIN: f32 = 12.0;

/// Shows a card in a `corner` of `area`. The mouse passes through it. `name` is its egui id, and
/// must be unique.
pub fn card(
    context: &Context,
    area: Rect,
    name: &str,
    corner: Align2,
    border: Color32,
    fill: impl FnOnce(&mut Ui),
) {
    let frame = Frame::new()
        .fill(Color32::from_rgba_unmultiplied(18, 18, 22, 235))
        .stroke(Stroke::new(1.0, border))
        .corner_radius(6)
        .inner_margin(MARGIN);
    Area::new(Id::unique(name))
        .pivot(corner)
        .fixed_pos(corner.pos_in_rect(&area.shrink(MARGIN)))
        .interactable(false)
        .fade_in(false)
        .show(context, |ui| {
            frame.show(ui, |ui| {
                ui.set_max_width((area.width() - 4.0 * MARGIN).max(1.0));
                ui.spacing_mut().item_spacing.y = 1.0;
                ui.style_mut().interaction.selectable_labels = false;
                fill(ui);
            });
        });
}
