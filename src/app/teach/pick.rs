//! Picking: finds the surface under a click, and the line of script that made it.

use std::sync::Arc;

use egui::{Align2, Color32, Ui};
use glam::DVec3;

use super::overlay::Overlay;
use crate::analysis::tracer::{PICK_BUDGET, Ray, Tracer};
use crate::app::ui::card::card;
use crate::app::ui::style::{ACCENT, FAINT, TEXT};
use crate::app::ui::{code, numbers};
use crate::diagnostic::{Cancel, Location, SourceId, Sources, Span};
use crate::live::PreparedScene;
use crate::scene::Camera;
use crate::scene::parts::Parts;

/// A click may pass through walls thinner than this fraction of the scene's radius.
const TOLERANCE: f64 = 1e-4;

/// A point on a surface that the user clicked.
#[derive(Clone)]
pub struct Pick {
    pub position: DVec3,
    /// The call that made the surface.
    origin: Option<Span>,
    sources: Sources,
    /// The size of the scene, which sets how many digits are worth showing.
    scale: f64,
}

/// A click on the picture, with the scene and the camera that the picture had.
#[derive(Clone)]
pub struct Click {
    pub prepared: Arc<PreparedScene>,
    pub camera: Camera,
    /// The origin and direction of the ray through the clicked point.
    pub ray: (DVec3, DVec3),
}

impl Click {
    pub fn ray(&self) -> Ray {
        Ray::from_camera(&self.camera, self.ray, self.prepared.scene.framed_bounds())
    }

    /// Traces the ray on the CPU, which can take seconds. Gives `None` if it hits nothing.
    pub fn pick(&self, cancel: &Cancel) -> Option<Pick> {
        let (prepared, ray) = (&self.prepared, self.ray());
        let (parts, bounds) = (
            Parts::new(prepared.drawn.whole()),
            prepared.scene.framed_bounds(),
        );
        let scale = bounds.radius();
        let position = Tracer::new(
            &prepared.drawn,
            &parts,
            TOLERANCE * scale,
            PICK_BUDGET,
            cancel,
        )
        .hit(ray, ray.far_distance(bounds))?;
        // A cut face or a lattice cell has no line of its own, so it takes that of the solid there.
        let origin = Tracer::origin(&parts, position)
            .or_else(|| Tracer::origin(&Parts::new(prepared.scene.whole()), position));
        let sources = prepared.revision.script.sources().clone();
        Some(Pick {
            position,
            origin,
            sources,
            scale,
        })
    }
}

impl PartialEq for Click {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.prepared, &other.prepared) && self.ray == other.ray
    }
}

impl Pick {
    /// Where the call that made the surface is.
    pub fn location(&self) -> Option<Location> {
        Some(self.sources.locate(self.origin?))
    }

    /// That call's line, from 0, if it is in the main file.
    pub(in crate::app) fn line(&self) -> Option<usize> {
        let span = self
            .origin
            .filter(|span| span.source == SourceId::default())?;
        Some(self.sources.locate(span).line - 1)
    }

    /// Marks the point, and shows a card with its position and its line of script.
    pub(super) fn paint(&self, ui: &Ui, overlay: &Overlay) {
        overlay.dot(self.position, 5.0, ACCENT);
        let area = overlay.painter.clip_rect();
        card(
            ui.ctx(),
            area,
            "pick",
            Align2::RIGHT_BOTTOM,
            Color32::GRAY,
            |ui| {
                ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
                let position = numbers::point(self.position, self.scale);
                ui.colored_label(TEXT, format!("Position {position}"));
                let (Some(span), Some(at)) = (self.origin, self.location()) else {
                    return;
                };
                let name = self
                    .sources
                    .path(span.source)
                    .file_name()
                    .unwrap_or_default();
                ui.colored_label(FAINT, format!("{}, line {}", name.display(), at.line));
                let line = self.sources.text(span.source).lines().nth(at.line - 1);
                let mut job = code::highlight(
                    code::shortened(line.unwrap_or("").trim()),
                    &code::font(ui),
                    &[],
                );
                code::wrap(&mut job, (area.width() - 60.0).clamp(40.0, 520.0));
                ui.label(ui.painter().layout_job(job));
            },
        );
    }
}
