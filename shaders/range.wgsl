// Interval arithmetic on (low, high) pairs. Each agrees with `field::interval`.

const EVERYTHING = vec2f(-HUGE, HUGE);

fn between(a: f32, b: f32) -> vec2f {
    return vec2f(min(a, b), max(a, b));
}

fn span(values: vec4f) -> vec2f {
    let low = min(values.xy, values.zw);
    let high = max(values.xy, values.zw);
    return vec2f(min(low.x, low.y), max(high.x, high.y));
}

// Whether the range holds `phase` plus some multiple of `period`.
fn passes(a: vec2f, phase: f32, period: f32) -> bool {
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
    return span(a.xxyy * b.xyxy);
}

fn range_nonzero(a: vec2f) -> vec2f {
    return vec2f(nonzero(a.x), nonzero(a.y));
}

fn range_divide(a: vec2f, b: vec2f) -> vec2f {
    return select(range_multiply(a, 1.0 / range_nonzero(b)), EVERYTHING, b.x < 0.0 && b.y >= 0.0);
}

fn range_wave(a: vec2f, ends: vec2f, crest: f32) -> vec2f {
    let extremes = vec2(passes(a, crest + 3.1415927, 6.2831855), passes(a, crest, 6.2831855));
    return select(between(ends.x, ends.y), vec2f(-1.0, 1.0), extremes);
}

fn range_sin(a: vec2f) -> vec2f {
    return range_wave(a, sin(a), 1.5707964);
}

fn range_cos(a: vec2f) -> vec2f {
    return range_wave(a, cos(a), 0.0);
}

fn range_tan(a: vec2f) -> vec2f {
    return select(tan(a), EVERYTHING, passes(a, 1.5707964, 3.1415927));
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
    let signed = a.x < 0.0 && passes(exponent, 0.0, 1.0);
    let base = select(a, vec2f(0.0, max(-a.x, a.y)), signed);
    let size = exp2(min(range_multiply(log2(max(base, vec2f(TINY))), exponent), vec2f(120.0)));
    let loose = select(size, vec2f(-size.y, size.y), signed);
    return select(loose, range_fixed_power(a, exponent.x), exponent.x == exponent.y);
}

fn range_modulo(a: vec2f, b: vec2f) -> vec2f {
    let turns = floor(range_divide(a, b));
    return select(vec2f(min(b.x, 0.0), max(b.y, 0.0)), a - range_scale(b, turns.x).yx, turns.x == turns.y);
}

fn range_angle(y: vec2f, x: vec2f) -> vec2f {
    let cut = x.x <= 0.0 && y.x <= 0.0 && y.y >= 0.0 && (y.x < 0.0 || x.y >= 0.0);
    let corners = vec4f(angle(y.x, x.x), angle(y.x, x.y), angle(y.y, x.x), angle(y.y, x.y));
    return select(span(corners), vec2f(-3.1415927, 3.1415927), cut);
}

fn range_select(test: vec2f, negative: vec2f, otherwise: vec2f) -> vec2f {
    let either = vec2f(min(negative.x, otherwise.x), max(negative.y, otherwise.y));
    return select(select(either, otherwise, test.x >= 0.0), negative, test.y < 0.0);
}

fn range_smooth_min(a: vec2f, b: vec2f, radius: vec2f) -> vec2f {
    return vec2f(smooth_min(a.x, b.x, radius.y), smooth_min(a.y, b.y, radius.x));
}

// The ball that holds a box: its middle, and its radius.
fn ball(x: vec2f, y: vec2f, z: vec2f) -> vec4f {
    let low = vec3f(x.x, y.x, z.x);
    let high = vec3f(x.y, y.y, z.y);
    return 0.5 * vec4f(low + high, length(high - low));
}

fn range_noise(x: vec2f, y: vec2f, z: vec2f) -> vec2f {
    let around = ball(x, y, z);
    return clamp(noise(around.xyz) + vec2f(-3.25, 3.25) * around.w, vec2f(-1.0), vec2f(1.0));
}

fn range_worley(x: vec2f, y: vec2f, z: vec2f) -> vec2f {
    let around = ball(x, y, z);
    return clamp(worley(around.xyz) + vec2f(-around.w, around.w), vec2f(0.0), vec2f(1.74));
}

fn range_outline(x: vec2f, y: vec2f, first: f32, count: f32) -> vec2f {
    let around = ball(x, y, vec2f(0.0));
    return outline(around.xy, first, count).z + vec2f(-around.w, around.w);
}
