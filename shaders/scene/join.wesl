// How booleans join values and intervals. `order` is 1 in a union and -1 in an intersection, and
// `radius` is 0 in a hard join.

import package::math::scalar::smooth_min;

fn join_value(a: f32, b: f32, radius: f32, order: f32) -> f32 {
    return order * smooth_min(order * a, order * b, radius);
}

// A join never falls as an operand rises, so the ends of the intervals suffice.
fn join_range(a: vec2f, b: vec2f, radius: f32, order: f32) -> vec2f {
    return vec2f(join_value(a.x, b.x, radius, order), join_value(a.y, b.y, radius, order));
}
