// From a tile's pixels to rays. `scene::Camera::ray` is the twin on the CPU.

import package::boundary::frame::frame;

// One triangle that covers the target.
@vertex
fn cover_target(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

// A ray before it is clipped.
struct Line {
    origin: vec3f,
    direction: vec3f,
}

fn picture_point(pixel: vec2f) -> vec2f {
    return (pixel + vec2f(frame.tile_origin)) * frame.picture_scale + frame.picture_offset;
}

fn camera_line(pixel: vec2f) -> Line {
    let at = picture_point(pixel);
    let across = at.x * frame.right + at.y * frame.up;
    let direction = normalize(frame.forward + across * (1.0 - frame.orthographic));
    return Line(frame.eye + across * frame.orthographic, direction);
}

// A pixel's width at the distance `t` from the eye.
fn pixel_width_at(t: f32) -> f32 {
    return frame.pixel_width + frame.pixel_growth * t;
}
