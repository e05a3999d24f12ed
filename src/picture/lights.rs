//! The lights as shaders read them, and those of a script that sets none.

use glam::DVec3;

use crate::compile::Setting;
use crate::compile::boundary::frame;
use crate::scene::{Camera, Light, LightSource};

/// The brightness of a light of intensity 1 on white that faces it.
const KEY_BRIGHTNESS: f64 = 1.05;

/// Three-point lighting that follows the camera: a warm key from above the viewer's left, a cool
/// fill from the right, and a rim from behind.
pub fn studio_lights(camera: &Camera) -> Vec<Light> {
    let (right, up, forward) = camera.basis();
    let above = (up + 0.6 * DVec3::Z * (0.2 - forward.z).clamp(0.0, 1.0)).normalize();
    let sun = |direction, color: [f64; 3], intensity, softness| Light {
        source: LightSource::Sun(direction),
        color: color.into(),
        intensity,
        softness,
    };
    vec![
        sun(
            -0.78 * right + 0.85 * above - 0.36 * forward,
            [1.0, 0.955, 0.89],
            1.0,
            0.09,
        ),
        sun(
            0.9 * right - 0.1 * above - 0.5 * forward,
            [0.85, 0.92, 1.0],
            0.13,
            0.5,
        ),
        sun(
            0.7 * right + 0.35 * above + 0.8 * forward,
            [0.9, 0.95, 1.0],
            0.35,
            0.4,
        ),
    ]
}

pub fn shader_light(light: &Light, setting: &Setting) -> frame::Light {
    let color = light.color.map(srgb_to_linear) * light.intensity * KEY_BRIGHTNESS;
    let size = light.softness.clamp(0.0, 1.0).tan();
    match light.source {
        LightSource::Sun(direction) => frame::Light {
            position: direction.normalize_or(DVec3::Z).as_vec3(),
            is_point: 0.0,
            color: color.as_vec3(),
            radius: size as f32,
        },
        LightSource::Point(position) => {
            // At the middle of the shapes it is as bright and as soft as a sun, at any scale.
            let focus = setting.focus;
            let distance = position.distance(focus.centre()).max(0.5 * focus.radius());
            frame::Light {
                position: position.as_vec3(),
                is_point: 1.0,
                color: (color * distance * distance).as_vec3(),
                radius: (size * distance) as f32,
            }
        }
    }
}

fn srgb_to_linear(value: f64) -> f64 {
    if value <= 0.04045 {
        value / 12.92
    } else {
        ((value + 0.055) / 1.055).powf(2.4)
    }
}
