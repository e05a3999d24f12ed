//! Makes MP4 files with the `ffmpeg` program.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Failure, console, ending};
use crate::output::Draft;

pub fn find() -> Result<(), Failure> {
    let why = match Command::new("ffmpeg").arg("-version").output() {
        Ok(ran) if ran.status.success() => return Ok(()),
        Ok(ran) => ran.status.to_string(),
        Err(error) => error.to_string(),
    };
    Err(Failure::Job(format!(
        "an MP4 needs ffmpeg, which could not be run ({why}); install it, or write .gif, .apng or \
         numbered PNGs"
    )))
}

/// Writes a movie to `file`, of the RGBA frames that `feed` writes. ffmpeg works in a folder of its
/// own, so no name that a user chose reaches its arguments.
pub fn encode(
    file: &mut dyn Write,
    size: [u32; 2],
    fps: f64,
    feed: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let (folder, mut complaints) = (Draft::folder("marcha-movie-")?, tempfile::tempfile()?);
    let mut ffmpeg = Command::new("ffmpeg")
        .args(arguments(size, fps).split(' '))
        .current_dir(folder.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(complaints.try_clone()?)
        .spawn()?;
    let (input, silence) = (ffmpeg.stdin.take(), ffmpeg.stdout.take());
    let ffmpeg = Arc::new(Mutex::new(ffmpeg));
    let for_signal = ffmpeg.clone();
    ending::before_interrupt(move || stop(&for_signal));

    let fed = input.map_or(Ok(()), |mut input| feed(&mut input));
    // A broken pipe is ffmpeg's own failure, and it says why.
    if (fed.as_ref()).is_err_and(|error| error.kind() != io::ErrorKind::BrokenPipe) {
        stop(&ffmpeg);
        return fed;
    }
    // Its stdout closes when it ends. Waiting for that holds no lock, so a signal can stop it.
    _ = silence.map(|mut silence| io::copy(&mut silence, &mut io::sink()));
    let status = lock(&ffmpeg).wait()?;
    let mut said = Vec::new();
    complaints.rewind()?;
    complaints.read_to_end(&mut said)?;
    let said = String::from_utf8_lossy(&said);
    // Before version 6.1, it exits with 0 when it could not write the end of the file.
    if !status.success() || said.contains("Error writing trailer") {
        let said = said.lines().next().map_or(status.to_string(), Into::into);
        return Err(io::Error::other(format!("ffmpeg failed: {said}")));
    }
    fed?;
    io::copy(&mut File::open(folder.path().join("movie.mp4"))?, file).map(drop)
}

fn arguments([width, height]: [u32; 2], fps: f64) -> String {
    let pixels = if width % 2 == 0 && height % 2 == 0 {
        "yuv420p"
    } else {
        console::note("note: some players need an MP4 to have an even width and height");
        "yuv444p"
    };
    format!(
        "-loglevel error -f rawvideo -pix_fmt rgba -s {width}x{height} -framerate {fps} -i - \
         -vf scale=out_color_matrix=bt709 -pix_fmt {pixels} -colorspace bt709 \
         -color_primaries bt709 -color_trc iec61966-2-1 -movflags +faststart movie.mp4"
    )
}

fn stop(ffmpeg: &Mutex<Child>) {
    let mut ffmpeg = lock(ffmpeg);
    _ = ffmpeg.kill();
    _ = ffmpeg.wait();
}

fn lock(ffmpeg: &Mutex<Child>) -> MutexGuard<'_, Child> {
    ffmpeg.lock().unwrap_or_else(PoisonError::into_inner)
}
