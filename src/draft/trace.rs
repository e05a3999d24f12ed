//! Sends the rays of a run of pixels, as the passes of `trace.wesl` and `mirror.wesl` do.

use glam::{UVec2, Vec3A};

use super::camera::{Line, mirror_direction, pixel_width_at, sphere_point};
use super::gbuffer::{GSample, Object, PaintSample, TracedPixel, saturate, smoothstep};
use super::lanes::HUGE;
use super::lighting::{LightPath, Lighting, Visibility, roughly_linear, studio};
use super::march::{Marcher, Ray};
use super::raster::Rasterised;
use super::walk::box_span;
use crate::compile::Program;
use crate::compile::boundary::frame::{
    Frame, MAX_LIGHTS, MIRROR_RAY_GROWTH, OCCLUSION_RANGE, SHADOW_RAY_GROWTH, VIEW_SHADED,
};

/// It holds scratch space, so each thread needs its own.
pub struct PixelTracer<'a> {
    frame: &'a Frame,
    drawings: Option<&'a Rasterised>,
    has_mirrors: bool,
    marcher: Marcher<'a>,
}

/// A ray whose surface is wanted.
struct Sightline {
    line: Line,
    /// A pixel's width at its origin, and that width's growth.
    pixel: [f32; 2],
    /// 1 if it starts outside the shapes, and 0 if that is not known.
    side: f32,
    /// The curve or surface that it ends at.
    drawn: Option<GSample>,
}

impl<'a> PixelTracer<'a> {
    pub fn new(program: &'a Program, frame: &'a Frame, drawings: Option<&'a Rasterised>) -> Self {
        Self {
            frame,
            drawings,
            has_mirrors: program.setting.has_mirrors,
            marcher: Marcher::new(program, frame),
        }
    }

    pub fn trace(&mut self, pixels: &[UVec2]) -> Vec<TracedPixel> {
        let frame = self.frame;
        let sightlines = Vec::from_iter(pixels.iter().map(|&pixel| Sightline {
            line: Line::of_pixel(frame, pixel),
            pixel: [frame.pixel_width, frame.pixel_growth],
            side: 0.0,
            drawn: self.drawings.and_then(|drawings| drawings.at(pixel)),
        }));
        let traced = |found| TracedPixel {
            found,
            ..TracedPixel::default()
        };
        let mut traced = Vec::from_iter(self.surfaces(&sightlines).into_iter().map(traced));
        if frame.view == VIEW_SHADED {
            self.test_lights(pixels, &sightlines, &mut traced);
            if self.has_mirrors {
                self.follow_mirrors(pixels, &sightlines, &mut traced);
            }
        }
        traced
    }

    fn surfaces(&mut self, sightlines: &[Sightline]) -> Vec<GSample> {
        let frame = self.frame;
        let to_ground = |line: Line| {
            let t = (frame.ground_height - line.origin.z) / line.direction.z.min(-1e-20);
            let shows = frame.has_ground != 0 && frame.view == VIEW_SHADED;
            (shows && t > 0.0 && t < frame.far_distance).then_some(t)
        };
        let (rays, starts): (Vec<_>, Vec<_>) = (sightlines.iter())
            .map(|it| {
                let ends = [to_ground(it.line), it.drawn.map(|drawn| drawn.t)];
                let end = ends
                    .into_iter()
                    .flatten()
                    .fold(frame.far_distance, f32::min);
                clip(frame, it.line, end, it.pixel, it.side)
            })
            .unzip();
        let mut hits = self.marcher.march(&rays);
        let surfaces = self.marcher.resolve(&rays, &mut hits);
        let found = |(index, Sightline { line, drawn, .. }): (usize, &Sightline)| {
            let (hit, surface, ground) = (hits[index], surfaces[index], to_ground(*line));
            if hit.is_hit || hit.is_inside {
                return GSample {
                    t: starts[index]
                        + if hit.is_hit {
                            hit.t
                        } else {
                            rays[index].length
                        },
                    normal: if hit.is_hit {
                        surface.normal
                    } else {
                        -line.direction
                    },
                    paint: surface.paint,
                    object: if hit.is_inside {
                        Object::Interior
                    } else {
                        Object::Solid
                    },
                };
            }
            let on_ground = |t| GSample {
                t,
                normal: Vec3A::Z,
                paint: PaintSample::ground(frame.ground_color.into()),
                object: Object::Ground,
            };
            (drawn.filter(|drawn| ground.is_none_or(|t| t >= 0.9999 * drawn.t)))
                .or(ground.map(on_ground))
                .unwrap_or_default()
        };
        sightlines.iter().enumerate().map(found).collect()
    }

    /// Sends one ray to the sky and one to each light that casts shadows.
    fn test_lights(
        &mut self,
        pixels: &[UVec2],
        sightlines: &[Sightline],
        traced: &mut [TracedPixel],
    ) {
        let frame = self.frame;
        let sky_range = OCCLUSION_RANGE as f32 * frame.scene_radius;
        let is_lit =
            |index: &usize| matches!(traced[*index].found.object, Object::Solid | Object::Ground);
        let (mut rays, mut tests) = (Vec::new(), Vec::new());
        for index in (0..pixels.len()).filter(is_lit) {
            let (found, scatter) = (&traced[index].found, sphere_point(pixels[index]));
            let origin = offset_from_surface(frame, sightlines[index].line, found);
            let to_sky = (
                None,
                (found.normal + 0.999 * scatter).normalize(),
                sky_range,
            );
            let beyond_shapes = 6.0 * frame.scene_radius + origin.distance(frame.cube_min.into());
            let to_lights = (0..frame.shadow_count as usize).map(|light| {
                let path = LightPath::new(&frame.lights[light], origin);
                let direction = (path.direction + scatter * path.size).normalize();
                (Some(light), direction, path.distance.min(beyond_shapes))
            });
            for (light, direction, far) in [to_sky].into_iter().chain(to_lights) {
                let end = if direction.dot(found.normal) > 0.0 {
                    far
                } else {
                    0.0
                };
                let pixel = [pixel_width_at(frame, found.t), SHADOW_RAY_GROWTH as f32];
                let (ray, start) = clip(frame, Line { origin, direction }, end, pixel, 1.0);
                let is_above = origin.z.min(frame.eye.z) > frame.ground_height;
                let to_ground = match frame.has_ground != 0 && direction.z < 0.0 && is_above {
                    true => (frame.ground_height - origin.z) / direction.z,
                    false => HUGE,
                };
                rays.push(ray);
                tests.push((index, light, start, far, to_ground));
            }
        }
        for (hit, (index, light, start, far, to_ground)) in
            self.marcher.march(&rays).iter().zip(tests)
        {
            let blocked = to_ground.min(if hit.is_hit { start + hit.t } else { HUGE });
            let pixel = &mut traced[index];
            let is_shaded_by_drawing = |light| {
                let point = sightlines[index].line.at(pixel.found.t);
                let shades =
                    |it: &Rasterised| it.shades(frame, point, pixel.found.normal, pixels[index]);
                light == 0 && self.drawings.is_some_and(shades)
            };
            match light {
                None => pixel.openness = smoothstep(0.25 * sky_range, sky_range, blocked),
                Some(light) if blocked >= far && !is_shaded_by_drawing(light) => {
                    pixel.lights |= 1 << light
                }
                Some(_) => {}
            }
        }
    }

    fn follow_mirrors(
        &mut self,
        pixels: &[UVec2],
        sightlines: &[Sightline],
        traced: &mut [TracedPixel],
    ) {
        let frame = self.frame;
        let is_mirror = |index: &usize| {
            let found = &traced[*index].found;
            found.object == Object::Solid && found.paint.mirror_share() > 0.0
        };
        let mirrors = Vec::from_iter((0..pixels.len()).filter(is_mirror));
        let mirrored = Vec::from_iter(mirrors.iter().map(|&index| {
            let (line, mirror) = (sightlines[index].line, &traced[index].found);
            Sightline {
                line: Line {
                    origin: offset_from_surface(frame, line, mirror),
                    direction: mirror_direction(pixels[index], line.direction, mirror),
                },
                pixel: [
                    pixel_width_at(frame, mirror.t),
                    frame.pixel_growth.max(MIRROR_RAY_GROWTH as f32),
                ],
                side: 1.0,
                drawn: None,
            }
        }));
        for ((&index, sightline), found) in
            mirrors.iter().zip(&mirrored).zip(self.surfaces(&mirrored))
        {
            let roughness = traced[index].found.paint.roughness();
            traced[index].reflection = Some(mirror_image(frame, sightline.line, &found, roughness));
        }
    }
}

/// Cuts a line to the scene's box and to `end`. It gives the ray, and where on the line that
/// starts.
fn clip(frame: &Frame, line: Line, end: f32, [width, growth]: [f32; 2], side: f32) -> (Ray, f32) {
    let (low, high) = (frame.scene_min.into(), frame.scene_max.into());
    let [enters, leaves] = box_span(line.origin, line.direction, low, high);
    let start = enters.max(0.0).min(end);
    let origin = line.at(start);
    let epsilon = frame.epsilon + 4e-7 * origin.abs().max_element();
    let ray = Ray {
        origin,
        direction: line.direction,
        length: (leaves.min(end) - start).max(0.0),
        pixel_width: (width + growth * start).max(4.0 * epsilon),
        pixel_growth: growth,
        epsilon,
        side: if start > 0.0 { 1.0 } else { side },
    };
    (ray, start)
}

fn offset_from_surface(frame: &Frame, line: Line, found: &GSample) -> Vec3A {
    let height = 0.3 * pixel_width_at(frame, found.t) + 8.0 * frame.epsilon + 1e-6 * found.t;
    line.at(found.t) + found.normal * height
}

/// Lights what a mirrored ray found, with no shadow rays. `roughness` is the mirror's.
fn mirror_image(frame: &Frame, line: Line, found: &GSample, roughness: f32) -> Vec3A {
    // The shaders store no brighter reflection.
    const BRIGHTEST: Vec3A = Vec3A::splat(4.0);
    let (incoming, beyond) = (line.direction, studio(frame, line.direction, roughness));
    if found.object == Object::Sky {
        return beyond.min(BRIGHTEST);
    }
    let open = 0.3 + 0.55 * smoothstep(0.0, 0.3 * frame.scene_radius, found.t);
    let visibility = Visibility {
        sky: open,
        lights: [open; MAX_LIGHTS as usize],
    };
    let light = Lighting::new(frame, line.at(found.t), incoming, found, &visibility);
    let surroundings = studio(
        frame,
        incoming.reflect(found.normal),
        found.paint.roughness(),
    );
    let (lit, emission) = (
        light.radiance(incoming, found, open * surroundings),
        found.paint.emission(),
    );
    let mut color = lit * saturate(1.0 - emission) + light.albedo * emission;
    if found.object == Object::Ground {
        if frame.has_ground_color == 0 {
            color = roughly_linear(frame.sky_bottom.into()) * open;
        }
        color = color.lerp(beyond, smoothstep(0.0, 8.0 * frame.scene_radius, found.t));
    }
    color.min(BRIGHTEST)
}
