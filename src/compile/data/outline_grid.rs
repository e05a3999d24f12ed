//! Lays a grid over an outline, so that a sample tries only the few edges near it.
//!
//! Each cell lists the edges that can be nearest to a point in it, and has an anchor: a point whose
//! winding number is known. Any other point's follows from the listed edges that lie between the
//! two. The outer cells reach endlessly far, so the distance is exact in the whole plane.
//! `shaders/math/outline.wesl` reads the grid.

use std::array::from_fn;

use glam::{DVec2, UVec2};

use crate::compile::boundary::table::{EDGES_PER_TURN, OutlineCell, OutlineGrid, WINDING_STEPS};
use crate::field::Outline;

/// An outline with no more edges than this is one cell.
const FEW_EDGES: usize = 6;

/// Scripts run for each frame of an animation, so all the grids of a scene have at most about this
/// many cells together.
const MOST_CELLS: usize = 16_384;
const MOST_SIDE: u32 = 32;

/// The outer cells end this many times the outline's size away. Beyond that, one edge is as near as
/// another to within an `f32`'s rounding.
const FAR_SIZES: f64 = 1e4;

type Edge = [DVec2; 2];

/// The cells along each side of each outline's grid.
pub fn grid_sides(outlines: &[&Outline]) -> Vec<u32> {
    let wanted = |outline: &&Outline| match outline.edges().len() {
        ..=FEW_EDGES => 1,
        edges => (2 * edges.isqrt() as u32)
            .next_power_of_two()
            .min(MOST_SIDE),
    };
    let mut sides = Vec::from_iter(outlines.iter().map(wanted));
    let cells = |sides: &[u32]| sides.iter().map(|it| (it * it - 1) as usize).sum::<usize>();
    while cells(&sides) > MOST_CELLS {
        // With fewer than four to a side, all the cells would be outer ones.
        (sides.iter_mut()).for_each(|side| *side = if *side > 4 { *side / 2 } else { 1 });
    }
    sides
}

/// An outline's record in the table. `side` is a power of two.
pub fn outline_record(outline: &Outline, side: u32) -> Vec<[f32; 4]> {
    // The lists must hold for the numbers that the shader sees.
    let edges = Vec::from_iter(outline.edges().iter().map(|edge| edge.map(rounded)));
    let corners = || edges.iter().map(|edge| edge[0]);
    let low = corners().fold(DVec2::INFINITY, DVec2::min);
    let high = corners().fold(DVec2::NEG_INFINITY, DVec2::max);
    let extent = (high - low).max_element().max(1e-30);
    // The outer cells have long lists, so they start a little way off the outline.
    let inner_size = (high - low) + 0.2 * extent;
    let cells_per_unit = rounded(f64::from(side.max(3) - 2) / inner_size);
    let origin = rounded(low.midpoint(high) - 0.5 * f64::from(side) / cells_per_unit);
    let mut builder = GridBuilder {
        edges: &edges,
        origin,
        cell_size: cells_per_unit.recip(),
        side,
        far: FAR_SIZES * extent,
        pad: 1e-4 * extent + 1e-6 * low.abs().max(high.abs()).max_element(),
        quads: vec![[0.0; 4]; 1 + (side * side) as usize],
    };
    builder.quads[0] = bytemuck::cast(OutlineGrid {
        origin: origin.as_vec2(),
        cells_per_unit: cells_per_unit.as_vec2(),
    });
    builder.fill(UVec2::ZERO, side, &edges);
    builder.quads
}

struct GridBuilder<'a> {
    edges: &'a [Edge],
    origin: DVec2,
    cell_size: DVec2,
    side: u32,
    /// How far the outer cells reach.
    far: f64,
    /// Lists hold this far beyond their cells, to allow for the GPU's rounding.
    pad: f64,
    quads: Vec<[f32; 4]>,
}

impl GridBuilder<'_> {
    /// Fills the square of `span` cells from `corner` on. `candidates` hold in all of it.
    fn fill(&mut self, corner: UVec2, span: u32, candidates: &[Edge]) {
        let [low, high] = [corner, corner + span].map(|it| self.grid_point(it.as_dvec2()));
        let margin = |is_outer| DVec2::select(is_outer, [self.far; 2].into(), [self.pad; 2].into());
        let reach = [
            low - margin(corner.cmpeq(UVec2::ZERO)),
            high + margin((corner + span).cmpeq(UVec2::splat(self.side))),
        ];
        let kept = possibly_nearest(candidates, reach, low.midpoint(high));
        if span == 1 {
            return self.add_cell(corner, &kept);
        }
        for quarter in [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE] {
            self.fill(corner + quarter * span / 2, span / 2, &kept);
        }
    }

    fn add_cell(&mut self, cell: UVec2, list: &[Edge]) {
        let (anchor, first) = (self.anchor(cell, list), self.quads.len());
        let quad = |[from, to]: Edge| [from.x, from.y, to.x, to.y].map(|it| it as f32);
        self.quads.extend(list.iter().copied().map(quad));
        let turns = list.len().div_ceil(EDGES_PER_TURN as usize);
        let padded = first + turns * EDGES_PER_TURN as usize;
        self.quads.resize(padded, quad([list[0][0]; 2]));
        let winding = winding_number(self.edges, anchor) as f32 / WINDING_STEPS as f32;
        self.quads[(1 + cell.x + cell.y * self.side) as usize] = bytemuck::cast(OutlineCell {
            anchor: anchor.as_vec2(),
            first_edge: first as f32,
            turns_and_winding: turns as f32 + 0.5 + winding.clamp(-0.499, 0.499),
        });
    }

    /// A point of the cell that is well off the lines through its edges, so that rounding cannot
    /// put it on their other sides.
    fn anchor(&self, cell: UVec2, list: &[Edge]) -> DVec2 {
        // These steps spread points evenly over a square (the R2 sequence).
        const STEP: DVec2 = DVec2::new(0.754_877_666, 0.569_840_291);
        let enough = 0.05 * self.cell_size.min_element() / list.len() as f64;
        let mut best = (-1.0, DVec2::ZERO);
        for attempt in 1..=16 {
            let within = (f64::from(attempt) * STEP).fract();
            let point = rounded(self.grid_point(cell.as_dvec2() + within));
            let to_line = |&[from, to]: &Edge| match (to - from).try_normalize() {
                Some(along) => along.perp_dot(point - from).abs(),
                None => f64::INFINITY,
            };
            let clearance = list.iter().map(to_line).fold(f64::INFINITY, f64::min);
            if clearance > best.0 {
                best = (clearance, point);
            }
            if clearance > enough {
                break;
            }
        }
        best.1
    }

    fn grid_point(&self, cells: DVec2) -> DVec2 {
        self.origin + cells * self.cell_size
    }
}

/// Drops each edge for which some point of the outline is nearer throughout the box. The places
/// that are nearer to a point than to an edge are convex, so the box's corners decide that.
fn possibly_nearest(edges: &[Edge], [low, high]: [DVec2; 2], centre: DVec2) -> Vec<Edge> {
    let probes = [low, low.with_x(high.x), high.with_x(low.x), high, centre];
    // For each probe, the squared distance to the outline and the nearest point.
    let mut nearest = [(f64::INFINITY, edges[0][0]); 5];
    let to_probes = |&[from, to]: &Edge| -> [f64; 5] {
        let along = (to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
        from_fn(|index| {
            let foot = from.lerp(to, along.dot(probes[index] - from).clamp(0.0, 1.0));
            let square = foot.distance_squared(probes[index]);
            if square < nearest[index].0 {
                nearest[index] = (square, foot);
            }
            square
        })
    };
    let squares = Vec::from_iter(edges.iter().map(to_probes));
    let rivals =
        nearest.map(|(_, point)| probes.map(|it| 1.000_000_001 * it.distance_squared(point)));
    let loses = |own: &[f64; 5]| rivals.iter().any(|it| (0..4).all(|at| it[at] < own[at]));
    let kept = edges.iter().zip(&squares).filter(|(_, own)| !loses(own));
    let kept = Vec::from_iter(kept.map(|(edge, _)| *edge));
    if kept.is_empty() {
        edges.to_vec()
    } else {
        kept
    }
}

fn winding_number(edges: &[Edge], point: DVec2) -> i32 {
    let crossing = |&[from, to]: &Edge| {
        let rise = i32::from(to.y > point.y) - i32::from(from.y > point.y);
        rise * i32::from(f64::from(rise) * (to - from).perp_dot(point - from) > 0.0)
    };
    edges.iter().map(crossing).sum()
}

/// To an `f32`, and small enough that a product of two still fits one.
fn rounded(point: DVec2) -> DVec2 {
    let limit = DVec2::splat(1e18);
    point.clamp(-limit, limit).as_vec2().as_dvec2()
}
