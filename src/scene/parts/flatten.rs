//! Turns a tree of shapes into parts and a skeleton. Nested booleans of one sort merge into one
//! group where that leaves the field as it is.

use super::skeleton::{NodeRole, SkeletonNode};
use super::{Influence, ListEntry, Part, Parts};
use crate::diagnostic::Span;
use crate::field::Expr;
use crate::host::stack::deep;
use crate::scene::{Combine, Form, Paint, Placement, Shape};

/// How many blend radii away an operand is taken to have no effect.
///
/// Joined once, a shape has no effect from one radius on. Each further join can carry a little of
/// its effect one radius further, but shrinks it more than tenfold, and following that chain to its
/// end would keep most of a large blend in every cell. See "Pruning" in `docs/architecture.md`.
const BLEND_REACH: f64 = 2.5;

/// What the nodes above a subtree do to it.
#[derive(Clone, Copy)]
struct Inherited<'a> {
    placement: &'a Placement,
    negated: bool,
    offset: f64,
    paint: u32,
    borrows_paint: bool,
    origin: Option<Span>,
}

/// How a subtree joins the group that is being filled.
#[derive(Clone, Copy)]
struct GroupLink {
    /// `None` at the root.
    group: Option<Combine>,
    blend: f64,
    /// Whether the group holds nothing yet. Groups fold from the left, so the operands of a boolean
    /// of the same sort can then join it directly, whatever its blend.
    first: bool,
    lends_paint: bool,
}

impl Parts {
    pub fn new(shape: &Shape) -> Self {
        let mut parts = Self {
            paints: vec![Paint::default()],
            ..Self::default()
        };
        let inherited = Inherited {
            placement: &Placement::IDENTITY,
            negated: false,
            offset: 0.0,
            paint: 0,
            borrows_paint: false,
            origin: None,
        };
        parts.add(
            shape,
            inherited,
            GroupLink {
                group: None,
                blend: 0.0,
                first: true,
                lends_paint: false,
            },
        );
        parts.set_windows(0, 0.0);
        let influence = |node: &SkeletonNode| {
            let NodeRole::Part(index) = node.role else {
                return None;
            };
            let part = &parts.parts[index as usize];
            Some(Influence::new(part, node.reach(part)))
        };
        parts.influences = parts.nodes.iter().map(influence).collect();
        parts
    }

    fn add(&mut self, shape: &Shape, inherited: Inherited, link: GroupLink) {
        let inherited = Inherited {
            origin: shape.origin().or(inherited.origin),
            ..inherited
        };
        let Inherited {
            placement,
            negated,
            offset,
            paint,
            borrows_paint,
            origin,
        } = inherited;
        deep(|| match shape.form() {
            Form::Leaf(_) => {
                self.push(NodeRole::Part(self.parts.len() as u32), link);
                let shape = shape.clone();
                self.parts.push(Part {
                    shape,
                    placement: *placement,
                    negated,
                    offset,
                    paint,
                    borrows_paint,
                    origin,
                });
            }
            // A drawing has no field, so it gives a group with no operands: empty space.
            Form::Drawing(_) if negated => self.push(NodeRole::Group(Combine::Intersection), link),
            Form::Drawing(_) => self.push(NodeRole::Group(Combine::Union), link),
            Form::Boolean(boolean) => {
                let combine = if negated {
                    boolean.combine.dual()
                } else {
                    boolean.combine
                };
                let blend = boolean.blend * placement.scale;
                let lends = !negated && boolean.borrowers().any(|borrows| borrows);
                let continues = link.group == Some(combine)
                    && !boolean.operands.is_empty()
                    && (link.first || (blend == 0.0 && link.blend == 0.0));
                let start = self.list.len();
                if !continues {
                    self.push(NodeRole::Group(combine), link);
                }
                for (index, (operand, borrows)) in
                    boolean.operands.iter().zip(boolean.borrowers()).enumerate()
                {
                    let first = index == 0 && (link.first || !continues);
                    let lends_paint =
                        (lends && operand.summary().painted) || (continues && link.lends_paint);
                    let link = GroupLink {
                        group: Some(combine),
                        blend: if first { 0.0 } else { blend },
                        first,
                        lends_paint,
                    };
                    self.add(
                        operand,
                        Inherited {
                            borrows_paint: borrows_paint || (lends && borrows),
                            ..inherited
                        },
                        link,
                    );
                }
                if !continues {
                    self.list[start].descendants = (self.list.len() - start - 1) as u32;
                }
            }
            Form::Complement(child) => self.add(
                child,
                Inherited {
                    negated: !negated,
                    ..inherited
                },
                link,
            ),
            Form::Placed(inner, child) => self.add(
                child,
                Inherited {
                    placement: &placement.after(inner),
                    ..inherited
                },
                link,
            ),
            Form::Offset(by, child) => {
                let by = by * placement.scale;
                self.add(
                    child,
                    Inherited {
                        offset: if negated { offset - by } else { offset + by },
                        ..inherited
                    },
                    link,
                );
            }
            Form::Painted(inner, child) => {
                let inner = inner.at(|| placement.local_point(&Expr::position()));
                self.paints.push(self.paints[paint as usize].over(&inner));
                self.add(
                    child,
                    Inherited {
                        paint: self.paints.len() as u32 - 1,
                        ..inherited
                    },
                    link,
                );
            }
        });
    }

    fn push(
        &mut self,
        role: NodeRole,
        GroupLink {
            blend, lends_paint, ..
        }: GroupLink,
    ) {
        let node = self.nodes.len() as u32;
        self.nodes.push(SkeletonNode {
            role,
            blend,
            margin: 0.0,
            above: 0.0,
            below: 0.0,
            lends_paint,
        });
        self.list.push(ListEntry {
            node,
            place: node,
            descendants: 0,
        });
    }

    /// Works out the margin and the window of each operand of the node at `index`. `widest` is the
    /// widest blend above it.
    fn set_windows(&mut self, index: usize, widest: f64) {
        let end = index + self.list[index].descendants as usize;
        let next =
            |&operand: &usize| Some(operand + 1 + self.list.get(operand)?.descendants as usize);
        let operands: Vec<usize> = std::iter::successors(Some(index + 1), next)
            .take_while(|&at| at <= end)
            .collect();
        let group = self.nodes[index];
        // An operand is touched by its own join and by all later ones.
        let (mut sum, mut largest) = (0.0, 0.0f64);
        for &operand in operands.iter().rev() {
            let node = &mut self.nodes[operand];
            sum += node.blend;
            largest = largest.max(node.blend);
            node.margin = sum.min(BLEND_REACH * largest);
            let widest = widest.max(largest);
            let widened = |outer: f64| {
                (outer + node.margin)
                    .min(2.0 * BLEND_REACH * widest)
                    .max(outer)
            };
            node.above = widened(group.above);
            // A cut face is deep inside the shape whose paint it shows.
            node.below = if node.lends_paint {
                f64::INFINITY
            } else {
                widened(group.below)
            };
            if self.list[operand].descendants > 0 {
                deep(|| self.set_windows(operand, widest));
            }
        }
    }
}
