// Interval arithmetic on (low, high) pairs. Each agrees with `field::interval`.

import package::math::noise::{noise, worley};
import package::math::outline::outline;
import package::math::scalar::{
    HUGE, TINY, angle, arcsine, nonzero, power, quotient, root, smooth_min, wrapped,
};

const EVERYTHING = vec2f(-HUGE, HUGE);

fn around(value: f32, radius: f32) -> vec2f {
    return vec2f(value - radius, value + radius);
}

fn between(a: f32, b: f32) -> vec2f {
    return vec2f(min(a, b), max(a, b));
}

fn hull(values: vec4f) -> vec2f {
    let low = min(values.xy, values.zw);
    let high = max(values.xy, values.zw);
    return vec2f(min(low.x, low.y), max(high.x, high.y));
}

// Whether the range holds `phase` plus some multiple of `period`.
fn holds_phase(a: vec2f, phase: f32, period: f32) -> bool {
    let turns = (a - phase) * (1.0 / period);
    return floor(turns.y) >= turns.x;
}

fn range_abs(a: vec2f) -> vec2f {
    return vec2f(max(max(a.x, -a.y), 0.0), max(-a.x, a.y));
}

fn range_square(a: vec2f) -> vec2f {
    let size = range_abs(a);
    return size * size;
}

fn range_scale(a: vec2f, factor: f32) -> vec2f {
    return between(a.x * factor, a.y * factor);
}

fn range_multiply(a: vec2f, b: vec2f) -> vec2f {
    return hull(a.xxyy * b.xyxy);
}

fn range_nonzero(a: vec2f) -> vec2f {
    return vec2f(nonzero(a.x), nonzero(a.y));
}

fn range_divide(a: vec2f, b: vec2f) -> vec2f {
    return select(range_multiply(a, 1.0 / range_nonzero(b)), EVERYTHING, b.x < 0.0 && b.y >= 0.0);
}

// As `range_divide`, with ends that are exact where they are whole.
fn range_quotient(a: vec2f, b: vec2f) -> vec2f {
    let low = between(quotient(a.x, b.x), quotient(a.x, b.y));
    let high = between(quotient(a.y, b.x), quotient(a.y, b.y));
    return select(hull(vec4f(low, high)), EVERYTHING, (b.x < 0.0) & (b.y >= 0.0));
}

fn range_root(a: vec2f) -> vec2f {
    return vec2f(root(a.x), root(a.y));
}

fn wrapped_ends(a: vec2f) -> vec2f {
    return vec2f(wrapped(a.x), wrapped(a.y));
}

// Of a sine that has the values `ends` at the ends of `a`, and is 1 at `crest`.
fn range_wave(a: vec2f, ends: vec2f, crest: f32) -> vec2f {
    let has_trough = holds_phase(a, crest + 3.1415927, 6.2831855);
    let extremes = vec2(has_trough, holds_phase(a, crest, 6.2831855));
    return select(between(ends.x, ends.y), vec2f(-1.0, 1.0), extremes);
}

fn range_sin(a: vec2f) -> vec2f {
    return range_wave(a, sin(wrapped_ends(a)), 1.5707964);
}

fn range_cos(a: vec2f) -> vec2f {
    return range_wave(a, cos(wrapped_ends(a)), 0.0);
}

fn range_tan(a: vec2f) -> vec2f {
    return select(tan(wrapped_ends(a)), EVERYTHING, holds_phase(a, 1.5707964, 3.1415927));
}

fn range_arctangent(a: vec2f) -> vec2f {
    return vec2f(angle(a.x, 1.0), angle(a.y, 1.0));
}

fn range_arcsine(a: vec2f) -> vec2f {
    return vec2f(arcsine(a.x), arcsine(a.y));
}

fn range_fixed_power(a: vec2f, exponent: f32) -> vec2f {
    let half = fract(exponent * 0.5);
    let base = select(a, range_abs(a), half == 0.0);
    let pole = half == 0.5 && exponent < 0.0 && a.x < 0.0 && a.y >= 0.0;
    return select(between(power(base.x, exponent), power(base.y, exponent)), EVERYTHING, pole);
}

fn range_power(a: vec2f, exponent: vec2f) -> vec2f {
    let signed = a.x < 0.0 && holds_phase(exponent, 0.0, 1.0);
    let base = select(a, vec2f(0.0, max(-a.x, a.y)), signed);
    let size = exp2(min(range_multiply(log2(max(base, vec2f(TINY))), exponent), vec2f(120.0)));
    let loose = select(size, vec2f(-size.y, size.y), signed);
    return select(loose, range_fixed_power(a, exponent.x), exponent.x == exponent.y);
}

fn range_modulo(a: vec2f, b: vec2f) -> vec2f {
    let turns = floor(range_quotient(a, b));
    let any_remainder = vec2f(min(b.x, 0.0), max(b.y, 0.0));
    return select(any_remainder, a - range_scale(b, turns.x).yx, turns.x == turns.y);
}

fn range_angle(y: vec2f, x: vec2f) -> vec2f {
    let cut = x.x <= 0.0 && y.x <= 0.0 && y.y >= 0.0 && (y.x < 0.0 || x.y >= 0.0);
    let corners = vec4f(angle(y.x, x.x), angle(y.x, x.y), angle(y.y, x.x), angle(y.y, x.y));
    return select(hull(corners), vec2f(-3.1415927, 3.1415927), cut);
}

fn range_select(test: vec2f, negative: vec2f, otherwise: vec2f) -> vec2f {
    let either = vec2f(min(negative.x, otherwise.x), max(negative.y, otherwise.y));
    return select(select(either, otherwise, test.x >= 0.0), negative, test.y < 0.0);
}

fn range_smooth_min(a: vec2f, b: vec2f, radius: vec2f) -> vec2f {
    return vec2f(smooth_min(a.x, b.x, radius.y), smooth_min(a.y, b.y, radius.x));
}

// The ball that holds a box: its middle, and its radius.
fn bounding_ball(x: vec2f, y: vec2f, z: vec2f) -> vec4f {
    let low = vec3f(x.x, y.x, z.x);
    let high = vec3f(x.y, y.y, z.y);
    return 0.5 * vec4f(low + high, length(high - low));
}

// The noise is never steeper than 3.25.
fn range_noise(x: vec2f, y: vec2f, z: vec2f) -> vec2f {
    let bounds = bounding_ball(x, y, z);
    return clamp(noise(bounds.xyz) + vec2f(-3.25, 3.25) * bounds.w, vec2f(-1.0), vec2f(1.0));
}

// A distance has a slope of 1, and this one never exceeds a cell's diagonal.
fn range_worley(x: vec2f, y: vec2f, z: vec2f) -> vec2f {
    let bounds = bounding_ball(x, y, z);
    return clamp(worley(bounds.xyz) + vec2f(-bounds.w, bounds.w), vec2f(0.0), vec2f(1.74));
}

fn range_outline(x: vec2f, y: vec2f, record: f32, side: f32) -> vec2f {
    let bounds = bounding_ball(x, y, vec2f(0.0));
    return outline(bounds.xy, record, side).z + vec2f(-bounds.w, bounds.w);
}

// Overflow in a formula must read as "unknown", never as "empty".
fn finite_range(range: vec2f) -> vec2f {
    let is_finite = vec2(range.x > -HUGE, range.y < HUGE);
    return select(vec2f(-HUGE, HUGE), clamp(range, vec2f(-HUGE), vec2f(HUGE)), is_finite);
}

// The mean value form: narrows a formula's `range` over a box by the ranges of its derivatives
// along x, y and z, and its value in the middle.
fn centred_range(
    x: vec2f, y: vec2f, z: vec2f, range: vec2f, middle: f32, half_size: vec3f,
) -> vec2f {
    let spread = dot(max(-vec3f(x.x, y.x, z.x), vec3f(x.y, y.y, z.y)), half_size);
    let whole = finite_range(range);
    let narrow = around(middle, spread);
    // Across a pole the theorem does not hold.
    let smooth_here = whole.y - whole.x < 1e18 && abs(middle) < HUGE;
    return select(whole, narrow, vec2(narrow.x > whole.x, narrow.y < whole.y) & vec2(smooth_here));
}

// Takes a part's range to the world.
fn place_range(range: vec2f, factor: f32, offset: f32) -> vec2f {
    return select(range, range.yx, factor < 0.0) * factor - offset;
}
