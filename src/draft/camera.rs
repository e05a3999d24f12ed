//! The rays of a pixel: the camera's, and the scattered directions of the others.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use glam::{UVec2, Vec2, Vec3A};

use super::gbuffer::GSample;
use crate::compile::boundary::frame::Frame;

/// A ray before it is clipped.
#[derive(Clone, Copy)]
pub struct Line {
    pub origin: Vec3A,
    pub direction: Vec3A,
}

impl Line {
    pub fn of_pixel(frame: &Frame, pixel: UVec2) -> Self {
        let at = picture_point(frame, pixel);
        let across = Vec3A::from(at.x * frame.right + at.y * frame.up);
        let direction = Vec3A::from(frame.forward) + across * (1.0 - frame.orthographic);
        Self {
            origin: Vec3A::from(frame.eye) + across * frame.orthographic,
            direction: direction.normalize(),
        }
    }

    pub fn at(self, t: f32) -> Vec3A {
        self.origin + t * self.direction
    }
}

/// The pixel's centre in the picture, whose y runs from -1 to 1 upwards.
pub fn picture_point(frame: &Frame, pixel: UVec2) -> Vec2 {
    (pixel.as_vec2() + 0.5) * frame.picture_scale + frame.picture_offset
}

pub fn pixel_width_at(frame: &Frame, t: f32) -> f32 {
    frame.pixel_width + frame.pixel_growth * t
}

/// A point of the unit sphere. Any 4×4 pixels spread theirs evenly, as in the shaders' first
/// sample.
pub fn sphere_point(pixel: UVec2) -> Vec3A {
    static POINTS: LazyLock<[Vec3A; 16]> = LazyLock::new(|| {
        std::array::from_fn(|rank| {
            let z = 1.0 - (rank as f32 + 0.5) / 8.0;
            let around = Vec2::from_angle(TAU * (rank as f32 * 0.618_034).fract());
            ((1.0 - z * z).sqrt() * around).extend(z).into()
        })
    });
    let (crossed, y) = (pixel.x ^ pixel.y, pixel.y);
    POINTS[(((crossed & 1) << 3) | ((y & 1) << 2) | (crossed & 2) | ((y >> 1) & 1)) as usize]
}

/// The reflection, scattered by the roughness and kept just above the surface.
pub fn mirror_direction(pixel: UVec2, incoming: Vec3A, found: &GSample) -> Vec3A {
    let roughness = found.paint.roughness();
    let blurred = incoming.reflect(found.normal) + sphere_point(pixel) * roughness * roughness;
    (blurred + found.normal * (0.02 - blurred.dot(found.normal)).max(0.0)).normalize()
}
