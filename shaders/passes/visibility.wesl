// The visibility buffer: which of a pixel's shadow rays got through.
//
// The filter in `shade.wesl` reads each of sixteen neighbours once and adds up their words, so each
// result lies in a counter with room for sixteen. A texel holds
// - x: the distance along the camera's ray;
// - y: the normal, a byte for each component;
// - z: the counters of the first six lights;
// - w: those of two more lights, that of the pixels, and the sum of their openness to the sky.

// The counters of a texel's z and w.
alias Counters = vec2u;

const COUNTER_BITS = 5u;
const COUNTER_MASK = (1u << COUNTER_BITS) - 1u;
const COUNTERS_PER_WORD = 6u;
const PIXEL_COUNTER_SHIFT = 2u * COUNTER_BITS;
const SKY_SHIFT = 3u * COUNTER_BITS;
const SKY_STEPS = 255.0;

// A count of 1 for each of the first six lights.
const SIX_LIGHTS_REACH = 0x2108421u;

// The counters of one ray that reached a light.
fn light_reached(light: u32) -> Counters {
    let later = vec2u(0u, 1u << (COUNTER_BITS * (light - COUNTERS_PER_WORD)));
    return select(later, vec2u(1u << (COUNTER_BITS * light), 0u), light < COUNTERS_PER_WORD);
}

// `openness` runs from 0 to 1.
fn pack_visibility(t: f32, normal: vec3f, lights: Counters, openness: f32) -> vec4u {
    let rest = (1u << PIXEL_COUNTER_SHIFT) | (u32(i32(openness * SKY_STEPS)) << SKY_SHIFT);
    return vec4u(bitcast<u32>(t), pack4x8snorm(vec4f(normal, 0.0)), lights.x, lights.y | rest);
}

fn visibility_distance(texel: vec4u) -> f32 {
    return bitcast<f32>(texel.x);
}

// Whether the texel's normal is within about 37 degrees of `normal`. Each byte is shifted to the
// top of a word, which is quicker than unpacking it.
fn faces_alike(texel: vec4u, normal: vec3f) -> bool {
    let bytes = bitcast<i32>(texel.y);
    return dot(vec3f(vec3i(bytes << 24u, bytes << 16u, bytes << 8u)), normal) > 0.8 * 2147483648.0;
}

fn visibility_counters(texel: vec4u) -> Counters {
    return texel.zw;
}

fn without_first_light(texel: vec4u, is_blocked: bool) -> vec4u {
    return vec4u(texel.xy, texel.z & ~u32(is_blocked), texel.w);
}

// How much light reaches a point.
struct Visibility {
    // The open share of the sky.
    sky: f32,
    counters: Counters,
    // The share of a light that each count stands for.
    per_ray: f32,
}

// From the sum of some texels' counters.
fn mean_visibility(sum: Counters) -> Visibility {
    let per_ray = 1.0 / max(f32(i32((sum.y >> PIXEL_COUNTER_SHIFT) & COUNTER_MASK)), 1.0);
    return Visibility(f32(i32(sum.y >> SKY_SHIFT)) * per_ray / SKY_STEPS, sum, per_ray);
}

fn light_visibility(visibility: Visibility, light: u32) -> f32 {
    let later = visibility.counters.y >> (COUNTER_BITS * (light - COUNTERS_PER_WORD));
    let earlier = visibility.counters.x >> (COUNTER_BITS * light);
    let rays = select(later, earlier, light < COUNTERS_PER_WORD) & COUNTER_MASK;
    return f32(i32(rays)) * visibility.per_ray;
}
