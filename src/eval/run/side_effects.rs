//! Gathers what a run shows, sets and prints, and makes the scene of it.

use super::outcome::Outcome;
use crate::diagnostic::{Diagnostic, Span, limits};
use crate::eval::budget::MemoryLease;
use crate::eval::error::Result;
use crate::eval::value::Value;
use crate::field::Expr;
use crate::scene::drawings::{DrawingMesh, ObserverRequest, PlacedDrawing};
use crate::scene::{Assignment, Bounds, CameraRequest, Look, Sampling, Scene, Shape, Side};

/// The message of a warning whose hint each notation replaces with its own.
pub const SHOWS_NOTHING: &str = "the script shows nothing";

/// All that a run has changed so far, beside its variables.
#[derive(Default)]
pub struct SideEffects {
    pub outcome: Outcome,
    /// What each `Value::Object` is an index into.
    pub objects: Vec<ObjectCell>,
    /// How many imported files' top levels are running. Above zero, nothing is shown or set.
    pub import_depth: usize,
    pub sampling: Sampling,
    settings: SceneSettings,
    shapes: Vec<Shape>,
    drawings: Vec<PlacedDrawing>,
    /// This and the next two are running totals, to check against the limits.
    triangles: usize,
    parts: usize,
    printed: usize,
}

/// All of a scene but its shapes.
#[derive(Default)]
pub struct SceneSettings {
    pub camera: CameraRequest,
    pub look: Look,
    pub observer: Option<ObserverRequest>,
}

/// The storage of one `object`.
pub struct ObjectCell {
    pub content: Value,
    /// False if it was made during an import, which hides it from `objects()`.
    pub is_own: bool,
    pub _lease: MemoryLease,
}

impl SideEffects {
    /// Adds a shape to the scene. Its drawings are kept apart from its solid.
    pub fn show(&mut self, shape: &Shape) -> Result<()> {
        if self.import_depth == 0 {
            self.parts += shape.size() as usize;
            limits::PARTS.check(self.parts)?;
            if shape.has_drawings() {
                self.triangles = self
                    .triangles
                    .saturating_add(shape.operations() as usize / 8);
                limits::TRIANGLES.check(self.triangles)?;
            }
            let solid = shape.take_drawings(&mut |shown| {
                self.triangles = self.triangles.saturating_add(shown.weight());
                self.drawings.push(shown);
                limits::TRIANGLES.check(self.triangles)
            })?;
            self.shapes.extend(solid);
        }
        Ok(())
    }

    /// Shows shapes with values for properties, each given by its index.
    pub fn show_with(&mut self, shapes: &[Shape], values: Vec<(usize, Expr)>) -> Result<()> {
        let first = self.shapes.len();
        shapes.iter().try_for_each(|shape| self.show(shape))?;
        if !values.is_empty() {
            let shapes = first..self.shapes.len();
            self.sampling
                .assignments
                .push(Assignment { shapes, values });
        }
        Ok(())
    }

    /// Changes the settings, unless an import is running.
    pub fn set(&mut self, change: impl FnOnce(&mut SceneSettings)) {
        if self.import_depth == 0 {
            change(&mut self.settings);
        }
    }

    pub fn print(&mut self, line: String) -> Result<()> {
        self.printed += line.len() + 1;
        limits::PRINTED.check(self.printed)?;
        self.outcome.prints.push(line);
        Ok(())
    }

    /// Whether a warning at `span` would be kept. Each place warns once.
    pub fn would_warn(&self, span: Option<Span>) -> bool {
        let earlier = &self.outcome.diagnostics;
        earlier.len() < limits::DIAGNOSTICS.max && earlier.iter().all(|old| old.span != span)
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        if self.would_warn(warning.span) {
            self.outcome.diagnostics.push(warning);
        }
    }

    /// Ends the run. `start` is where the main file starts, for a warning about the whole script.
    pub fn finish(mut self, fault: Option<Diagnostic>, start: Option<Span>) -> Outcome {
        if let Some(fault) = fault {
            self.outcome.diagnostics.push(fault);
            return self.outcome;
        }
        if self.shapes.is_empty() && self.drawings.is_empty() {
            let mut warning = Diagnostic::warning(SHOWS_NOTHING);
            warning.span = start;
            let hint = "put a shape on a line of its own, or call `show(shape)`";
            self.outcome.diagnostics.push(warning.hint(hint));
        }
        // A scene that is all flat is seen from above.
        let camera = &mut self.settings.camera;
        if camera.eye.is_none()
            && (self.shapes.iter().any(Shape::is_flat) || !self.drawings.is_empty())
            && self.drawings.iter().all(PlacedDrawing::is_flat)
            && !self.shapes.iter().any(Shape::is_solid)
        {
            camera.side = Some(Side::Top);
        }
        let were_flat: Vec<bool> = self.shapes.iter().map(Shape::is_flat).collect();
        let pattern = Shape::make_plates(&mut self.shapes);
        if !self.drawings.is_empty() {
            lower_plates(&mut self.shapes, &were_flat);
        }
        let mut scene = Scene::new(self.shapes);
        (scene.camera, scene.look) = (self.settings.camera, self.settings.look);
        if !self.drawings.is_empty() {
            let boxes = scene.whole().boxes().into_iter();
            let solids = Bounds::hull_of(boxes.filter(|bounds| bounds.is_finite()));
            scene.drawings =
                DrawingMesh::new(&self.drawings, self.settings.observer, solids, &scene.look)
                    .into();
        } else if let Some(pattern) = pattern {
            scene.frame_on(pattern);
        }
        scene.sampling = self.sampling;
        self.outcome.scene = Some(scene);
        self.outcome
    }
}

/// Moves the plates, which flat shapes are shown as, to just under the xy plane. Otherwise they
/// would hide the curves that lie in it.
fn lower_plates(shapes: &mut [Shape], are_plates: &[bool]) {
    let marked = shapes.iter_mut().zip(are_plates);
    let plates: Vec<&mut Shape> = marked
        .filter_map(|(shape, is)| is.then_some(shape))
        .collect();
    let tops = plates.iter().map(|plate| plate.bounds().max.z);
    let top = tops.filter(|top| top.is_finite()).fold(0.0, f64::max);
    // A tenth more than their height keeps them clear of the plane.
    for plate in plates {
        *plate = plate.translate(-1.1 * top * glam::DVec3::Z);
    }
}
