// What a scene's parts give, and how booleans join it. `order` is 1 in a union and -1 in an
// intersection.

fn join_value(a: f32, b: f32, radius: f32, order: f32) -> f32 {
    return order * smooth_min(order * a, order * b, radius);
}

fn join_range(a: vec2f, b: vec2f, radius: f32, order: f32) -> vec2f {
    return vec2f(join_value(a.x, b.x, radius, order), join_value(a.y, b.y, radius, order));
}

fn around(value: f32, radius: f32) -> vec2f {
    return vec2f(value - radius, value + radius);
}

// Overflow in a formula must read as "unknown", never as "empty".
fn finite_range(range: vec2f) -> vec2f {
    return select(vec2f(-HUGE, HUGE), clamp(range, vec2f(-HUGE), vec2f(HUGE)), vec2(range.x > -HUGE, range.y < HUGE));
}

// Narrows a formula's range over a box by the ranges of its slopes and its value in the middle.
fn centred_range(x: vec2f, y: vec2f, z: vec2f, range: vec2f, middle: f32, half_size: vec3f) -> vec2f {
    let spread = dot(max(-vec3f(x.x, y.x, z.x), vec3f(x.y, y.y, z.y)), half_size);
    let whole = finite_range(range);
    let narrow = around(middle, spread);
    // Across a pole the theorem does not hold.
    let smooth_here = whole.y - whole.x < 1e18 && abs(middle) < HUGE;
    return select(whole, narrow, vec2(narrow.x > whole.x, narrow.y < whole.y) & vec2(smooth_here));
}

fn finite_value(value: f32) -> f32 {
    return select(HUGE, max(value, -HUGE), value < HUGE);
}

fn scale_range(range: vec2f, factor: f32, offset: f32) -> vec2f {
    return select(range, range.yx, factor < 0.0) * factor - offset;
}

// A lead is what a point says of the ray ahead. It holds the field's value, and a line that stays
// below the field until it reaches zero: the line's start, and one over the length to its root.
fn lead_of(value: f32, least_slope: f32) -> vec3f {
    return vec3f(value, value, select(1e18, max(-least_slope, 1e-18) / value, value > 0.0));
}

// From the value and the slope of a part that lies above its tangents.
fn place_lead(local: vec2f, factor: f32, offset: f32) -> vec3f {
    return lead_of(local.x * factor - offset, local.y * factor);
}

fn union_lead(a: vec3f, b: vec3f) -> vec3f {
    return vec3f(min(a.xy, b.xy), max(a.z, b.z));
}

// A smooth minimum of lines is concave, so up to the horizon it stays above its chord.
fn blend_lead(a: vec3f, b: vec3f, radius: f32, horizon: f32) -> vec3f {
    let value = smooth_min(a.x, b.x, radius);
    let start = select(value, smooth_min(a.y, b.y, radius), CUTS);
    let end = smooth_min(a.y - abs(a.y) * a.z * horizon, b.y - abs(b.y) * b.z * horizon, radius);
    return vec3f(value, start, select(1e18, (start - end) / (start * horizon), start > 0.0));
}

fn intersection_lead(a: vec3f, b: vec3f, radius: f32) -> vec3f {
    return vec3f(smooth_max(a.x, b.x, radius), select(a.yz, b.yz, b.z < a.z));
}

fn join_lead(a: vec3f, b: vec3f, radius: f32, order: f32, horizon: f32) -> vec3f {
    let joined = select(union_lead(a, b), blend_lead(a, b, radius, horizon), BLENDS && (radius > 0.0 || !CREASES));
    return select(joined, intersection_lead(a, b, radius), CUTS && order < 0.0);
}

struct Paint {
    // sRGB.
    color: vec3f,
    // Roughness, metallic and emission.
    finish: vec3f,
}

struct Surface {
    // The field's gradient, and its value.
    slope: vec4f,
    paint: Paint,
    // Whether it takes the paint of the shape that it cuts.
    borrows: bool,
}

// How much the second of two joined fields counts.
fn second_share(a: vec4f, b: vec4f, radius: f32, order: f32) -> f32 {
    // A formula's value has any scale, and its rounding alone can outweigh a distance.
    let slopes = max(abs(vec2f(a.x, b.x)), max(abs(vec2f(a.y, b.y)), abs(vec2f(a.z, b.z))));
    let flattest = min(slopes.x, slopes.y);
    let uneven = FORMULAS && radius == 0.0 && flattest > TINY && max(slopes.x, slopes.y) > 100.0 * flattest;
    let values = vec2f(a.w, b.w) / select(vec2f(1.0), slopes, uneven);
    let lead = order * (values.x - values.y);
    return select(f32(lead > 0.0), saturate(0.5 + lead * (0.5 / max(radius, TINY))), radius > 0.0);
}

fn join_slope(a: vec4f, b: vec4f, share: f32, radius: f32, order: f32) -> vec4f {
    let blended = vec4f(mix(a.xyz, b.xyz, share), order * smooth_min(order * a.w, order * b.w, radius));
    // `mix` alone would let an infinite slope that has no share spoil the result.
    return select(select(blended, b, share == 1.0), a, share == 0.0);
}

fn join_surface(a: Surface, b: Surface, radius: f32, order: f32) -> Surface {
    let share = second_share(a.slope, b.slope, radius, order);
    let slope = join_slope(a.slope, b.slope, share, radius, order);
    let tint = select(share, f32(a.borrows), a.borrows != b.borrows);
    let paint = Paint(mix(a.paint.color, b.paint.color, tint), mix(a.paint.finish, b.paint.finish, tint));
    return Surface(slope, paint, a.borrows && b.borrows);
}

// Takes a part's gradient and value to the world. The columns of `rows` are the rows of the
// matrix that takes the world to the part.
fn place_slope(local: vec4f, rows: mat3x3f, factor: f32, offset: f32) -> vec4f {
    return vec4f(rows * local.xyz * factor, local.w * factor - offset);
}
