//! What a run leaves behind: shapes, camera, prints and warnings.

use crate::diagnostic::{Diagnostic, Span, limits};
use crate::eval::budget::Budget;
use crate::eval::builtins::Holder;
use crate::eval::code::Usage;
use crate::eval::value::Value;
use crate::eval::{Outcome, Result};
use crate::field::Expr;
use crate::scene::maths::{Drawings, ObserverRequest, Shown};
use crate::scene::{Assignment, Bounds, CameraRequest, Look, Sampling, Scene, Shape, Side};

pub const SHOWS_NOTHING: &str = "the script shows nothing";

#[derive(Default)]
pub struct Stage {
    pub outcome: Outcome,
    pub objects: Vec<Holder>,
    /// While an imported file's top level runs, nothing reaches the scene.
    pub imports_running: usize,
    pub sampling: Sampling,
    setting: Setting,
    shapes: Vec<Shape>,
    drawings: Vec<Shown>,
    triangles: usize,
    parts: usize,
    printed: usize,
}

/// All of a scene but its shapes.
#[derive(Default)]
pub struct Setting {
    pub camera: CameraRequest,
    pub look: Look,
    pub observer: Option<ObserverRequest>,
}

impl Stage {
    pub fn show(&mut self, shape: &Shape) -> Result<()> {
        if self.imports_running == 0 {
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

    pub fn set(&mut self, change: impl FnOnce(&mut Setting)) {
        if self.imports_running == 0 {
            change(&mut self.setting);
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

    /// Deals with the value of an expression that is a statement of its own.
    pub(super) fn statement(
        &mut self,
        value: &Value,
        usage: Usage,
        span: Span,
        budget: &mut Budget,
    ) -> Result<()> {
        if matches!(value, Value::Nothing) {
            return Ok(());
        }
        budget.spend(4 * value.total() + self.outcome.diagnostics.len())?;
        value.flatten(&mut |item| {
            let hint = match item {
                Value::Shape(shape) if usage.shows => return self.show(shape),
                Value::Shape(_) => "in a function, return the shape or call `show(shape)`",
                Value::Condition(_) => "`solid(condition)` makes a shape of it",
                Value::Formula(_) => "`sdf(formula)` or `solid(formula < 0)` makes a shape of it",
                Value::Object(_) => return Ok(()),
                _ if usage.is_call => return Ok(()),
                Value::Builtin(_) | Value::Function(_) | Value::Derivative(_) => {
                    "call it, with brackets"
                }
                _ => "assign or print it; to go on from the line above, end that with the operator",
            };
            if self.would_warn(Some(span)) {
                let message = format!("this is {}, and nothing uses it", item.kind());
                self.warn(Diagnostic::warning(message).at(span).hint(hint));
            }
            Ok(())
        })
    }

    /// `start` is where the main file starts.
    pub(super) fn finish(mut self, fault: Option<Diagnostic>, start: Option<Span>) -> Outcome {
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
        let camera = &mut self.setting.camera;
        if camera.eye.is_none()
            && (self.shapes.iter().any(Shape::is_flat) || !self.drawings.is_empty())
            && self.drawings.iter().all(Shown::is_flat)
            && !self.shapes.iter().any(Shape::is_solid)
        {
            camera.side = Some(Side::Top);
        }
        let were_flat: Vec<bool> = self.shapes.iter().map(Shape::is_flat).collect();
        Shape::make_plates(&mut self.shapes);
        if !self.drawings.is_empty() {
            sink(&mut self.shapes, &were_flat);
        }
        let mut scene = Scene::new(self.shapes);
        (scene.camera, scene.look) = (self.setting.camera, self.setting.look);
        if !self.drawings.is_empty() {
            let boxes = scene.whole().boxes().into_iter();
            let solids = Bounds::hull_of(boxes.filter(|bounds| bounds.is_finite()));
            scene.drawings =
                Drawings::new(&self.drawings, self.setting.observer, solids, &scene.look).into();
        }
        scene.sampling = self.sampling;
        self.outcome.scene = Some(scene);
        self.outcome
    }
}

/// Lowers plates to just under the xy plane, or they would bury the curves that lie in it.
fn sink(shapes: &mut [Shape], are_plates: &[bool]) {
    let marked = shapes.iter_mut().zip(are_plates);
    let plates: Vec<&mut Shape> = marked
        .filter_map(|(shape, is)| is.then_some(shape))
        .collect();
    let tops = plates.iter().map(|plate| plate.bounds().max.z);
    let top = tops.filter(|top| top.is_finite()).fold(0.0, f64::max);
    for plate in plates {
        *plate = plate.translate(-1.1 * top * glam::DVec3::Z);
    }
}
