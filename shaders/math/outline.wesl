// The signed distance to closed outlines in the plane, as in `field::outline`. The sign comes from
// the winding number. `compile::data::outline_grid` explains the grid that holds the edges.

import package::math::scalar::TINY;
import package::math::work::work;
import package::scene::supplied::table_quad;
import package::boundary::table::{EDGES_PER_TURN, OutlineCell, OutlineGrid, WINDING_STEPS};

// The nearest of the edges seen so far, and the winding number that they leave.
struct Nearest {
    // From its nearest point to the point that is measured.
    away: vec2f,
    edge: vec2f,
    winding: f32,
}

// Positive if `b` points to the left of `a`.
fn leftness(a: vec2f, b: vec2f) -> f32 {
    return a.x * b.y - a.y * b.x;
}

fn nearer(so_far: Nearest, p: vec2f, anchor: vec2f, ends: vec4f) -> Nearest {
    let edge = ends.zw - ends.xy;
    let offset = p - ends.xy;
    let gap = offset - edge * saturate(dot(offset, edge) / max(dot(edge, edge), TINY));
    let wins = dot(gap, gap) < dot(so_far.away, so_far.away);
    // Two edges judge the corner that they share alike, so the path crosses exactly one of them.
    let path = p - anchor;
    let start = ends.xy - anchor;
    let turn = f32(leftness(path, ends.zw - anchor) > 0.0) - f32(leftness(path, start) > 0.0);
    let crosses = (turn * leftness(start, edge) > 0.0) & (turn * leftness(edge, offset) < 0.0);
    let winding = so_far.winding - select(0.0, turn, crosses);
    return Nearest(select(so_far.away, gap, wins), select(so_far.edge, edge, wins), winding);
}

// The direction in which the distance to an outline grows, and then that signed distance. `record`
// is its first quad in the table, and its grid has `side` cells along each axis.
fn outline(p: vec2f, record: f32, side: f32) -> vec3f {
    let head = table_quad(u32(record));
    let grid = OutlineGrid(head.xy, head.zw);
    let last = i32(side) - 1;
    let place = clamp(vec2i((p - grid.origin) * grid.cells_per_unit), vec2i(0), vec2i(last));
    let words = table_quad(u32(record) + u32(1 + place.x + place.y * i32(side)));
    let cell = OutlineCell(words.xy, words[2], words[3]);
    let winding = (fract(cell.turns_and_winding) - 0.5) * WINDING_STEPS;
    var found = Nearest(vec2f(1e15), vec2f(1.0, 0.0), winding);
    var index = u32(record + cell.first_edge);
    let end = index + EDGES_PER_TURN * u32(cell.turns_and_winding);
    loop {
        const_assert EDGES_PER_TURN == 2u;
        found = nearer(found, p, cell.anchor, table_quad(index));
        found = nearer(found, p, cell.anchor, table_quad(index + 1u));
        index += EDGES_PER_TURN;
        work++;
        if index >= end { break; }
    }
    let away = found.away;
    let sign_here = select(-1.0, 1.0, abs(found.winding) < 0.5);
    // Right on an edge, the gap is rounding error and says nothing of direction.
    let on_edge = length(away) < 1e-4 * (length(found.edge) + length(p));
    let direction = select(away * sign_here, vec2f(found.edge.y, -found.edge.x), on_edge);
    return vec3f(normalize(direction), sign_here * length(away));
}
