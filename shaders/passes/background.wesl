// What lies around the scene: the backdrop that the camera sees, and the studio that lights it.

import package::passes::camera::picture_point;
import package::passes::color::roughly_linear;
import package::boundary::frame::frame;

// Linear light: a cool sky, and a warm bounce from the floor.
const SKY_LIGHT = vec3f(0.40, 0.46, 0.56);
const BOUNCE_LIGHT = vec3f(0.16, 0.135, 0.115);

// In sRGB.
fn background(pixel: vec2f) -> vec3f {
    let at = picture_point(pixel);
    let vignette = 1.0 - frame.vignette * (1.0 - 1.0 / (1.0 + 0.25 * dot(at, at)));
    return mix(frame.sky_bottom, frame.sky_top, saturate(0.5 + 0.5 * at.y)) * vignette;
}

// What a mirror shows of the studio: a bright sky over a dark floor, and two strip lights.
fn studio(direction: vec3f, roughness: f32) -> vec3f {
    let blur = 0.03 + roughness;
    let sky = mix(1.8 * SKY_LIGHT + 0.12, SKY_LIGHT, saturate(direction.z));
    let floor_color = mix(0.55 * BOUNCE_LIGHT, 1.5 * BOUNCE_LIGHT, saturate(-direction.z));
    let sideways = abs(dot(direction, normalize(frame.right)));
    let strips = smoothstep(0.85 - blur, 0.87 + blur, sideways) * 0.9;
    let room = mix(floor_color, sky + strips, smoothstep(-blur, blur, direction.z));
    return frame.ambient * room * mix(vec3f(1.0), roughly_linear(frame.sky_top) + 0.35, 0.3);
}

// The studio's diffuse light on a surface with nothing in the way.
fn ambient_light(normal: vec3f) -> vec3f {
    return frame.ambient * mix(BOUNCE_LIGHT, SKY_LIGHT, 0.5 + 0.5 * normal.z);
}
