// A surface's paint: how it mixes, how it is stored between passes, and how it answers light.
// No other shader builds a paint field by field, so a new property is added here alone.

import package::boundary::mirrors::{MIRROR_FULL_DULLNESS, MIRROR_MAX_DULLNESS, MIRROR_METAL_BONUS};

// The fields after the colour are those of `scene::Paint::FINISH`, in the same order.
struct Paint {
    // sRGB.
    color: vec3f,
    roughness: f32,
    metallic: f32,
    emission: f32,
}

// The fields after the colour, as one attribute of a drawing's vertex.
alias Finish = vec3f;

fn finished_paint(color: vec3f, finish: Finish) -> Paint {
    return Paint(color, finish[0], finish[1], finish[2]);
}

fn ground_paint(color: vec3f) -> Paint {
    return Paint(color, 0.9, 0.0, 0.0);
}

fn mix_paint(a: Paint, b: Paint, share: f32) -> Paint {
    return Paint(
        mix(a.color, b.color, share),
        mix(a.roughness, b.roughness, share),
        mix(a.metallic, b.metallic, share),
        mix(a.emission, b.emission, share),
    );
}

// Emission takes two bytes: one for 0 to 1, where it must be exact, and one for this much more.
const EXTRA_EMISSION = 15.0;

// A byte for each channel. The top two bits of x must stay clear for the G-buffer, and the six
// below them are free.
fn pack_paint(paint: Paint) -> vec2u {
    let emission = vec2f(min(paint.emission, 1.0), (paint.emission - 1.0) / EXTRA_EMISSION);
    let finish = vec4f(paint.roughness, paint.metallic, emission);
    return vec2u(pack4x8unorm(vec4f(paint.color, 0.0)), pack4x8unorm(finish));
}

fn unpack_paint(bits: vec2u) -> Paint {
    let finish = unpack4x8unorm(bits.y);
    let emission = finish[2] + EXTRA_EMISSION * finish[3];
    return Paint(unpack4x8unorm(bits.x).rgb, finish[0], finish[1], emission);
}

// How much of the mirror image is traced. On duller surfaces the studio's blur stands for it.
fn mirror_share(paint: Paint) -> f32 {
    let dullness = paint.roughness - MIRROR_METAL_BONUS * paint.metallic;
    return 1.0 - smoothstep(MIRROR_FULL_DULLNESS, MIRROR_MAX_DULLNESS, dullness);
}

// The share of light that a surface reflects head on. Most things that are not metal give 4%.
fn base_reflectance(paint: Paint, albedo: vec3f) -> vec3f {
    return mix(vec3f(0.04), albedo, paint.metallic);
}

// The weight in Schlick's approximation of Fresnel reflection.
fn schlick_weight(cosine: f32) -> f32 {
    let a = 1.0 - saturate(cosine);
    return a * a * a * a * a;
}

// The GGX highlight of one light. `arriving` is its light on the surface, `visible` the share of it
// that is not in shadow, and `light_size` the tangent of its angular radius.
fn highlight(
    paint: Paint, albedo: vec3f, normal: vec3f, incoming: vec3f,
    to_light: vec3f, light_size: f32, arriving: vec3f, visible: f32,
) -> vec3f {
    let light_cosine = max(dot(normal, to_light), 0.0);
    let view_cosine = max(-dot(normal, incoming), 0.05);
    // The factor keeps the sum from vanishing when the light is straight ahead.
    let halfway = normalize(to_light - incoming * 1.0001);
    let alpha = min(paint.roughness * paint.roughness + 0.3 * light_size + 0.01, 1.0);
    let aligned = dot(normal, halfway);
    let lobe = alpha / (aligned * aligned * (alpha * alpha - 1.0) + 1.0);
    let masking = 0.5 / mix(2.0 * light_cosine * view_cosine, light_cosine + view_cosine, alpha);
    let glancing = schlick_weight(dot(halfway, to_light));
    let fresnel = mix(base_reflectance(paint, albedo), vec3f(1.0), glancing);
    return arriving * fresnel * (visible * lobe * lobe * masking);
}

// The light that leaves a surface towards the eye, its own emission aside. `surroundings` is what
// arrives along the mirrored ray.
fn radiance(
    paint: Paint, albedo: vec3f, normal: vec3f, incoming: vec3f,
    diffuse: vec3f, highlights: vec3f, surroundings: vec3f,
) -> vec3f {
    let head_on = base_reflectance(paint, albedo);
    let glancing = schlick_weight(-dot(normal, incoming));
    let gloss = 1.0 - paint.roughness;
    let fresnel = mix(head_on, max(head_on, vec3f(gloss * gloss)), glancing);
    let scattered = albedo * diffuse * (1.0 - fresnel) * (1.0 - paint.metallic);
    return scattered + highlights + surroundings * fresnel;
}

// Adds emission to a lit sRGB colour. Up to 1 it fades to exactly the paint's colour, and beyond
// that it burns towards white.
fn with_emission(paint: Paint, lit: vec3f) -> vec3f {
    let color = mix(lit, paint.color, min(paint.emission, 1.0));
    return mix(color, vec3f(1.0), 1.0 - 1.0 / (1.0 + 0.08 * max(paint.emission - 1.0, 0.0)));
}
