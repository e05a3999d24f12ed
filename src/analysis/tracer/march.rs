//! Sphere tracing of one ray, with each step kept so that it can be drawn.

use glam::DVec3;

use super::{PICK_BUDGET, Ray, Tracer};
use crate::diagnostic::Cancel;
use crate::field::Interval;
use crate::scene::Scene;
use crate::scene::parts::Parts;

/// A sphere smaller than this share of the scene's radius counts as a hit.
const HIT_RADIUS: f64 = 1e-3;

/// The steps of sphere tracing along one ray.
pub struct SphereTrace {
    /// Centres and radii.
    pub spheres: Vec<(DVec3, f64)>,
    pub ray: Ray,
    pub end: DVec3,
    pub hit: bool,
    /// Whether the field is a distance, so that its values are the radii.
    pub by_distance: bool,
}

impl SphereTrace {
    const MOST_STEPS: usize = 200;

    /// Traces `ray`. Where the field is no distance, each sphere is one that intervals prove empty.
    pub fn new(scene: &Scene, mut ray: Ray, cancel: &Cancel) -> Self {
        let (shape, bounds) = (scene.whole(), scene.framed_bounds());
        let (by_distance, size) = (shape.trust().lipschitz, bounds.radius());
        let is_clear = |centre: DVec3, radius: &f64| {
            shape
                .evaluate(&centre.to_array().map(|at| Interval::around(at, *radius)))
                .low
                > 0.0
        };
        // The first spheres from a distant eye would dwarf the scene, so the ray starts just before
        // it, unless that would skip a hit.
        let early = ray.at((bounds.centre() - ray.origin).dot(ray.direction) - 1.6 * size);
        let skipped = (early - ray.origin).dot(ray.direction);
        let parts = Parts::new(shape);
        if skipped > 0.0
            && Tracer::new(scene, &parts, HIT_RADIUS * size, PICK_BUDGET, cancel)
                .hit(ray, skipped)
                .is_none()
        {
            ray.origin = early;
        }
        let far = ray.origin.distance(bounds.centre()) + 2.0 * size;
        let (mut spheres, mut distance, mut hit) = (Vec::new(), 0.0, false);
        while !hit && distance < far && spheres.len() < Self::MOST_STEPS && !cancel.is_cancelled() {
            let centre = ray.at(distance);
            let radius = if by_distance {
                shape.distance(centre).clamp(0.0, far)
            } else {
                let mut radii = (0..40).map(|shrinks| size * 0.8f64.powi(shrinks));
                radii.find(|radius| is_clear(centre, radius)).unwrap_or(0.0)
            };
            spheres.push((centre, radius));
            distance += radius;
            hit = radius < HIT_RADIUS * size;
        }
        Self {
            spheres,
            ray,
            end: ray.at(distance),
            hit,
            by_distance,
        }
    }

    /// How the ray ended, as a sentence for the user.
    pub fn describe(&self) -> String {
        match self.spheres.len() {
            steps if self.hit => format!("The ray hits at step {steps}."),
            Self::MOST_STEPS => format!(
                "The ray is still under way after {} steps.",
                Self::MOST_STEPS
            ),
            steps => format!("The ray leaves the scene at step {steps}."),
        }
    }
}
