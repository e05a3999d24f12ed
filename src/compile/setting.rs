//! Where a scene lies, and what surrounds it.

use std::sync::Arc;

use super::boundary::mirrors::{MIRROR_MAX_DULLNESS, MIRROR_METAL_BONUS};
use crate::scene::drawings::{DrawingMesh, Observer};
use crate::scene::parts::Parts;
use crate::scene::{Bounds, Look, Paint, Scene};

/// All that the passes need of a scene beside its parts.
#[derive(Clone, Debug)]
pub struct Setting {
    /// Holds all the shapes. It may be endless.
    pub bounds: Bounds,
    /// Holds the bounded shapes. It is finite, and sets the scale of shadows and of rounding.
    pub focus: Bounds,
    pub look: Look,
    pub ground_height: f64,
    /// Whether any paint may be glossy enough to need mirrored rays.
    pub has_mirrors: bool,
    pub drawings: Arc<DrawingMesh>,
    /// Holds the drawings that cast shadows.
    pub drawings_bounds: Bounds,
    /// For the geodesic view, in place of the script's.
    pub observer: Option<Observer>,
}

impl Setting {
    pub(super) fn new(scene: &Scene, parts: &Parts) -> Self {
        let (boxes, finite) = (scene.boxes(), Bounds::hull_of(scene.finite_boxes()));
        let focus = if finite.is_empty() {
            scene.framed_bounds()
        } else {
            finite.hull(Bounds::hull_of(scene.drawings.all_boxes()))
        };
        // A ray must start outside the shapes, also where one fills its box to the face.
        let margin = 1e-3 * focus.radius() + 1e-5 * focus.centre().length() + 1e-20;
        let ground = scene
            .look
            .ground
            .map(|ground| ground.height.unwrap_or_else(|| scene.lowest_point()));
        Self {
            bounds: if boxes.is_empty() {
                focus
            } else {
                Bounds::hull_of(boxes.iter().copied())
            }
            .grown(margin),
            focus: focus.grown(margin),
            look: scene.look.clone(),
            ground_height: ground.unwrap_or(0.0),
            has_mirrors: parts.paints.iter().any(may_mirror),
            drawings: scene.drawings.clone(),
            drawings_bounds: Some(Bounds::hull_of(scene.drawings.boxes.iter().copied()))
                .filter(|drawn| !drawn.is_empty())
                .unwrap_or(focus),
            observer: None,
        }
    }

    pub fn is_endless(&self) -> bool {
        !self.bounds.is_finite()
    }

    /// The least length that a shader's numbers resolve among the shapes: a few steps of an `f32`,
    /// which are longer the further the shapes lie from the origin.
    pub fn epsilon(&self) -> f64 {
        1e-6 * self.focus.radius() + 2e-7 * self.focus.centre().length()
    }

    /// How far rays go from an eye this far from the middle of the shapes.
    pub fn far_distance(&self, eye_distance: f64) -> f64 {
        self.focus.far_distance(eye_distance)
    }

    /// [`Self::bounds`], with any missing sides too far away to matter.
    pub fn ray_bounds(&self) -> Bounds {
        self.bounds
            .intersection(self.focus.grown(1e9 * self.focus.radius()))
    }
}

/// Whether `mirror_share` in `material.wesl` may be above zero anywhere on a paint.
pub(super) fn may_mirror(paint: &Paint) -> bool {
    let (roughness, metallic) = (paint.range(Paint::ROUGHNESS), paint.range(Paint::METALLIC));
    roughness.low - MIRROR_METAL_BONUS * metallic.high < MIRROR_MAX_DULLNESS
}
