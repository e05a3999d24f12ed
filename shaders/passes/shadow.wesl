// Shadow mapping for curves and surfaces, which rays cannot meet. It lays their shadows from the
// first light over those that the rays found.

import package::driver::supplied::{ColorTexture, QuadTexture, load_color, load_quad};
import package::passes::camera::camera_line;
import package::passes::gbuffer::unpack_gsample;
import package::passes::mirror::gbuffer;
import package::passes::sampling::sphere_point;
import package::passes::visibility::without_first_light;
import package::boundary::frame::{SHADOW_MAP_SIZE, frame};

// What `light_pass` drew.
@group(1) @binding(1) var traced_visibility: QuadTexture;

// The height of the topmost drawing in light space, in three bytes. It is zero where there is none.
@group(1) @binding(2) var shadow_map: ColorTexture;

const HEIGHT_STEPS = 16777215.0;

// A surface is looked up this far above itself in light space, or it would shadow itself.
const SHADOW_BIAS = 4.0 / f32(SHADOW_MAP_SIZE);

// In light space the drawings lie between -1 and 1 on each axis, and z points at the first light.
fn light_axes() -> mat3x3f {
    let to_light = normalize(frame.lights[0].position + vec3f(0.0, 0.0, 1e-20));
    let askew = select(vec3f(0.0, 0.0, 1.0), vec3f(1.0, 0.0, 0.0), abs(to_light.z) > 0.9);
    let right = normalize(cross(to_light, askew));
    return mat3x3f(right, cross(to_light, right), to_light);
}

fn light_space(point: vec3f) -> vec3f {
    return (point - frame.drawings_centre) / frame.drawings_radius * light_axes();
}

// How far above a place in light space the topmost drawing is; zero if none is above.
fn blocker_distance(place: vec3f) -> f32 {
    let on_map = 0.5 + 0.5 * clamp(place.xy, vec2f(-1.0), vec2f(0.9999));
    let bits = pack4x8unorm(load_color(shadow_map, vec2i(on_map * f32(SHADOW_MAP_SIZE))));
    return select(max(2.0 * f32(bits) / HEIGHT_STEPS - 1.0 - place.z, 0.0), 0.0, bits == 0u);
}

// Stands for the ray of `light_pass`. The look-up leans to a random side, by more the further away
// the blocker is, which softens the shadow as in percentage-closer soft shadows.
@fragment
fn shadow_pass(@builtin(position) position: vec4f) -> @location(0) vec4u {
    let texel = load_quad(traced_visibility, vec2i(position.xy));
    let found = unpack_gsample(load_quad(gbuffer, vec2i(position.xy)));
    let line = camera_line(position.xy);
    let bias = (found.normal * light_axes() + vec3f(0.0, 0.0, 0.5)) * SHADOW_BIAS;
    let place = light_space(line.origin + found.t * line.direction) + bias;
    let lean = sphere_point(position.xy).xy * frame.lights[0].radius;
    let beside = blocker_distance(place + vec3f(lean * 0.25, 0.0));
    let gap = max(blocker_distance(place), max(beside, blocker_distance(place + vec3f(lean, 0.0))));
    return without_first_light(texel, blocker_distance(place + vec3f(lean, 0.3) * gap) > 0.0);
}
