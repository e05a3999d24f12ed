// The signed distance to closed outlines in the plane, as in `field::outline`. The sign comes from
// the winding number.

import package::math::scalar::TINY;
import package::math::work::work;
import package::scene::supplied::table_quad;
import package::boundary::table::EDGES_PER_TURN;

// The nearest of the edges seen so far, and their winding number.
struct Nearest {
    // From its nearest point to the point that is measured.
    away: vec2f,
    edge: vec2f,
    winding: f32,
}

fn nearer(so_far: Nearest, p: vec2f, ends: vec4f) -> Nearest {
    let edge = ends.zw - ends.xy;
    let offset = p - ends.xy;
    let gap = offset - edge * saturate(dot(offset, edge) / max(dot(edge, edge), TINY));
    let wins = dot(gap, gap) < dot(so_far.away, so_far.away);
    let rise = f32(ends.w > p.y) - f32(ends.y > p.y);
    let winding = select(0.0, rise, rise * (edge.x * offset.y - edge.y * offset.x) > 0.0);
    let away = select(so_far.away, gap, wins);
    return Nearest(away, select(so_far.edge, edge, wins), so_far.winding + winding);
}

// The direction in which the distance to an outline grows, and then that signed distance. Its edges
// are `count` quads of the table, from `first` on. Four go in each turn, to spare the loop budget.
fn outline(p: vec2f, first: f32, count: f32) -> vec3f {
    var found = Nearest(vec2f(1e15), vec2f(1.0, 0.0), 0.0);
    var index = u32(first);
    loop {
        found = nearer(nearer(found, p, table_quad(index)), p, table_quad(index + 1u));
        found = nearer(nearer(found, p, table_quad(index + 2u)), p, table_quad(index + 3u));
        index += EDGES_PER_TURN;
        work++;
        if index >= u32(first + count) { break; }
    }
    let away = found.away;
    let side = select(-1.0, 1.0, found.winding == 0.0);
    // Right on an edge, the gap is rounding error and says nothing of direction.
    let on_edge = length(away) < 1e-4 * (length(found.edge) + length(p));
    let direction = select(away * side, vec2f(found.edge.y, -found.edge.x), on_edge);
    return vec3f(normalize(direction), side * length(away));
}
