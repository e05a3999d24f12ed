//! Runs the script for each frame of an animation, places the camera, and draws.

use std::collections::btree_map::{BTreeMap, Entry};
use std::f64::consts::TAU;
use std::path::Path;
use std::sync::Arc;

use glam::{DQuat, DVec3};

use super::encoder::FrameEncoder;
use super::timeline::Timeline;
use crate::cli::Failure;
use crate::cli::options::{CellOptions, Evaluated, PictureOptions, ScriptOptions};
use crate::cli::terminal::{console, with_progress};
use crate::compile::{Program, Tier};
use crate::eval::{Inputs, Param, Script};
use crate::scene::{Bounds, Camera, CameraRequest, Scene, primitives};
use crate::still::{Effort, PictureRequest, PngMetadata, StillRenderer};

/// How many frames, evenly spread, are run to find the space that an animation needs. Running all
/// would make each part of a split job pay for the whole.
const FRAMES_SAMPLED_FOR_BOUNDS: u32 = 24;

/// What is left of one run of the script, once it is ready to draw.
struct PreparedFrame {
    program: Arc<Program>,
    camera: CameraRequest,
    params: Vec<Param>,
}

/// One job of drawing an animation.
pub struct Animation<'a> {
    pub options: &'a ScriptOptions,
    pub script: &'a Script,
    pub picture: &'a PictureOptions,
    pub cells: &'a CellOptions,
    pub timeline: Timeline,
}

impl Animation<'_> {
    /// Draws the frames, and writes them in the format that the extension of `output` names.
    pub fn run(&self, output: &Path) -> Result<(), Failure> {
        let request = self.picture.request()?;
        let encoder = FrameEncoder::check(output, self.script, &self.timeline, &request)?;
        // Only this run of the script prints and warns.
        let first = self.apply_cells(self.options.evaluate(self.script, false, false)?)?;
        let uses_time = first.uses_time;
        if !uses_time && !self.timeline.turntable {
            console::note("warning: the script does not use `time`, so all frames are alike");
        }
        let mut framed = self.framing_scene(&first)?;
        let gpu = console::open_gpu()?;
        let effort = Effort::for_picture(&gpu, request.size, request.samples);
        // Frames that have been prepared ahead of their turn.
        let mut ahead = BTreeMap::from([(0, Arc::new(self.prepare(first, effort)))]);
        let has_one_shader = !uses_time || self.timeline.count < 2;
        let is_tuned =
            has_one_shader || effort == Effort::Most || self.shares_tuned_shader(&mut ahead)?;
        let mut renderer = StillRenderer::new(gpu);
        renderer.tier = if is_tuned { Tier::Tuned } else { Tier::General };
        let (mut reporter, frames) = (self.options.reporter(false), &self.timeline.frames);
        ahead.retain(|frame, _| !uses_time || frames.contains(frame));
        let written = with_progress(|report| {
            encoder.write(|frame| {
                let ready = match uses_time {
                    true => ahead.remove(&frame),
                    false => ahead.get(&0).cloned(),
                };
                let prepared = match ready {
                    Some(prepared) => prepared,
                    None => Arc::new(self.prepare(self.evaluate_frame(frame)?, effort)),
                };
                framed.camera = prepared.camera;
                let shot = request.shot(self.camera(&request, &framed, frame), self.picture.view());
                let picture = renderer.draw(&prepared.program, &shot, &|part| {
                    report((f64::from(frame - frames.start) + part) / frames.len() as f64);
                })?;
                reporter.unfinished_rays(1, picture.unfinished);
                let metadata = PngMetadata::new(&shot.camera, self.time(frame), &prepared.params);
                Ok((picture, metadata))
            })
        })?;
        console::note(format_args!("Wrote {written}"));
        Ok(())
    }

    /// The tuned shader may hold the scene's numbers, and would then be compiled for each frame.
    /// Frames of the whole animation decide, so that every part of a split job chooses alike.
    /// `ahead` holds frame 0, and keeps those that are prepared here.
    fn shares_tuned_shader(
        &self,
        ahead: &mut BTreeMap<u32, Arc<PreparedFrame>>,
    ) -> Result<bool, Failure> {
        let (count, first) = (self.timeline.count, ahead[&0].clone());
        for frame in [1, count / 3, count / 2, count - 1] {
            if let Entry::Vacant(place) = ahead.entry(frame) {
                let prepared = self.prepare(self.evaluate_frame(frame)?, Effort::Least);
                let other = place.insert(Arc::new(prepared));
                if other.program.wgsl(Tier::Tuned) != first.program.wgsl(Tier::Tuned) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn prepare(&self, Evaluated { scene, params, .. }: Evaluated, effort: Effort) -> PreparedFrame {
        PreparedFrame {
            program: effort.prepare(&scene, self.picture.method()),
            camera: scene.camera,
            params,
        }
    }

    fn apply_cells(&self, evaluated: Evaluated) -> Result<Evaluated, Failure> {
        let scene = self.cells.apply(evaluated.scene)?;
        Ok(Evaluated { scene, ..evaluated })
    }

    fn evaluate_frame(&self, frame: u32) -> Result<Evaluated, Failure> {
        let time = self.time(frame);
        let outcome = self.script.run(&Inputs {
            time,
            ..self.options.inputs()
        });
        if outcome.scene.is_none() {
            console::diagnostics(self.script.sources(), &outcome.diagnostics);
        }
        let failed = || Failure::Job(format!("the script fails in frame {frame}, at time {time}"));
        self.apply_cells(Evaluated::of(outcome).ok_or_else(failed)?)
    }

    /// The script's `time` in a frame, in seconds.
    fn time(&self, frame: u32) -> f64 {
        self.options.inputs().time + f64::from(frame) / self.timeline.fps
    }

    /// The scene that the camera is fitted to: a box around the whole animation, or a cylinder for
    /// a turntable. So the camera holds still, and every part of a split job finds the same one.
    fn framing_scene(&self, first: &Evaluated) -> Result<Scene, Failure> {
        let Timeline {
            count, turntable, ..
        } = self.timeline;
        if !first.uses_time && !turntable {
            return Ok(first.scene.clone());
        }
        let bounds_of = |scene: &Scene| (!scene.is_empty()).then(|| scene.framed_bounds());
        let mut boxes = Vec::from_iter(bounds_of(&first.scene));
        let sampled = if first.uses_time {
            count.min(FRAMES_SAMPLED_FOR_BOUNDS)
        } else {
            0
        };
        for step in 1..sampled {
            boxes.extend(bounds_of(
                &self
                    .evaluate_frame(step * (count - 1) / (sampled - 1))?
                    .scene,
            ));
        }
        let hull = Bounds::hull_of(boxes.iter().copied());
        if !hull.is_finite() {
            return Ok(first.scene.clone());
        }
        let size = hull.size();
        let space = match turntable {
            true => primitives::cylinder(size.truncate().length() / 2.0, size.z),
            false => primitives::cuboid(size),
        };
        Ok(Scene::new(vec![space.translate(hull.centre())]))
    }

    /// A turntable turns the camera about the vertical through its target, or through the scene's
    /// centre if no target was set.
    fn camera(&self, request: &PictureRequest, framed: &Scene, frame: u32) -> Camera {
        let camera = request.camera_for(framed);
        if !self.timeline.turntable {
            return camera;
        }
        let scripted = framed
            .camera
            .target
            .filter(|_| request.camera.side.is_none());
        let pivot =
            (request.camera.target.or(scripted)).unwrap_or_else(|| framed.framed_bounds().centre());
        let turn = DQuat::from_rotation_z(TAU * f64::from(frame) / f64::from(self.timeline.count));
        let around = |point: DVec3| pivot + turn * (point - pivot);
        Camera {
            eye: around(camera.eye),
            target: around(camera.target),
            // Seen from straight above, the usual up would not turn.
            up: turn * camera.basis().1,
            ..camera
        }
    }
}
