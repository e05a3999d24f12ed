//! How deep a flat shape is: the radius of the largest disc in it.

use super::rewrite::is_plain_union;
use super::slope::grid;
use crate::host::stack::deep;
use crate::scene::{Bounds, Form, Shape};

/// `wanted`, or the depth of the shallowest separate piece of a flat shape if that is less.
pub fn least_depth(shape: &Shape, wanted: f64) -> f64 {
    // Comparing the boxes of more operands would take too long.
    const MOST_OPERANDS: usize = 256;
    match shape.form() {
        Form::Painted(_, child) => least_depth(child, wanted),
        Form::Placed(placement, child) => {
            let own = wanted / placement.scale;
            let found = least_depth(child, own);
            if found < own {
                found * placement.scale
            } else {
                wanted
            }
        }
        Form::Boolean(union) if is_plain_union(shape) && union.operands.len() <= MOST_OPERANDS => {
            let boxes: Vec<Bounds> = union.operands.iter().map(Shape::bounds).collect();
            let is_alone = |own: &Bounds| {
                let met = boxes.iter().filter(|it| !it.intersection(*own).is_empty());
                met.count() == 1
            };
            let (mut least, mut joined) = (wanted, Vec::new());
            for (operand, bounds) in union.operands.iter().zip(&boxes) {
                match is_alone(bounds) {
                    true => least = deep(|| least_depth(operand, least)),
                    false => joined.push(operand.clone()),
                }
            }
            depth(&Shape::union(joined), least)
        }
        _ => depth(shape, wanted),
    }
}

/// A beam search for the lowest value of the field, which ends as soon as `wanted` is reached. It
/// never overstates the depth, but gives `wanted` if it finds no inside at all.
fn depth(shape: &Shape, wanted: f64) -> f64 {
    const LEVELS: usize = 12;
    const BEAM: usize = 6;
    let bounds = shape.bounds();
    if bounds.is_empty() {
        return wanted;
    }
    let region = bounds.or_nearby().at_height(0.0, 0.0);
    let (mut cells, mut deepest): (Vec<_>, f64) = (vec![region], 0.0);
    cells.extend(grid(region, [7, 7, 1]));
    for _ in 0..LEVELS {
        let mut sampled = Vec::with_capacity(cells.len());
        for cell in cells {
            let depth = -shape.distance(cell.centre());
            if depth >= wanted {
                return wanted;
            }
            deepest = deepest.max(depth);
            sampled.push((depth, cell));
        }
        sampled.sort_by(|a, b| b.0.total_cmp(&a.0));
        let best = sampled.into_iter().take(BEAM);
        cells = best.flat_map(|(_, cell)| grid(cell, [2, 2, 1])).collect();
    }
    if deepest > 0.0 { deepest } else { wanted }
}
