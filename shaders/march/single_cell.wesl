// The walk of `supplied.wesl` for a shader with no cells: all of space is one.

import package::march::ray::{Cell, Ray};

struct Walk {
    length: f32,
}

fn start_walk(ray: Ray) -> Walk {
    return Walk(ray.length);
}

fn next_cell(walk: Walk, start: f32, side: f32) -> Cell {
    return Cell(start, walk.length, 0u, false);
}
