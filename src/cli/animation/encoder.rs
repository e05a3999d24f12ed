//! Encodes an animation's frames, as numbered PNGs or as one APNG, GIF or MP4.
//!
//! A new format needs a variant of `AnimationFormat`, a row in `FORMATS`, and a method that
//! `write` picks. Any limits of its own go in `check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::ffmpeg;
use super::timeline::Timeline;
use crate::cli::Failure;
use crate::cli::options::{destination, format_of};
use crate::eval::Script;
use crate::gpu::Picture;
use crate::still::{PictureRequest, PngMetadata, png_encoder};

#[derive(Clone, Copy, PartialEq)]
enum AnimationFormat {
    NumberedPngs,
    Apng,
    Gif,
    Mp4,
}

const FORMATS: [(&str, AnimationFormat); 4] = [
    ("png", AnimationFormat::NumberedPngs),
    ("apng", AnimationFormat::Apng),
    ("gif", AnimationFormat::Gif),
    ("mp4", AnimationFormat::Mp4),
];
/// Browsers play a GIF whose frames last less than two hundredths of a second much slower.
const MAX_GIF_FPS: f64 = 50.0;

/// Writes the frames of a timeline to an output that has been checked.
pub struct FrameEncoder<'a> {
    format: AnimationFormat,
    output: &'a Path,
    script: &'a Script,
    timeline: &'a Timeline,
    size: [u32; 2],
}

/// Draws the frame with a given number.
type DrawFrame<'a> = &'a mut dyn FnMut(u32) -> io::Result<(Picture, PngMetadata)>;

impl<'a> FrameEncoder<'a> {
    /// Finds all that could stop the files being written, before any frame is drawn.
    pub fn check(
        output: &'a Path,
        script: &'a Script,
        timeline: &'a Timeline,
        request: &PictureRequest,
    ) -> Result<Self, Failure> {
        let format = format_of(output, &FORMATS)?;
        let refuse = |message: &str| Err(Failure::Usage(message.into()));
        match format {
            AnimationFormat::Gif if timeline.fps > MAX_GIF_FPS => {
                return refuse("a GIF plays 50 frames a second at most; use .apng or .mp4");
            }
            AnimationFormat::Gif if request.size.iter().any(|&side| side > u16::MAX.into()) => {
                return refuse("a GIF has 65535 pixels a side at most");
            }
            AnimationFormat::Mp4 if request.transparent => {
                return refuse("an MP4 cannot be transparent; use .apng or numbered PNGs");
            }
            AnimationFormat::Mp4 => ffmpeg::check_installed()?,
            _ => {}
        }
        let encoder = Self {
            format,
            output,
            script,
            timeline,
            size: request.size,
        };
        destination(&encoder.path(timeline.frames.start), script)?;
        if format == AnimationFormat::NumberedPngs {
            // The folder has proved fit, so only a file that is there can stand in the way.
            let paths = timeline.frames.clone().map(|frame| encoder.path(frame));
            for taken in paths.filter(|path| path.symlink_metadata().is_ok()) {
                destination(&taken, script)?;
            }
        }
        Ok(encoder)
    }

    /// Writes what `draw` gives for each frame, and gives the words that name what was written.
    pub fn write(
        &self,
        mut draw: impl FnMut(u32) -> Result<(Picture, PngMetadata), Failure>,
    ) -> Result<String, Failure> {
        let encode = match self.format {
            AnimationFormat::Apng => Self::apng,
            AnimationFormat::Gif => Self::gif,
            AnimationFormat::Mp4 => Self::mp4,
            AnimationFormat::NumberedPngs => {
                for frame in self.timeline.frames.clone() {
                    let (picture, metadata) = draw(frame)?;
                    destination(&self.path(frame), self.script)?.write_png(&picture, &metadata)?;
                }
                return Ok(self.summary());
            }
        };
        // A frame's own failure says more than the write error that it causes.
        let mut failure = None;
        let written = destination(self.output, self.script)?.write(|file| {
            encode(self, file, &mut |frame| {
                draw(frame).map_err(|why| {
                    failure = Some(why);
                    io::Error::other("a frame failed")
                })
            })
        });
        failure.map_or(written.map_err(Failure::from), Err)?;
        Ok(self.summary())
    }

    /// The file that a frame goes to.
    fn path(&self, frame: u32) -> PathBuf {
        if self.format != AnimationFormat::NumberedPngs {
            return self.output.to_owned();
        }
        let digits = (self.timeline.count - 1).to_string().len().max(4);
        let mut name = self.output.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{frame:0digits$}.png"));
        self.output.with_file_name(name)
    }

    fn summary(&self) -> String {
        let frames = &self.timeline.frames;
        let [first, last] = [frames.start, frames.end - 1].map(|frame| self.path(frame));
        match frames.len() {
            1 => first.display().to_string(),
            _ if first != last => format!("{} to {}", first.display(), last.display()),
            count => format!("{}: {count} frames", first.display()),
        }
    }

    fn apng(&self, file: &mut dyn Write, draw: DrawFrame) -> io::Result<()> {
        let Timeline { fps, frames, .. } = self.timeline;
        let (first, metadata) = draw(frames.start)?;
        let mut encoder = png_encoder(file, self.size, &metadata)?;
        encoder.set_animated(frames.len() as u32, 0)?;
        // APNG gives a frame's seconds as a ratio of two 16-bit numbers. The largest that fit are
        // the most exact.
        let ticks = (f64::from(u16::MAX) / fps.max(1.0)).floor();
        encoder.set_frame_delay(ticks as u16, (ticks * fps).round() as u16)?;
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&first.rgba)?;
        for frame in frames.clone().skip(1) {
            writer.write_image_data(&draw(frame)?.0.rgba)?;
        }
        Ok(writer.finish()?)
    }

    fn gif(&self, file: &mut dyn Write, draw: DrawFrame) -> io::Result<()> {
        // From 1 (best colours) to 30 (fastest). The `gif` crate advises 10 as a compromise.
        const PALETTE_SPEED: i32 = 10;
        let [width, height] = self.size.map(|side| side as u16);
        let mut encoder = gif::Encoder::new(file, width, height, &[]).map_err(io::Error::other)?;
        (encoder.set_repeat(gif::Repeat::Infinite)).map_err(io::Error::other)?;
        // GIF counts hundredths of a second. Rounding each frame's start, and not its length, keeps
        // the errors from adding up.
        let start = |frame: u32| (100.0 * f64::from(frame) / self.timeline.fps).round();
        for number in self.timeline.frames.clone() {
            let mut rgba = draw(number)?.0.rgba;
            // A pixel of a GIF is either opaque or clear, and all clear ones share one colour.
            for pixel in rgba.chunks_mut(4).filter(|pixel| pixel[3] < 128) {
                pixel.fill(0);
            }
            let mut frame = gif::Frame::from_rgba_speed(width, height, &mut rgba, PALETTE_SPEED);
            frame.delay = (start(number + 1) - start(number)) as u16;
            frame.dispose = gif::DisposalMethod::Background;
            encoder.write_frame(&frame).map_err(io::Error::other)?;
        }
        encoder.into_inner().map(drop).map_err(io::Error::other)
    }

    fn mp4(&self, file: &mut dyn Write, draw: DrawFrame) -> io::Result<()> {
        ffmpeg::encode(file, self.size, self.timeline.fps, |input| {
            let mut frames = self.timeline.frames.clone();
            frames.try_for_each(|frame| input.write_all(&draw(frame)?.0.rgba))
        })
    }
}
