// What the two marchers share. In both, a ray hits only where a sample is really inside, so a
// field that merely comes near zero draws nothing.

struct Ray {
    origin: vec3f,
    direction: vec3f,
    length: f32,
    // A pixel's width at the origin, and its growth for each unit of length.
    pixel: vec2f,
    // The least length that numbers resolve at the origin.
    grain: f32,
    // 1 outside the solid, -1 for a ray that seeks its way out, and 0 if that is not yet known.
    side: f32,
    // Whether it matters only that there is a hit, and not where.
    any_hit: bool,
}

struct Hit {
    status: u32,
    t: f32,
    // The last point before `t` that is outside, and the field at both.
    before: f32,
    values: vec2f,
    // The pruned list that holds there.
    list: u32,
    side: f32,
    steps: u32,
}

const MISSED = 0u;

const STRUCK = 1u;

const UNFINISHED = 2u;

const MAX_STEPS = 4000u;

// A third of llvmpipe's limit, which it counts for several pixels together. A GPU has no such
// limit, so every loop whose end depends on arithmetic checks this, or a NaN could hang it.
const MAX_WORK = 21000u;

// Where a line is inside a box. The first is the greater if it misses.
fn box_span(origin: vec3f, direction: vec3f, low: vec3f, high: vec3f) -> vec2f {
    let inverse = 1.0 / select(direction, vec3f(1e-20), abs(direction) < vec3f(1e-20));
    let near = min((low - origin) * inverse, (high - origin) * inverse);
    let far = max((low - origin) * inverse, (high - origin) * inverse);
    return vec2f(max(max(near.x, near.y), near.z), min(min(far.x, far.y), far.z));
}

// A stretch of a ray over which one list holds.
struct Cell {
    entry: f32,
    exit: f32,
    list: u32,
    // Whether the walk began in a cell that is wholly solid.
    starts_solid: bool,
}

struct Sight {
    hit: Hit,
    normal: vec3f,
    paint: Paint,
}

// Marches a ray, and reads the surface that it meets.
fn look(ray: Ray) -> Sight {
    var hit = march(ray);
    let facet = refine(ray, &hit);
    let surface = scene_surface(hit.list, ray.origin + hit.t * ray.direction);
    let size = max(max(abs(surface.slope.x), abs(surface.slope.y)), abs(surface.slope.z));
    let has_slope = size > TINY && size < 3e38;
    var normal = select(-ray.direction, normalize(surface.slope.xyz / size), has_slope);
    // At a pole, from inside, and on the far side of a thin wall, the gradient points away.
    normal = select(normal, -normal, dot(normal, ray.direction) > 0.1 * hit.side);
    if dot(facet, facet) > 0.0 && (!has_slope || dot(normalize(facet), normal) < 0.999) {
        normal = normalize(facet);
    }
    return Sight(hit, normal, surface.paint);
}
