// The walk of `supplied.wesl` for a shader with no cells: all of space is one.

import package::march::ray::{Cell, Ray};

struct Walk {
    length: f32,
}

fn start_walk(ray: Ray) -> Walk {
    return Walk(ray.length);
}

fn first_cell(walk: Walk, side: f32) -> Cell {
    return Cell(0.0, walk.length, 0u, false);
}

fn next_cell(walk: Walk, left: Cell, t: f32, side: f32) -> Cell {
    return Cell(t, walk.length, 0u, false);
}
