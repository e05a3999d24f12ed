//! The nodes of the tree, and what can be asked of one in constant time.

use std::sync::Arc;

use glam::DVec3;

use super::summary::Summary;
use super::{Combine, Leaf, Trust};
use crate::diagnostic::Span;
use crate::field::Expr;
use crate::host::stack::deep;
use crate::scene::drawings::Drawing;
use crate::scene::{Bounds, Paint, Placement};

/// A solid: the points where its field is negative. Cloning shares it.
#[derive(Clone, Debug)]
pub struct Shape(Arc<ShapeNode>);

/// What a node is, with its children.
#[derive(Clone, Debug)]
pub enum Form {
    Leaf(Box<Leaf>),
    /// Something that shows but has no inside. Where a field is asked for, it is empty space.
    Drawing(Arc<Drawing>),
    Boolean(Boolean),
    /// All that is outside the child.
    Complement(Shape),
    Placed(Box<Placement>, Shape),
    /// The child's field less this distance, which moves its surface outwards.
    Offset(f64, Shape),
    Painted(Box<Paint>, Shape),
}

/// Operands joined from left to right. The order matters to blends and to paint.
#[derive(Clone, Debug)]
pub struct Boolean {
    pub combine: Combine,
    pub operands: Vec<Shape>,
    /// The radius of the blend; zero for a hard edge.
    pub blend: f64,
    /// From this operand on, one with no paint takes the paint of the shape that it cuts.
    pub(in crate::scene) borrowers_from: usize,
}

#[derive(Clone, Debug)]
struct ShapeNode {
    form: Form,
    summary: Summary,
    origin: Option<Span>,
}

impl Form {
    fn summary(&self) -> Summary {
        match self {
            Self::Leaf(leaf) => Summary::of_leaf(leaf),
            Self::Drawing(_) => Summary::DRAWING,
            Self::Boolean(boolean) => {
                let operands = boolean.operands.iter().map(|operand| *operand.summary());
                Summary::of_boolean(boolean.combine, boolean.blend, operands)
            }
            Self::Complement(child) => child.summary().complemented(),
            Self::Placed(placement, child) => child.summary().placed(placement),
            Self::Offset(_, child) => child.summary().plus(1),
            Self::Painted(paint, child) => child.summary().painted_with(paint),
        }
    }
}

impl Boolean {
    /// With no blend, and no operand that borrows paint.
    pub(in crate::scene) fn hard(combine: Combine, operands: Vec<Shape>) -> Self {
        Self {
            combine,
            operands,
            blend: 0.0,
            borrowers_from: usize::MAX,
        }
    }
}

impl Leaf {
    /// The shape of this leaf, which `bounds` must hold.
    pub(in crate::scene) fn within(self, bounds: Bounds) -> Shape {
        Shape::new(Form::Leaf(Box::new(Self { bounds, ..self })))
    }

    /// Like [`Self::within`], for a convex shape.
    pub(in crate::scene) fn convex_within(self, bounds: Bounds) -> Shape {
        Self {
            convex: true,
            ..self
        }
        .within(bounds)
    }

    /// Like [`Self::within`], for a convex shape that is its own mirror image along each axis.
    pub(in crate::scene) fn symmetric_within(self, half_size: DVec3) -> Shape {
        Self {
            symmetric: true,
            convex: true,
            ..self
        }
        .within(Bounds::centred(half_size))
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

    /// The opposite of [`Self::is_flat`], except that an empty union or a drawing is neither.
    pub fn is_solid(&self) -> bool {
        self.0.summary.flat == Some(false)
    }

    /// The same shape, declared to be flat or solid.
    pub(in crate::scene) fn marked_flat(self, flat: bool) -> Self {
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

    /// Records the call that made the shape, unless one is known.
    pub fn made_at(mut self, span: Span) -> Self {
        if self.0.origin.is_none()
            && let Some(node) = Arc::get_mut(&mut self.0)
        {
            node.origin = Some(span);
        }
        self
    }

    /// The call in the script that made it.
    pub fn origin(&self) -> Option<Span> {
        self.0.origin
    }

    pub fn complement(&self) -> Self {
        Self::new(Form::Complement(self.clone()))
    }

    /// A shape from any field. See [`Leaf`] and [`Trust`] for what the arguments promise.
    pub fn from_field(field: Expr, bounds: Bounds, trust: Trust) -> Self {
        Leaf::of_field(field, trust).within(bounds)
    }

    pub(in crate::scene) fn new(form: Form) -> Self {
        Self(Arc::new(ShapeNode {
            summary: form.summary(),
            form,
            origin: None,
        }))
    }

    pub(in crate::scene) fn summary(&self) -> &Summary {
        &self.0.summary
    }

    /// Gives a rewritten shape the origin of the one that it replaces.
    pub(in crate::scene) fn with_origin_of(self, original: &Self) -> Self {
        match original.origin() {
            Some(span) => self.made_at(span),
            None => self,
        }
    }
}

// Dropping a long chain of nodes recurses, and would overflow a fixed stack. So the children go
// here, by overwriting the form with one that has none.
impl Drop for ShapeNode {
    fn drop(&mut self) {
        if !matches!(self.form, Form::Leaf(_)) {
            deep(|| self.form = Form::Boolean(Boolean::hard(Combine::Union, Vec::new())));
        }
    }
}
