//! Numbers that are whole but for rounding, such as `16.8 / 2.4`.

/// How far from a whole number one may be and still count as it. That is far more than arithmetic
/// loses on anything that can be counted, and far less than a person would write.
pub const ROUNDING: f64 = 1e-9;

/// The whole number that `number` stands for, if there is one.
pub fn whole(number: f64) -> Option<f64> {
    Some(number.round()).filter(|nearest| (number - nearest).abs() <= ROUNDING)
}
