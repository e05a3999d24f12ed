// Lights what mirrored rays found. It sends no shadow rays.

import package::driver::supplied::{QuadTexture, load_quad};
import package::material::mirror_share;
import package::passes::background::studio;
import package::passes::camera::camera_line;
import package::passes::color::roughly_linear;
import package::passes::gbuffer::{GROUND, SKY, SOLID, unpack_gsample};
import package::passes::lighting::{lighting, reflected};
import package::passes::sampling::mirror_direction;
import package::passes::switches::{read_switches, switches};
import package::passes::visibility::{SIX_LIGHTS_REACH, Visibility};
import package::boundary::frame::frame;

// What the camera's rays found, which every pass that shades reads from this slot.
@group(1) @binding(0) var gbuffer: QuadTexture;

// What the mirrored rays found.
@group(1) @binding(1) var mirror_gbuffer: QuadTexture;

// So that a byte serves, mirror images are stored at this fraction of their brightness, and as
// square roots.
const MIRROR_SCALE = 0.25;

// Alpha is 1 where the pixel is a mirror.
@fragment
fn mirror_pass(@builtin(position) position: vec4f) -> @location(0) vec4f {
    read_switches(position);
    let mirror = unpack_gsample(load_quad(gbuffer, vec2i(position.xy)));
    let found = unpack_gsample(load_quad(mirror_gbuffer, vec2i(position.xy)));
    let line = camera_line(position.xy);
    let incoming = mirror_direction(position.xy, line.direction, mirror);
    let point = line.origin + mirror.t * line.direction + found.t * incoming;
    let albedo = roughly_linear(found.paint.color);
    // No rays test the light here. What lies close to the mirror is taken to be in its shade.
    let open = 0.3 + 0.55 * smoothstep(0.0, 0.3 * frame.scene_radius, found.t);
    let visibility = Visibility(open, vec2u(SIX_LIGHTS_REACH), open);
    let light = lighting(point, incoming, found, albedo, visibility);
    let surroundings = open * studio(reflect(incoming, found.normal), found.paint.roughness);
    let lit = reflected(incoming, found, albedo, light, surroundings);
    var color = lit * saturate(1.0 - found.paint.emission) + albedo * found.paint.emission;
    let beyond = studio(incoming, mirror.paint.roughness);
    if found.object == GROUND {
        let bare_floor = roughly_linear(frame.sky_bottom) * open;
        let floor_color = select(bare_floor, color, switches.has_ground_color);
        color = mix(floor_color, beyond, smoothstep(0.0, 8.0 * frame.scene_radius, found.t));
    } else if found.object == SKY {
        color = beyond;
    }
    let is_mirror = mirror.object == SOLID && mirror_share(mirror.paint) > 0.0;
    return vec4f(sqrt(color * MIRROR_SCALE), f32(is_mirror));
}
