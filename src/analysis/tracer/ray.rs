//! Rays, and where a camera's rays start and end.

use glam::DVec3;

use crate::scene::{Bounds, Camera, Projection};

/// A half-line. Its direction has unit length.
#[derive(Clone, Copy, PartialEq)]
pub struct Ray {
    pub origin: DVec3,
    pub direction: DVec3,
}

impl Ray {
    /// A camera's ray. An orthographic one starts behind all of `bounds`, as the picture's does.
    pub fn from_camera(
        camera: &Camera,
        (mut origin, direction): (DVec3, DVec3),
        bounds: Bounds,
    ) -> Self {
        if let Projection::Orthographic { height } = camera.projection {
            origin += direction
                * ((bounds.centre() - origin).dot(direction) - 4.0 * (bounds.radius() + height));
        }
        Self { origin, direction }
    }

    pub fn at(self, distance: f64) -> DVec3 {
        self.origin + self.direction * distance
    }

    /// How far it is worth following through a scene that `bounds` holds.
    pub fn far_distance(self, bounds: Bounds) -> f64 {
        bounds.far_distance(self.origin.distance(bounds.centre()))
    }
}
