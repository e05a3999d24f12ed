// Gradient (Perlin) noise and cellular (Worley) noise. `field::noise` gives the same values from
// the same hash.

import package::math::scalar::HUGE;
import package::math::work::work;

// A random point of the unit cube for each cell of the lattice.
fn scatter(cell: vec3f) -> vec3f {
    let bits = bitcast<vec3u>(vec3i(cell));
    var hash = (bits.x * 0x9e3779b1u) ^ (bits.y * 0x85ebca77u);
    hash = (hash ^ (hash >> 15u)) + bits.z * 0xc2b2ae3du;
    hash = ((hash ^ (hash >> 16u)) + 0x632be5abu) * 0x7feb352du;
    hash = (hash ^ (hash >> 15u)) * 0x846ca68bu;
    hash ^= hash >> 16u;
    return (vec3f(vec3i((vec3u(hash) >> vec3u(0u, 10u, 20u)) & vec3u(1023u))) + 0.5) / 1024.0;
}

fn noise_corner(cell: vec3f, within: vec3f, x: f32, y: f32, z: f32) -> f32 {
    let corner = vec3f(x, y, z);
    let gradient = scatter(cell + corner) - 0.5;
    return dot(gradient, within - corner) * inverseSqrt(dot(gradient, gradient));
}

// From -1 to 1. The last factor stretches the range to that.
fn noise(p: vec3f) -> f32 {
    let cell = floor(p);
    let f = p - cell;
    let fade = f * f * f * (f * (f * 6.0 - 15.0) + 10.0);
    let low = vec4f(
        noise_corner(cell, f, 0.0, 0.0, 0.0), noise_corner(cell, f, 1.0, 0.0, 0.0),
        noise_corner(cell, f, 0.0, 1.0, 0.0), noise_corner(cell, f, 1.0, 1.0, 0.0),
    );
    let high = vec4f(
        noise_corner(cell, f, 0.0, 0.0, 1.0), noise_corner(cell, f, 1.0, 0.0, 1.0),
        noise_corner(cell, f, 0.0, 1.0, 1.0), noise_corner(cell, f, 1.0, 1.0, 1.0),
    );
    let face = mix(low, high, fade.z);
    let edge = mix(face.xy, face.zw, fade.y);
    return 1.154 * mix(edge.x, edge.y, fade.x);
}

// The distance to the nearest of one random point in each cell.
fn worley(p: vec3f) -> f32 {
    let cell = floor(p);
    var nearest = HUGE;
    for (var z = -1; z <= 1; z++) {
        for (var y = -1; y <= 1; y++) {
            for (var x = -1; x <= 1; x++) {
                let neighbour = vec3f(vec3i(x, y, z));
                let gap = neighbour + 0.15 + 0.7 * scatter(cell + neighbour) - (p - cell);
                nearest = min(nearest, dot(gap, gap));
            }
        }
    }
    work += 52u;
    return sqrt(nearest);
}
