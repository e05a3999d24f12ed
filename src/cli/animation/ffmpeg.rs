//! Makes MP4 files with the `ffmpeg` program.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::cli::terminal::console;
use crate::cli::{Failure, exit};
use crate::output::TemporaryPath;

/// Fails if ffmpeg cannot be run.
pub fn check_installed() -> Result<(), Failure> {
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

/// Writes a movie to `file`, of the RGBA frames from `write_frames`. ffmpeg works in a folder of
/// its own, so no name that a user chose reaches its arguments.
pub fn encode(
    file: &mut dyn Write,
    size: [u32; 2],
    fps: f64,
    write_frames: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let (folder, mut stderr_file) = (
        TemporaryPath::folder("marcha-movie-")?,
        tempfile::tempfile()?,
    );
    let mut ffmpeg = Command::new("ffmpeg")
        .args(arguments(size, fps).split(' '))
        .current_dir(folder.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(stderr_file.try_clone()?)
        .spawn()?;
    let (input, stdout) = (ffmpeg.stdin.take(), ffmpeg.stdout.take());
    let ffmpeg = Arc::new(Mutex::new(ffmpeg));
    let for_signal = ffmpeg.clone();
    exit::on_interrupt(move || stop(&for_signal));

    let written = input.map_or(Ok(()), |mut input| write_frames(&mut input));
    // A broken pipe is ffmpeg's own failure, and it says why.
    if (written.as_ref()).is_err_and(|error| error.kind() != io::ErrorKind::BrokenPipe) {
        stop(&ffmpeg);
        return written;
    }
    // Its stdout closes when it ends. Waiting for that holds no lock, so a signal can stop it.
    _ = stdout.map(|mut stdout| io::copy(&mut stdout, &mut io::sink()));
    let status = lock(&ffmpeg).wait()?;
    let mut message = Vec::new();
    stderr_file.rewind()?;
    stderr_file.read_to_end(&mut message)?;
    let message = String::from_utf8_lossy(&message);
    // Before version 6.1, it exits with 0 when it could not write the end of the file.
    if !status.success() || message.contains("Error writing trailer") {
        let message = message
            .lines()
            .next()
            .map_or(status.to_string(), Into::into);
        return Err(io::Error::other(format!("ffmpeg failed: {message}")));
    }
    written?;
    io::copy(&mut File::open(folder.path().join("movie.mp4"))?, file).map(drop)
}

fn arguments([width, height]: [u32; 2], fps: f64) -> String {
    // The format that most players expect halves the colour resolution, and so needs even sides.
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
