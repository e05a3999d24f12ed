//! Shapes from users' formulas.
//!
//! The outer `min`s and `max`es of a formula become booleans of the tree, so that they are pruned
//! like any others. Pieces that turn out to be planes or lengths are scaled into distances.

use glam::{DMat3, DMat4, DVec3};
use rustc_hash::FxHashMap;

use crate::field::{Arithmetic, Binary, Condition, Expr, Op, Unary, diagonalise, vector};
use crate::host::stack::deep;
use crate::scene::{Boolean, Bounds, Combine, Leaf, Shape, Trust, primitives};

/// A smaller field whose author vouches for it stays one part.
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

    /// The same solid, known to lie within `bounds` also once it is offset or blended.
    pub fn boxed(&self, bounds: Bounds) -> Self {
        if bounds.is_empty() {
            return self.clipped(primitives::fence(Bounds::NOTHING));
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
            self.clipped(primitives::fence(bounds.grown(margin)))
        }
    }

    fn confined(self, within: Option<&Self>) -> Self {
        match within {
            Some(within) if within.bounds().is_finite() => self.clipped(within.clone()),
            Some(within) => self.clipped(within.clone()).confined(None),
            None => self.boxed(self.search_bounds()),
        }
    }
}

/// What remains to be done to a subexpression: `edge(scale * value + shift)`.
#[derive(Clone, Copy)]
struct Pending {
    scale: f64,
    shift: f64,
    edge: Option<Unary>,
}

struct Splitter {
    /// Whether pieces may be rescaled, since only the field's sign matters.
    sign_only: bool,
    done: FxHashMap<(usize, u64, u64, Option<Unary>), Shape>,
    /// Sharing is lost in a tree. This stops a small graph from becoming a vast one.
    operations_left: i64,
}

impl Splitter {
    fn split(field: &Expr, sign_only: bool) -> Shape {
        let budget = (40 * field.size() as u64 + 1000).min(2_000_000);
        let mut splitter = Self {
            sign_only,
            done: FxHashMap::default(),
            operations_left: budget as i64,
        };
        let whole = Pending {
            scale: 1.0,
            shift: 0.0,
            edge: None,
        };
        let tree = splitter
            .tree(field, whole)
            .filter(|tree| tree.operations() <= budget);
        tree.unwrap_or_else(|| splitter.leaf(field, whole))
    }

    fn tree(&mut self, node: &Expr, pending: Pending) -> Option<Shape> {
        let Pending { scale, shift, edge } = pending;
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
                    vec![self.tree(a, pending)?, self.tree(b, pending)?],
                )))
            }
            (Op::Unary(op @ (Unary::Open | Unary::Closed)), [a])
                if edge.is_none() && shift == 0.0 =>
            {
                let open = (*op == Unary::Open) == (scale >= 0.0);
                self.tree(
                    a,
                    Pending {
                        edge: Some(if open { Unary::Open } else { Unary::Closed }),
                        ..pending
                    },
                )
            }
            _ => match peel(node) {
                Some((inner, factor, term)) => self.tree(
                    inner,
                    Pending {
                        scale: scale * factor,
                        shift: shift + scale * term,
                        edge,
                    },
                ),
                None => {
                    let leaf = self.leaf(node, pending);
                    self.operations_left -= leaf.operations() as i64;
                    Some(leaf)
                }
            },
        })?;
        self.done.insert(key, shape.clone());
        Some(shape)
    }

    fn leaf(&self, node: &Expr, Pending { scale, shift, edge }: Pending) -> Shape {
        let steepness = node.steepness();
        // Distances have no edge operation. A hair's shift puts the boundary on the right side.
        let lean = edge.map_or(0.0, |edge| if edge == Unary::Closed { 1.0 } else { -1.0 });
        let leaning = |level: f64| level + lean * (1e-12 * level.abs() + 1e-15);
        if self.sign_only
            && let Some(quadric) = quadric(
                node,
                steepness.squares,
                scale,
                shift - lean * 1e-12 * shift.abs(),
            )
        {
            return quadric;
        }
        let (least, most) = (steepness.least * scale.abs(), steepness.most * scale.abs());
        let rescaled = |by: f64| node * Expr::number(scale / by) + Expr::number(shift / by);
        let edged = |field: Expr| edge.map_or(field.clone(), |edge| Expr::unary(edge, &field));
        let (field, trust) = match steepness.affine {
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
                    leaning(-(affine.constant * scale + shift) / most),
                );
            }
            Some(affine) => {
                let inside = edge
                    .unwrap_or(Unary::Open)
                    .apply(affine.constant * scale + shift)
                    < 0.0;
                return primitives::half_space(DVec3::ZERO, if inside { 1e30 } else { -1e30 });
            }
            None if least > 0.05 * most => (
                node * Expr::number(scale / most) - Expr::number(leaning(-shift / most)),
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
        (Op::Unary(Unary::Sqrt), _) => {
            (node.operands()[0].steepness().squares?, level * level.abs())
        }
        (_, squares) => (squares?, level),
    };
    let (values, axes) = diagonalise(DMat3::from_mat4(form));
    let greatest = values.max_element();
    let counts = values.cmpgt(DVec3::splat(1e-13 * greatest));
    let spectral = |values: DVec3| {
        axes * DMat3::from_diagonal(DVec3::select(counts, values, DVec3::ZERO)) * axes.transpose()
    };
    let centre = -(spectral(values.recip()) * form.w_axis.truncate());
    let room = (limit - form.w_axis.dot(centre.extend(1.0)).max(0.0)) / greatest;
    let slack = (greatest / DVec3::select(counts, values, DVec3::INFINITY).min_element()).sqrt();
    if !(room.is_finite() && slack < 1000.0 && slack > 0.0) {
        return None;
    }
    let stretch = spectral((values / greatest).map(f64::sqrt));
    let radius = Expr::number(if room > 0.0 { room.sqrt() } else { -1e30 });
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
fn peel(node: &Expr) -> Option<(&Expr, f64, f64)> {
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
