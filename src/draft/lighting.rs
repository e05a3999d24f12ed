//! The light that leaves a surface. The formulas and their figures are those of `material.wesl` and
//! `passes/`, which explain them. The `render` tests hold the two to the same brightness.

use glam::Vec3A;

use super::gbuffer::{GSample, PaintSample, saturate, smoothstep};
use crate::compile::boundary::frame::{Frame, Light, MAX_LIGHTS};

const SKY_LIGHT: Vec3A = Vec3A::new(0.40, 0.46, 0.56);
const BOUNCE_LIGHT: Vec3A = Vec3A::new(0.16, 0.135, 0.115);

/// How much light reaches a point, each from 0 to 1.
#[derive(Clone, Copy)]
pub struct Visibility {
    pub sky: f32,
    pub lights: [f32; MAX_LIGHTS as usize],
}

pub struct LightPath {
    pub direction: Vec3A,
    pub distance: f32,
    /// The tangent of the light's angular radius.
    pub size: f32,
}

pub struct Lighting {
    pub diffuse: Vec3A,
    /// What `diffuse` would be with nothing in the way.
    pub unshadowed: Vec3A,
    highlights: Vec3A,
    pub albedo: Vec3A,
}

impl LightPath {
    pub fn new(light: &Light, point: Vec3A) -> Self {
        let (position, size) = (Vec3A::from(light.position), light.radius);
        if light.is_point == 0.0 {
            return Self {
                direction: position,
                distance: 1e30,
                size,
            };
        }
        let (direction, distance) = (position - point).normalize_and_length();
        Self {
            direction,
            distance,
            size: size / distance,
        }
    }
}

impl Lighting {
    pub fn new(
        frame: &Frame,
        point: Vec3A,
        incoming: Vec3A,
        found: &GSample,
        visibility: &Visibility,
    ) -> Self {
        let (normal, albedo) = (found.normal, roughly_linear(found.paint.color()));
        let sky = frame.ambient * BOUNCE_LIGHT.lerp(SKY_LIGHT, 0.5 + 0.5 * normal.z);
        let bounced = visibility.sky / (1.0 - 0.65 * albedo * (1.0 - visibility.sky));
        let mut sum = Self {
            diffuse: sky * (0.06 * albedo + (1.0 - 0.06 * albedo) * bounced),
            unshadowed: sky,
            highlights: Vec3A::ZERO,
            albedo,
        };
        for (index, light) in frame.lights[..frame.light_count as usize]
            .iter()
            .enumerate()
        {
            let path = LightPath::new(light, point);
            let cosine = normal.dot(path.direction);
            if cosine <= 0.0 {
                continue;
            }
            let spread = match light.is_point > 0.0 {
                true => path.distance * path.distance + light.radius * light.radius + 1e-30,
                false => 1.0,
            };
            let arriving = Vec3A::from(light.color) * (cosine / spread);
            let visible = match (index as u32) < frame.shadow_count {
                true => visibility.lights[index],
                false => visibility.sky,
            };
            sum.diffuse += arriving * visible;
            sum.unshadowed += arriving;
            sum.highlights += arriving * visible * highlight(found, albedo, incoming, &path);
        }
        sum
    }

    /// The light that leaves towards the eye. `surroundings` arrives along the mirrored ray.
    pub fn radiance(&self, incoming: Vec3A, found: &GSample, surroundings: Vec3A) -> Vec3A {
        let head_on = base_reflectance(&found.paint, self.albedo);
        let gloss = 1.0 - found.paint.roughness();
        let glancing = schlick_weight(-found.normal.dot(incoming));
        let fresnel = head_on.lerp(head_on.max(Vec3A::splat(gloss * gloss)), glancing);
        let scattered =
            self.albedo * self.diffuse * (1.0 - fresnel) * (1.0 - found.paint.metallic());
        scattered + self.highlights + surroundings * fresnel
    }
}

fn highlight(found: &GSample, albedo: Vec3A, incoming: Vec3A, path: &LightPath) -> Vec3A {
    let light_cosine = found.normal.dot(path.direction);
    let view_cosine = (-found.normal.dot(incoming)).max(0.05);
    let halfway = (path.direction - incoming * 1.0001).normalize();
    let alpha = (found.paint.roughness().powi(2) + 0.3 * path.size + 0.01).min(1.0);
    let lobe = alpha / (found.normal.dot(halfway).powi(2) * (alpha * alpha - 1.0) + 1.0);
    let (smooth, rough) = (2.0 * light_cosine * view_cosine, light_cosine + view_cosine);
    let masking = 0.5 / (smooth + (rough - smooth) * alpha);
    let glancing = schlick_weight(halfway.dot(path.direction));
    base_reflectance(&found.paint, albedo).lerp(Vec3A::ONE, glancing) * (lobe * lobe * masking)
}

fn base_reflectance(paint: &PaintSample, albedo: Vec3A) -> Vec3A {
    Vec3A::splat(0.04).lerp(albedo, paint.metallic())
}

fn schlick_weight(cosine: f32) -> f32 {
    (1.0 - saturate(cosine)).powi(5)
}

/// What a mirror shows of the studio.
pub fn studio(frame: &Frame, direction: Vec3A, roughness: f32) -> Vec3A {
    let blur = 0.03 + roughness;
    let sky = (1.8 * SKY_LIGHT + 0.12).lerp(SKY_LIGHT, saturate(direction.z));
    let floor = (0.55 * BOUNCE_LIGHT).lerp(1.5 * BOUNCE_LIGHT, saturate(-direction.z));
    let sideways = direction.dot(Vec3A::from(frame.right).normalize()).abs();
    let strips = smoothstep(0.85 - blur, 0.87 + blur, sideways) * 0.9;
    let room = floor.lerp(sky + strips, smoothstep(-blur, blur, direction.z));
    frame.ambient * room * Vec3A::ONE.lerp(roughly_linear(frame.sky_top.into()) + 0.35, 0.3)
}

pub fn roughly_linear(color: Vec3A) -> Vec3A {
    color * (color * (color * 0.3053 + 0.6822) + 0.0125)
}
