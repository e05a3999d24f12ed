//! The tree of shapes.

use std::sync::Arc;

use glam::DVec3;

use super::maths::Drawing;
use super::summary::Summary;
use super::{Boolean, Bounds, Combine, Paint, Placement};
use crate::diagnostic::Span;
use crate::field::{Arithmetic, Binary, Expr, Formula, Point, Tape, Unary};
use crate::host::stack::deep;

/// A solid: the points where its field is negative. Cloning shares it.
#[derive(Clone, Debug)]
pub struct Shape(Arc<Node>);

#[derive(Clone, Debug)]
pub enum Form {
    Leaf(Box<Leaf>),
    Boolean(Boolean),
    Complement(Shape),
    Placed(Box<Placement>, Shape),
    Offset(f64, Shape),
    Painted(Box<Paint>, Shape),
}

/// A shape that is one formula: a primitive, a user's formula, or a subtree made into one.
#[derive(Clone, Debug)]
pub struct Leaf {
    pub formula: Formula,
    pub definition: Option<&'static Definition>,
    pub bounds: Bounds,
    pub trust: Trust,
    /// Whether the field never falls as a point moves along an axis away from the bounds' centre,
    /// and is the same on both sides.
    pub symmetric: bool,
    /// Whether the field is convex, as the exact distance to a convex shape is. Rays then step by
    /// its tangents, which is much faster.
    pub convex: bool,
    /// See [`Tape::cost`].
    pub cost: u64,
}

/// A primitive's mathematics, with names for its numbers.
#[derive(Debug)]
pub struct Definition {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub tape: Arc<Tape>,
}

/// How far a field can be trusted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trust {
    /// Its slope is at most 1, so a ray may step by its value. Otherwise rays need intervals. Far
    /// from a folded grid it may jump, but never above the distance.
    pub lipschitz: bool,
    /// Near the surface it is the distance, so offsets and blends come out at their stated size.
    pub metric: bool,
    /// A point where the field is `d` lies within `slack * d` of the bounds.
    pub slack: f64,
}

impl Trust {
    pub const DISTANCE: Self = Self {
        lipschitz: true,
        metric: true,
        slack: 1.0,
    };
    /// Only the sign means anything.
    pub const FORMULA: Self = Self {
        lipschitz: false,
        metric: false,
        slack: f64::INFINITY,
    };

    /// The trust left once the field may be `factor` times too small.
    pub fn loosened(self, factor: f64) -> Self {
        Self {
            metric: false,
            slack: self.slack * factor,
            ..self
        }
    }
}

#[derive(Clone, Debug)]
struct Node {
    form: Form,
    summary: Summary,
    origin: Option<Span>,
    drawing: Option<Arc<Drawing>>,
}

impl Leaf {
    /// With no bounds.
    pub(super) fn of_field(field: Expr, trust: Trust) -> Self {
        let formula = Formula::new(&[field]);
        Self {
            cost: formula.tape.cost(),
            formula,
            definition: None,
            bounds: Bounds::EVERYTHING,
            trust,
            symmetric: false,
            convex: false,
        }
    }
}

impl Shape {
    pub fn form(&self) -> &Form {
        &self.0.form
    }

    /// The number of parts, counting a shared one each time that it is used.
    pub fn size(&self) -> u64 {
        self.0.summary.parts
    }

    /// The number of operations in the whole tree.
    pub fn operations(&self) -> u64 {
        self.0.summary.operations
    }

    /// The work of one evaluation, which unlike [`Self::operations`] counts loops and edges.
    pub fn cost(&self) -> u64 {
        self.0.summary.cost
    }

    /// Whether it stands for a shape in the xy plane. Its field is then the same at every z.
    pub fn is_flat(&self) -> bool {
        self.0.summary.flat == Some(true)
    }

    /// An empty union is neither flat nor solid.
    pub fn is_solid(&self) -> bool {
        self.0.summary.flat == Some(false)
    }

    pub(super) fn marked_flat(self, flat: bool) -> Self {
        if self.0.summary.flat == Some(flat) {
            return self;
        }
        let mut node = Arc::unwrap_or_clone(self.0);
        node.summary.flat = Some(flat);
        // Placements merge, and the merged one takes its mark from the child.
        if let Form::Placed(_, child) = &mut node.form {
            *child = child.clone().marked_flat(flat);
        }
        Self(Arc::new(node))
    }

    pub fn trust(&self) -> Trust {
        self.0.summary.trust
    }

    /// Whether it has a formula with steps. No distance can be told from one, so offsets, shells
    /// and blends may miss its stepped faces.
    pub fn has_steps(&self) -> bool {
        self.0.summary.steps
    }

    /// Something that shows but has no inside. As a solid it is empty.
    pub fn drawing(drawing: Drawing) -> Self {
        let mut node = Arc::unwrap_or_clone(Self::union(Vec::new()).0);
        (node.drawing, node.summary.drawn) = (Some(Arc::new(drawing)), true);
        Self(Arc::new(node))
    }

    pub fn has_drawings(&self) -> bool {
        self.0.summary.drawn
    }

    pub(super) fn as_drawing(&self) -> Option<&Arc<Drawing>> {
        self.0.drawing.as_ref()
    }

    /// Records the call that made the shape, unless one is known.
    pub fn made_at(mut self, span: Span) -> Self {
        if self.0.origin.is_none()
            && let Some(node) = Arc::get_mut(&mut self.0)
        {
            node.origin = Some(span);
        }
        self
    }

    pub fn origin(&self) -> Option<Span> {
        self.0.origin
    }

    pub fn complement(&self) -> Self {
        Self::new(Form::Complement(self.clone()))
    }

    /// The field's value at one point.
    pub fn distance(&self, point: DVec3) -> f64 {
        self.evaluate(&point.to_array())
    }

    /// The field as an expression, of [`Self::operations`] operations.
    pub fn field(&self, point: &Point) -> Expr {
        self.evaluate(point)
    }

    /// The field, from the whole tree with no pruning.
    pub fn evaluate<T: Arithmetic>(&self, point: &[T; 3]) -> T {
        deep(|| match self.form() {
            Form::Leaf(leaf) => leaf.formula.value(point),
            Form::Boolean(boolean) => {
                let values = boolean
                    .operands
                    .iter()
                    .map(|operand| operand.evaluate(point));
                values
                    .reduce(|a, b| boolean.join(&a, &b))
                    .unwrap_or_else(|| T::literal(boolean.combine.neutral()))
            }
            Form::Complement(child) => T::unary(Unary::Neg, &child.evaluate(point)),
            Form::Placed(placement, child) => {
                placement.world_distance(child.evaluate(&placement.local_point(point)))
            }
            Form::Offset(distance, child) => {
                T::binary(Binary::Sub, &child.evaluate(point), &T::number(*distance))
            }
            Form::Painted(_, child) => child.evaluate(point),
        })
    }

    /// A shape from any field. See [`Leaf`] and [`Trust`] for what the arguments promise.
    pub fn from_field(field: Expr, bounds: Bounds, trust: Trust) -> Self {
        Leaf::of_field(field, trust).within(bounds)
    }

    pub(super) fn new(form: Form) -> Self {
        Self(Arc::new(Node {
            summary: Summary::of(&form),
            form,
            origin: None,
            drawing: None,
        }))
    }

    pub(super) fn summary(&self) -> &Summary {
        &self.0.summary
    }

    /// Gives a rewritten shape the origin of the one that it stands for.
    pub(super) fn standing_for(self, original: &Self) -> Self {
        match original.origin() {
            Some(span) => self.made_at(span),
            None => self,
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if !matches!(self.form, Form::Leaf(_)) {
            deep(|| self.form = Form::Boolean(Boolean::hard(Combine::Union, Vec::new())));
        }
    }
}
