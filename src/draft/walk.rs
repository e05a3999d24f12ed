//! Walks a ray through the tree of cells, as `cell_walk.wesl` does and explains.

use glam::{UVec3, Vec3A};

use super::lanes::HUGE;
use crate::compile::boundary::cells::{
    BRICK_BITS, CELL_LEVELS, NODE_BRICK, NODE_EMPTY, NODE_FULL, NODE_SIZE_BITS, NODE_TAG_BITS,
};
use crate::compile::boundary::frame::Frame;

const CUBE_SIDE: f32 = (1 << CELL_LEVELS) as f32;
const WALL_NUDGE: f32 = 0.01;
const LEAST_ADVANCE: f32 = 0.005;

/// A ray passes no more cells than this at once, so that a NaN cannot hang it.
const MOST_CELLS: usize = 4 << CELL_LEVELS;

/// A ray in the units of the finest cells.
#[derive(Clone, Copy)]
pub struct Walk {
    origin: Vec3A,
    direction: Vec3A,
    inverse: Vec3A,
    length: f32,
    /// Where it enters the tree's cube.
    arrival: f32,
}

/// A stretch of a ray over which one list holds.
#[derive(Clone, Copy)]
pub struct Cell {
    pub entry: f32,
    pub exit: f32,
    pub list: u32,
    /// Whether the walk began in a cell that is wholly solid.
    pub starts_solid: bool,
}

impl Walk {
    pub fn new(frame: &Frame, origin: Vec3A, direction: Vec3A, length: f32) -> Self {
        let origin = (origin - Vec3A::from(frame.cube_min)) * frame.cells_per_unit;
        let direction = off_axis(direction) * frame.cells_per_unit;
        let [enters, leaves] = box_span(origin, direction, Vec3A::ZERO, Vec3A::splat(CUBE_SIDE));
        Self {
            origin,
            direction,
            inverse: direction.recip(),
            length,
            arrival: if enters < leaves { enters } else { HUGE },
        }
    }

    /// The first cell from `start` on that the surface may pass through. `side` is 1 for a ray that
    /// is outside, -1 for one that is inside, and 0 to take the side of the first cell.
    pub fn next_cell(&self, frame: &Frame, nodes: &[u32], start: f32, side: f32) -> Cell {
        let rising = self.direction.cmpgt(Vec3A::ZERO);
        let nudge = Vec3A::select(rising, Vec3A::splat(WALL_NUDGE), Vec3A::splat(-WALL_NUDGE));
        let mut skipped = if side < 0.0 { NODE_FULL } else { NODE_EMPTY };
        let mut cell = Cell {
            entry: start,
            exit: start,
            list: 0,
            starts_solid: false,
        };
        for _ in 0..MOST_CELLS {
            let at = self.origin + cell.entry * self.direction + nudge;
            let is_inside = at.cmpge(Vec3A::ZERO).all() && at.cmplt(Vec3A::splat(CUBE_SIDE)).all();
            let (node, exit) = match is_inside {
                true => {
                    let point = at.as_uvec3();
                    let node = leaf_at(frame, nodes, point);
                    let size = 1 << size_bits(node);
                    let low = (point & !(size - 1)).as_ivec3().as_vec3a();
                    let walls = Vec3A::select(rising, low + size as f32, low);
                    (node, ((walls - self.origin) * self.inverse).min_element())
                }
                false if self.arrival > cell.entry => (frame.outside_node, self.arrival),
                false => (frame.outside_node, HUGE),
            };
            let least_exit = cell.entry * 1.000_001 + LEAST_ADVANCE / frame.cells_per_unit;
            cell.exit = exit.max(least_exit).min(self.length);
            if side == 0.0 && cell.entry == start && tag(node) == NODE_FULL {
                (cell.starts_solid, skipped) = (true, NODE_FULL);
            }
            cell.list = index(node);
            if tag(node) != skipped {
                break;
            }
            cell.entry = cell.exit;
            if cell.entry >= self.length {
                break;
            }
        }
        cell
    }
}

fn leaf_at(frame: &Frame, nodes: &[u32], point: UVec3) -> u32 {
    let (mut node, mut bits) = (frame.root_node, frame.root_bits);
    while tag(node) == NODE_BRICK {
        let child = (point >> size_bits(node)) & ((1 << bits) - 1);
        node =
            nodes[(index(node) + child.x + (child.y << bits) + (child.z << (2 * bits))) as usize];
        bits = BRICK_BITS;
    }
    node
}

fn tag(node: u32) -> u32 {
    node & ((1 << NODE_TAG_BITS) - 1)
}

fn size_bits(node: u32) -> u32 {
    (node >> NODE_TAG_BITS) & ((1 << NODE_SIZE_BITS) - 1)
}

fn index(node: u32) -> u32 {
    node >> (NODE_TAG_BITS + NODE_SIZE_BITS)
}

/// With no component so small that its reciprocal overflows.
fn off_axis(direction: Vec3A) -> Vec3A {
    let least = Vec3A::splat(1e-20);
    Vec3A::select(direction.abs().cmplt(least), least, direction)
}

/// Where a line enters and leaves a box, by the slab method. If it misses, it leaves first.
pub fn box_span(origin: Vec3A, direction: Vec3A, low: Vec3A, high: Vec3A) -> [f32; 2] {
    let inverse = off_axis(direction).recip();
    let (to_low, to_high) = ((low - origin) * inverse, (high - origin) * inverse);
    [
        to_low.min(to_high).max_element(),
        to_low.max(to_high).min_element(),
    ]
}
