//! `marcha render --duration`: the frames of an animation.

use std::f64::consts::TAU;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use glam::{DQuat, DVec3};

use super::options::{PictureOptions, parse_positive};
use super::reel::Reel;
use super::script::{Moment, ScriptOptions};
use super::voxels::CellOptions;
use super::{Failure, console, meter};
use crate::compile;
use crate::diagnostic::limits::{self, count_in_words};
use crate::eval::{Inputs, Script};
use crate::scene::{Bounds, Camera, Scene, primitives};
use crate::still::{PictureRequest, PngMetadata, StillRenderer};

const USUAL_FPS: f64 = 30.0;
const USUAL_TURN_SECONDS: f64 = 4.0;
/// How many moments are looked at to find the space that an animation needs.
const SCOUTED_FRAMES: u32 = 24;

#[derive(clap::Args)]
#[command(next_help_heading = "Animation")]
#[command(group = clap::ArgGroup::new("animated").multiple(true).conflicts_with_all(["watch", "events"]))]
pub struct AnimationOptions {
    /// Draw so many seconds from --time on, to numbered PNGs, or to one .apng, .gif or .mp4
    #[arg(long, value_name = "SECONDS", group = "animated")]
    #[arg(value_parser = parse_positive, allow_hyphen_values = true)]
    duration: Option<f64>,
    /// Take the camera once around the scene [default duration: 4]
    #[arg(long, group = "animated")]
    turntable: bool,
    /// Frames for each second [default: 30]
    #[arg(long, value_name = "N", requires = "animated")]
    #[arg(value_parser = parse_fps, allow_hyphen_values = true)]
    fps: Option<f64>,
    /// Draw only the frames from A up to but not including B, counting from 0
    #[arg(long, value_name = "A..B", requires = "animated", value_parser = parse_frames)]
    frames: Option<(u32, Option<u32>)>,
}

/// The frames of a whole animation, and those that this job draws.
#[derive(Clone)]
pub struct Timeline {
    pub count: u32,
    pub fps: f64,
    pub frames: Range<u32>,
    turntable: bool,
}

pub struct Animation<'a> {
    pub options: &'a ScriptOptions,
    pub script: &'a Script,
    pub picture: &'a PictureOptions,
    pub cells: &'a CellOptions,
    pub timeline: Timeline,
}

impl AnimationOptions {
    /// Nothing for a still picture.
    pub fn timeline(&self) -> Result<Option<Timeline>, Failure> {
        let Some(duration) = (self.duration).or(self.turntable.then_some(USUAL_TURN_SECONDS))
        else {
            return Ok(None);
        };
        let fps = self.fps.unwrap_or(USUAL_FPS);
        let count = (duration * fps).round().max(1.0);
        let estimate = || format!("the animation would have {} frames", count_in_words(count));
        (limits::FRAMES.check_job(count, estimate)).map_err(Failure::Job)?;
        let (count, (first, end)) = (count as u32, self.frames.unwrap_or_default());
        if first >= count {
            let message = format!("--frames: the animation has only the frames 0..{count}");
            return Err(Failure::Usage(message));
        }
        Ok(Some(Timeline {
            count,
            fps,
            frames: first..end.unwrap_or(count).min(count),
            turntable: self.turntable,
        }))
    }
}

impl Animation<'_> {
    pub fn run(&self, output: &Path) -> Result<(), Failure> {
        let request = self.picture.request()?;
        let reel = Reel::check(output, self.script, &self.timeline, &request)?;
        // Only this run of the script prints and warns.
        let mut moment = self.in_cells(self.options.perform(self.script, false, false)?)?;
        if !moment.uses_time && !self.timeline.turntable {
            console::note("warning: the script does not use `time`, so all frames are alike");
        }
        let uses_time = moment.uses_time;
        let mut stage = self.stage(&moment)?;
        let mut renderer = StillRenderer::new(console::open_gpu()?);
        let (mut narrator, mut kept) = (self.options.narrator(false), None);
        let frames = &self.timeline.frames;
        let written = meter::during(|show| {
            reel.write(|frame| {
                if uses_time {
                    (moment, kept) = (self.moment(frame)?, None);
                }
                let method = self.picture.method();
                let program =
                    kept.get_or_insert_with(|| Arc::new(compile::prepare(&moment.scene, method)));
                stage.camera = moment.scene.camera;
                let shot = request.shot(self.camera(&request, &stage, frame), self.picture.view());
                let picture = renderer.draw(program, &shot, &|part| {
                    show((f64::from(frame - frames.start) + part) / frames.len() as f64);
                })?;
                narrator.unfinished_rays(1, &picture);
                Ok((
                    picture,
                    PngMetadata::new(&shot.camera, self.time(frame), &moment.params),
                ))
            })
        })?;
        console::note(format_args!("Wrote {written}"));
        Ok(())
    }

    fn in_cells(&self, moment: Moment) -> Result<Moment, Failure> {
        let scene = self.cells.apply(moment.scene)?;
        Ok(Moment { scene, ..moment })
    }

    fn moment(&self, frame: u32) -> Result<Moment, Failure> {
        let time = self.time(frame);
        let outcome = self.script.run(&Inputs {
            time,
            ..self.options.inputs()
        });
        if outcome.scene.is_none() {
            console::diagnostics(self.script.sources(), &outcome.diagnostics);
        }
        let failed = || Failure::Job(format!("the script fails in frame {frame}, at time {time}"));
        self.in_cells(Moment::of(outcome).ok_or_else(failed)?)
    }

    fn time(&self, frame: u32) -> f64 {
        self.options.inputs().time + f64::from(frame) / self.timeline.fps
    }

    /// What the camera frames. It stands for the whole animation, so that the camera holds still,
    /// and every part of a split job finds the same one.
    fn stage(&self, first: &Moment) -> Result<Scene, Failure> {
        let Timeline {
            count, turntable, ..
        } = self.timeline;
        if !first.uses_time && !turntable {
            return Ok(first.scene.clone());
        }
        let needs = |scene: &Scene| (!scene.is_empty()).then(|| scene.framed_bounds());
        let mut boxes = Vec::from_iter(needs(&first.scene));
        let scouted = if first.uses_time {
            count.min(SCOUTED_FRAMES)
        } else {
            0
        };
        for step in 1..scouted {
            boxes.extend(needs(
                &self.moment(step * (count - 1) / (scouted - 1))?.scene,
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

    fn camera(&self, request: &PictureRequest, stage: &Scene, frame: u32) -> Camera {
        let camera = request.camera_for(stage);
        if !self.timeline.turntable {
            return camera;
        }
        let scripted = stage
            .camera
            .target
            .filter(|_| request.camera.side.is_none());
        let pivot =
            (request.camera.target.or(scripted)).unwrap_or_else(|| stage.framed_bounds().centre());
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

fn parse_fps(text: &str) -> Result<f64, String> {
    let fps = Some(parse_positive(text)?).filter(|fps| (0.01..=1000.0).contains(fps));
    fps.ok_or_else(|| "it must lie between 0.01 and 1000".into())
}

fn parse_frames(text: &str) -> Result<(u32, Option<u32>), String> {
    let end = |text: &str| match text.trim() {
        "" => Some(None),
        number => number.parse().ok().map(Some),
    };
    let ends = text.split_once("..");
    let (first, last) = (ends
        .and_then(|(first, last)| Some((end(first)?.unwrap_or(0), end(last)?))))
    .ok_or("give two frame numbers, such as 0..100")?;
    match last.is_none_or(|last| first < last) {
        true => Ok((first, last)),
        false => Err("it holds no frame: A..B stops before B".into()),
    }
}
