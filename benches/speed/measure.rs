//! Times one script with one renderer.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DVec3;
use marcha::compile::{self, Method, Program, Tier};
use marcha::diagnostic::Cancel;
use marcha::eval::{Inputs, Script};
use marcha::gpu::{Gpu, Picture, PipelineCache, Pipelines, Renderer, Shot, View};
use marcha::scene::{CameraRequest, Scene, Side};

use crate::Outcome;

pub const SIDE: u32 = 512;

#[derive(Clone, Copy)]
pub enum Framing {
    /// The default camera and look.
    Shaded,
    /// Normals, looking down at the origin with parallel rays over a square of this side.
    Normals(f64),
}

pub struct Subject {
    text: String,
    method: Method,
    shot: Shot,
    program: Arc<Program>,
    /// With fine cells, if it gains from them.
    still: Arc<Program>,
    cache: PipelineCache,
    pipelines: Arc<Pipelines>,
    pub compile_ms: f64,
    pub refine_ms: f64,
}

impl Subject {
    pub fn new(gpu: &Gpu, text: &str, method: Method, framing: Framing) -> Outcome<Self> {
        let scene = scene(text)?;
        let (request, view) = match framing {
            Framing::Shaded => (CameraRequest::default(), View::Shaded),
            Framing::Normals(side) => (
                CameraRequest {
                    side: Some(Side::Top),
                    target: Some(DVec3::ZERO),
                    ortho: Some(side),
                    ..Default::default()
                },
                View::Normals,
            ),
        };
        let shot = Shot {
            size: [SIDE; 2],
            camera: scene.frame(&request, 1.0),
            view,
            samples: 1,
            transparent: false,
        };
        let (program, cache) = (
            Arc::new(compile::prepare(&scene, method)),
            PipelineCache::new(gpu.clone()),
        );
        let started = Instant::now();
        let refined = program.refined(&scene, &Cancel::default());
        let (still, refine_ms) = (
            refined.map_or(program.clone(), Arc::new),
            milliseconds(started),
        );
        let started = Instant::now();
        let pipelines = cache.compile(&program, Tier::Tuned, view)?;
        Ok(Self {
            text: text.into(),
            method,
            shot,
            program,
            still,
            refine_ms,
            cache,
            pipelines,
            compile_ms: milliseconds(started),
        })
    }

    pub fn shaders(&self) -> [Arc<str>; 2] {
        [Tier::General, Tier::Tuned].map(|tier| self.program.wgsl(tier).clone())
    }

    /// Parsing, evaluation and preparation.
    pub fn rebuild_ms(&self) -> f64 {
        let rebuild = || scene(&self.text).map(|scene| compile::prepare(&scene, self.method));
        median_ms(rebuild).unwrap_or(f64::NAN)
    }

    pub fn frame_ms(&self) -> Outcome<f64> {
        Ok(in_turns([&mut self.frames()])?[0])
    }

    /// Draws a frame at each call.
    pub fn frames(&self) -> impl FnMut() -> Outcome {
        let mut renderer = Renderer::default();
        move || self.draw(&mut renderer).map(drop)
    }

    pub fn general_frame_ms(&self) -> Outcome<f64> {
        let (general, mut renderer) = (
            self.cache
                .compile(&self.program, Tier::General, self.shot.view)?,
            Renderer::default(),
        );
        median_ms(|| Ok(renderer.render(&general, &self.program, &self.shot, &mut |_| true)?))
    }

    /// From an edited text to its picture, with the shaders that a live window would hold.
    pub fn edit_ms(&self) -> Outcome<f64> {
        self.cache
            .compile(&self.program, Tier::General, self.shot.view)?;
        let (edited, mut renderer) = (
            with_a_number_changed(&self.text).ok_or("the script has no number")?,
            Renderer::default(),
        );
        median_ms(|| {
            let program = Arc::new(compile::prepare(&scene(&edited)?, self.method));
            let (pipelines, _) = self
                .cache
                .ready(&program, self.shot.view)
                .ok_or("the edit needs a compile")?;
            Ok(renderer.render(&pipelines, &program, &self.shot, &mut |_| true)?)
        })
    }

    /// The percentage of pixels that are not black.
    pub fn coverage(&self) -> Outcome<f64> {
        let covered = self
            .draw(&mut Renderer::default())?
            .rgba
            .chunks(4)
            .filter(|pixel| pixel[..3] != [0; 3])
            .count();
        Ok(100.0 * covered as f64 / f64::from(SIDE * SIDE))
    }

    fn draw(&self, renderer: &mut Renderer) -> Outcome<Picture> {
        let picture = renderer.render(&self.pipelines, &self.still, &self.shot, &mut |_| true)?;
        if picture.unfinished > 0 {
            Err("rays ran out of steps".into())
        } else {
            Ok(picture)
        }
    }
}

/// The median time of each piece of work. They take turns, so that a busy spell slows them alike.
pub fn in_turns<const N: usize>(mut all: [&mut dyn FnMut() -> Outcome; N]) -> Outcome<[f64; N]> {
    let (began, mut times) = (Instant::now(), [const { Vec::new() }; N]);
    // The first run of each sets up buffers, and does not count.
    while times[0].len() < 4 || began.elapsed() < Duration::from_secs(2) {
        for (work, times) in all.iter_mut().zip(&mut times) {
            let started = Instant::now();
            work()?;
            times.push(milliseconds(started));
        }
    }
    Ok(times.map(|times| median(times[1..].to_vec())))
}

/// Runs `work` for a second, and at least three times unless that takes more than five.
pub fn median_ms<T>(mut work: impl FnMut() -> Outcome<T>) -> Outcome<f64> {
    let (began, mut times) = (Instant::now(), Vec::new());
    while began.elapsed() < Duration::from_secs(if times.len() < 3 { 5 } else { 1 }) {
        let started = Instant::now();
        std::hint::black_box(work()?);
        times.push(milliseconds(started));
    }
    Ok(median(times))
}

pub fn scene(text: &str) -> Outcome<Scene> {
    let outcome = Script::from_text(Path::new("model.sdf"), text).run(&Inputs::default());
    outcome
        .scene
        .ok_or_else(|| format!("{:?}", outcome.diagnostics).into())
}

/// Adds a ten-thousandth or less to the last number.
fn with_a_number_changed(text: &str) -> Option<String> {
    let end = text.rfind(|letter: char| letter.is_ascii_digit())? + 1;
    let has_point = text[..end]
        .trim_end_matches(|letter: char| letter.is_ascii_digit())
        .ends_with('.');
    Some(
        [
            &text[..end],
            if has_point { "001" } else { ".0001" },
            &text[end..],
        ]
        .concat(),
    )
}

pub fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn milliseconds(since: Instant) -> f64 {
    1e3 * since.elapsed().as_secs_f64()
}
