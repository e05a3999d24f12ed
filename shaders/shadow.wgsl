// Lays the shadows of curves and surfaces over those that the rays found. It shares the bindings of
// `shade.wgsl`, where `mirrored` holds the map of heights.

// The side of the map. `gpu::drawings` knows it too.
const HEIGHT_MAP = 1100.0;

const HEIGHT_STEPS = 16777215.0;

// The drawings lie between -1 and 1 on each axis, and z points at the first light.
fn light_axes() -> mat3x3f {
    let to_light = normalize(frame.lights[0].place.xyz + vec3f(0.0, 0.0, 1e-20));
    let right = normalize(cross(to_light, select(vec3f(0.0, 0.0, 1.0), vec3f(1.0, 0.0, 0.0), abs(to_light.z) > 0.9)));
    return mat3x3f(right, cross(to_light, right), to_light);
}

fn light_space(point: vec3f) -> vec3f {
    return (point - frame.drawings.xyz) / frame.drawings.w * light_axes();
}

// How far above a place in light space the topmost drawing is; zero if none is above.
fn headroom(place: vec3f) -> f32 {
    let texel = vec2i((0.5 + 0.5 * clamp(place.xy, vec2f(-1.0), vec2f(0.9999))) * HEIGHT_MAP);
    let bits = pack4x8unorm(textureLoad(mirrored, texel));
    return select(max(2.0 * f32(bits) / HEIGHT_STEPS - 1.0 - place.z, 0.0), 0.0, bits == 0u);
}

// Stands for the ray of `light_pass`: it leans to a random side, as far as the blocker is distant.
@fragment
fn shadow_pass(@builtin(position) position: vec4f) -> @location(0) vec4u {
    let bits = textureLoad(visibility, vec2i(position.xy));
    let found = unpack_found(textureLoad(seen, vec2i(position.xy)));
    let line = camera_line(position.xy);
    let normal = found.normal * light_axes();
    let place = light_space(line.origin + found.t * line.direction) + (normal + vec3f(0.0, 0.0, 0.5)) * (4.0 / HEIGHT_MAP);
    let lean = on_sphere(spread(position.xy)).xy * frame.lights[0].color.w;
    let gap = max(headroom(place), max(headroom(place + vec3f(lean * 0.25, 0.0)), headroom(place + vec3f(lean, 0.0))));
    let shaded = headroom(place + vec3f(lean, 0.3) * gap) > 0.0;
    return vec4u(bits.xy, bits.z & ~u32(shaded), bits.w);
}
