//! Rounds numbers for labels, and for text that goes into scripts.

use glam::DVec3;

/// Formats `value` with as many decimals as `scale` needs for `digits` significant digits, and
/// drops trailing zeros. So values of one scale, such as coordinates, are rounded alike.
pub fn rounded(value: f64, scale: f64, digits: i32) -> String {
    let magnitude = if scale.is_normal() {
        scale.abs().log10().floor() as i32
    } else {
        0
    };
    let decimals = (digits - 1 - magnitude).clamp(0, 30) as usize;
    let text = format!("{value:.decimals$}");
    let text = match decimals {
        0 => &text,
        _ => text.trim_end_matches('0').trim_end_matches('.'),
    };
    if text == "-0" { "0" } else { text }.to_owned()
}

/// Formats a point such as `(1, -0.25, 0)`, to four significant digits of `scale`.
pub fn point(point: DVec3, scale: f64) -> String {
    let [x, y, z] = point.to_array().map(|value| rounded(value, scale, 4));
    format!("({x}, {y}, {z})")
}

/// The least of 1, 2 or 5 times a power of ten that is at least `length`.
pub fn round_step(length: f64) -> f64 {
    let power = 10f64.powf(length.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|factor| factor * power);
    steps
        .into_iter()
        .find(|&step| step >= length)
        .unwrap_or(10.0 * power)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_follow_the_scale() {
        assert_eq!(
            point(DVec3::new(1.23456, -1e-9, 100.0), 2.0),
            "(1.235, 0, 100)"
        );
        assert_eq!(rounded(0.000123456, 0.001, 4), "0.000123");
        assert_eq!(rounded(12000.4, 12000.0, 4), "12000");
        assert_eq!(
            [0.3, 1.0, 1.1, 70.0].map(round_step),
            [0.5, 1.0, 2.0, 100.0]
        );
    }
}
