// Gradient (Perlin) noise and cellular (Worley) noise. `field::noise` gives the same values from
// the same hash.

import package::math::scalar::HUGE;
import package::math::work::work;

// Three random whole numbers from 0 to 1023, for each cell of the lattice.
fn scatter(cell: vec3i) -> vec3f {
    let bits = bitcast<vec3u>(cell);
    var hash = (bits.x * 0x9e3779b1u) ^ (bits.y * 0x85ebca77u);
    hash = (hash ^ (hash >> 15u)) + bits.z * 0xc2b2ae3du;
    hash = ((hash ^ (hash >> 16u)) + 0x632be5abu) * 0x7feb352du;
    hash = (hash ^ (hash >> 15u)) * 0x846ca68bu;
    hash ^= hash >> 16u;
    return vec3f(vec3i((vec3u(hash) >> vec3u(0u, 10u, 20u)) & vec3u(1023u)));
}

// The linear function that belongs to a corner of a cell: its gradient, and then its value.
fn noise_corner(cell: vec3i, within: vec3f, x: i32, y: i32, z: i32) -> vec4f {
    let gradient = scatter(cell + vec3i(x, y, z)) - 511.5;
    let value = dot(gradient, within - vec3f(vec3i(x, y, z)));
    return vec4f(gradient, value) * inverseSqrt(dot(gradient, gradient));
}

// Stretches the noise to the range from -1 to 1.
const NOISE_SCALE = 1.154;

fn noise_fade(f: vec3f) -> vec3f {
    return f * f * f * (f * (f * 6.0 - 15.0) + 10.0);
}

fn noise(p: vec3f) -> f32 {
    let cell = vec3i(floor(p));
    let f = p - floor(p);
    let fade = noise_fade(f);
    let low = vec4f(
        noise_corner(cell, f, 0, 0, 0).w, noise_corner(cell, f, 1, 0, 0).w,
        noise_corner(cell, f, 0, 1, 0).w, noise_corner(cell, f, 1, 1, 0).w,
    );
    let high = vec4f(
        noise_corner(cell, f, 0, 0, 1).w, noise_corner(cell, f, 1, 0, 1).w,
        noise_corner(cell, f, 0, 1, 1).w, noise_corner(cell, f, 1, 1, 1).w,
    );
    let face = mix(low, high, fade.z);
    let edge = mix(face.xy, face.zw, fade.y);
    return NOISE_SCALE * mix(edge.x, edge.y, fade.x);
}

// The gradient of `noise`, and then its value.
fn noise_slope(p: vec3f) -> vec4f {
    let cell = vec3i(floor(p));
    let f = p - floor(p);
    let fade = noise_fade(f);
    let rate = 30.0 * f * f * (1.0 - f) * (1.0 - f);
    var sum = vec4f(0.0);
    var corner = 0;
    // A loop compiles far sooner than eight copies, and a ray needs few gradients.
    loop {
        let bits = (vec3i(corner) >> vec3u(0u, 1u, 2u)) & vec3i(1);
        let own = noise_corner(cell, f, bits.x, bits.y, bits.z);
        let shares = select(1.0 - fade, fade, bits == vec3i(1));
        let rates = select(-rate, rate, bits == vec3i(1)) * shares.yzx * shares.zxy;
        sum += own * (shares.x * shares.y * shares.z) + vec4f(rates * own.w, 0.0);
        corner++;
        // `work` hides the count, or the driver would unroll the loop.
        if corner >= 8 + i32(work >> 31u) { break; }
    }
    work += 8u;
    return NOISE_SCALE * sum;
}

// The distance to the nearest of one random point in each cell.
fn worley(p: vec3f) -> f32 {
    let cell = floor(p);
    var nearest = HUGE;
    for (var z = -1; z <= 1; z++) {
        for (var y = -1; y <= 1; y++) {
            for (var x = -1; x <= 1; x++) {
                let neighbour = vec3f(vec3i(x, y, z));
                let within = (0.7 / 1024.0) * scatter(vec3i(cell) + vec3i(x, y, z));
                let gap = neighbour + within - (p - cell - (0.15 + 0.35 / 1024.0));
                nearest = min(nearest, dot(gap, gap));
            }
        }
    }
    work += 52u;
    return sqrt(nearest);
}
