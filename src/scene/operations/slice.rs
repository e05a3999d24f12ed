//! Cross-sections of solids.
//!
//! On a level face the field is zero throughout, so the plain slice there is empty. The section is
//! then what lies just above the plane together with what lies just below it.

use std::cell::Cell;

use glam::DVec3;

use super::rewrite::Rewrite;
use super::slope::grid;
use super::warp::Warp;
use crate::diagnostic::Diagnostic;
use crate::field::Expr;
use crate::scene::{Bounds, Form, Paint, Shape};

/// How far "just" is, as a share of the heights involved. `f32` must resolve it.
const NUDGE: f64 = 1e-6;
/// The samples along each side of a piece, in the search for a face that its box does not show.
const SAMPLES: u32 = 8;

impl Shape {
    /// The flat shape whose field is this one's at a height.
    pub fn slice(&self, height: f64) -> Result<Self, Box<Diagnostic>> {
        self.warped_to_level(height, Some(1.0))
    }

    /// The cross-section at a height, with the faces that lie in it.
    pub fn section(&self, height: f64) -> Result<Self, Box<Diagnostic>> {
        let met_a_face = Cell::new(false);
        let beside = |side: f64| {
            let rewrite = Beside {
                height,
                side,
                met_a_face: &met_a_face,
            };
            self.rewritten(&rewrite).map(|it| it.marked_flat(true))
        };
        let above = beside(1.0)?;
        if !met_a_face.get() {
            return Ok(above);
        }
        let mut sides = vec![above, beside(-1.0)?];
        sides.retain(|side| !side.bounds().is_empty());
        Ok(Self::union(sides).marked_flat(true))
    }

    /// `stretch` is as for [`Warp::new`]. With none, the result promises only its sign.
    fn warped_to_level(&self, height: f64, stretch: Option<f64>) -> Result<Self, Box<Diagnostic>> {
        let [x, y, _] = Expr::position();
        let upright = |bounds: Bounds| bounds.at_height(f64::NEG_INFINITY, f64::INFINITY);
        let warp = Warp::new([x, y, Expr::number(height)], stretch, &upright);
        Ok(self.warped(&warp)?.marked_flat(true))
    }
}

/// The slice just above a height if `side` is 1, and just below it if -1.
struct Beside<'a> {
    height: f64,
    side: f64,
    met_a_face: &'a Cell<bool>,
}

impl Rewrite for Beside<'_> {
    fn distributes_over(&self, shape: &Shape) -> bool {
        // The faces of a blend or an offset are not those of its operands.
        match shape.form() {
            Form::Boolean(boolean) => boolean.blend == 0.0,
            form => !matches!(form, Form::Offset(..)),
        }
    }

    fn apply(&self, piece: &Shape) -> Result<Shape, Box<Diagnostic>> {
        let (bounds, height) = (piece.bounds(), self.height);
        let near = bounds.or_nearby();
        let nudge = NUDGE * height.abs().max(near.size().z);
        let is_level = |z: f64| (z - height).abs() <= 0.25 * nudge;
        let (starts, ends) = match self.side > 0.0 {
            true => (is_level(bounds.min.z), is_level(bounds.max.z)),
            false => (is_level(bounds.max.z), is_level(bounds.min.z)),
        };
        let points = || grid(near.at_height(0.0, 0.0), [SAMPLES, SAMPLES, 1]).map(Bounds::centre);
        let value = |point: DVec3, z: f64| piece.distance(point.with_z(z));
        let has_inner_face = || {
            let is_on_face = |point: DVec3| {
                let here = value(point, height);
                let changes = |z: f64| (value(point, z) - here).abs() > 4.0 * here.abs();
                changes(height + nudge) || changes(height - nudge)
            };
            (bounds.min.z..bounds.max.z).contains(&height) && points().any(is_on_face)
        };
        if !(starts || ends || has_inner_face()) {
            return piece.slice(height);
        }
        self.met_a_face.set(true);
        if ends {
            return Ok(Shape::union(Vec::new()));
        }
        // So near a face the field is almost zero, which is poor to draw or offset. A prism has
        // the same outline halfway up, where its field is far better.
        let (nudged, middle) = (height + self.side * nudge, near.centre().z);
        let has_same_outline = || {
            let wider = near.grown(0.2 * near.radius()).at_height(0.0, 0.0);
            grid(wider, [SAMPLES, SAMPLES, 1]).all(|cell| {
                let [a, b] = [nudged, middle].map(|z| value(cell.centre(), z).max(0.0));
                (a - b).abs() <= 1e-3 * nudge
            })
        };
        if starts && may_be_prism(piece) && has_same_outline() {
            return piece.slice(middle);
        }
        // A field that is level inside gives no normals as a distance, but does as a formula.
        piece.warped_to_level(nudged, (piece.size() > 1).then_some(1.0))
    }

    fn paint(&self, paint: &Paint) -> Paint {
        let [x, y, _] = Expr::position();
        paint.at(|| [x, y, Expr::number(self.height)])
    }
}

/// Whether it is so plain that a few samples can tell if it is an upright prism.
fn may_be_prism(piece: &Shape) -> bool {
    let unplaced = match piece.form() {
        Form::Placed(_, child) => child,
        _ => piece,
    };
    matches!(unplaced.form(), Form::Leaf(leaf) if leaf.convex || leaf.extruded)
}
