//! Where a shape lies, read from its tree.

use crate::host::stack::deep;
use crate::scene::{Bounds, Combine, Form, Placement, Shape};

/// What is asked of a subtree: where its field, once placed and perhaps negated, is below `level`.
#[derive(Clone, Copy)]
struct Query<'a> {
    placement: &'a Placement,
    level: f64,
    negated: bool,
    /// Whether `level` already allows for the blends of the unions here.
    sagged: bool,
}

impl Shape {
    /// A box that holds the shape. It can be loose or endless; see [`Self::search_bounds`].
    pub fn bounds(&self) -> Bounds {
        Bounds::hull_of(self.boxes())
    }

    /// Boxes that together hold the shape: about one for each part.
    pub fn boxes(&self) -> Vec<Bounds> {
        let mut boxes = Vec::new();
        self.gather(
            Query {
                placement: &Placement::IDENTITY,
                level: 0.0,
                negated: false,
                sagged: false,
            },
            &mut boxes,
        );
        boxes
    }

    // Placements travel down to the leaves, since a box grows each time that it is turned.
    fn gather(&self, query: Query, boxes: &mut Vec<Bounds>) {
        let Query {
            placement,
            level,
            negated,
            sagged,
        } = query;
        deep(|| match self.form() {
            Form::Leaf(_) | Form::Drawing(_) if negated => boxes.push(Bounds::EVERYTHING),
            Form::Drawing(_) => {}
            Form::Leaf(leaf) => {
                let local = leaf.bounds_at(level / placement.scale);
                boxes.extend(
                    Some(local.mapped(&placement.to_world)).filter(|bounds| !bounds.is_empty()),
                );
            }
            Form::Boolean(boolean) if (boolean.combine == Combine::Union) != negated => {
                let sag = match (negated, sagged) {
                    (true, _) => boolean.blend,
                    (false, true) => 0.0,
                    (false, false) => self.summary().sag,
                };
                let query = Query {
                    level: level + sag * placement.scale,
                    sagged: !negated,
                    ..query
                };
                boolean
                    .operands
                    .iter()
                    .for_each(|operand| operand.gather(query, boxes));
            }
            Form::Boolean(boolean) => gather_common(
                &boolean.operands,
                Query {
                    sagged: false,
                    ..query
                },
                boxes,
            ),
            Form::Complement(child) => child.gather(
                Query {
                    negated: !negated,
                    sagged: false,
                    ..query
                },
                boxes,
            ),
            Form::Placed(inner, child) => child.gather(
                Query {
                    placement: &placement.after(inner),
                    ..query
                },
                boxes,
            ),
            Form::Offset(by, child) => {
                let by = by * placement.scale;
                child.gather(
                    Query {
                        level: if negated { level - by } else { level + by },
                        ..query
                    },
                    boxes,
                );
            }
            Form::Painted(_, child) => child.gather(query, boxes),
        });
    }
}

/// The boxes of an intersection: those of its smallest operand, cut to the hulls of the others.
fn gather_common(operands: &[Shape], query: Query, boxes: &mut Vec<Bounds>) {
    // A chain of cuts would otherwise go over the same boxes once for each link.
    const MOST_BOXES: usize = 64;
    let mut common = Bounds::EVERYTHING;
    let (mut smallest, mut least_size) = (vec![common], f64::INFINITY);
    for operand in operands {
        let mut own = Vec::new();
        operand.gather(query, &mut own);
        let hull = Bounds::hull_of(own.iter().copied());
        common = common.meet(hull);
        if hull.radius() < least_size {
            least_size = hull.radius();
            smallest = if own.len() > MOST_BOXES {
                vec![hull]
            } else {
                own
            };
        }
    }
    boxes.extend(
        smallest
            .into_iter()
            .map(|bounds| bounds.meet(common))
            .filter(|bounds| !bounds.is_empty()),
    );
}
