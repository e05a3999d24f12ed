//! From what the rays found to a pixel's colour, as `shade.wesl` and `data_pass` do and explain.

use glam::{IVec2, UVec2, Vec2, Vec3A};

use super::camera::{Line, picture_point, pixel_width_at};
use super::gbuffer::{GSample, Object, TracedPixel, saturate, smoothstep};
use super::lighting::{Lighting, Visibility, studio};
use crate::compile::boundary::frame::{Frame, MAX_LIGHTS, VIEW_DEPTH, VIEW_NORMALS, VIEW_SHADED};

/// In sRGB with straight alpha. `traced` holds all the picture's pixels, row by row.
pub fn pixel_color(frame: &Frame, traced: &[TracedPixel], pixel: UVec2) -> [u8; 4] {
    let found = &traced[index(frame, pixel.as_ivec2())].found;
    let (color, alpha) = match (frame.view, found.object) {
        (_, Object::Sky) => (Vec3A::ZERO, 0.0),
        (VIEW_SHADED, _) => shaded(frame, traced, pixel, found),
        _ => (data_color(frame, pixel, found), 1.0),
    };
    let (color, alpha) = match (frame.is_transparent != 0, frame.view) {
        (true, _) => (color, alpha),
        (false, VIEW_SHADED) => (background(frame, pixel).lerp(color, alpha), 1.0),
        (false, _) => (color, 1.0),
    };
    [color.x, color.y, color.z, alpha].map(|value| (255.0 * value + 0.5) as u8)
}

fn index(frame: &Frame, pixel: IVec2) -> usize {
    let pixel = pixel.max(IVec2::ZERO).min(frame.tile_size - 1);
    pixel.y as usize * frame.tile_size.x as usize + pixel.x as usize
}

fn data_color(frame: &Frame, pixel: UVec2, found: &GSample) -> Vec3A {
    match frame.view {
        VIEW_NORMALS => 0.5 + 0.5 * found.normal,
        VIEW_DEPTH => {
            let depth = found.t
                * Line::of_pixel(frame, pixel)
                    .direction
                    .dot(frame.forward.into());
            let behind = (depth - frame.near_depth) / (frame.far_depth - frame.near_depth);
            Vec3A::splat(1.0 - 0.9 * saturate(behind))
        }
        _ => Vec3A::ONE,
    }
}

fn shaded(frame: &Frame, traced: &[TracedPixel], pixel: UVec2, found: &GSample) -> (Vec3A, f32) {
    let line = Line::of_pixel(frame, pixel);
    let (visibility, reflection) = filter_rays(frame, traced, pixel, line, found);
    let light = Lighting::new(frame, line.at(found.t), line.direction, found, &visibility);
    let (is_ground, paint) = (found.object == Object::Ground, &found.paint);

    let beyond_start = found.t - frame.fog_start;
    let haze = match frame.fog_density > 0.0 {
        true => 1.0 - (-beyond_start.max(0.0) * frame.fog_density).exp2(),
        false => 0.0,
    };
    let travelled = beyond_start / (frame.far_distance - frame.fog_start);
    let mut alpha = 1.0 - smoothstep(frame.fade_start, 1.0, travelled);
    if frame.has_fog_color == 0 {
        alpha *= 1.0 - haze;
    }
    if is_ground {
        alpha *= smoothstep(
            0.05,
            0.9,
            (frame.far_depth - frame.fog_start) / beyond_start.max(1e-30),
        );
    }
    if is_ground && frame.has_ground_color == 0 {
        let lit = light.diffuse.element_sum() / light.unshadowed.element_sum().max(1e-6);
        return (Vec3A::ZERO, alpha * (1.0 - saturate(lit).sqrt()));
    }

    let mirrored = line.direction.reflect(found.normal);
    let blurred = studio(frame, mirrored, paint.roughness()) * visibility.sky;
    let surroundings = reflection.map_or(blurred, |it| blurred.lerp(it, paint.mirror_share()));
    let lit = match found.object {
        Object::Interior => {
            light.albedo * (0.08 - 0.35 * found.normal.dot(line.direction) + 0.06 * found.normal.z)
        }
        _ => light.radiance(line.direction, found, surroundings),
    };
    let color = tone_map(lit)
        .map(to_srgb)
        .lerp(paint.color(), paint.emission().min(1.0));
    let color = color.lerp(
        Vec3A::ONE,
        1.0 - 1.0 / (1.0 + 0.08 * (paint.emission() - 1.0).max(0.0)),
    );
    match frame.has_fog_color != 0 {
        true => (color.lerp(frame.fog_color.into(), haze), alpha),
        false => (color, alpha),
    }
}

/// Averages the rays of 4×4 pixels, leaving out those on other surfaces.
fn filter_rays(
    frame: &Frame,
    traced: &[TracedPixel],
    pixel: UVec2,
    line: Line,
    found: &GSample,
) -> (Visibility, Option<Vec3A>) {
    let width = pixel_width_at(frame, found.t);
    let facing = found.normal.dot(line.direction).min(-0.1);
    let [sideways, upwards] =
        [frame.right, frame.up].map(|it| found.normal.dot(it.normalize().into()));
    let tilt = Vec2::new(sideways, -upwards) * (-width / facing);
    let leeway = 2.0 * width + tilt.length() + 1e-5 * found.t;
    let blur = saturate(8.0 * found.paint.roughness() - 0.4);
    let (mut count, mut sky, mut lights) = (0.0f32, 0.0, [0u8; MAX_LIGHTS as usize]);
    let (mut reflection, mut weights) = (Vec3A::ZERO, 0.0);
    for offset in (0..16).map(|it| IVec2::new(it % 4 - 2, it / 4 - 2)) {
        let other = &traced[index(frame, pixel.as_ivec2() + offset)];
        let gap = (other.found.t - found.t - tilt.dot(offset.as_vec2())).abs();
        if gap < leeway && other.found.normal.dot(found.normal) > 0.8 {
            (count, sky) = (count + 1.0, sky + other.openness);
            for (light, rays) in lights[..frame.shadow_count as usize].iter_mut().enumerate() {
                *rays += (other.lights >> light) & 1;
            }
            if let Some(image) = other.reflection {
                let weight = if offset == IVec2::ZERO { 1.0 } else { blur };
                (reflection, weights) = (reflection + image * weight, weights + weight);
            }
        }
    }
    let per_ray = count.max(1.0).recip();
    let visibility = Visibility {
        sky: sky * per_ray,
        lights: lights.map(|rays| f32::from(rays) * per_ray),
    };
    (visibility, (weights > 0.0).then(|| reflection / weights))
}

fn tone_map(color: Vec3A) -> Vec3A {
    const KNEE: f32 = 0.62;
    let peak = color.max_element().max(KNEE);
    let eased = 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (peak + 1.0 - 2.0 * KNEE);
    Vec3A::splat(eased).lerp(color * (eased / peak), 1.0 / (1.0 + 0.22 * (peak - eased)))
}

fn to_srgb(light: f32) -> f32 {
    match light <= 0.003_130_8 {
        true => light * 12.92,
        false => 1.055 * light.powf(1.0 / 2.4) - 0.055,
    }
}

fn background(frame: &Frame, pixel: UVec2) -> Vec3A {
    let at = picture_point(frame, pixel);
    let vignette = 1.0 - frame.vignette * (1.0 - 1.0 / (1.0 + 0.25 * at.length_squared()));
    Vec3A::from(
        frame
            .sky_bottom
            .lerp(frame.sky_top, saturate(0.5 + 0.5 * at.y)),
    ) * vignette
}
