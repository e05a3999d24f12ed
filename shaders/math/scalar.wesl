// Operations on numbers that WGSL lacks, leaves undefined for some operands, or lets a driver get
// too far wrong. Each agrees with `field::ops`.
//
// Only sums and products are rounded correctly. A quotient, a root or a power may be off in its
// last digits, and `floor` turns that into a whole step. So whole results are made exact.

// Stands in for zero in a divisor or a logarithm.
const TINY = 1e-35;

// Stands in for infinity, which WGSL need not have.
const HUGE = 1e30;

fn square(a: f32) -> f32 {
    return a * a;
}

fn nonzero(a: f32) -> f32 {
    return select(a, TINY, a == 0.0);
}

// A negative base counts only with a whole exponent. The result stays finite.
fn power(base: f32, exponent: f32) -> f32 {
    let whole = floor(exponent) == exponent;
    let rough = exp2(min(exponent * log2(max(select(base, abs(base), whole), TINY)), 120.0));
    // Each `&&` would be a branch, and with many of those SwiftShader's compile never ends.
    let size = select(rough, round(rough), whole & (exponent >= 0.0) & (floor(base) == base));
    return select(size, -size, (base < 0.0) & (fract(exponent * 0.5) == 0.5));
}

// `a / b`, which is exact where it is whole.
fn quotient(a: f32, b: f32) -> f32 {
    let rough = a / nonzero(b);
    return select(rough, round(rough), round(rough) * b == a);
}

// The square root, which is exact where it is whole.
fn root(a: f32) -> f32 {
    let rough = sqrt(max(a, 0.0));
    return select(rough, round(rough), round(rough) * round(rough) == a);
}

// The same angle from -pi to pi, outside of which `sin` and `cos` promise nothing. A turn is taken
// off in two parts, the first so short that its multiples are exact.
fn wrapped(a: f32) -> f32 {
    let turns = round(a * 0.15915494);
    return a - turns * 6.28125 - turns * 0.0019353072;
}

// The remainder with the sign of `b`.
fn modulo(a: f32, b: f32) -> f32 {
    return select(a - b * floor(quotient(a, b)), 0.0, b == 0.0);
}

// `atan2`, which WGSL leaves undefined where x is zero, and good to only three digits elsewhere.
// The polynomial is a minimax fit from 0 to 1, within 5e-8.
fn angle(y: f32, x: f32) -> f32 {
    let small = min(abs(x), abs(y)) / max(max(abs(x), abs(y)), TINY);
    let s = small * small;
    let high = 0.097942322 + s * (-0.057773554 + s * (0.023040109 + s * -0.004355398));
    let series = -0.333316590 + s * (0.199627039 + s * (-0.139765813 + s * high));
    let octant = small + small * s * series;
    let quadrant = select(octant, 1.5707964 - octant, abs(y) > abs(x));
    let upper = select(quadrant, 3.1415927 - quadrant, x < 0.0);
    return select(upper, -upper, y < 0.0);
}

// The built-in arcsine is good to only three digits on some drivers.
fn arcsine(a: f32) -> f32 {
    return angle(a, sqrt(max((1.0 - a) * (1.0 + a), 0.0)));
}

// The quadratic smooth minimum. It is `min` where `a` and `b` differ by more than `radius`.
fn smooth_min(a: f32, b: f32, radius: f32) -> f32 {
    let overlap = max(radius - abs(a - b), 0.0);
    return min(a, b) - overlap * overlap * (0.25 / max(radius, TINY));
}

fn smooth_max(a: f32, b: f32, radius: f32) -> f32 {
    return -smooth_min(-a, -b, radius);
}

// Overflow in a formula reads as far outside, or far inside.
fn finite_value(value: f32) -> f32 {
    return select(HUGE, max(value, -HUGE), value < HUGE);
}
