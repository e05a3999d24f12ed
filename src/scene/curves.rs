//! Points on Bézier curves and Catmull-Rom splines, in any number of dimensions.

use std::ops::{Add, Mul};

/// A point that can be interpolated.
pub trait ControlPoint: Copy + Add<Output = Self> + Mul<f64, Output = Self> {}

impl<T: Copy + Add<Output = T> + Mul<f64, Output = T>> ControlPoint for T {}

/// The Bézier curve of at least one control point, for `t` from 0 to 1, by de Casteljau's
/// algorithm.
pub fn bezier<T: ControlPoint>(controls: &[T], t: f64) -> T {
    let mut points = controls.to_vec();
    for remaining in (1..points.len()).rev() {
        for index in 0..remaining {
            points[index] = points[index] * (1.0 - t) + points[index + 1] * t;
        }
    }
    points[0]
}

/// The Catmull-Rom curve through at least two points, with `steps` edges from each to the next.
/// A `closed` one has its first point again at the end.
pub fn spline<T: ControlPoint>(points: &[T], steps: u32, closed: bool) -> Vec<T> {
    let last = points.len() - 1;
    let tangent = |index: usize| match index {
        _ if index > 0 && index < last => (points[index + 1] + points[index - 1] * -1.0) * 0.5,
        _ if closed => (points[1] + points[last - 1] * -1.0) * 0.5,
        0 => points[1] + points[0] * -1.0,
        _ => points[last] + points[last - 1] * -1.0,
    };
    let span = |index: usize| {
        let (from, to) = (points[index], points[index + 1]);
        let controls = [
            from,
            from + tangent(index) * (1.0 / 3.0),
            to + tangent(index + 1) * (-1.0 / 3.0),
            to,
        ];
        (0..steps).map(move |step| bezier(&controls, f64::from(step) / f64::from(steps)))
    };
    (0..last).flat_map(span).chain([points[last]]).collect()
}
