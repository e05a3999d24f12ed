//! Fills in `Frame`, which `shaders/boundary/frame.wesl` explains field by field.

use bytemuck::Zeroable;
use glam::{DVec2, DVec3, UVec2};

use super::lights::{shader_light, studio_lights};
use super::shot::{Shot, Tile};
use crate::compile::boundary::frame::{Frame, Light, MAX_LIGHTS};
use crate::compile::{Program, Setting};
use crate::scene::{Camera, Projection};

/// The top and the bottom of the default background, in sRGB.
const BACKDROP: [DVec3; 2] = [DVec3::new(0.255, 0.28, 0.33), DVec3::new(0.19, 0.205, 0.24)];
/// How much its corners darken. A script's own background stays as it is written.
const VIGNETTE: f32 = 0.45;
/// Endless shapes fade out from this fraction of a ray's length on, so no edge shows where it ends.
const FADE_START: f32 = 0.08;

pub fn frame(program: &Program, shot: &Shot, tile: Tile, sample: u32) -> Frame {
    let (setting, cells, camera) = (&program.setting, &program.cells, &shot.camera);
    let (look, focus) = (&setting.look, setting.focus);
    let bounds = setting.ray_bounds().intersection(cells.hull);

    let (right, up, forward) = camera.basis();
    let [width, height] = shot.size.map(f64::from);
    let eye = ray_eye(setting, camera);
    let (half_height, orthographic) = match camera.projection {
        Projection::Perspective { fov } => ((fov / 2.0).tan(), 0.0),
        Projection::Orthographic { height } => (height / 2.0, 1.0),
    };
    let pixel = 2.0 * half_height / height;
    let jitter = jitter(sample, shot.samples);
    let picture_offset = DVec2::new(2.0 * jitter.x - width, height - 2.0 * jitter.y) / height;
    let depth = (focus.centre() - eye).dot(forward);
    let half_depth = 0.5 * focus.size().dot(forward.abs());

    // Of the studio's lights, only the key casts shadows.
    let (lights, shadow_count) = match look.lights.len() as u32 {
        0 => (&studio_lights(camera), 1),
        count => (&look.lights, count.min(MAX_LIGHTS)),
    };
    let [sky_top, sky_bottom] = look.background.unwrap_or(BACKDROP);
    let fog_color = look.fog.and_then(|fog| fog.color);
    let ground_color = look.ground.and_then(|ground| ground.color);
    Frame {
        eye: eye.as_vec3(),
        orthographic: orthographic as f32,
        right: (right * half_height).as_vec3(),
        pixel_width: (pixel * orthographic) as f32,
        up: (up * half_height).as_vec3(),
        pixel_growth: (pixel * (1.0 - orthographic)) as f32,
        forward: forward.as_vec3(),
        far_distance: setting.far_distance(eye.distance(focus.centre())) as f32,
        picture_scale: (DVec2::new(2.0, -2.0) / height).as_vec2(),
        picture_offset: picture_offset.as_vec2(),

        scene_min: bounds.min.as_vec3(),
        scene_radius: focus.radius() as f32,
        scene_max: bounds.max.as_vec3(),
        epsilon: setting.epsilon() as f32,
        cube_min: cells.cube_min.as_vec3(),
        cells_per_unit: cells.cells_per_unit as f32,
        root_node: cells.tree.root_node,
        outside_node: cells.tree.outside_node,
        root_bits: cells.tree.root_bits,
        sample,

        view: shot.view as u32,
        light_count: (lights.len() as u32).min(MAX_LIGHTS),
        shadow_count,
        has_fog_color: fog_color.is_some().into(),
        is_transparent: shot.transparent.into(),
        has_ground: look.ground.is_some().into(),
        has_ground_color: ground_color.is_some().into(),
        follows_mirrors: false.into(),
        tile_origin: UVec2::from(tile.origin).as_ivec2(),
        tile_size: UVec2::from(tile.size).as_ivec2(),

        near_depth: (depth - half_depth).max(0.0) as f32,
        far_depth: (depth + half_depth) as f32,
        // Parallel rays start at an arbitrary depth, so their fog begins at the shapes.
        fog_start: (orthographic * (depth - half_depth)) as f32,
        fade_start: FADE_START,
        sky_top: sky_top.as_vec3(),
        ambient: look.ambient.unwrap_or(1.0) as f32,
        sky_bottom: sky_bottom.as_vec3(),
        vignette: look.background.map_or(VIGNETTE, |_| 0.0),
        ground_color: ground_color.unwrap_or(DVec3::splat(0.5)).as_vec3(),
        ground_height: setting.ground_height as f32,
        fog_color: fog_color.unwrap_or_default().as_vec3(),
        fog_density: look.fog.map_or(0.0, |fog| fog.distance.recip()) as f32,

        drawings_centre: setting.drawings_bounds.centre().as_vec3(),
        // The margin keeps the outermost triangles off the shadow map's edge.
        drawings_radius: (1.01 * setting.drawings_bounds.radius()) as f32,
        lights: std::array::from_fn(|index| {
            (lights.get(index)).map_or(Light::zeroed(), |light| shader_light(light, setting))
        }),
    }
}

/// Where the middle ray starts. Parallel rays start behind all that is bounded, and above a floor
/// that slants across the view.
pub fn ray_eye(setting: &Setting, camera: &Camera) -> DVec3 {
    let Projection::Orthographic { height } = camera.projection else {
        return camera.eye;
    };
    let (forward, radius) = (camera.basis().2, setting.focus.radius());
    let behind = if setting.is_endless() || setting.look.ground.is_some() {
        4.0 * (radius + height)
    } else {
        1.01 * radius
    };
    camera.eye + forward * ((setting.focus.centre() - camera.eye).dot(forward) - behind)
}

/// A sample's offset from the pixel's centre: a rank-1 lattice, with one point in each row and
/// column of the pixel, visited in an order that spreads the first few.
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
