//! Boxes that hold all that is solid. They tell where a picture can show anything.

use super::node::Node;
use super::tree::ROOT_BITS;
use crate::compile::setting::may_mirror;
use crate::scene::Bounds;
use crate::scene::parts::Parts;

#[derive(Clone, Copy, Debug)]
pub struct Occupied {
    pub bounds: Bounds,
    /// Whether a surface in it may be glossy enough to need mirrored rays.
    pub has_mirrors: bool,
}

/// A box for each cell of the root's grid that is not empty. Each is projected for every frame, so
/// finer cells only shrink these and add none. They are grown by `pad`.
pub fn occupied_boxes(parts: &Parts, root: &Node, cube: Bounds, pad: f64) -> Vec<Occupied> {
    let gatherer = Gatherer {
        parts,
        glossy_paints: parts.paints.iter().map(may_mirror).collect(),
    };
    let mut boxes = Vec::new();
    gatherer.visit(root, cube, ROOT_BITS, &mut boxes);
    boxes
        .iter_mut()
        .for_each(|it| it.bounds = it.bounds.grown(pad));
    boxes
}

struct Gatherer<'a> {
    parts: &'a Parts,
    glossy_paints: Vec<bool>,
}

impl Gatherer<'_> {
    fn visit(&self, node: &Node, cell: Bounds, levels: u32, boxes: &mut Vec<Occupied>) {
        match node {
            Node::Split(children) if levels > 0 => {
                for (octant, child) in children.iter().enumerate() {
                    self.visit(child, cell.octant(octant), levels - 1, boxes);
                }
            }
            _ => boxes.extend(self.hull(node, cell)),
        }
    }

    fn hull(&self, node: &Node, bounds: Bounds) -> Option<Occupied> {
        let is_glossy = |part: usize| self.glossy_paints[self.parts.parts[part].paint as usize];
        let has_mirrors = match node {
            Node::Empty => return None,
            Node::Full => false,
            Node::Listed(list) => self.parts.indices(list).any(is_glossy),
            Node::Split(children) => {
                let hull = |(octant, child)| self.hull(child, bounds.octant(octant));
                return (children.iter().enumerate().filter_map(hull)).reduce(|a, b| Occupied {
                    bounds: a.bounds.hull(b.bounds),
                    has_mirrors: a.has_mirrors || b.has_mirrors,
                });
            }
        };
        Some(Occupied {
            bounds,
            has_mirrors,
        })
    }
}
