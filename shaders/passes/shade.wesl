// Deferred shading: filters the shadow rays and reflections, lights each pixel, and adds fog and
// the background. Nothing here depends on the scene's shapes.

import package::driver::supplied::{ColorTexture, QuadTexture, load_color, load_quad};
import package::material::{mirror_share, with_emission};
import package::passes::background::{background, studio};
import package::passes::camera::{Line, camera_line, pixel_width_at};
import package::passes::color::{roughly_linear, to_srgb, tone_map};
import package::passes::gbuffer::{GROUND, GSample, INTERIOR, SKY, SOLID, unpack_gsample};
import package::passes::lighting::{lighting, reflected};
import package::passes::mirror::{MIRROR_SCALE, gbuffer};
import package::passes::sampling::pixel_rank;
import package::passes::switches::{read_switches, switches};
import package::passes::visibility::{
    Visibility, faces_alike, mean_visibility, visibility_counters, visibility_distance,
};
import package::boundary::frame::frame;

@group(1) @binding(1) var visibility_buffer: QuadTexture;

// What `mirror_pass` drew.
@group(1) @binding(2) var mirror_image: ColorTexture;

// Whether the mirror passes ran. There is a pipeline for each case.
override HAS_MIRRORS: bool = false;

struct Filtered {
    visibility: Visibility,
    // Linear light.
    reflection: vec3f,
}

// A bilateral filter: averages the rays of 4x4 pixels, leaving out those on other surfaces.
fn filter_rays(pixel: vec2f, line: Line, found: GSample) -> Filtered {
    let width = pixel_width_at(found.t);
    let facing = min(dot(found.normal, line.direction), -0.1);
    let sideways = dot(found.normal, normalize(frame.right));
    // How the distance changes from pixel to pixel, if the surface is flat.
    let tilt = vec2f(sideways, -dot(found.normal, normalize(frame.up))) * (-width / facing);
    let leeway = 2.0 * width + length(tilt) + 1e-5 * found.t;
    // A square of even side cannot be centred, so it leans each way in turn.
    let corner = vec2i(vec2u(frame.sample, frame.sample >> 1u) & vec2u(1u)) - 2;
    // A polished mirror keeps its own pixel's reflection sharp.
    let blur = saturate(8.0 * found.paint.roughness - 0.4);
    var counters = vec2u(0u);
    // The weighted sum of the reflections, and in `a` that of the weights.
    var mirror = vec4f(0.0);
    var row = corner.y;
    loop {
        for (var column = 0; column < 4; column++) {
            let offset = vec2i(corner.x + column, row);
            let at = clamp(vec2i(pixel) + offset, vec2i(0), frame.tile_size - 1);
            let texel = load_quad(visibility_buffer, at);
            let gap = abs(visibility_distance(texel) - found.t - dot(tilt, vec2f(offset)));
            let faces = faces_alike(texel, found.normal);
            let alike = gap < leeway && faces;
            counters += select(vec2u(0u), visibility_counters(texel), alike);
            if HAS_MIRRORS {
                let image = load_color(mirror_image, at);
                let weight = select(blur * f32(alike), 1.0, all(offset == vec2i(0)));
                mirror += vec4f(image.rgb * image.rgb, 1.0) * image.a * weight;
            }
        }
        row++;
        if row == corner.y + 4 || found.object == SKY { break; }
    }
    return Filtered(mean_visibility(counters), mirror.rgb / (MIRROR_SCALE * max(mirror.a, 1e-6)));
}

// Gives sRGB with straight alpha.
@fragment
fn shade_pass(@builtin(position) position: vec4f) -> @location(0) vec4f {
    read_switches(position);
    let found = unpack_gsample(load_quad(gbuffer, vec2i(position.xy)));
    let line = camera_line(position.xy);
    let filtered = filter_rays(position.xy, line, found);
    let albedo = roughly_linear(found.paint.color);
    let point = line.origin + found.t * line.direction;
    let light = lighting(point, line.direction, found, albedo, filtered.visibility);
    let mirrored = reflect(line.direction, found.normal);
    var surroundings = studio(mirrored, found.paint.roughness) * filtered.visibility.sky;
    if HAS_MIRRORS && found.object == SOLID {
        surroundings = mix(surroundings, filtered.reflection, mirror_share(found.paint));
    }
    var lit = reflected(line.direction, found, albedo, light, surroundings);
    if found.object == INTERIOR {
        // A dim lamp at the eye, so that the walls still show their shape.
        lit = albedo * (0.08 - 0.35 * dot(found.normal, line.direction) + 0.06 * found.normal.z);
    }
    var color = with_emission(found.paint, to_srgb(tone_map(lit)));

    let beyond_start = found.t - frame.fog_start;
    let haze = 1.0 - exp2(-max(beyond_start, 0.0) * frame.fog_density);
    color = select(color, mix(color, frame.fog_color, haze), switches.has_fog_color);
    // Endless things fade out before the rays end.
    let travelled = beyond_start / (frame.far_distance - frame.fog_start);
    var alpha = f32(found.object != SKY) * (1.0 - smoothstep(frame.fade_start, 1.0, travelled))
        * select(1.0 - haze, 1.0, switches.has_fog_color);
    // The ground melts into the background behind the shapes, evenly up the picture.
    let nearness = (frame.far_depth - frame.fog_start) / max(beyond_start, 1e-30);
    alpha *= select(1.0, smoothstep(0.05, 0.9, nearness), found.object == GROUND);
    if found.object == GROUND && !switches.has_ground_color {
        color = vec3f(0.0);
        let unshadowed = max(dot(light.unshadowed, vec3f(1.0)), 1e-6);
        // The root stands for sRGB's curve, since that is where the shadow is laid on.
        alpha *= 1.0 - sqrt(saturate(dot(light.diffuse, vec3f(1.0)) / unshadowed));
    }
    if !switches.is_transparent {
        color = mix(background(position.xy), color, alpha);
        alpha = 1.0;
    }
    // Less than half a level either way: gradients lose their bands, and exact values stay.
    let dither = (f32(pixel_rank(position.xy)) - 7.5) / (17.0 * 255.0);
    return vec4f(color, alpha) + dither;
}
