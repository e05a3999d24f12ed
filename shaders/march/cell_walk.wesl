// The walk of `supplied.wesl` through the tree of cells that `boundary/cells.wesl` lays out. It
// keeps no stack: each cell is looked up from the root.

import package::driver::supplied::{WordTexture, load_word};
import package::march::ray::{Cell, Ray, box_span};
import package::math::scalar::HUGE;
import package::math::work::{MAX_WORK, work};
import package::scene::supplied::{HAS_ENDLESS_SHAPES, HAS_LISTS};
import package::scene::table::data_texel;
import package::boundary::cells::{
    BRICK_BITS, CELL_LEVELS, NODE_BRICK, NODE_EMPTY, NODE_FULL, NODE_SIZE_BITS, NODE_TAG_BITS,
};
import package::boundary::frame::frame;

@group(0) @binding(1) var cell_nodes: WordTexture;

// In finest cells, as are the next two.
const CUBE_SIDE = f32(1u << CELL_LEVELS);

// Carries a point on a wall into the next cell. Lists hold further than this beyond their cells.
const WALL_NUDGE = 0.01;

// The least that a ray advances in a cell, so that rounding cannot hold it on a wall.
const LEAST_ADVANCE = 0.005;

fn node_tag(node: u32) -> u32 {
    return node & ((1u << NODE_TAG_BITS) - 1u);
}

fn node_size_bits(node: u32) -> u32 {
    return (node >> NODE_TAG_BITS) & ((1u << NODE_SIZE_BITS) - 1u);
}

fn node_index(node: u32) -> u32 {
    return node >> (NODE_TAG_BITS + NODE_SIZE_BITS);
}

// A ray in the units of the finest cells. Distances along it stay in the scene's units.
struct Walk {
    origin: vec3f,
    direction: vec3f,
    inverse: vec3f,
    length: f32,
    // Where it enters the tree's cube.
    arrival: f32,
}

fn start_walk(ray: Ray) -> Walk {
    let origin = (ray.origin - frame.cube_min) * frame.cells_per_unit;
    let is_level = abs(ray.direction) < vec3f(1e-20);
    let direction = select(ray.direction, vec3f(1e-20), is_level) * frame.cells_per_unit;
    let within = box_span(origin, direction, vec3f(0.0), vec3f(CUBE_SIDE));
    let arrival = select(HUGE, within.x, within.x < within.y);
    return Walk(origin, direction, 1.0 / direction, ray.length, arrival);
}

fn first_cell(walk: Walk, side: f32) -> Cell {
    return find_cell(walk, 0.0, side, 0u, 0.0);
}

fn next_cell(walk: Walk, left: Cell, t: f32, side: f32) -> Cell {
    return find_cell(walk, select(t, left.exit, HAS_LISTS), side, left.list, t);
}

// Walks from `start`. Cells that have `cleared_list` need no look before `cleared_until`.
fn find_cell(walk: Walk, start: f32, side: f32, cleared_list: u32, cleared_until: f32) -> Cell {
    let rising = walk.direction > vec3f(0.0);
    var cell = Cell(start, start, 0u, false);
    // The tag of the cells that the ray passes without looking.
    var skipped = select(NODE_EMPTY, NODE_FULL, side < 0.0);
    loop {
        let nudge = select(vec3f(-WALL_NUDGE), vec3f(WALL_NUDGE), rising);
        let at = walk.origin + cell.entry * walk.direction + nudge;
        let point = vec3u(vec3i(clamp(at, vec3f(0.0), vec3f(CUBE_SIDE - 1.0))));
        var node = frame.root_node;
        var bits = frame.root_bits;
        loop {
            let child = (point >> vec3u(node_size_bits(node))) & vec3u((1u << bits) - 1u);
            let index = node_index(node) + child.x + (child.y << bits) + (child.z << (2u * bits));
            node = load_word(cell_nodes, data_texel(index));
            bits = BRICK_BITS;
            work++;
            if node_tag(node) != NODE_BRICK { break; }
        }
        let size = 1u << node_size_bits(node);
        let far_corner = (point & vec3u(~(size - 1u))) + select(vec3u(0u), vec3u(size), rising);
        let to_walls = (vec3f(vec3i(far_corner)) - walk.origin) * walk.inverse;
        cell.exit = min(min(to_walls.x, to_walls.y), to_walls.z);
        let is_outside = any(at < vec3f(0.0)) || any(at >= vec3f(CUBE_SIDE));
        if HAS_ENDLESS_SHAPES && is_outside {
            node = frame.outside_node;
            cell.exit = select(HUGE, walk.arrival, walk.arrival > cell.entry);
        } else if !HAS_ENDLESS_SHAPES && is_outside {
            cell.exit = HUGE;
        }
        let least_exit = cell.entry * 1.000001 + LEAST_ADVANCE / frame.cells_per_unit;
        cell.exit = min(max(cell.exit, least_exit), walk.length);
        if side == 0.0 && cell.entry == start && node_tag(node) == NODE_FULL {
            cell.starts_solid = true;
            skipped = NODE_FULL;
        }
        // A cell of the other side has the list that gives a constant.
        cell.list = select(0u, node_index(node), HAS_LISTS);
        let is_cleared = HAS_LISTS && cell.list == cleared_list;
        cell.entry = select(cell.entry, max(cell.entry, cleared_until), is_cleared);
        let skips = node_tag(node) == skipped || (is_cleared && cell.exit <= cleared_until);
        cell.entry = select(cell.entry, cell.exit, skips);
        work++;
        if !skips || cell.entry >= walk.length || work >= MAX_WORK { break; }
    }
    return cell;
}
