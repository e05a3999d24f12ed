// The passes that send rays through the scene.

@group(0) @binding(3) var<storage, read_write> unfinished: atomic<u32>;

// For each block of eight by eight pixels, the depths between which its rays can meet anything.
@group(1) @binding(0) var depths: texture_storage_2d<rgba32uint, read>;

@group(1) @binding(1) var seen: texture_storage_2d<rgba32uint, read>;

// Cuts a line to the scene's box. The second of the pair is where on the line the ray starts.
struct Clipped {
    ray: Ray,
    start: f32,
}

fn clip(line: Line, limits: vec2f, pixel: vec2f, side: f32, any_hit: bool) -> Clipped {
    let within = box_span(line.origin, line.direction, frame.low.xyz, frame.high.xyz);
    let start = min(max(within.x, limits.x), limits.y);
    let origin = line.origin + start * line.direction;
    let size = abs(origin);
    let grain = frame.high.w + 4e-7 * max(max(size.x, size.y), size.z);
    let length = max(min(within.y, limits.y) - start, 0.0);
    let width = vec2f(max(pixel.x + pixel.y * start, 4.0 * grain), pixel.y);
    return Clipped(Ray(origin, line.direction, length, width, grain, select(side, 1.0, start > 0.0), any_hit), start);
}

fn camera_limits(pixel: vec2f, line: Line) -> vec2f {
    let block = bitcast<vec2f>(textureLoad(depths, vec2u(vec2i(pixel)) >> vec2u(3u)).xy);
    return min(block / dot(line.direction, frame.forward.xyz), vec2f(frame.forward.w));
}

// The curve or surface that was rasterised at a pixel, which `seen` holds for the camera's rays.
fn drawing_at(pixel: vec2f) -> Found {
    var found = Found();
    if DRAWINGS {
        found = unpack_found(textureLoad(seen, vec2i(pixel)));
    }
    found.t = select(HUGE, found.t, found.what == SOLID);
    return found;
}

fn report(hit: Hit) {
    if hit.status == UNFINISHED {
        atomicAdd(&unfinished, 1u);
    }
}

// A point just off a surface, from which rays do not meet that surface at once.
fn lifted(line: Line, found: Found) -> vec3f {
    return line.origin + found.t * line.direction + found.normal * (0.3 * pixel_width(found.t) + 8.0 * frame.high.w + 1e-6 * found.t);
}

// The views that show data: one pass, straight to the picture.
@fragment
fn data_pass(@builtin(position) position: vec4f) -> @location(0) vec4f {
    read_switches(position);
    let line = camera_line(position.xy);
    let drawn = drawing_at(position.xy);
    let clipped = clip(line, min(camera_limits(position.xy, line), vec2f(drawn.t)), vec2f(frame.right.w, frame.up.w), 0.0, false);
    var sight = look(clipped.ray);
    report(sight.hit);
    if drawn.what == SOLID && sight.hit.status == MISSED && sight.hit.side >= 0.0 {
        sight.hit.status = STRUCK;
        sight.hit.t = drawn.t - clipped.start;
        sight.normal = drawn.normal;
    }
    let covered = f32(sight.hit.status != MISSED || sight.hit.side < 0.0);
    let depth = (clipped.start + sight.hit.t) * dot(line.direction, frame.forward.xyz);
    var color = vec3f(covered);
    if switches.view == NORMALS {
        color *= select(0.5 - 0.5 * line.direction, 0.5 + 0.5 * sight.normal, sight.hit.status != MISSED);
    } else if switches.view == DEPTH {
        color *= mix(1.0, 0.1, saturate((depth - frame.depths.x) / (frame.depths.y - frame.depths.x)));
    } else if switches.view != MASK {
        // Black through blue and orange to white at 256 steps; magenta where the ray gave up.
        let heat = log2(f32(sight.hit.steps) + 1.0) / 8.0;
        let ramp = saturate(vec3f(2.5 * heat - 0.6, 1.6 * heat - 0.55, max(1.0 - 3.0 * abs(heat - 0.3) - 0.1, 4.0 * heat - 3.0)));
        return vec4f(select(ramp, vec3f(1.0, 0.0, 1.0), sight.hit.status == UNFINISHED), 1.0);
    }
    return vec4f(color, select(1.0, covered, switches.transparent));
}

// What each pixel sees or, when `seen` holds that already, what is mirrored there.
@fragment
fn surface_pass(@builtin(position) position: vec4f) -> @location(0) vec4u {
    read_switches(position);
    var line = camera_line(position.xy);
    var pixel = vec2f(frame.right.w, frame.up.w);
    var limits = camera_limits(position.xy, line);
    let mirrors = switches.mirrors;
    var drawn = drawing_at(position.xy);
    if mirrors {
        drawn = Found(HUGE, vec3f(), vec3f(), vec3f(), SKY);
        let found = unpack_found(textureLoad(seen, vec2i(position.xy)));
        line = Line(lifted(line, found), mirror_direction(position.xy, line.direction, found));
        pixel = vec2f(pixel_width(found.t), max(pixel.y, 0.004));
        limits = vec2f(0.0, select(0.0, frame.forward.w, found.what == SOLID && mirror_share(found.finish) > 0.0));
    }
    let to_ground = (frame.ground.w - line.origin.z) / min(line.direction.z, -1e-20);
    let grounded = switches.has_ground && to_ground > 0.0 && to_ground < frame.forward.w;
    let clipped = clip(line, min(limits, vec2f(min(select(HUGE, to_ground, grounded), drawn.t))), pixel, f32(mirrors), false);
    let sight = look(clipped.ray);
    report(sight.hit);
    var found = Found(clipped.start + sight.hit.t, sight.normal, sight.paint.color, sight.paint.finish, SOLID);
    if sight.hit.side < 0.0 {
        found.what = INTERIOR;
        found.normal = select(found.normal, -line.direction, sight.hit.status == MISSED);
    } else if sight.hit.status == MISSED && drawn.what == SOLID && !(grounded && to_ground < 0.9999 * drawn.t) {
        found = drawn;
    } else if sight.hit.status == MISSED {
        found = Found(select(0.0, to_ground, grounded), vec3f(0.0, 0.0, 1.0), frame.ground.rgb, vec3f(0.9, 0.0, 0.0), select(SKY, GROUND, grounded));
    }
    return pack_found(found);
}

// One ray to the sky and one to each light. The filter in `shade.wgsl` reads each neighbour once
// and adds up words, so beside the depth and a coarse normal, results go in fields with room for
// sixteen of them: five bits for each of six lights; then two more lights, a count, and the sky.
@fragment
fn light_pass(@builtin(position) position: vec4f) -> @location(0) vec4u {
    read_switches(position);
    let found = unpack_found(textureLoad(seen, vec2i(position.xy)));
    let point = lifted(camera_line(position.xy), found);
    let width = pixel_width(found.t);
    let wobble = on_sphere(spread(position.xy));
    let sky_reach = 0.6 * frame.low.w;
    var direction = normalize(found.normal + 0.999 * wobble);
    var far = sky_reach;
    var openness = 0.0;
    var lit = vec2u(0u, 1u << 10u);
    var turn = 0u;
    loop {
        let faces = dot(direction, found.normal) > 0.0 && (found.what == SOLID || found.what == GROUND);
        let clipped = clip(Line(point, direction), vec2f(0.0, select(0.0, far, faces)), vec2f(width, 0.01), 1.0, true);
        let hit = march(clipped.ray);
        report(hit);
        var blocked = select(HUGE, clipped.start + hit.t, hit.status == STRUCK);
        if switches.has_ground && direction.z < 0.0 && point.z > frame.ground.w && frame.eye.z > frame.ground.w {
            blocked = min(blocked, (frame.ground.w - point.z) / direction.z);
        }
        if turn == 0u {
            // Far things shade less, so that nothing shows where the ray's reach ends.
            openness = smoothstep(0.25 * sky_reach, sky_reach, blocked);
        } else if blocked >= far {
            lit |= select(vec2u(0u, 1u << (5u * (turn - 7u))), vec2u(1u << (5u * (turn - 1u)), 0u), turn < 7u);
        }
        let light = frame.lights[min(turn, 7u)];
        let to = towards(light, point);
        direction = normalize(to.xyz + wobble * light.color.w / select(1.0, to.w, light.place.w > 0.0));
        far = min(to.w, 6.0 * frame.low.w + distance(point, frame.cube.xyz));
        turn++;
        if turn > switches.shadow_count || found.what == SKY { break; }
    }
    let normal = select(pack4x8snorm(vec4f(found.normal, 0.0)), 0u, found.what == SKY);
    return vec4u(bitcast<u32>(found.t), normal, lit.x, lit.y | (u32(i32(openness * 255.0)) << 15u));
}
