// Lights what the rays found. Nothing here depends on the scene's shapes.

@group(1) @binding(0) var seen: texture_storage_2d<rgba32uint, read>;

@group(1) @binding(1) var visibility: texture_storage_2d<rgba32uint, read>;

@group(1) @binding(2) var mirrored: texture_storage_2d<rgba8unorm, read>;

const SKY_LIGHT = vec3f(0.40, 0.46, 0.56);

const BOUNCE_LIGHT = vec3f(0.16, 0.135, 0.115);

// Mirror images are stored at this fraction of their brightness, and as square roots.
const MIRROR_SCALE = 0.25;

fn to_linear(color: vec3f) -> vec3f {
    return select(pow((color + 0.055) / 1.055, vec3f(2.4)), color / 12.92, color <= vec3f(0.04045));
}

fn to_srgb(color: vec3f) -> vec3f {
    return select(1.055 * pow(max(color, vec3f(1e-6)), vec3f(1.0 / 2.4)) - 0.055, color * 12.92, color <= vec3f(0.0031308));
}

// Within 0.005 of `to_linear`, and far cheaper.
fn roughly_linear(color: vec3f) -> vec3f {
    return color * (color * (color * 0.3053 + 0.6822) + 0.0125);
}

// Leaves the darks and the middle alone, and eases highlights towards white with their hue kept.
fn tone_map(color: vec3f) -> vec3f {
    const KNEE = 0.62;
    let peak = max(max(color.r, color.g), max(color.b, KNEE));
    let eased = 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (peak + 1.0 - 2.0 * KNEE);
    return mix(vec3f(eased), color * (eased / peak), 1.0 / (1.0 + 0.22 * (peak - eased)));
}

fn background(pixel: vec2f) -> vec3f {
    let at = picture_point(pixel);
    let vignette = 1.0 - frame.sky_bottom.w * (1.0 - 1.0 / (1.0 + 0.25 * dot(at, at)));
    return mix(frame.sky_bottom.rgb, frame.sky_top.rgb, saturate(0.5 + 0.5 * at.y)) * vignette;
}

// What a mirror shows of the studio: a bright sky over a dark floor, and two strip lights.
fn studio(direction: vec3f, roughness: f32) -> vec3f {
    let blur = 0.03 + roughness;
    let sky = mix(1.8 * SKY_LIGHT + 0.12, SKY_LIGHT, saturate(direction.z));
    let floor_color = mix(0.55 * BOUNCE_LIGHT, 1.5 * BOUNCE_LIGHT, saturate(-direction.z));
    let sideways = abs(dot(direction, normalize(frame.right.xyz)));
    let strips = smoothstep(0.85 - blur, 0.87 + blur, sideways) * 0.9;
    let room = mix(floor_color, sky + strips, smoothstep(-blur, blur, direction.z));
    return frame.sky_top.w * room * mix(vec3f(1.0), roughly_linear(frame.sky_top.rgb) + 0.35, 0.3);
}

fn ambient(normal: vec3f) -> vec3f {
    return frame.sky_top.w * mix(BOUNCE_LIGHT, SKY_LIGHT, 0.5 + 0.5 * normal.z);
}

// How much light reaches a point: the sky's share, and for each light a count of rays in five bits.
struct Exposure {
    sky: f32,
    counts: vec2u,
    per_ray: f32,
}

struct Neighbourhood {
    exposure: Exposure,
    mirror: vec3f,
}

// Averages the rays of four by four pixels, leaving out those on other surfaces.
fn gather(pixel: vec2f, line: Line, found: Found) -> Neighbourhood {
    let width = pixel_width(found.t);
    let facing = min(dot(found.normal, line.direction), -0.1);
    let tilt = vec2f(dot(found.normal, normalize(frame.right.xyz)), -dot(found.normal, normalize(frame.up.xyz))) * (-width / facing);
    let leeway = 2.0 * width + length(tilt) + 1e-5 * found.t;
    // The window cannot be centred, so it leans each way in turn.
    let corner = vec2i(vec2u(frame.sample, frame.sample >> 1u) & vec2u(1u)) - 2;
    let blur = saturate(8.0 * found.finish.x - 0.4);
    var sum = vec2u(0u);
    var mirror = vec4f(0.0);
    var row = corner.y;
    loop {
        for (var column = 0; column < 4; column++) {
            let offset = vec2i(corner.x + column, row);
            let at = clamp(vec2i(pixel) + offset, vec2i(0), frame.tile.zw - 1);
            let bits = textureLoad(visibility, at);
            let gap = abs(bitcast<f32>(bits.x) - found.t - dot(tilt, vec2f(offset)));
            let normal = vec3f(vec3i(bitcast<i32>(bits.y) << 24u, bitcast<i32>(bits.y) << 16u, bitcast<i32>(bits.y) << 8u));
            let alike = gap < leeway && dot(normal, found.normal) > 0.8 * 2147483648.0;
            sum += select(vec2u(0u), bits.zw, alike);
            if MIRRORS {
                let image = textureLoad(mirrored, at);
                mirror += vec4f(image.rgb * image.rgb, 1.0) * image.a * select(blur * f32(alike), 1.0, all(offset == vec2i(0)));
            }
        }
        row++;
        if row == corner.y + 4 || found.what == SKY { break; }
    }
    let per_ray = 1.0 / max(f32(i32((sum.y >> 10u) & 31u)), 1.0);
    let exposure = Exposure(f32(i32(sum.y >> 15u)) * per_ray / 255.0, sum, per_ray);
    return Neighbourhood(exposure, mirror.rgb / (MIRROR_SCALE * max(mirror.a, 1e-6)));
}

override MIRRORS: bool = false;

struct Lighting {
    diffuse: vec3f,
    // What `diffuse` would be with nothing in the way.
    unshaded: vec3f,
    highlights: vec3f,
}

// Lambert's diffuse and GGX highlights from each light, and the sky's diffuse light.
fn lighting(point: vec3f, incoming: vec3f, found: Found, albedo: vec3f, exposure: Exposure) -> Lighting {
    let sky = ambient(found.normal);
    // Light that bounces about a hollow comes back out in the surface's own colour.
    let bounced = exposure.sky / (1.0 - 0.65 * albedo * (1.0 - exposure.sky));
    var sum = Lighting(sky * (0.06 * albedo + (1.0 - 0.06 * albedo) * bounced), sky, vec3f(0.0));
    let view_cosine = max(-dot(found.normal, incoming), 0.05);
    let head_on = mix(vec3f(0.04), albedo, found.finish.y);
    var index = 0u;
    loop {
        let light = frame.lights[index];
        let to = towards(light, point);
        let falloff = select(1.0, 1.0 / (to.w * to.w + light.color.w * light.color.w + 1e-30), light.place.w > 0.0);
        let cosine = max(dot(found.normal, to.xyz), 0.0);
        let arriving = light.color.rgb * (cosine * falloff);
        let rays = select(exposure.counts.y >> (5u * (index - 6u)), exposure.counts.x >> (5u * index), index < 6u);
        // Lights that send no rays are shaded like the sky.
        let share = select(exposure.sky, f32(i32(rays & 31u)) * exposure.per_ray, index < switches.shadow_count);
        let midway = normalize(to.xyz - incoming * 1.0001);
        let size = light.color.w / select(1.0, to.w, light.place.w > 0.0);
        let alpha = min(found.finish.x * found.finish.x + 0.3 * size + 0.01, 1.0);
        let aligned = dot(found.normal, midway);
        let lobe = alpha / (aligned * aligned * (alpha * alpha - 1.0) + 1.0);
        let masking = 0.5 / mix(2.0 * cosine * view_cosine, cosine + view_cosine, alpha);
        let fresnel = mix(head_on, vec3f(1.0), fifth(1.0 - saturate(dot(midway, to.xyz))));
        sum.diffuse += arriving * share;
        sum.unshaded += arriving;
        sum.highlights += arriving * fresnel * (share * lobe * lobe * masking);
        index++;
        if index >= switches.light_count || found.what == SKY { break; }
    }
    return sum;
}

fn fifth(a: f32) -> f32 {
    return a * a * a * a * a;
}

// The light that leaves a surface towards the eye, its own glow aside.
fn radiance(incoming: vec3f, found: Found, albedo: vec3f, light: Lighting, surroundings: vec3f) -> vec3f {
    let head_on = mix(vec3f(0.04), albedo, found.finish.y);
    let glancing = fifth(1.0 - saturate(-dot(found.normal, incoming)));
    let gloss = 1.0 - found.finish.x;
    let fresnel = mix(head_on, max(head_on, vec3f(gloss * gloss)), glancing);
    return albedo * light.diffuse * (1.0 - fresnel) * (1.0 - found.finish.y) + light.highlights + surroundings * fresnel;
}

// Lights what mirrors show. `seen` holds the mirrors, and `visibility` what their rays found.
@fragment
fn mirror_pass(@builtin(position) position: vec4f) -> @location(0) vec4f {
    read_switches(position);
    let mirror = unpack_found(textureLoad(seen, vec2i(position.xy)));
    let found = unpack_found(textureLoad(visibility, vec2i(position.xy)));
    let line = camera_line(position.xy);
    let incoming = mirror_direction(position.xy, line.direction, mirror);
    let point = line.origin + mirror.t * line.direction + found.t * incoming;
    let albedo = roughly_linear(found.color);
    // No rays test the light here. What lies close to the mirror is taken to be in its shade.
    let open = 0.3 + 0.55 * smoothstep(0.0, 0.3 * frame.low.w, found.t);
    let light = lighting(point, incoming, found, albedo, Exposure(open, vec2u(0x2108421u), open));
    let lit = radiance(incoming, found, albedo, light, open * studio(reflect(incoming, found.normal), found.finish.x));
    var color = lit * saturate(1.0 - found.finish.z) + albedo * found.finish.z;
    let beyond = studio(incoming, mirror.finish.x);
    if found.what == GROUND {
        let floor_color = select(roughly_linear(frame.sky_bottom.rgb) * open, color, switches.ground_shows);
        color = mix(floor_color, beyond, smoothstep(0.0, 8.0 * frame.low.w, found.t));
    } else if found.what == SKY {
        color = beyond;
    }
    return vec4f(sqrt(color * MIRROR_SCALE), f32(mirror.what == SOLID && mirror_share(mirror.finish) > 0.0));
}

@fragment
fn shade_pass(@builtin(position) position: vec4f) -> @location(0) vec4f {
    read_switches(position);
    let found = unpack_found(textureLoad(seen, vec2i(position.xy)));
    let line = camera_line(position.xy);
    let around = gather(position.xy, line, found);
    let albedo = roughly_linear(found.color);
    let light = lighting(line.origin + found.t * line.direction, line.direction, found, albedo, around.exposure);
    var surroundings = studio(reflect(line.direction, found.normal), found.finish.x) * around.exposure.sky;
    if MIRRORS && found.what == SOLID {
        surroundings = mix(surroundings, around.mirror, mirror_share(found.finish));
    }
    var lit = radiance(line.direction, found, albedo, light, surroundings);
    if found.what == INTERIOR {
        lit = albedo * (0.08 - 0.35 * dot(found.normal, line.direction) + 0.06 * found.normal.z);
    }
    // Up to 1, emission fades from lit to exactly the paint's colour. Beyond, it burns to white.
    let glow = found.finish.z;
    var color = mix(to_srgb(tone_map(lit)), found.color, min(glow, 1.0));
    color = mix(color, vec3f(1.0), 1.0 - 1.0 / (1.0 + 0.08 * max(glow - 1.0, 0.0)));

    let haze = 1.0 - exp2(-max(found.t - frame.depths.z, 0.0) * frame.fog.w);
    let fogged = switches.colors_fog;
    color = select(color, mix(color, frame.fog.rgb, haze), fogged);
    // Endless things fade out before the rays end.
    let reach = (found.t - frame.depths.z) / (frame.forward.w - frame.depths.z);
    var alpha = f32(found.what != SKY) * (1.0 - smoothstep(frame.depths.w, 1.0, reach)) * select(1.0 - haze, 1.0, fogged);
    // The ground melts into the background behind the shapes, evenly up the picture.
    let nearness = (frame.depths.y - frame.depths.z) / max(found.t - frame.depths.z, 1e-30);
    alpha *= select(1.0, smoothstep(0.05, 0.9, nearness), found.what == GROUND);
    if found.what == GROUND && !switches.ground_shows {
        color = vec3f(0.0);
        // The root stands for sRGB's curve, since that is where the shadow is laid on.
        alpha *= 1.0 - sqrt(saturate(dot(light.diffuse, vec3f(1.0)) / max(dot(light.unshaded, vec3f(1.0)), 1e-6)));
    }
    if !switches.transparent {
        color = mix(background(position.xy), color, alpha);
        alpha = 1.0;
    }
    // Less than half a level either way: gradients lose their bands, and exact values stay.
    let dither = (f32(pixel_rank(position.xy)) - 7.5) / (17.0 * 255.0);
    return vec4f(color, alpha) + dither;
}

// The bits of floats, since OpenGL need not draw to those.
@group(1) @binding(3) var sum_so_far: texture_storage_2d<rgba32uint, read>;

struct Accumulated {
    @location(0) sum: vec4u,
    @location(1) picture: vec4f,
}

// Adds the sample in `mirrored` to those before it. Light is averaged as light, and data as it is.
@fragment
fn accumulate_pass(@builtin(position) position: vec4f) -> Accumulated {
    read_switches(position);
    let sample = textureLoad(mirrored, vec2i(position.xy));
    let shaded = switches.view == SHADED;
    let before = select(bitcast<vec4f>(textureLoad(sum_so_far, vec2i(position.xy))), vec4f(0.0), frame.sample == 0u);
    let sum = before + vec4f(select(sample.rgb, to_linear(sample.rgb), shaded), 1.0) * sample.a;
    let mean = sum.rgb / max(sum.a, 1e-6);
    return Accumulated(bitcast<vec4u>(sum), vec4f(select(mean, to_srgb(mean), shaded), sum.a / f32(frame.sample + 1u)));
}
