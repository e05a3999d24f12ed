// The directions of shadow rays and mirrored rays. They are interleaved: each pixel of a 4x4 square
// takes a different one, and `shade.wesl` averages over the square.

import package::passes::gbuffer::GSample;
import package::boundary::frame::frame;

// A pixel's rank, from 0 to 15, in a Bayer matrix that repeats every four pixels.
fn pixel_rank(pixel: vec2f) -> u32 {
    let at = bitcast<vec2u>(vec2i(pixel) + frame.tile_origin);
    let crossed = at.x ^ at.y;
    return ((crossed & 1u) << 3u) | ((at.y & 1u) << 2u) | (crossed & 2u) | ((at.y >> 1u) & 1u);
}

// A point of the unit square. Any 4x4 pixels spread theirs evenly, as do one pixel's samples, so
// that averaging over either converges fast. The two irrational steps are the fractions of the
// golden ratio and of the root of 2.
fn stratified_point(pixel: vec2f) -> vec2f {
    let sample = frame.sample;
    let rank = (pixel_rank(pixel) + 7u * sample) & 15u;
    let shift = f32(reverseBits(sample + 1u) >> 8u) / 16777216.0;
    return vec2f((f32(rank) + shift) / 16.0, fract(f32(rank) * 0.618034 + f32(sample) * 0.4142136));
}

// The same point, mapped evenly onto the unit sphere.
fn sphere_point(pixel: vec2f) -> vec3f {
    let square_point = stratified_point(pixel);
    let z = 1.0 - 2.0 * square_point.x;
    // `sin` and `cos` promise nothing beyond a half turn either way.
    let turn = 6.2831855 * square_point.y - 3.1415927;
    return vec3f(-sqrt(max(1.0 - z * z, 0.0)) * vec2f(cos(turn), sin(turn)), z);
}

// The reflection, scattered by the roughness and kept just above the surface.
fn mirror_direction(pixel: vec2f, incoming: vec3f, found: GSample) -> vec3f {
    let roughness = found.paint.roughness;
    let blurred = reflect(incoming, found.normal) + sphere_point(pixel) * roughness * roughness;
    return normalize(blurred + found.normal * max(0.02 - dot(blurred, found.normal), 0.0));
}
