// Operations on numbers that WGSL lacks, or leaves undefined for some operands.
// Each agrees with `field::ops`.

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
    let size = exp2(min(exponent * log2(max(select(base, abs(base), whole), TINY)), 120.0));
    return select(size, -size, base < 0.0 && fract(exponent * 0.5) == 0.5);
}

// The remainder with the sign of `b`.
fn modulo(a: f32, b: f32) -> f32 {
    return select(a - b * floor(a / nonzero(b)), 0.0, b == 0.0);
}

// `atan2`, which WGSL leaves undefined where x is zero.
fn angle(y: f32, x: f32) -> f32 {
    let small = min(abs(x), abs(y)) / max(max(abs(x), abs(y)), TINY);
    let quadrant = select(atan(small), 1.5707964 - atan(small), abs(y) > abs(x));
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
