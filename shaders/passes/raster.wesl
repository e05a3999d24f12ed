// Rasterises curves, surfaces and labels: into a G-buffer like the one that rays fill, and into the
// shadow map.

import package::material::{Finish, finished_paint};
import package::passes::gbuffer::{GSample, SOLID, pack_gsample};
import package::passes::shadow::{HEIGHT_STEPS, light_space};
import package::boundary::frame::frame;

@group(1) @binding(0) var surface_texture: texture_2d<f32>;

@group(1) @binding(1) var surface_sampler: sampler;

// The attributes of `scene::drawings::Vertex`, which `gpu::drawings` lists in the same order.
struct Vertex {
    @location(0) position: vec3f,
    // For a label: its offsets to the right and up in the picture, and towards the eye.
    @location(1) normal: vec3f,
    // The place in the unit square of the surface's parameters.
    @location(2) uv: vec2f,
    // How many cells the drawn parameter lines make along each side. With 0 none are drawn.
    @location(3) grid_cells: f32,
    @location(4) finish: Finish,
    // sRGB. Alpha is 1 for a label, and else 0.
    @location(5) color: vec4f,
}

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) from_eye: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) grid_cells: f32,
    @location(4) finish: Finish,
    @location(5) color: vec3f,
}

// Undoes `camera_line`. Depth is reversed: nearer things get more, which floats resolve best.
@vertex
fn project_to_camera(vertex: Vertex) -> Fragment {
    let is_label = vertex.color.a;
    let offset = vertex.normal * is_label;
    var from_eye = vertex.position - frame.eye
        + offset.x * normalize(frame.right) + offset.y * normalize(frame.up);
    let away = mix(from_eye / max(length(from_eye), 1e-30), frame.forward, frame.orthographic);
    from_eye -= away * min(offset.z, 0.9 * abs(dot(from_eye, away)));
    let depth = dot(from_eye, frame.forward);
    let w = mix(depth, 1.0, frame.orthographic);
    let across = vec2f(dot(from_eye, frame.right), dot(from_eye, frame.up))
        / dot(frame.up, frame.up);
    let pixel = (across - frame.picture_offset * w) / frame.picture_scale
        - vec2f(frame.tile_origin) * w;
    let corner = (2.0 * pixel / vec2f(frame.tile_size) - w) * vec2f(1.0, -1.0);
    let near_plane = 1e-5 * frame.scene_radius;
    let z = mix(near_plane, 1.0 - depth / frame.far_distance, frame.orthographic);
    let normal = mix(vertex.normal, -frame.forward, is_label);
    return Fragment(
        vec4f(corner, z, w), from_eye, normal,
        vertex.uv, vertex.grid_cells, vertex.finish, vertex.color.rgb,
    );
}

@fragment
fn drawing_pass(fragment: Fragment) -> @location(0) vec4u {
    // Whichever side is seen is the outside.
    let facet = cross(normalize(dpdy(fragment.from_eye)), normalize(dpdx(fragment.from_eye)));
    let normal = normalize(fragment.normal) * select(1.0, -1.0, dot(fragment.normal, facet) < 0.0);
    let cells = fragment.uv * fragment.grid_cells;
    let pixel = max(fwidth(cells), vec2f(1e-9));
    // A line is at least a pixel wide, and fades where the lines crowd.
    let on_line = saturate((0.015 - abs(cells - round(cells))) / pixel + 0.8);
    let ruled = on_line * saturate(1.3 - 3.0 * pixel);
    let shade = 1.0 - 0.2 * max(ruled.x, ruled.y) * min(fragment.grid_cells, 1.0);
    let uv = vec2f(fragment.uv.x, 1.0 - fragment.uv.y);
    let pattern = textureSample(surface_texture, surface_sampler, uv).rgb;
    let depth = dot(fragment.from_eye, frame.forward);
    let t = mix(length(fragment.from_eye), depth, frame.orthographic);
    let paint = finished_paint(fragment.color * pattern * shade, fragment.finish);
    return pack_gsample(GSample(t, normal, paint, SOLID));
}

// Labels cast no shadow, and nothing does from a point light: such triangles shrink to a point.
@vertex
fn project_to_light(vertex: Vertex) -> @builtin(position) vec4f {
    let is_label = vertex.color.a;
    let place = light_space(vertex.position) * (1.0 - is_label) * (1.0 - frame.lights[0].is_point);
    return vec4f(place.x, -place.y, 0.5 + 0.5 * place.z, 1.0);
}

@fragment
fn shadow_map_pass(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return unpack4x8unorm(u32(position.z * HEIGHT_STEPS));
}
