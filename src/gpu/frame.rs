//! The uniform that describes one sample of one tile. `frame.wgsl` explains each field.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, DVec3};

use super::Shot;
use crate::compile::{Program, Stage};
use crate::scene::{Camera, Light, LightSource, Look, Projection};

/// The default background, in sRGB.
const BACKDROP: [DVec3; 2] = [DVec3::new(0.255, 0.28, 0.33), DVec3::new(0.19, 0.205, 0.24)];
const VIGNETTE: f64 = 0.45;
/// The brightness of a light of intensity 1 on white that faces it.
const KEY_BRIGHTNESS: f64 = 1.05;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Frame {
    eye: [f32; 4],
    right: [f32; 4],
    up: [f32; 4],
    forward: [f32; 4],
    to_picture: [f32; 4],
    low: [f32; 4],
    high: [f32; 4],
    cube: [f32; 4],
    words: [u32; 3],
    sample: u32,
    view: u32,
    light_count: u32,
    shadow_count: u32,
    colors_fog: u32,
    transparent: u32,
    has_ground: u32,
    ground_shows: u32,
    pub mirrors: u32,
    tile: [i32; 4],
    depths: [f32; 4],
    sky_top: [f32; 4],
    sky_bottom: [f32; 4],
    ground: [f32; 4],
    fog: [f32; 4],
    drawings: [f32; 4],
    lights: [[[f32; 4]; 2]; Look::MAX_LIGHTS],
}

impl Frame {
    /// `tile` is a corner in the picture, and a size.
    pub fn new(program: &Program, shot: &Shot, tile: [i32; 4], sample: u32) -> Self {
        let (stage, camera) = (&program.stage, &shot.camera);
        let (look, bounds, focus) = (
            &stage.look,
            stage.ray_bounds().meet(program.cells.hull),
            stage.focus,
        );
        let (right, up, forward) = camera.basis();
        let [width, height] = shot.size.map(f64::from);
        let eye = ray_eye(stage, camera);
        let (half_height, parallel) = match camera.projection {
            Projection::Perspective { fov } => ((fov / 2.0).tan(), 0.0),
            Projection::Orthographic { height } => (height / 2.0, 1.0),
        };
        let pixel = 2.0 * half_height / height;
        let (distance, depth) = (
            eye.distance(focus.centre()),
            (focus.centre() - eye).dot(forward),
        );
        let half_depth = 0.5 * focus.size().dot(forward.abs());
        let jitter = jitter(sample, shot.samples);
        let lights = if look.lights.is_empty() {
            studio_lights(camera)
        } else {
            look.lights.clone()
        };
        let light_count = lights.len().min(Look::MAX_LIGHTS) as u32;
        let [sky_top, sky_bottom] = look.background.unwrap_or(BACKDROP);
        let fog_color = look.fog.and_then(|fog| fog.color);
        let ground_color = look.ground.and_then(|ground| ground.color);
        Self {
            eye: quad(eye, parallel),
            right: quad(right * half_height, pixel * parallel),
            up: quad(up * half_height, pixel * (1.0 - parallel)),
            forward: quad(forward, stage.far(distance)),
            to_picture: [2.0, -2.0, 2.0 * jitter.x - width, height - 2.0 * jitter.y]
                .map(|value| (value / height) as f32),
            low: quad(bounds.min, focus.radius()),
            high: quad(bounds.max, stage.grain()),
            cube: quad(program.cells.corner, program.cells.density),
            words: program.cells.header,
            colors_fog: fog_color.is_some().into(),
            sample,
            view: shot.view as u32,
            transparent: shot.transparent.into(),
            light_count,
            shadow_count: if look.lights.is_empty() {
                1
            } else {
                light_count
            },
            has_ground: look.ground.is_some().into(),
            ground_shows: ground_color.is_some().into(),
            mirrors: 0,
            tile,
            depths: [
                (depth - half_depth).max(0.0),
                depth + half_depth,
                parallel * (depth - half_depth),
                0.08,
            ]
            .map(|value| value as f32),
            sky_top: quad(sky_top, look.ambient.unwrap_or(1.0)),
            sky_bottom: quad(
                sky_bottom,
                if look.background.is_some() {
                    0.0
                } else {
                    VIGNETTE
                },
            ),
            ground: quad(
                ground_color.unwrap_or(DVec3::splat(0.5)),
                stage.ground_height,
            ),
            fog: quad(
                fog_color.unwrap_or_default(),
                look.fog.map_or(0.0, |fog| fog.distance.recip()),
            ),
            drawings: quad(stage.drawn.centre(), 1.01 * stage.drawn.radius()),
            lights: std::array::from_fn(|index| {
                lights
                    .get(index)
                    .map_or([[0.0; 4]; 2], |light| packed(light, stage))
            }),
        }
    }
}

/// Where the middle ray starts. Parallel rays start behind all that is bounded, and above a floor
/// that slants across the view.
pub fn ray_eye(stage: &Stage, camera: &Camera) -> DVec3 {
    let Projection::Orthographic { height } = camera.projection else {
        return camera.eye;
    };
    let (forward, radius) = (camera.basis().2, stage.focus.radius());
    let behind = if stage.is_endless() || stage.look.ground.is_some() {
        4.0 * (radius + height)
    } else {
        1.01 * radius
    };
    camera.eye + forward * ((stage.focus.centre() - camera.eye).dot(forward) - behind)
}

/// A warm key from above the viewer's left, a cool fill from the right, and a rim from behind.
fn studio_lights(camera: &Camera) -> Vec<Light> {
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

fn packed(light: &Light, stage: &Stage) -> [[f32; 4]; 2] {
    let linear = light.color.map(|value| {
        if value <= 0.04045 {
            value / 12.92
        } else {
            ((value + 0.055) / 1.055).powf(2.4)
        }
    });
    let (color, size) = (
        linear * light.intensity * KEY_BRIGHTNESS,
        light.softness.clamp(0.0, 1.0).tan(),
    );
    match light.source {
        LightSource::Sun(direction) => [
            quad(direction.normalize_or(DVec3::Z), 0.0),
            quad(color, size),
        ],
        LightSource::Point(position) => {
            let distance = position
                .distance(stage.focus.centre())
                .max(0.5 * stage.focus.radius());
            [
                quad(position, 1.0),
                quad(color * distance * distance, size * distance),
            ]
        }
    }
}

/// A sample's offset from the pixel's centre: a lattice with one point in each row and column of
/// the pixel, visited in an order that spreads the first few.
fn jitter(sample: u32, samples: u32) -> DVec2 {
    let coprime = |step: &u32| {
        (2..=*step).all(|factor| !step.is_multiple_of(factor) || !samples.is_multiple_of(factor))
    };
    let step = ((0.3 * f64::from(samples)).round().max(1.0) as u32..)
        .find(coprime)
        .unwrap_or(1);
    let next = |index: u32| (u64::from(index) * u64::from(step) % u64::from(samples)) as u32;
    let cell =
        [next(sample), next(next(sample))].map(|index| f64::from((index + samples / 2) % samples));
    (DVec2::from(cell) + 0.5) / f64::from(samples) - 0.5
}

fn quad(vector: DVec3, last: f64) -> [f32; 4] {
    vector.extend(last).as_vec4().to_array()
}
