//! The turntable camera control: orbit, pan and zoom about a target point.

use std::f64::consts::PI;

use egui::{PointerButton, Response, Vec2};
use glam::{DQuat, DVec2, DVec3};

use crate::scene::{Camera, Projection};

/// One frame's mouse input. Movements are in units of the picture's height, with y down.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Gesture {
    /// A drag of one height turns the camera by half a turn.
    orbit: DVec2,
    pan: DVec2,
    /// The logarithm of the magnification.
    zoom: f64,
}

impl Gesture {
    /// This frame's gesture on the picture, if there is one.
    pub fn read(response: &Response) -> Option<Self> {
        /// How much `zoom` one point of scrolling gives: about 170 points double the size.
        const ZOOM_PER_POINT: f64 = 0.004;
        let height = f64::from(response.rect.height().max(1.0));
        let in_heights = |points: Vec2| DVec2::new(points.x.into(), points.y.into()) / height;
        let (shift, scroll, pinch) = response.ctx.input(|input| {
            let shift = input.modifiers.shift;
            (shift, input.smooth_scroll_delta(), input.zoom_delta())
        });
        let mut gesture = Self::default();
        if response.dragged_by(PointerButton::Primary) && !shift {
            gesture.orbit = in_heights(response.drag_delta());
        } else {
            gesture.pan = in_heights(response.drag_delta());
        }
        if response.contains_pointer() {
            gesture.zoom = f64::from(pinch).ln();
            if shift {
                gesture.pan += in_heights(scroll);
            } else {
                gesture.zoom += f64::from(scroll.y) * ZOOM_PER_POINT;
            }
        }
        (gesture != Self::default()).then_some(gesture)
    }

    /// Moves the camera so that the scene follows the pointer.
    pub fn apply(self, mut camera: Camera) -> Camera {
        let (right, up, forward) = camera.basis();
        let distance = camera.eye.distance(camera.target);
        let shrink = (-self.zoom).exp();
        if let Projection::Orthographic { height } = &mut camera.projection {
            *height = clamp_length(*height * shrink);
        }
        camera.target += (up * self.pan.y - right * self.pan.x) * view_height(&camera);

        // Like a turntable: z stays up, and the camera stops at the poles.
        let pitch = forward.z.clamp(-1.0, 1.0).asin();
        let tilt = (pitch - self.orbit.y * PI).clamp(-PI / 2.0, PI / 2.0) - pitch;
        let turn = DQuat::from_axis_angle(DVec3::Z, -self.orbit.x * PI)
            * DQuat::from_axis_angle(right, tilt);
        let distance = match camera.projection {
            Projection::Perspective { .. } => clamp_length(distance * shrink),
            Projection::Orthographic { .. } => distance,
        };
        camera.eye = camera.target - turn * forward * distance;
        camera.up = turn * up;
        camera
    }
}

/// The length that the picture spans from bottom to top, at the target.
pub fn view_height(camera: &Camera) -> f64 {
    match camera.projection {
        Projection::Perspective { fov } => {
            2.0 * camera.eye.distance(camera.target) * (fov / 2.0).tan()
        }
        Projection::Orthographic { height } => height,
    }
}

/// Keeps zooming within lengths that the GPU's `f32` arithmetic can still handle.
fn clamp_length(length: f64) -> f64 {
    length.clamp(1e-9, 1e12)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Looks along +y, and sees 8 units from bottom to top at the origin.
    const FRONT: Camera = Camera {
        eye: DVec3::new(0.0, -4.0, 0.0),
        target: DVec3::ZERO,
        up: DVec3::Z,
        projection: Projection::Perspective { fov: PI / 2.0 },
    };

    fn moved(camera: Camera, orbit: [f64; 2], pan: [f64; 2], zoom: f64) -> Camera {
        let (orbit, pan) = (orbit.into(), pan.into());
        Gesture { orbit, pan, zoom }.apply(camera)
    }

    #[track_caller]
    fn assert_near(found: DVec3, expected: [f64; 3]) {
        assert!(found.abs_diff_eq(expected.into(), 1e-6), "{found}");
    }

    #[test]
    fn the_scene_follows_the_pointer() {
        let still = [0.0; 2];
        assert_near(moved(FRONT, [0.5, 0.0], still, 0.0).eye, [-4.0, 0.0, 0.0]);
        assert_near(
            moved(FRONT, still, [0.25, 0.5], 0.0).target,
            [-2.0, 0.0, 4.0],
        );
        assert_near(moved(FRONT, still, still, 2f64.ln()).eye, [0.0, -2.0, 0.0]);
    }

    #[test]
    fn orbiting_stops_at_the_pole_and_comes_back_upright() {
        let top = moved(FRONT, [0.0, 3.0], [0.0; 2], 0.0);
        assert_near(top.eye, [0.0, 0.0, 4.0]);
        assert_near(top.basis().0, [1.0, 0.0, 0.0]);
        let back = moved(top, [0.0, -0.5], [0.0; 2], 0.0);
        assert_near(back.eye, FRONT.eye.into());
        assert_near(back.basis().1, [0.0, 0.0, 1.0]);
    }
}
