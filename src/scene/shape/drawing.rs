//! x

use std::sync::Arc;

use super::{Form, Shape};
use crate::diagnostic::Diagnostic;
use crate::field::Expr;
use crate::host::stack::deep;
use crate::scene::drawings::{Drawing, Shown};
use crate::scene::{Paint, Placement};

type Visit<'a> = dyn FnMut(Shown) -> Result<(), Box<Diagnostic>> + 'a;

impl Shape {
    /// A node that shows but has no inside.
    pub fn drawing(drawing: Drawing) -> Self {
        Self::new(Form::Drawing(Arc::new(drawing)))
    }

    pub fn has_drawings(&self) -> bool {
        self.summary().drawn
    }

    /// Hands each drawing to `visit`, and gives the rest. Drawings stand only under placements,
    /// paints and plain unions.
    pub fn take_drawings(&self, visit: &mut Visit) -> Result<Option<Self>, Box<Diagnostic>> {
        self.sift(&Placement::IDENTITY, &Paint::default(), visit)
    }

    fn sift(
        &self,
        placement: &Placement,
        paint: &Paint,
        visit: &mut Visit,
    ) -> Result<Option<Self>, Box<Diagnostic>> {
        if !self.has_drawings() {
            return Ok(Some(self.clone()));
        }
        if let Form::Drawing(drawing) = self.form() {
            visit(Shown {
                drawing: drawing.clone(),
                placement: *placement,
                paint: paint.clone(),
            })?;
            return Ok(None);
        }
        let rest: Result<Option<Self>, Box<Diagnostic>> = deep(|| {
            Ok(match self.form() {
                Form::Placed(inner, child) => child
                    .sift(&placement.after(inner), paint, visit)?
                    .map(|rest| rest.placed(inner)),
                Form::Painted(inner, child) => {
                    let moved = inner.at(|| placement.local_point(&Expr::position()));
                    let rest = child.sift(placement, &paint.over(&moved), visit)?;
                    rest.map(|rest| rest.painted((**inner).clone()))
                }
                Form::Boolean(boolean) => {
                    let mut rest = Vec::new();
                    for operand in &boolean.operands {
                        rest.extend(operand.sift(placement, paint, visit)?);
                    }
                    (!rest.is_empty()).then(|| Self::union(rest))
                }
                _ => Some(self.clone()),
            })
        });
        Ok(rest?.map(|rest| rest.standing_for(self)))
    }
}
