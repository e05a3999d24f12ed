// What a scene's parts give, and how booleans join it. `order` is 1 in a union and -1 in an
// intersection.

fn join_value(a: f32, b: f32, radius: f32, order: f32) -> f32 {
    return order * smooth_min(order * a, order * b, radius);
}

// An extent is the field over a stretch of a ray: its least, its greatest, and its value midway.
fn join_extent(a: vec3f, b: vec3f, radius: f32, order: f32) -> vec3f {
    let overlap = max(radius - abs(a - b), vec3f(0.0));
    return order * (min(order * a, order * b) - overlap * overlap * (0.25 / max(radius, TINY)));
}

fn distance_extent(value: f32, radius: f32) -> vec3f {
    return vec3f(value - radius, value + radius, value);
}

// Overflow in a formula must read as "unknown", never as "empty".
fn formula_extent(range: vec2f, value: f32) -> vec3f {
    let low = select(-HUGE, min(range.x, HUGE), range.x > -HUGE);
    let high = select(HUGE, max(range.y, -HUGE), range.y < HUGE);
    return vec3f(low, high, select(HUGE, max(value, -HUGE), value < HUGE));
}

fn scale_extent(extent: vec3f, factor: f32, offset: f32) -> vec3f {
    return select(extent, extent.yxz, factor < 0.0) * factor - offset;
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

fn join_surface(a: Surface, b: Surface, radius: f32, order: f32) -> Surface {
    let lead = order * (a.slope.w - b.slope.w);
    let share = select(f32(lead > 0.0), saturate(0.5 + lead * (0.5 / max(radius, TINY))), radius > 0.0);
    // `mix` would let an infinite slope that has no share spoil the result.
    let blended = select(mix(a.slope.xyz, b.slope.xyz, share), b.slope.xyz, share == 1.0);
    let slope = vec4f(select(blended, a.slope.xyz, share == 0.0), join_value(a.slope.w, b.slope.w, radius, order));
    let tint = select(share, f32(a.borrows), a.borrows != b.borrows);
    let paint = Paint(mix(a.paint.color, b.paint.color, tint), mix(a.paint.finish, b.paint.finish, tint));
    return Surface(slope, paint, a.borrows && b.borrows);
}

// Takes a part's gradient and value to the world. The columns of `rows` are the rows of the
// matrix that takes the world to the part.
fn place_slope(local: vec4f, rows: mat3x3f, factor: f32, offset: f32) -> vec4f {
    return vec4f(rows * local.xyz * factor, local.w * factor - offset);
}
