//! Shapes from users' formulas: implicit surfaces, and distance functions of their own.
//!
//! The outer `min`s and `max`es of a formula become booleans of the tree, so that they are pruned
//! like any others. Pieces that turn out to be planes or lengths are scaled into distances.

use glam::{DMat3, DMat4, DVec3};
use rustc_hash::FxHashMap;

use crate::field::{Arithmetic, Binary, Condition, Expr, Op, Unary, diagonalise, vector};
use crate::host::stack::deep;
use crate::scene::{Boolean, Bounds, Combine, Leaf, Shape, Trust, primitives};

/// A formula is scaled into a distance only if its flattest slope is more than this share of its
/// steepest. Otherwise rays would take too many short steps.
const LEAST_SLOPE_RATIO: f64 = 0.05;
/// An `sdf` of up to so many operations stays one part.
const LARGE_FIELD: usize = 400;

impl Shape {
    /// The points where `condition` holds.
    pub fn solid(condition: &Condition, within: Option<&Self>) -> Self {
        Splitter::split(condition.field(), true).confined(within)
    }

    /// A shape from a field that its author promises is no more than the distance.
    pub fn sdf(field: &Expr, within: Option<&Self>) -> Self {
        if field.size() > LARGE_FIELD {
            return Splitter::split(field, false).confined(within);
        }
        Self::from_field(field.clone(), Bounds::EVERYTHING, Trust::DISTANCE).confined(within)
    }

    /// The same solid, clipped to a box a little larger than `bounds`, which must hold it. The clip
    /// tells the tree where the shape lies, also once it is offset or blended.
    pub fn boxed(&self, bounds: Bounds) -> Self {
        if bounds.is_empty() {
            return self.clipped(primitives::clip_box(Bounds::NOTHING));
        }
        let finite_sizes = bounds
            .size()
            .to_array()
            .into_iter()
            .filter(|size| size.is_finite());
        let margin = 0.01 * finite_sizes.fold(0.0, f64::max);
        if bounds == Bounds::EVERYTHING {
            self.clone()
        } else {
            self.clipped(primitives::clip_box(bounds.grown(margin)))
        }
    }

    /// Clips to `within`, and searches for bounds if that gives none.
    fn confined(self, within: Option<&Self>) -> Self {
        match within {
            Some(within) if within.bounds().is_finite() => self.clipped(within.clone()),
            Some(within) => self.clipped(within.clone()).confined(None),
            None => self.boxed(self.search_bounds()),
        }
    }
}

/// The operations above a subexpression, which move down to the leaves: `edge(scale * value +
/// shift)`.
#[derive(Clone, Copy)]
struct OuterOperations {
    scale: f64,
    shift: f64,
    /// `Open` or `Closed`, which says whether a value of zero is inside.
    edge: Option<Unary>,
}

/// Turns a formula's graph into a tree of booleans.
struct Splitter {
    /// Whether pieces may be rescaled, since only the field's sign matters.
    sign_only: bool,
    /// The shape for each node and each [`OuterOperations`] that it was reached with.
    done: FxHashMap<(usize, u64, u64, Option<Unary>), Shape>,
    /// A tree repeats what a graph shares. This stops a small graph from becoming a vast tree.
    operations_left: i64,
}

impl Splitter {
    /// The tree, or one leaf if the tree would be too large.
    fn split(field: &Expr, sign_only: bool) -> Shape {
        let budget = (40 * field.size() as u64 + 1000).min(2_000_000);
        let mut splitter = Self {
            sign_only,
            done: FxHashMap::default(),
            operations_left: budget as i64,
        };
        let whole = OuterOperations {
            scale: 1.0,
            shift: 0.0,
            edge: None,
        };
        let tree = splitter
            .tree(field, whole)
            .filter(|tree| tree.operations() <= budget);
        tree.unwrap_or_else(|| splitter.leaf(field, whole))
    }

    /// `None` once the budget has run out.
    fn tree(&mut self, node: &Expr, outer: OuterOperations) -> Option<Shape> {
        let OuterOperations { scale, shift, edge } = outer;
        let key = (node.id(), scale.to_bits(), shift.to_bits(), edge);
        if let Some(shape) = self.done.get(&key) {
            return Some(shape.clone());
        }
        self.operations_left -= 1;
        if self.operations_left < 0 {
            return None;
        }
        let shape = deep(|| match (node.op(), node.operands()) {
            (Op::Binary(op @ (Binary::Min | Binary::Max)), [a, b]) => {
                let union = (*op == Binary::Min) == (scale >= 0.0);
                let combine = if union {
                    Combine::Union
                } else {
                    Combine::Intersection
                };
                Some(Shape::combined(Boolean::hard(
                    combine,
                    vec![self.tree(a, outer)?, self.tree(b, outer)?],
                )))
            }
            (Op::Unary(op @ (Unary::Open | Unary::Closed)), [a])
                if edge.is_none() && shift == 0.0 =>
            {
                let open = (*op == Unary::Open) == (scale >= 0.0);
                self.tree(
                    a,
                    OuterOperations {
                        edge: Some(if open { Unary::Open } else { Unary::Closed }),
                        ..outer
                    },
                )
            }
            _ => match as_affine_of_one(node) {
                Some((inner, factor, term)) => self.tree(
                    inner,
                    OuterOperations {
                        scale: scale * factor,
                        shift: shift + scale * term,
                        edge,
                    },
                ),
                None => {
                    let leaf = self.leaf(node, outer);
                    self.operations_left -= leaf.operations() as i64;
                    Some(leaf)
                }
            },
        })?;
        self.done.insert(key, shape.clone());
        Some(shape)
    }

    /// One part, with the best trust that its structure allows.
    fn leaf(&self, node: &Expr, OuterOperations { scale, shift, edge }: OuterOperations) -> Shape {
        let slope_bounds = node.slope_bounds();
        // Distances have no edge operation, so a tiny shift decides whether the boundary is inside.
        let bias = edge.map_or(0.0, |edge| if edge == Unary::Closed { 1.0 } else { -1.0 });
        let biased = |level: f64| level + bias * (1e-12 * level.abs() + 1e-15);
        if self.sign_only
            && let Some(quadric) = quadric(
                node,
                slope_bounds.squares,
                scale,
                shift - bias * 1e-12 * shift.abs(),
            )
        {
            return quadric;
        }
        let (least, most) = (
            slope_bounds.least * scale.abs(),
            slope_bounds.most * scale.abs(),
        );
        let rescaled = |by: f64| node * Expr::number(scale / by) + Expr::number(shift / by);
        let edged = |field: Expr| edge.map_or(field.clone(), |edge| Expr::unary(edge, &field));
        let (field, trust) = match slope_bounds.affine {
            _ if !self.sign_only => (
                rescaled(1.0),
                Trust {
                    lipschitz: most <= 1.0 + 1e-6,
                    ..Trust::DISTANCE
                },
            ),
            Some(affine) if most > 0.0 => {
                return primitives::half_space(
                    affine.slope * (scale / most),
                    biased(-(affine.constant * scale + shift) / most),
                );
            }
            Some(affine) => {
                let inside = edge
                    .unwrap_or(Unary::Open)
                    .apply(affine.constant * scale + shift)
                    < 0.0;
                return primitives::half_space(DVec3::ZERO, if inside { 1e30 } else { -1e30 });
            }
            None if least > LEAST_SLOPE_RATIO * most => (
                node * Expr::number(scale / most) - Expr::number(biased(-shift / most)),
                Trust {
                    metric: least > 0.999 * most,
                    slack: most / least,
                    lipschitz: true,
                },
            ),
            // The factor changes no sign, and may be too large or small for the GPU.
            None => (edged(rescaled(scale.abs().max(1e-300))), Trust::FORMULA),
        };
        Shape::from_field(field, Bounds::EVERYTHING, trust)
    }
}

/// The solid `scale * node + shift < 0`, if the node is a sum of squares of affine functions or the
/// root of one. That is a ball, a tube or a slab, perhaps stretched, and all share one convex kind.
fn quadric(node: &Expr, squares: Option<DMat4>, scale: f64, shift: f64) -> Option<Shape> {
    let level = -shift / scale;
    let (form, limit) = match (node.op(), squares) {
        (Op::Unary(Unary::Sqrt), _) => (
            node.operands()[0].slope_bounds().squares?,
            level * level.abs(),
        ),
        (_, squares) => (squares?, level),
    };
    let (values, axes) = diagonalise(DMat3::from_mat4(form));
    let greatest = values.max_element();
    // Along an axis whose eigenvalue is zero, the solid is endless.
    let is_bounded = values.cmpgt(DVec3::splat(1e-13 * greatest));
    let spectral = |values: DVec3| {
        axes * DMat3::from_diagonal(DVec3::select(is_bounded, values, DVec3::ZERO))
            * axes.transpose()
    };
    let centre = -(spectral(values.recip()) * form.w_axis.truncate());
    // The square of the shortest radius. It is negative if the solid is empty.
    let radius_squared = (limit - form.w_axis.dot(centre.extend(1.0)).max(0.0)) / greatest;
    let slack =
        (greatest / DVec3::select(is_bounded, values, DVec3::INFINITY).min_element()).sqrt();
    if !(radius_squared.is_finite() && slack < 1000.0 && slack > 0.0) {
        return None;
    }
    let stretch = spectral((values / greatest).map(f64::sqrt));
    let radius = Expr::number(if radius_squared > 0.0 {
        radius_squared.sqrt()
    } else {
        -1e30
    });
    let [xx, yy, zz, xy, xz, yz] = [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)]
        .map(|(row, column)| Expr::number(stretch.col(column)[row]));
    let rows = [
        [xx, xy.clone(), xz.clone()],
        [xy, yy, yz.clone()],
        [xz, yz, zz],
    ];
    let field = vector::length(&rows.map(|row| vector::dot(&row, &Expr::position()))) - radius;
    let trust = Trust {
        lipschitz: true,
        metric: slack < 1.001,
        slack,
    };
    let inside = Leaf::of_field(field, trust)
        .convex_within(Bounds::EVERYTHING)
        .translate(centre);
    Some(if scale > 0.0 {
        inside
    } else {
        inside.complement()
    })
}

/// Reads a node as `factor * inner + term`.
fn as_affine_of_one(node: &Expr) -> Option<(&Expr, f64, f64)> {
    match (node.op(), node.operands()) {
        (Op::Unary(Unary::Neg), [a]) => Some((a, -1.0, 0.0)),
        (Op::Binary(op), [a, b]) => match (op, a.as_constant(), b.as_constant()) {
            (Binary::Add, Some(term), _) => Some((b, 1.0, term)),
            (Binary::Add, _, Some(term)) => Some((a, 1.0, term)),
            (Binary::Sub, Some(term), _) => Some((b, -1.0, term)),
            (Binary::Sub, _, Some(term)) => Some((a, 1.0, -term)),
            (Binary::Mul, Some(factor), _) => Some((b, factor, 0.0)),
            (Binary::Mul, _, Some(factor)) => Some((a, factor, 0.0)),
            (Binary::Div, _, Some(divisor)) => Some((a, op.apply(1.0, divisor), 0.0)),
            _ => None,
        },
        _ => None,
    }
}
