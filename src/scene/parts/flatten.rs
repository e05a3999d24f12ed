//! Takes a tree of shapes apart.

use super::skeleton::{Role, Term};
use super::{Entry, Part, Parts};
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
struct Context<'a> {
    placement: &'a Placement,
    negated: bool,
    offset: f64,
    paint: u32,
    borrows_paint: bool,
    origin: Option<Span>,
}

/// How a subtree joins the group that is being filled.
#[derive(Clone, Copy)]
struct Joint {
    group: Option<Combine>,
    blend: f64,
    /// Whether the group holds nothing yet, so that any fold of the same sort can continue it.
    first: bool,
    lends_paint: bool,
}

impl Parts {
    pub fn new(shape: &Shape) -> Self {
        let mut parts = Self {
            paints: vec![Paint::default()],
            ..Self::default()
        };
        let context = Context {
            placement: &Placement::IDENTITY,
            negated: false,
            offset: 0.0,
            paint: 0,
            borrows_paint: false,
            origin: None,
        };
        parts.add(
            shape,
            context,
            Joint {
                group: None,
                blend: 0.0,
                first: true,
                lends_paint: false,
            },
        );
        parts.set_windows(0, 0.0);
        parts
    }

    fn add(&mut self, shape: &Shape, context: Context, joint: Joint) {
        let context = Context {
            origin: shape.origin().or(context.origin),
            ..context
        };
        let Context {
            placement,
            negated,
            offset,
            paint,
            borrows_paint,
            origin,
        } = context;
        deep(|| match shape.form() {
            Form::Leaf(_) => {
                self.push(Role::Part(self.parts.len() as u32), joint);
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
            Form::Drawing(_) if negated => self.push(Role::Group(Combine::Intersection), joint),
            Form::Drawing(_) => self.push(Role::Group(Combine::Union), joint),
            Form::Boolean(boolean) => {
                let combine = if negated {
                    boolean.combine.dual()
                } else {
                    boolean.combine
                };
                let blend = boolean.blend * placement.scale;
                let lends = !negated && boolean.borrowers().any(|borrows| borrows);
                let continues = joint.group == Some(combine)
                    && !boolean.operands.is_empty()
                    && (joint.first || (blend == 0.0 && joint.blend == 0.0));
                let start = self.list.len();
                if !continues {
                    self.push(Role::Group(combine), joint);
                }
                for (index, (operand, borrows)) in
                    boolean.operands.iter().zip(boolean.borrowers()).enumerate()
                {
                    let first = index == 0 && (joint.first || !continues);
                    let lends_paint =
                        (lends && operand.summary().painted) || (continues && joint.lends_paint);
                    let joint = Joint {
                        group: Some(combine),
                        blend: if first { 0.0 } else { blend },
                        first,
                        lends_paint,
                    };
                    self.add(
                        operand,
                        Context {
                            borrows_paint: borrows_paint || (lends && borrows),
                            ..context
                        },
                        joint,
                    );
                }
                if !continues {
                    self.list[start].descendants = (self.list.len() - start - 1) as u32;
                }
            }
            Form::Complement(child) => self.add(
                child,
                Context {
                    negated: !negated,
                    ..context
                },
                joint,
            ),
            Form::Placed(inner, child) => self.add(
                child,
                Context {
                    placement: &placement.after(inner),
                    ..context
                },
                joint,
            ),
            Form::Offset(by, child) => {
                let by = by * placement.scale;
                self.add(
                    child,
                    Context {
                        offset: if negated { offset - by } else { offset + by },
                        ..context
                    },
                    joint,
                );
            }
            Form::Painted(inner, child) => {
                let inner = inner.at(|| placement.local_point(&Expr::position()));
                self.paints.push(self.paints[paint as usize].over(&inner));
                self.add(
                    child,
                    Context {
                        paint: self.paints.len() as u32 - 1,
                        ..context
                    },
                    joint,
                );
            }
        });
    }

    fn push(
        &mut self,
        role: Role,
        Joint {
            blend, lends_paint, ..
        }: Joint,
    ) {
        let term = self.terms.len() as u32;
        self.terms.push(Term {
            role,
            blend,
            margin: 0.0,
            above: 0.0,
            below: 0.0,
            lends_paint,
        });
        self.list.push(Entry {
            term,
            place: term,
            descendants: 0,
        });
    }

    /// Works out, for the operands of the term at `index`, which of their values can matter.
    /// `widest` is the widest blend above it.
    fn set_windows(&mut self, index: usize, widest: f64) {
        let end = index + self.list[index].descendants as usize;
        let next =
            |&operand: &usize| Some(operand + 1 + self.list.get(operand)?.descendants as usize);
        let operands: Vec<usize> = std::iter::successors(Some(index + 1), next)
            .take_while(|&at| at <= end)
            .collect();
        let group = self.terms[index];
        // An operand is touched by its own join and by all later ones.
        let (mut sum, mut largest) = (0.0, 0.0f64);
        for &operand in operands.iter().rev() {
            let term = &mut self.terms[operand];
            sum += term.blend;
            largest = largest.max(term.blend);
            term.margin = sum.min(BLEND_REACH * largest);
            let widest = widest.max(largest);
            let widened = |outer: f64| {
                (outer + term.margin)
                    .min(2.0 * BLEND_REACH * widest)
                    .max(outer)
            };
            term.above = widened(group.above);
            // A cut face is deep inside the shape whose paint it shows.
            term.below = if term.lends_paint {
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
