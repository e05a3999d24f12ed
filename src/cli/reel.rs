//! The files that an animation is written to.

use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use super::animation::Timeline;
use super::region::format_of;
use super::script::destination;
use super::{Failure, console};
use crate::eval::Script;
use crate::gpu::Picture;
use crate::live::Canvas;
use crate::output::{Destination, Record, png_encoder};

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Numbered,
    Apng,
    Gif,
    Mp4,
}

const FORMATS: [(&str, Format); 4] = [
    ("png", Format::Numbered),
    ("apng", Format::Apng),
    ("gif", Format::Gif),
    ("mp4", Format::Mp4),
];
/// Browsers play a GIF whose frames last less than two hundredths of a second much slower.
const MOST_GIF_FPS: f64 = 50.0;

pub struct Reel {
    format: Format,
    /// One file, or one for each frame.
    files: Vec<Destination>,
    timeline: Timeline,
    size: [u32; 2],
}

/// Gives a frame by its number.
type Frames<'a> = &'a mut dyn FnMut(u32) -> io::Result<(Picture, Record)>;

impl Reel {
    /// Finds all that could stop the files being written, before any frame is drawn.
    pub fn check(
        output: &Path,
        script: &Script,
        timeline: &Timeline,
        canvas: &Canvas,
    ) -> Result<Self, Failure> {
        let format = format_of(output, &FORMATS)?;
        let refuse = |message: &str| Err(Failure::Usage(message.into()));
        match format {
            Format::Gif if timeline.fps > MOST_GIF_FPS => {
                return refuse("a GIF plays 50 frames a second at most; use .apng or .mp4");
            }
            Format::Gif if canvas.size.iter().any(|&side| side > u16::MAX.into()) => {
                return refuse("a GIF has 65535 pixels a side at most");
            }
            Format::Mp4 if canvas.transparent => {
                return refuse("an MP4 cannot be transparent; use .apng or numbered PNGs");
            }
            Format::Mp4 => find_ffmpeg()?,
            _ => {}
        }
        let digits = (timeline.count - 1).to_string().len().max(4);
        let numbered = |frame: u32| {
            let mut name = output.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{frame:0digits$}.png"));
            destination(&output.with_file_name(name), script)
        };
        let files = match format {
            Format::Numbered => {
                (timeline.frames.clone().map(numbered)).collect::<Result<_, _>>()?
            }
            _ => vec![destination(output, script)?],
        };
        Ok(Self {
            format,
            files,
            timeline: timeline.clone(),
            size: canvas.size,
        })
    }

    /// Writes what `draw` gives for each frame, and says where it went.
    pub fn write(
        &self,
        mut draw: impl FnMut(u32) -> Result<(Picture, Record), Failure>,
    ) -> Result<String, Failure> {
        let encode = match self.format {
            Format::Apng => Self::apng,
            Format::Gif => Self::gif,
            Format::Mp4 => Self::mp4,
            Format::Numbered => {
                for (file, frame) in self.files.iter().zip(self.timeline.frames.clone()) {
                    let (picture, record) = draw(frame)?;
                    file.write_png(&picture, &record)?;
                }
                return Ok(self.summary());
            }
        };
        // A frame's own failure says more than the write error that it causes.
        let mut failure = None;
        let written = self.files[0].write(|file| {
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

    fn summary(&self) -> String {
        let (first, count) = (self.files[0].path().display(), self.timeline.frames.len());
        match &self.files[..] {
            [_, .., last] => format!("{first} to {}", last.path().display()),
            _ if count == 1 => first.to_string(),
            _ => format!("{first}: {count} frames"),
        }
    }

    fn apng(&self, file: &mut dyn Write, draw: Frames) -> io::Result<()> {
        let Timeline { fps, frames, .. } = &self.timeline;
        let (first, record) = draw(frames.start)?;
        let mut encoder = png_encoder(file, self.size, &record)?;
        encoder.set_animated(frames.len() as u32, 0)?;
        // A frame lasts for a fraction of two 16-bit numbers.
        let ticks = (f64::from(u16::MAX) / fps.max(1.0)).floor();
        encoder.set_frame_delay(ticks as u16, (ticks * fps).round() as u16)?;
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&first.rgba)?;
        for frame in frames.clone().skip(1) {
            writer.write_image_data(&draw(frame)?.0.rgba)?;
        }
        Ok(writer.finish()?)
    }

    fn gif(&self, file: &mut dyn Write, draw: Frames) -> io::Result<()> {
        const PALETTE_SPEED: i32 = 10;
        let [width, height] = self.size.map(|side| side as u16);
        let mut encoder = gif::Encoder::new(file, width, height, &[]).map_err(io::Error::other)?;
        (encoder.set_repeat(gif::Repeat::Infinite)).map_err(io::Error::other)?;
        // Rounding each frame's start, and not its length, keeps the whole on time.
        let start = |frame: u32| (100.0 * f64::from(frame) / self.timeline.fps).round();
        for number in self.timeline.frames.clone() {
            let mut rgba = draw(number)?.0.rgba;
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

    /// ffmpeg works in a folder of its own, so no name that a user chose reaches its arguments.
    fn mp4(&self, file: &mut dyn Write, draw: Frames) -> io::Result<()> {
        let (folder, mut complaints) = (tempfile::tempdir()?, tempfile::tempfile()?);
        let ([width, height], fps) = (self.size, self.timeline.fps);
        let pixels = if width % 2 == 0 && height % 2 == 0 {
            "yuv420p"
        } else {
            console::note("note: some players need an MP4 to have an even width and height");
            "yuv444p"
        };
        let arguments = format!(
            "-loglevel error -f rawvideo -pix_fmt rgba -s {width}x{height} -framerate {fps} -i - \
             -vf scale=out_color_matrix=bt709 -pix_fmt {pixels} -colorspace bt709 \
             -color_primaries bt709 -color_trc iec61966-2-1 -movflags +faststart movie.mp4"
        );
        let mut ffmpeg = Command::new("ffmpeg")
            .args(arguments.split(' '))
            .current_dir(&folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(complaints.try_clone()?)
            .spawn()?;
        let fed = ffmpeg.stdin.take().map_or(Ok(()), |mut input| {
            let mut frames = self.timeline.frames.clone();
            frames.try_for_each(|frame| input.write_all(&draw(frame)?.0.rgba))
        });
        if !ffmpeg.wait()?.success() {
            let mut said = Vec::new();
            complaints.rewind()?;
            complaints.read_to_end(&mut said)?;
            let said = String::from_utf8_lossy(&said);
            return Err(io::Error::other(format!("ffmpeg failed: {}", said.trim())));
        }
        fed?;
        let mut movie = std::fs::File::open(folder.path().join("movie.mp4"))?;
        io::copy(&mut movie, file).map(drop)
    }
}

fn find_ffmpeg() -> Result<(), Failure> {
    match Command::new("ffmpeg").arg("-version").output() {
        Ok(_) => Ok(()),
        Err(error) => Err(Failure::Job(format!(
            "an MP4 needs ffmpeg, which could not be run ({error}); install it, or write .gif, \
             .apng or numbered PNGs"
        ))),
    }
}
