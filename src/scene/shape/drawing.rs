//! Drawings in the tree of shapes. They are nodes so that transforms, paints and unions apply to
//! them, and they are taken out again when they are shown.

use std::sync::Arc;

use super::{Form, Shape};
use crate::diagnostic::Diagnostic;
use crate::field::Expr;
use crate::host::stack::deep;
use crate::scene::drawings::{Drawing, PlacedDrawing};
use crate::scene::{Paint, Placement};

/// Receives each drawing, and may refuse it.
type Visit<'a> = dyn FnMut(PlacedDrawing) -> Result<(), Box<Diagnostic>> + 'a;

impl Shape {
    /// A node that shows but has no inside.
    pub fn drawing(drawing: Drawing) -> Self {
        Self::new(Form::Drawing(Arc::new(drawing)))
    }

    pub fn has_drawings(&self) -> bool {
        self.summary().drawn
    }

    /// Hands each drawing to `visit`, and gives what is left of the shape, if anything. The
    /// evaluator lets drawings stand only under placements, paints and hard unions.
    pub fn take_drawings(&self, visit: &mut Visit) -> Result<Option<Self>, Box<Diagnostic>> {
        self.take_drawings_under(&Placement::IDENTITY, &Paint::default(), visit)
    }

    /// `placement` and `paint` are what the nodes above do to this one.
    fn take_drawings_under(
        &self,
        placement: &Placement,
        paint: &Paint,
        visit: &mut Visit,
    ) -> Result<Option<Self>, Box<Diagnostic>> {
        if !self.has_drawings() {
            return Ok(Some(self.clone()));
        }
        if let Form::Drawing(drawing) = self.form() {
            visit(PlacedDrawing {
                drawing: drawing.clone(),
                placement: *placement,
                paint: paint.clone(),
            })?;
            return Ok(None);
        }
        let rest: Result<Option<Self>, Box<Diagnostic>> = deep(|| {
            Ok(match self.form() {
                Form::Placed(inner, child) => child
                    .take_drawings_under(&placement.after(inner), paint, visit)?
                    .map(|rest| rest.placed(inner)),
                Form::Painted(inner, child) => {
                    let moved = inner.at(|| placement.local_point(&Expr::position()));
                    let rest = child.take_drawings_under(placement, &paint.over(&moved), visit)?;
                    rest.map(|rest| rest.painted((**inner).clone()))
                }
                Form::Boolean(boolean) => {
                    let mut rest = Vec::new();
                    for operand in &boolean.operands {
                        rest.extend(operand.take_drawings_under(placement, paint, visit)?);
                    }
                    (!rest.is_empty()).then(|| Self::union(rest))
                }
                _ => Some(self.clone()),
            })
        });
        Ok(rest?.map(|rest| rest.with_origin_of(self)))
    }
}
