// Between sRGB and linear light, and tone mapping.

fn to_linear(color: vec3f) -> vec3f {
    let curved = pow((color + 0.055) / 1.055, vec3f(2.4));
    return select(curved, color / 12.92, color <= vec3f(0.04045));
}

fn to_srgb(color: vec3f) -> vec3f {
    let curved = 1.055 * pow(max(color, vec3f(1e-6)), vec3f(1.0 / 2.4)) - 0.055;
    return select(curved, color * 12.92, color <= vec3f(0.0031308));
}

// Within 0.005 of `to_linear`, and far cheaper.
fn roughly_linear(color: vec3f) -> vec3f {
    return color * (color * (color * 0.3053 + 0.6822) + 0.0125);
}

// Light up to this level is shown as it is.
const TONE_KNEE = 0.62;

// How quickly light above it loses its hue.
const TONE_DESATURATION = 0.22;

// Leaves the darks and the middle alone, and eases highlights towards white.
fn tone_map(color: vec3f) -> vec3f {
    let peak = max(max(color.r, color.g), max(color.b, TONE_KNEE));
    let eased = 1.0 - (1.0 - TONE_KNEE) * (1.0 - TONE_KNEE) / (peak + 1.0 - 2.0 * TONE_KNEE);
    let hue_kept = 1.0 / (1.0 + TONE_DESATURATION * (peak - eased));
    return mix(vec3f(eased), color * (eased / peak), hue_kept);
}
