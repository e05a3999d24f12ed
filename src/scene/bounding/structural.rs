//! Bounding boxes read from the tree, by carrying transforms and offsets down to the leaves.

use crate::host::stack::deep;
use crate::scene::{Bounds, Combine, Form, Placement, Shape};

/// What is asked of a subtree: where its field, once placed and perhaps negated, is below `level`.
#[derive(Clone, Copy)]
struct LevelSet<'a> {
    placement: &'a Placement,
    level: f64,
    negated: bool,
    /// Whether `level` already allows for how far the blends of the unions here lower the field.
    allows_for_blends: bool,
}

impl Shape {
    /// A box that holds the shape. It can be loose or endless; see [`Self::search_bounds`].
    pub fn bounds(&self) -> Bounds {
        Bounds::hull_of(self.boxes())
    }

    /// Boxes that together hold the shape: about one for each part.
    pub fn boxes(&self) -> Vec<Bounds> {
        let mut boxes = Vec::new();
        self.collect_boxes(
            LevelSet {
                placement: &Placement::IDENTITY,
                level: 0.0,
                negated: false,
                allows_for_blends: false,
            },
            &mut boxes,
        );
        boxes
    }

    // Appends the boxes. Placements travel down to the leaves, since a box would grow each time
    // that it is turned on the way up.
    fn collect_boxes(&self, level_set: LevelSet, boxes: &mut Vec<Bounds>) {
        let LevelSet {
            placement,
            level,
            negated,
            allows_for_blends,
        } = level_set;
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
                let blend_depth = match (negated, allows_for_blends) {
                    (true, _) => boolean.blend,
                    (false, true) => 0.0,
                    (false, false) => self.summary().blend_depth,
                };
                let level_set = LevelSet {
                    level: level + blend_depth * placement.scale,
                    allows_for_blends: !negated,
                    ..level_set
                };
                boolean
                    .operands
                    .iter()
                    .for_each(|operand| operand.collect_boxes(level_set, boxes));
            }
            Form::Boolean(boolean) => collect_intersection_boxes(
                &boolean.operands,
                LevelSet {
                    allows_for_blends: false,
                    ..level_set
                },
                boxes,
            ),
            Form::Complement(child) => child.collect_boxes(
                LevelSet {
                    negated: !negated,
                    allows_for_blends: false,
                    ..level_set
                },
                boxes,
            ),
            Form::Placed(inner, child) => child.collect_boxes(
                LevelSet {
                    placement: &placement.after(inner),
                    ..level_set
                },
                boxes,
            ),
            Form::Offset(by, child) => {
                let by = by * placement.scale;
                child.collect_boxes(
                    LevelSet {
                        level: if negated { level - by } else { level + by },
                        ..level_set
                    },
                    boxes,
                );
            }
            Form::Painted(_, child) => child.collect_boxes(level_set, boxes),
        });
    }
}

/// The boxes of an intersection: those of its smallest operand, cut to the hulls of the others.
fn collect_intersection_boxes(operands: &[Shape], level_set: LevelSet, boxes: &mut Vec<Bounds>) {
    // A chain of cuts would otherwise go over the same boxes once for each link.
    const MOST_BOXES: usize = 64;
    let mut common = Bounds::EVERYTHING;
    let (mut smallest, mut least_size) = (vec![common], f64::INFINITY);
    for operand in operands {
        let mut own = Vec::new();
        operand.collect_boxes(level_set, &mut own);
        let hull = Bounds::hull_of(own.iter().copied());
        common = common.intersection(hull);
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
            .map(|bounds| bounds.intersection(common))
            .filter(|bounds| !bounds.is_empty()),
    );
}
