// The entry points of the shader that `marcha wgsl` prints. Comments on items here are printed too.

import package::march::ray::box_span;
import package::standalone::supplied::{
    EYE, FAR_DISTANCE, FORWARD, RIGHT, SCENE_MAX, SCENE_MIN, UP, trace,
};

struct Corner {
    @builtin(position) position: vec4f,
    // From -1 to 1 across the picture.
    @location(0) at: vec2f,
}

// One triangle that covers the picture.
@vertex
fn cover(@builtin(vertex_index) index: u32) -> Corner {
    let at = vec2f(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
    return Corner(vec4f(at, 0.0, 1.0), at);
}

// Sends a ray through the pixel, and lights what it meets. The result is linear light.
@fragment
fn preview(corner: Corner) -> @location(0) vec4f {
    let pixel = abs(vec2f(dpdx(corner.at.x), dpdy(corner.at.y)));
    let direction = normalize(FORWARD + corner.at.x * pixel.y / pixel.x * RIGHT + corner.at.y * UP);
    let within = box_span(EYE, direction, SCENE_MIN, SCENE_MAX);
    let start = clamp(within.x, 0.0, FAR_DISTANCE);
    let seen = trace(direction, start, min(within.y, FAR_DISTANCE), pixel.y * length(UP));
    if !seen.is_hit {
        return vec4f(0.025, 0.03, 0.04, 1.0);
    }
    let sun = max(dot(seen.normal, normalize(vec3f(-0.2, -0.6, 0.8))), 0.0);
    let light = 0.75 * sun + 0.2 + 0.1 * seen.normal.z;
    return vec4f(pow(saturate(seen.color), vec3f(2.2)) * light, 1.0);
}
