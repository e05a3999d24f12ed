//! Runs the script for each frame of an animation, places the camera, and draws.

use std::f64::consts::TAU;
use std::path::Path;
use std::sync::Arc;

use glam::{DQuat, DVec3};

use super::encoder::FrameEncoder;
use super::timeline::Timeline;
use crate::cli::Failure;
use crate::cli::options::{CellOptions, Evaluated, PictureOptions, ScriptOptions};
use crate::cli::terminal::{console, with_progress};
use crate::compile::{self, Tier};
use crate::eval::{Inputs, Script};
use crate::scene::{Bounds, Camera, Scene, primitives};
use crate::still::{PictureRequest, PngMetadata, StillRenderer};

/// How many frames, evenly spread, are run to find the space that an animation needs. Running all
/// would make each part of a split job pay for the whole.
const FRAMES_SAMPLED_FOR_BOUNDS: u32 = 24;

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
        let mut evaluated =
            self.apply_cells(self.options.evaluate(self.script, false, false)?)?;
        if !evaluated.uses_time && !self.timeline.turntable {
            console::note("warning: the script does not use `time`, so all frames are alike");
        }
        let uses_time = evaluated.uses_time;
        let mut framed = self.framing_scene(&evaluated)?;
        let mut renderer = StillRenderer::new(console::open_gpu()?);
        renderer.tier = self.tier(&evaluated)?;
        let (mut reporter, mut cached_program) = (self.options.reporter(false), None);
        let frames = &self.timeline.frames;
        let written = with_progress(|report| {
            encoder.write(|frame| {
                if uses_time {
                    (evaluated, cached_program) = (self.evaluate_frame(frame)?, None);
                }
                let method = self.picture.method();
                let program = cached_program
                    .get_or_insert_with(|| Arc::new(compile::prepare(&evaluated.scene, method)));
                framed.camera = evaluated.scene.camera;
                let shot = request.shot(self.camera(&request, &framed, frame), self.picture.view());
                let picture = renderer.draw(program, &shot, &|part| {
                    report((f64::from(frame - frames.start) + part) / frames.len() as f64);
                })?;
                reporter.unfinished_rays(1, picture.unfinished);
                Ok((
                    picture,
                    PngMetadata::new(&shot.camera, self.time(frame), &evaluated.params),
                ))
            })
        })?;
        console::note(format_args!("Wrote {written}"));
        Ok(())
    }

    /// The tuned shader may hold the scene's numbers, and would then be compiled for each frame.
    /// Frames of the whole animation decide, so that every part of a split job chooses alike.
    fn tier(&self, first: &Evaluated) -> Result<Tier, Failure> {
        let (count, method) = (self.timeline.count, self.picture.method());
        if !first.uses_time || count < 2 {
            return Ok(Tier::Tuned);
        }
        let tuned = |scene: &Scene| compile::prepare(scene, method).wgsl(Tier::Tuned).clone();
        let at_first = tuned(&first.scene);
        for frame in [1, count / 3, count / 2, count - 1] {
            if tuned(&self.evaluate_frame(frame)?.scene) != at_first {
                return Ok(Tier::General);
            }
        }
        Ok(Tier::Tuned)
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
