// The scene's numbers. `compile::table` describes them.

@group(0) @binding(2) var table: texture_storage_2d<rgba32uint, read>;

fn quad_bits(index: u32) -> vec4u {
    return textureLoad(table, vec2u(index & 4095u, index >> 12u));
}

fn quad(index: u32) -> vec4f {
    return bitcast<vec4f>(quad_bits(index));
}

// The numbers of a part or a paint. The first nine are read once for all kinds.
struct Numbers {
    a: f32,
    b: vec4f,
    c: vec4f,
    // The quad that holds `a`.
    at: u32,
}

fn numbers(at: u32, first: f32) -> Numbers {
    return Numbers(first, quad(at + 1u), quad(at + 2u), at);
}

struct Instance {
    kind: u32,
    point: vec3f,
    rows: mat3x3f,
    factor: f32,
    offset: f32,
    numbers: Numbers,
}

const OPENS = 1u;

const JOINS_MAX = 2u;

const CLOSES = 4u;

const CLOSES_MAX = 8u;

const IDLE = 16u;

const LAST = 32u;

const NEGATED = 64u;

const BORROWS = 128u;

fn flag_sign(flags: u32, flag: u32) -> f32 {
    return select(1.0, -1.0, (flags & flag) != 0u);
}

fn instance(entry: vec4u, p: vec3f) -> Instance {
    let head = quad(entry.x);
    var part = Instance(
        entry.y >> 8u, p - head.xyz, mat3x3f(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0),
        select(1.0, flag_sign(entry.y, NEGATED), CUTS), 0.0, numbers(entry.x, head.w),
    );
    if PLACED {
        let x = quad(entry.x - 3u);
        let y = quad(entry.x - 2u);
        part.rows = mat3x3f(x.xyz, y.xyz, quad(entry.x - 1u).xyz);
        part.point *= part.rows;
        part.factor *= x.w;
        part.offset = y.w;
    }
    return part;
}

fn part_value(entry: vec4u, p: vec3f) -> f32 {
    let part = instance(entry, p);
    return kind_value(part.kind, part.point, part.numbers) * part.factor - part.offset;
}

fn part_range(entry: vec4u, p: vec3f, half_size: vec3f, radius: f32) -> vec2f {
    let part = instance(entry, p);
    let local_half = half_size * mat3x3f(abs(part.rows[0]), abs(part.rows[1]), abs(part.rows[2]));
    let range = kind_range(part.kind, part.point, local_half, radius / abs(part.factor), part.numbers);
    return scale_range(range, part.factor, part.offset);
}

fn part_lead(entry: vec4u, p: vec3f, direction: vec3f, horizon: f32) -> vec3f {
    let part = instance(entry, p);
    let local = kind_lead(part.kind, part.point, direction * part.rows, part.numbers);
    // Turned inside out, only a plane stays convex.
    let has_tangent = local.z > select(0.0, 1.0, CUTS && part.factor < 0.0);
    return lead_of(local.x * part.factor - part.offset, select(-1.0, local.y * part.factor, has_tangent));
}

fn part_surface(entry: vec4u, p: vec3f) -> Surface {
    let part = instance(entry, p);
    let slope = place_slope(kind_slope(part.kind, part.point, part.numbers), part.rows, part.factor, part.offset);
    let at = quad_bits(entry.x - 1u).w;
    let head = quad_bits(at);
    return Surface(slope, kind_paint(head.x, p, numbers(at, bitcast<f32>(head.w))), (entry.y & BORROWS) != 0u);
}
