// Rays and hits, as both marchers take and give them.

struct Ray {
    origin: vec3f,
    direction: vec3f,
    length: f32,
    // A pixel's width at the origin, and its growth for each unit of length.
    pixel_width: f32,
    pixel_growth: f32,
    // The least length that numbers resolve at the origin.
    epsilon: f32,
    // 1 outside the solid, -1 for a ray that seeks its way out, and 0 if that is not yet known.
    side: f32,
    // Whether it matters only that there is a hit, and not where.
    any_hit: bool,
}

// A pixel's width at the distance `t` along a ray.
fn footprint(ray: Ray, t: f32) -> f32 {
    return ray.pixel_width + ray.pixel_growth * t;
}

// The least length that numbers resolve there.
fn epsilon_at(ray: Ray, t: f32) -> f32 {
    return ray.epsilon + 1e-6 * t;
}

struct Hit {
    // `MISSED`, `HIT` or `UNFINISHED`.
    status: u32,
    t: f32,
    // The last sample before `t` that is outside.
    before: f32,
    // The field at `before` and at `t`.
    values: vec2f,
    // The pruned list that holds there.
    list: u32,
    // The side on which the ray turned out to start.
    side: f32,
    steps: u32,
}

const MISSED = 0u;
const HIT = 1u;
// The ray ran out of steps.
const UNFINISHED = 2u;

// A stretch of a ray over which one list holds.
struct Cell {
    entry: f32,
    exit: f32,
    list: u32,
    // Whether the walk began in a cell that is wholly solid.
    starts_solid: bool,
}

// Where a line enters and leaves a box, by the slab method. If it misses, it leaves first.
fn box_span(origin: vec3f, direction: vec3f, low: vec3f, high: vec3f) -> vec2f {
    let inverse = 1.0 / select(direction, vec3f(1e-20), abs(direction) < vec3f(1e-20));
    let near = min((low - origin) * inverse, (high - origin) * inverse);
    let far = max((low - origin) * inverse, (high - origin) * inverse);
    return vec2f(max(max(near.x, near.y), near.z), min(min(far.x, far.y), far.z));
}
