//! x

use glam::DVec3;

use crate::scene::{Bounds, Camera, Projection};

#[derive(Clone, Copy, PartialEq)]
pub struct Ray {
    pub origin: DVec3,
    pub direction: DVec3,
}

impl Ray {
    /// A camera's ray. An orthographic one starts behind all of `bounds`, as the picture's does.
    pub fn seen(camera: &Camera, (mut origin, direction): (DVec3, DVec3), bounds: Bounds) -> Self {
        if let Projection::Orthographic { height } = camera.projection {
            origin += direction
                * ((bounds.centre() - origin).dot(direction) - 4.0 * (bounds.radius() + height));
        }
        Self { origin, direction }
    }

    pub fn at(self, distance: f64) -> DVec3 {
        self.origin + self.direction * distance
    }

    /// How far it is worth following.
    pub fn reach(self, bounds: Bounds) -> f64 {
        bounds.far_distance(self.origin.distance(bounds.centre()))
    }
}
