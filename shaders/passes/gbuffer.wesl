// The G-buffer: what each ray met, as one pass hands it to the next in four words.

import package::material::{Paint, pack_paint, unpack_paint};

struct GSample {
    // The distance along the ray.
    t: f32,
    normal: vec3f,
    paint: Paint,
    // One of the four below. A cleared texel reads as the sky.
    object: u32,
}

const SKY = 0u;
const SOLID = 1u;
const GROUND = 2u;
// A wall seen from inside its solid, where no light reaches.
const INTERIOR = 3u;

// The object takes the top two bits of the paint's first word.
const OBJECT_SHIFT = 30u;

// Octahedral encoding: the unit sphere, flattened to a square by way of an octahedron.
fn encode_normal(normal: vec3f) -> vec2f {
    let on = normal.xy / (abs(normal.x) + abs(normal.y) + abs(normal.z));
    let folded = (1.0 - abs(on.yx)) * select(vec2f(-1.0), vec2f(1.0), on >= vec2f(0.0));
    return select(on, folded, normal.z < 0.0);
}

fn decode_normal(code: vec2f) -> vec3f {
    let z = 1.0 - abs(code.x) - abs(code.y);
    let signs = select(vec2f(-1.0), vec2f(1.0), code >= vec2f(0.0));
    return normalize(vec3f(code - signs * max(-z, 0.0), z));
}

fn pack_gsample(found: GSample) -> vec4u {
    let paint = pack_paint(found.paint);
    let normal = pack2x16snorm(encode_normal(found.normal));
    return vec4u(bitcast<u32>(found.t), normal, paint.x | (found.object << OBJECT_SHIFT), paint.y);
}

fn unpack_gsample(bits: vec4u) -> GSample {
    let normal = decode_normal(unpack2x16snorm(bits.y));
    return GSample(bitcast<f32>(bits.x), normal, unpack_paint(bits.zw), bits.z >> OBJECT_SHIFT);
}
