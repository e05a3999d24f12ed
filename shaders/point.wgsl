// Operations on numbers that WGSL lacks, or leaves undefined for some operands.
// Each agrees with `field::ops`.

const TINY = 1e-35;

const HUGE = 1e30;

fn square(a: f32) -> f32 {
    return a * a;
}

fn nonzero(a: f32) -> f32 {
    return select(a, TINY, a == 0.0);
}

fn power(base: f32, exponent: f32) -> f32 {
    let whole = floor(exponent) == exponent;
    let size = exp2(min(exponent * log2(max(select(base, abs(base), whole), TINY)), 120.0));
    return select(size, -size, base < 0.0 && fract(exponent * 0.5) == 0.5);
}

fn modulo(a: f32, b: f32) -> f32 {
    return select(a - b * floor(a / nonzero(b)), 0.0, b == 0.0);
}

fn angle(y: f32, x: f32) -> f32 {
    let small = min(abs(x), abs(y)) / max(max(abs(x), abs(y)), TINY);
    let quadrant = select(atan(small), 1.5707964 - atan(small), abs(y) > abs(x));
    let upper = select(quadrant, 3.1415927 - quadrant, x < 0.0);
    return select(upper, -upper, y < 0.0);
}

// The built-in arcsine is good to only three digits on some drivers.
fn arcsine(a: f32) -> f32 {
    return angle(a, sqrt(max((1.0 - a) * (1.0 + a), 0.0)));
}

fn smooth_min(a: f32, b: f32, radius: f32) -> f32 {
    let overlap = max(radius - abs(a - b), 0.0);
    return min(a, b) - overlap * overlap * (0.25 / max(radius, TINY));
}

fn smooth_max(a: f32, b: f32, radius: f32) -> f32 {
    return -smooth_min(-a, -b, radius);
}

fn scatter(cell: vec3f) -> vec3f {
    let bits = bitcast<vec3u>(vec3i(cell));
    var hash = (bits.x * 0x9e3779b1u) ^ (bits.y * 0x85ebca77u);
    hash = (hash ^ (hash >> 15u)) + bits.z * 0xc2b2ae3du;
    hash = ((hash ^ (hash >> 16u)) + 0x632be5abu) * 0x7feb352du;
    hash = (hash ^ (hash >> 15u)) * 0x846ca68bu;
    hash ^= hash >> 16u;
    return (vec3f(vec3i((vec3u(hash) >> vec3u(0u, 10u, 20u)) & vec3u(1023u))) + 0.5) / 1024.0;
}

fn noise_corner(cell: vec3f, within: vec3f, x: f32, y: f32, z: f32) -> f32 {
    let corner = vec3f(x, y, z);
    let gradient = scatter(cell + corner) - 0.5;
    return dot(gradient, within - corner) * inverseSqrt(dot(gradient, gradient));
}

fn noise(p: vec3f) -> f32 {
    let cell = floor(p);
    let f = p - cell;
    let fade = f * f * f * (f * (f * 6.0 - 15.0) + 10.0);
    let low = vec4f(
        noise_corner(cell, f, 0.0, 0.0, 0.0), noise_corner(cell, f, 1.0, 0.0, 0.0),
        noise_corner(cell, f, 0.0, 1.0, 0.0), noise_corner(cell, f, 1.0, 1.0, 0.0),
    );
    let high = vec4f(
        noise_corner(cell, f, 0.0, 0.0, 1.0), noise_corner(cell, f, 1.0, 0.0, 1.0),
        noise_corner(cell, f, 0.0, 1.0, 1.0), noise_corner(cell, f, 1.0, 1.0, 1.0),
    );
    let face = mix(low, high, fade.z);
    let edge = mix(face.xy, face.zw, fade.y);
    return 1.154 * mix(edge.x, edge.y, fade.x);
}

fn worley(p: vec3f) -> f32 {
    let cell = floor(p);
    var nearest = HUGE;
    for (var z = -1; z <= 1; z++) {
        for (var y = -1; y <= 1; y++) {
            for (var x = -1; x <= 1; x++) {
                let neighbour = vec3f(vec3i(x, y, z));
                let gap = neighbour + 0.15 + 0.7 * scatter(cell + neighbour) - (p - cell);
                nearest = min(nearest, dot(gap, gap));
            }
        }
    }
    work += 52u;
    return sqrt(nearest);
}

struct Nearest {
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
    return Nearest(select(so_far.away, gap, wins), select(so_far.edge, edge, wins), so_far.winding + winding);
}

// The direction in which the distance to an outline grows, and that signed distance. Edges go four
// to a turn, to spare the limit on loops.
fn outline(p: vec2f, first: f32, count: f32) -> vec3f {
    var found = Nearest(vec2f(1e15), vec2f(1.0, 0.0), 0.0);
    var index = u32(first);
    loop {
        found = nearer(nearer(found, p, quad(index)), p, quad(index + 1u));
        found = nearer(nearer(found, p, quad(index + 2u)), p, quad(index + 3u));
        index += 4u;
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

// Counts turns of loops. Mesa's llvmpipe silently ends all loops after 65,535 of them.
var<private> work: u32;
