//! The normals view by brute force: even steps along each ray, through the whole tree, in `f64`.

use std::array::from_fn;

use glam::DVec3;
use marcha::field::{Expr, Formula};
use marcha::gpu::{Picture, Shot};
use marcha::scene::Scene;
use rayon::prelude::*;

use crate::support::{is_covered, pixels};

const LANES: usize = 32;
const STEPS: usize = 640;

/// For a scene that lies within `reach` of the origin. Where it finds nothing though `drawn` shows
/// something, it may have stepped over a thin wall, and looks again with finer steps.
pub fn normals(scene: &Scene, shot: &Shot, reach: f64, drawn: &Picture) -> Picture {
    let field = Formula::new(&[scene.whole().field(&Expr::position())]);
    let [width, height] = shot.size.map(f64::from);
    let pixel = |index: u32| {
        let (x, y) = (
            f64::from(index % shot.size[0]) + 0.5,
            f64::from(index / shot.size[0]) + 0.5,
        );
        let (origin, direction) = shot
            .camera
            .ray((2.0 * x - width) / height, 1.0 - 2.0 * y / height);
        let nearest = origin - direction * origin.dot(direction);
        let half_chord = (reach * reach - nearest.length_squared()).max(0.0).sqrt();
        let search = |steps: usize| {
            let step = direction * (2.0 * half_chord / steps as f64);
            first_inside(&field, nearest - direction * half_chord, step, steps)
        };
        let is_drawn = is_covered(&pixels(drawn)[index as usize]);
        match search(STEPS).or_else(|| is_drawn.then(|| search(100 * STEPS))?) {
            Some(point) => {
                // From the crossings of two rays close by, which is right at steps too.
                let (across, along) = direction.any_orthonormal_pair();
                let rise = |beside: DVec3| {
                    let start = point + beside * 1e-6;
                    (crossing(&field, start - direction * 1e-4, start + direction * 1e-4) - start)
                        .dot(direction)
                        / 1e-6
                };
                let facing = (across * rise(across) + along * rise(along) - direction).normalize();
                (facing * 0.5 + 0.5)
                    .extend(1.0)
                    .to_array()
                    .map(|value| (value * 255.0).round() as u8)
            }
            None => [0, 0, 0, 255],
        }
    };
    Picture {
        size: shot.size,
        rgba: (0..shot.size[0] * shot.size[1])
            .into_par_iter()
            .flat_map_iter(pixel)
            .collect(),
        unfinished: 0,
    }
}

fn first_inside(field: &Formula, start: DVec3, step: DVec3, steps: usize) -> Option<DVec3> {
    let mut registers = Vec::new();
    let index = (0..steps).step_by(LANES).find_map(|first| {
        let points: [[f64; LANES]; 3] =
            from_fn(|axis| from_fn(|lane| start[axis] + step[axis] * (first + lane) as f64));
        Some(
            first
                + field
                    .value_in(&points, &mut registers)
                    .iter()
                    .position(|&value| value < 0.0)?,
        )
    })?;
    Some(crossing(
        field,
        start + step * (index as f64 - 1.0),
        start + step * index as f64,
    ))
}

fn crossing(field: &Formula, mut outside: DVec3, mut inside: DVec3) -> DVec3 {
    for _ in 0..30 {
        let middle = outside.midpoint(inside);
        *(if field.value::<f64>(&middle.to_array()) < 0.0 {
            &mut inside
        } else {
            &mut outside
        }) = middle;
    }
    inside
}
