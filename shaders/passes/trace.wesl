// The passes that send rays through the scene. They are compiled with each scene's code.

import package::driver::supplied::{QuadTexture, load_quad};
import package::march::closest_hit::closest_hit;
import package::march::supplied::march;
import package::march::ray::{HIT, Hit, MISSED, Ray, UNFINISHED, box_span};
import package::material::{ground_paint, mirror_share};
import package::math::scalar::HUGE;
import package::passes::camera::{Line, camera_line, pixel_width_at};
import package::passes::gbuffer::{
    GROUND, GSample, INTERIOR, SKY, SOLID, pack_gsample, unpack_gsample,
};
import package::passes::lighting::path_to;
import package::passes::sampling::{mirror_direction, sphere_point};
import package::passes::switches::{read_switches, switches};
import package::passes::visibility::{light_reached, pack_visibility};
import package::scene::supplied::HAS_DRAWINGS;
import package::boundary::frame::{
    DEPTH_BLOCK_BITS, DepthRange, MAX_LIGHTS, MIRROR_RAY_GROWTH, OCCLUSION_RANGE, SHADOW_RAY_GROWTH,
    VIEW_DEPTH, VIEW_MASK, VIEW_NORMALS, frame,
};

@group(0) @binding(3) var<storage, read_write> unfinished_rays: atomic<u32>;

// A `DepthRange` for each block of pixels.
@group(1) @binding(0) var depth_bounds: QuadTexture;

// For the camera's rays it holds the rasterised drawings. For the others it holds what the camera's
// rays found, which is where they start.
@group(1) @binding(1) var earlier_gbuffer: QuadTexture;

struct Clipped {
    ray: Ray,
    // Where on the line the ray starts.
    start: f32,
}

// Cuts a line to the scene's box, and to the distances in `limits`. `pixel` holds a pixel's width
// at the line's origin, and its growth.
fn clip(line: Line, limits: vec2f, pixel: vec2f, side: f32, any_hit: bool) -> Clipped {
    let within = box_span(line.origin, line.direction, frame.scene_min, frame.scene_max);
    let start = min(max(within.x, limits.x), limits.y);
    let origin = line.origin + start * line.direction;
    let size = abs(origin);
    // Far from the origin of space, f32 resolves less.
    let epsilon = frame.epsilon + 4e-7 * max(max(size.x, size.y), size.z);
    let length = max(min(within.y, limits.y) - start, 0.0);
    let width = max(pixel.x + pixel.y * start, 4.0 * epsilon);
    // A ray that was moved on starts in empty space.
    let known_side = select(side, 1.0, start > 0.0);
    let ray = Ray(origin, line.direction, length, width, pixel.y, epsilon, known_side, any_hit);
    return Clipped(ray, start);
}

// The distances between which a camera's ray can meet anything.
fn camera_limits(pixel: vec2f, line: Line) -> vec2f {
    let block = vec2i(vec2u(vec2i(pixel)) >> vec2u(DEPTH_BLOCK_BITS));
    let words = bitcast<vec4f>(load_quad(depth_bounds, block));
    let range = DepthRange(words[0], words[1], words.zw);
    let distances = vec2f(range.near, range.far) / dot(line.direction, frame.forward);
    return min(distances, vec2f(frame.far_distance));
}

// The curve or surface that was rasterised at a pixel. With none, it is endlessly far.
fn drawing_at(pixel: vec2f) -> GSample {
    var found = GSample();
    if HAS_DRAWINGS {
        found = unpack_gsample(load_quad(earlier_gbuffer, vec2i(pixel)));
    }
    found.t = select(HUGE, found.t, found.object == SOLID);
    return found;
}

fn count_if_unfinished(hit: Hit) {
    if hit.status == UNFINISHED {
        atomicAdd(&unfinished_rays, 1u);
    }
}

// A point just off a surface, from which rays do not meet that surface at once.
fn offset_from_surface(line: Line, found: GSample) -> vec3f {
    let height = 0.3 * pixel_width_at(found.t) + 8.0 * frame.epsilon + 1e-6 * found.t;
    return line.origin + found.t * line.direction + found.normal * height;
}

// Black through blue and orange, to white at 256 steps.
fn heat_color(steps: u32) -> vec3f {
    let heat = log2(f32(steps) + 1.0) / 8.0;
    let blue = max(1.0 - 3.0 * abs(heat - 0.3) - 0.1, 4.0 * heat - 3.0);
    return saturate(vec3f(2.5 * heat - 0.6, 1.6 * heat - 0.55, blue));
}

// The views that show data: one pass, straight to the picture.
@fragment
fn data_pass(@builtin(position) position: vec4f) -> @location(0) vec4f {
    read_switches(position);
    let line = camera_line(position.xy);
    let drawn = drawing_at(position.xy);
    let limits = min(camera_limits(position.xy, line), vec2f(drawn.t));
    let clipped = clip(line, limits, vec2f(frame.pixel_width, frame.pixel_growth), 0.0, false);
    var seen = closest_hit(clipped.ray);
    count_if_unfinished(seen.hit);
    if drawn.object == SOLID && seen.hit.status == MISSED && seen.hit.side >= 0.0 {
        seen.hit.status = HIT;
        seen.hit.t = drawn.t - clipped.start;
        seen.normal = drawn.normal;
    }
    let covered = f32(seen.hit.status != MISSED || seen.hit.side < 0.0);
    let depth = (clipped.start + seen.hit.t) * dot(line.direction, frame.forward);
    var color = vec3f(covered);
    if switches.view == VIEW_NORMALS {
        let facing_back = 0.5 - 0.5 * line.direction;
        color *= select(facing_back, 0.5 + 0.5 * seen.normal, seen.hit.status != MISSED);
    } else if switches.view == VIEW_DEPTH {
        let behind = (depth - frame.near_depth) / (frame.far_depth - frame.near_depth);
        color *= mix(1.0, 0.1, saturate(behind));
    } else if switches.view != VIEW_MASK {
        let gave_up = seen.hit.status == UNFINISHED;
        return vec4f(select(heat_color(seen.hit.steps), vec3f(1.0, 0.0, 1.0), gave_up), 1.0);
    }
    return vec4f(color, select(1.0, covered, switches.is_transparent));
}

// Fills a G-buffer with what each pixel sees or, in a second run, with what is mirrored there. One
// pipeline does both, so that the scene's code is compiled once less.
@fragment
fn surface_pass(@builtin(position) position: vec4f) -> @location(0) vec4u {
    read_switches(position);
    var line = camera_line(position.xy);
    var pixel = vec2f(frame.pixel_width, frame.pixel_growth);
    var limits = camera_limits(position.xy, line);
    var drawn = drawing_at(position.xy);
    if switches.follows_mirrors {
        drawn = GSample();
        drawn.t = HUGE;
        let mirror = unpack_gsample(load_quad(earlier_gbuffer, vec2i(position.xy)));
        let direction = mirror_direction(position.xy, line.direction, mirror);
        line = Line(offset_from_surface(line, mirror), direction);
        pixel = vec2f(pixel_width_at(mirror.t), max(pixel.y, MIRROR_RAY_GROWTH));
        let is_mirror = mirror.object == SOLID && mirror_share(mirror.paint) > 0.0;
        limits = vec2f(0.0, select(0.0, frame.far_distance, is_mirror));
    }
    let to_ground = (frame.ground_height - line.origin.z) / min(line.direction.z, -1e-20);
    let grounded = switches.has_ground && to_ground > 0.0 && to_ground < frame.far_distance;
    let end = min(select(HUGE, to_ground, grounded), drawn.t);
    let clipped = clip(line, min(limits, vec2f(end)), pixel, f32(switches.follows_mirrors), false);
    let seen = closest_hit(clipped.ray);
    count_if_unfinished(seen.hit);
    var found = GSample(clipped.start + seen.hit.t, seen.normal, seen.paint, SOLID);
    let missed = seen.hit.status == MISSED;
    // A drawing that lies on the ground shows in front of it.
    let ground_is_nearer = grounded && to_ground < 0.9999 * drawn.t;
    if seen.hit.side < 0.0 {
        found.object = INTERIOR;
        found.normal = select(found.normal, -line.direction, missed);
    } else if missed && drawn.object == SOLID && !ground_is_nearer {
        found = drawn;
    } else if missed {
        let t = select(0.0, to_ground, grounded);
        let object = select(SKY, GROUND, grounded);
        found = GSample(t, vec3f(0.0, 0.0, 1.0), ground_paint(frame.ground_color), object);
    }
    return pack_gsample(found);
}

// Fills the visibility buffer, with one ray to the sky and then one to each light. They share one
// loop, so that the marcher is compiled once.
@fragment
fn light_pass(@builtin(position) position: vec4f) -> @location(0) vec4u {
    read_switches(position);
    let found = unpack_gsample(load_quad(earlier_gbuffer, vec2i(position.xy)));
    let point = offset_from_surface(camera_line(position.xy), found);
    let pixel = vec2f(pixel_width_at(found.t), SHADOW_RAY_GROWTH);
    let scatter = sphere_point(position.xy);
    let sky_range = OCCLUSION_RANGE * frame.scene_radius;
    // A point of the unit sphere on top of the normal gives directions weighted by their cosine.
    var direction = normalize(found.normal + 0.999 * scatter);
    var far = sky_range;
    var openness = 0.0;
    var lit = vec2u(0u);
    var turn = 0u;
    loop {
        let is_lit_object = found.object == SOLID || found.object == GROUND;
        let faces = dot(direction, found.normal) > 0.0 && is_lit_object;
        let limits = vec2f(0.0, select(0.0, far, faces));
        let clipped = clip(Line(point, direction), limits, pixel, 1.0, true);
        let hit = march(clipped.ray);
        count_if_unfinished(hit);
        var blocked = select(HUGE, clipped.start + hit.t, hit.status == HIT);
        let above_ground = point.z > frame.ground_height && frame.eye.z > frame.ground_height;
        if switches.has_ground && direction.z < 0.0 && above_ground {
            blocked = min(blocked, (frame.ground_height - point.z) / direction.z);
        }
        if turn == 0u {
            // Far things shade less, so that nothing shows where the ray's range ends.
            openness = smoothstep(0.25 * sky_range, sky_range, blocked);
        } else if blocked >= far {
            lit |= light_reached(turn - 1u);
        }
        let light = frame.lights[min(turn, MAX_LIGHTS - 1u)];
        let path = path_to(light, point);
        direction = normalize(path.direction + scatter * light.radius / path.radius_divisor);
        // Far enough to pass all the bounded shapes.
        far = min(path.distance, 6.0 * frame.scene_radius + distance(point, frame.cube_min));
        turn++;
        if turn > switches.shadow_count || found.object == SKY { break; }
    }
    // With no normal, the filter takes the sky for no surface's neighbour.
    let normal = select(found.normal, vec3f(0.0), found.object == SKY);
    return pack_visibility(found.t, normal, lit, openness);
}
