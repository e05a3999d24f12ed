// What one sample proves of the ray ahead, and how booleans join that.

import package::math::scalar::{smooth_max, smooth_min};
import package::scene::supplied::{HAS_BLENDS, HAS_CREASES, HAS_CUTS};

// x is the field's value. y and z describe a line that stays below the field until it reaches
// zero: its value at the sample, and one over the distance to its root. It is a vector because
// `select` takes no structures.
alias Clearance = vec3f;

// One over a distance that stands for "nothing is clear".
const BLOCKED = 1e18;

// `least_slope` bounds the field's derivative along the ray from below.
fn clearance_of(value: f32, least_slope: f32) -> Clearance {
    return vec3f(value, value, select(BLOCKED, max(-least_slope, 1e-18) / value, value > 0.0));
}

// Of a constant field, which is all clear or all blocked.
fn constant_clearance(value: f32) -> Clearance {
    return vec3f(value, value, select(BLOCKED, 0.0, value > 0.0));
}

// From the value and the derivative of a convex part, which lies above its tangents.
fn tangent_clearance(local: vec2f, factor: f32, offset: f32) -> Clearance {
    return clearance_of(local.x * factor - offset, local.y * factor);
}

fn union_clearance(a: Clearance, b: Clearance) -> Clearance {
    return vec3f(min(a.xy, b.xy), max(a.z, b.z));
}

// A smooth minimum of lines is concave, so up to the horizon it stays above its chord.
fn blend_clearance(a: Clearance, b: Clearance, radius: f32, horizon: f32) -> Clearance {
    let value = smooth_min(a.x, b.x, radius);
    let start = select(value, smooth_min(a.y, b.y, radius), HAS_CUTS);
    let a_end = a.y - abs(a.y) * a.z * horizon;
    let end = smooth_min(a_end, b.y - abs(b.y) * b.z * horizon, radius);
    return vec3f(value, start, select(BLOCKED, (start - end) / (start * horizon), start > 0.0));
}

// The ray is clear for as long as it is clear of either operand.
fn intersection_clearance(a: Clearance, b: Clearance, radius: f32) -> Clearance {
    return vec3f(smooth_max(a.x, b.x, radius), select(a.yz, b.yz, b.z < a.z));
}

fn join_clearance(a: Clearance, b: Clearance, radius: f32, order: f32, horizon: f32) -> Clearance {
    let blends = HAS_BLENDS && (radius > 0.0 || !HAS_CREASES);
    let joined = select(union_clearance(a, b), blend_clearance(a, b, radius, horizon), blends);
    return select(joined, intersection_clearance(a, b, radius), HAS_CUTS && order < 0.0);
}
