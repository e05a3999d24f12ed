//! The options of an animation, and the frames that they come to.

use std::ops::Range;

use crate::cli::Failure;
use crate::cli::options::parse_positive;
use crate::diagnostic::limits::{self, count_in_words};

const DEFAULT_FPS: f64 = 30.0;
const DEFAULT_TURN_SECONDS: f64 = 4.0;

#[derive(clap::Args)]
#[command(next_help_heading = "Animation")]
#[command(group = clap::ArgGroup::new("animated")
    .multiple(true)
    .conflicts_with_all(["watch", "events"]))]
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
    /// The number of frames in the whole animation.
    pub count: u32,
    pub fps: f64,
    /// The frames to draw. It is never empty.
    pub frames: Range<u32>,
    /// Whether the camera goes once around the scene in `count` frames.
    pub turntable: bool,
}

impl AnimationOptions {
    /// `None` if the options ask for a still picture.
    pub fn timeline(&self) -> Result<Option<Timeline>, Failure> {
        let Some(duration) = (self.duration).or(self.turntable.then_some(DEFAULT_TURN_SECONDS))
        else {
            return Ok(None);
        };
        let fps = self.fps.unwrap_or(DEFAULT_FPS);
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

fn parse_fps(text: &str) -> Result<f64, String> {
    let fps = Some(parse_positive(text)?).filter(|fps| (0.01..=1000.0).contains(fps));
    fps.ok_or_else(|| "it must lie between 0.01 and 1000".into())
}

/// Reads `A..B`, where either end may be left out.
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
