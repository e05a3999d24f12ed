// All of space as one cell.

struct Walk {
    length: f32,
}

fn start_walk(ray: Ray) -> Walk {
    return Walk(ray.length);
}

fn next_cell(walk: Walk, t: f32, side: f32) -> Cell {
    return Cell(t, walk.length, 0u, false);
}
