//! The geodesic view: the script's first surface as a creature living in it would see it.
//!
//! Light follows the surface's geodesics, and the user walks the observer around. The picture is
//! drawn on the GPU, by a background job.

use std::f64::consts::FRAC_PI_2;
use std::sync::{Arc, Mutex, PoisonError};

use egui::{
    Color32, ColorImage, Key, PointerButton, Rect, Response, Sense, TextureHandle, Ui, Vec2, pos2,
    vec2,
};
use glam::{DVec2, DVec3};

use super::overlay::Overlay;
use crate::app::ui::background::{BackgroundResult, SharedKey};
use crate::app::ui::style::{ACCENT, FAINT};
use crate::compile::{self, Method, Tier};
use crate::gpu::{Gpu, GpuError, PipelineCache, Renderer, Shot, View};
use crate::scene::drawings::{DrawingMesh, ObservedSurface, Observer};
use crate::scene::{Camera, Projection, Scene};

/// The colours of the observer's two axes.
const AHEAD: Color32 = Color32::from_rgb(240, 76, 64);
const LEFT: Color32 = Color32::from_rgb(51, 191, 89);
/// In half-heights of the picture per second.
const WALK_SPEED: f64 = 0.5;
/// In radians per second.
const TURN_SPEED: f64 = 1.5;
/// The largest side of the picture in pixels, which limits the time that it takes.
const MAX_SIDE: f32 = 2000.0;
/// A slow frame counts as no more seconds than this, so that a held key makes no leap.
const MAX_FRAME_TIME: f32 = 0.1;
/// Scrolling by this many points zooms by a factor of e.
const POINTS_PER_ZOOM: f32 = 300.0;
/// A `Shot` must have a camera, but the geodesic view does not read it.
const UNUSED_CAMERA: Camera = Camera {
    eye: DVec3::Y,
    target: DVec3::ZERO,
    up: DVec3::Z,
    projection: Projection::Perspective { fov: 1.0 },
};

/// It is dropped when the pane closes, which frees its device.
#[derive(Default)]
pub struct GeodesicPane {
    /// Where the script put the observer, and where the user has taken it since.
    walked: Option<(Observer, Observer)>,
    device: PaneDevice,
    painting: BackgroundResult<PictureJob, Result<Arc<ColorImage>, GpuError>>,
    texture: Option<(Arc<ColorImage>, TextureHandle)>,
}

/// The pane's own GPU device, so that it never holds up the main picture. The first job opens it,
/// and so does the next job after a loss. Clones share it, and are equal.
#[derive(Clone, Default)]
struct PaneDevice(Arc<Mutex<Option<(PipelineCache, Renderer)>>>);

/// All that one picture depends on. It is the key of the background job.
#[derive(Clone, PartialEq)]
struct PictureJob {
    device: PaneDevice,
    scene: SharedKey<Scene>,
    observer: Observer,
    shot: Shot,
}

impl GeodesicPane {
    pub fn show(&mut self, ui: &mut Ui, scene: &Arc<Scene>) {
        let Some(world) = &scene.drawings.observed else {
            ui.label(format!("Nothing to see: {}.", GpuError::NoSurface));
            return;
        };
        let before = self.observer(world);
        let side = ui
            .available_width()
            .min(ui.available_height() - 70.0)
            .max(32.0)
            .floor();
        let (area, response) =
            ui.allocate_exact_size(Vec2::splat(side), Sense::CLICK | Sense::DRAG);
        let observer = steered(world, before, &response);
        self.walked =
            (!ui.button("Back to the start").clicked()).then(|| (world.observer(), observer));
        let DVec2 { x: u, y: v } = world.chart().domain.parameters(observer.at);
        let mirrored = if observer.mirrored { ", mirrored" } else { "" };
        ui.colored_label(
            FAINT,
            format!("u {u:.3}, v {v:.3}{mirrored}. Drag, or Up, Down, A and D."),
        );

        let moving = observer != before || response.dragged();
        if moving {
            ui.ctx().request_repaint();
        }
        let pixels = (side * ui.pixels_per_point()).min(MAX_SIDE) as u32;
        // While the observer moves, a picture of half the size and one sample keeps up better.
        let job = PictureJob {
            device: self.device.clone(),
            scene: SharedKey(scene.clone()),
            observer,
            shot: Shot {
                size: [if moving { (pixels / 2).max(1) } else { pixels }; 2],
                camera: UNUSED_CAMERA,
                view: View::Geodesic,
                samples: if moving { 1 } else { 4 },
                transparent: false,
            },
        };
        let painted = self.painting.latest(ui.ctx(), job, |job, cancel| {
            let mut device = job.device.0.lock().unwrap_or_else(PoisonError::into_inner);
            let painted = job.paint(&mut device, &|| !cancel.is_cancelled());
            device.take_if(|_| {
                painted
                    .as_ref()
                    .is_err_and(|error| *error == GpuError::Lost)
            });
            painted
        });
        match painted.cloned() {
            Some(Ok(image)) => self.paint(ui, area, image),
            Some(Err(error)) => _ = ui.label(format!("Nothing to see: {error}.")),
            None => {}
        }
    }

    /// Marks the observer over the main picture, also where the surface hides it.
    pub(super) fn mark(&self, overlay: &Overlay, scene: &Scene) {
        let Some(world) = &scene.drawings.observed else {
            return;
        };
        let [at, ahead, left] = world.pose(&self.observer(world));
        let length = 0.2 * scene.framed_bounds().radius();
        for (vector, color) in [(left * 0.65, LEFT), (ahead, AHEAD)] {
            for stroke in [(5.0, Color32::BLACK), (3.0, color)] {
                overlay.line([at, at + vector * length], stroke);
            }
        }
        overlay.dot(at, 5.0, ACCENT);
    }

    /// Call this when the egui context has been replaced. The picture is then uploaded again.
    pub fn forget_texture(&mut self) {
        self.texture = None;
    }

    /// The observer where the user has walked to. That outlasts saves and changes of params, until
    /// the script's own observer moves.
    fn observer(&self, world: &ObservedSurface) -> Observer {
        let scripted = world.observer();
        match self.walked {
            Some((start, now)) if (start.at, start.heading) == (scripted.at, scripted.heading) => {
                Observer {
                    reach: now.reach * (scripted.reach / start.reach),
                    ..now
                }
            }
            _ => scripted,
        }
    }

    fn paint(&mut self, ui: &Ui, area: Rect, image: Arc<ColorImage>) {
        self.texture
            .take_if(|(shown, _)| !Arc::ptr_eq(shown, &image));
        let (_, texture) = self.texture.get_or_insert_with(|| {
            let texture = ui
                .ctx()
                .load_texture("geodesics", image.clone(), Default::default());
            (image, texture)
        });
        let (painter, middle) = (ui.painter_at(area), area.center());
        let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        painter.image(texture.id(), area, whole, Color32::WHITE);
        for (vector, color) in [(vec2(-13.0, 0.0), LEFT), (vec2(0.0, -20.0), AHEAD)] {
            painter.line_segment([middle, middle + vector], (3.0, color));
        }
        painter.circle(middle, 4.0, ACCENT, (1.0, Color32::BLACK));
    }
}

/// The observer after this frame's mouse and keys.
fn steered(world: &ObservedSurface, mut observer: Observer, response: &Response) -> Observer {
    let (context, half) = (&response.ctx, f64::from(response.rect.height()) / 2.0);
    let in_half_heights = |offset: Vec2| DVec2::new(offset.x.into(), (-offset.y).into()) / half;
    let (mut step, mut turn) = (DVec2::ZERO, 0.0);
    if response.dragged_by(PointerButton::Primary) {
        step -= in_half_heights(response.drag_delta());
    } else if response.dragged() {
        turn += FRAC_PI_2 * in_half_heights(response.drag_delta()).x;
    } else if let Some(at) = response
        .interact_pointer_pos()
        .filter(|_| response.clicked())
    {
        step += in_half_heights(at - response.rect.center());
    }
    let (hovered, typing) = (response.hovered(), context.text_edit_focused());
    context.input(|input| {
        let held = |key| f64::from(u8::from(input.key_down(key) && !typing));
        let seconds = f64::from(input.stable_dt.min(MAX_FRAME_TIME));
        step.y += WALK_SPEED * seconds * (held(Key::ArrowUp) - held(Key::ArrowDown));
        turn += TURN_SPEED * seconds * (held(Key::A) - held(Key::D));
        if hovered {
            let zoom = f64::from(
                input.zoom_delta() * (input.smooth_scroll_delta.y / POINTS_PER_ZOOM).exp(),
            );
            let usual = world.observer().reach;
            observer.reach = (observer.reach / zoom).clamp(usual / 100.0, usual * 10.0);
        }
    });
    if step != DVec2::ZERO {
        observer = world.walk(
            &observer,
            step.to_angle() - FRAC_PI_2,
            step.length() * observer.reach,
        );
    }
    observer.turned(turn)
}

impl PictureJob {
    fn paint(
        &self,
        device: &mut Option<(PipelineCache, Renderer)>,
        proceed: &dyn Fn() -> bool,
    ) -> Result<Arc<ColorImage>, GpuError> {
        let (cache, renderer) = match device {
            Some(opened) => opened,
            None => device.insert((PipelineCache::new(Gpu::open()?), Renderer::default())),
        };
        // This view needs neither the solids nor the triangles.
        let mut scene = Scene::new(Vec::new());
        scene.drawings = Arc::new(DrawingMesh {
            observed: self.scene.0.drawings.observed.clone(),
            ..DrawingMesh::default()
        });
        let mut program = compile::prepare(&scene, Method::Plain);
        program.setting.observer = Some(self.observer);
        let pipelines = cache.compile(&program, Tier::Tuned, View::Geodesic)?;
        let picture = renderer.render(&pipelines, &Arc::new(program), &self.shot, &mut |_| {
            proceed()
        })?;
        let size = picture.size.map(|side| side as usize);
        Ok(Arc::new(ColorImage::from_rgba_unmultiplied(
            size,
            &picture.rgba,
        )))
    }
}

impl PartialEq for PaneDevice {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
