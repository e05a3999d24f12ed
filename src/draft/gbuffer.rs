//! What a ray met, as one pass hands it to the next.

use glam::Vec3A;

use crate::compile::boundary::mirrors::{
    MIRROR_FULL_DULLNESS, MIRROR_MAX_DULLNESS, MIRROR_METAL_BONUS,
};
use crate::scene::Paint;

/// The channels of a [`Paint`] at one point.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct PaintSample(pub [f32; Paint::CHANNELS]);

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Object {
    #[default]
    Sky,
    Solid,
    Ground,
    /// A wall seen from inside its solid, where no light reaches.
    Interior,
}

#[derive(Clone, Copy, Default)]
pub struct GSample {
    /// The distance along the ray.
    pub t: f32,
    pub normal: Vec3A,
    pub paint: PaintSample,
    pub object: Object,
}

/// All that the rays of one pixel found.
#[derive(Clone, Copy, Default)]
pub struct TracedPixel {
    pub found: GSample,
    /// How open the sky is along this pixel's ray, from 0 to 1.
    pub openness: f32,
    /// A bit for each light that this pixel's shadow ray reached.
    pub lights: u8,
    /// What its mirrored ray saw, in linear light.
    pub reflection: Option<Vec3A>,
}

impl PaintSample {
    /// The brightest emission that the G-buffer of the shaders can hold.
    const MAX_EMISSION: f32 = 16.0;

    pub fn with_color(mut self, color: Vec3A) -> Self {
        self.0[..Paint::COLOR_CHANNELS].copy_from_slice(&color.to_array());
        self
    }

    pub fn ground(color: Vec3A) -> Self {
        let mut paint = Self::default().with_color(color);
        paint.0[Paint::ROUGHNESS] = 0.9;
        paint
    }

    pub fn mix(self, other: Self, share: f32) -> Self {
        Self(std::array::from_fn(|it| {
            self.0[it] + (other.0[it] - self.0[it]) * share
        }))
    }

    /// In sRGB.
    pub fn color(&self) -> Vec3A {
        Vec3A::from_slice(&self.0).max(Vec3A::ZERO).min(Vec3A::ONE)
    }

    pub fn roughness(&self) -> f32 {
        saturate(self.0[Paint::ROUGHNESS])
    }

    pub fn metallic(&self) -> f32 {
        saturate(self.0[Paint::METALLIC])
    }

    pub fn emission(&self) -> f32 {
        self.0[Paint::EMISSION].clamp(0.0, Self::MAX_EMISSION)
    }

    /// How much of the mirror image is traced.
    pub fn mirror_share(&self) -> f32 {
        let dullness = self.roughness() - MIRROR_METAL_BONUS as f32 * self.metallic();
        1.0 - smoothstep(
            MIRROR_FULL_DULLNESS as f32,
            MIRROR_MAX_DULLNESS as f32,
            dullness,
        )
    }
}

pub fn saturate(value: f32) -> f32 {
    value.clamp(0.0, 1.0)
}

pub fn smoothstep(low: f32, high: f32, value: f32) -> f32 {
    let share = saturate((value - low) / (high - low));
    share * share * (3.0 - 2.0 * share)
}
