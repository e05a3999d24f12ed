//! The two streams: results go to stdout, and all else to stderr.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::OnceLock;
use std::time::Duration;

use crate::cli::Failure;
use crate::diagnostic::{Diagnostic, Sources};
use crate::gpu::Gpu;

static STDOUT_ERROR: OnceLock<io::Error> = OnceLock::new();

/// Prints a line of results. The job goes on if that fails, and [`check_stdout`] tells of it.
pub fn result(line: impl Display) {
    to_stdout(|| writeln!(io::stdout(), "{line}"));
}

/// Calls `write` and flushes stdout. The first error is kept for [`check_stdout`].
pub fn to_stdout(write: impl FnOnce() -> io::Result<()>) {
    if let Err(error) = write().and_then(|()| io::stdout().flush()) {
        _ = STDOUT_ERROR.set(error);
    }
}

pub fn stdout_failed() -> bool {
    STDOUT_ERROR.get().is_some()
}

/// Fails if results were lost. A reader that has gone, such as `head`, wanted no more.
pub fn check_stdout() -> Result<(), Failure> {
    match STDOUT_ERROR.get() {
        Some(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Job(format!("cannot write to stdout: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints a line on stderr.
pub fn note(line: impl Display) {
    _ = writeln!(io::stderr(), "{line}");
}

/// Prints why a command failed, unless the script's errors have said so already.
pub fn failure(failure: &Failure) {
    if let Failure::Job(message) | Failure::Usage(message) = failure {
        note(format_args!("error: {message}"));
    }
}

/// Prints diagnostics on stderr, each with its lines of source.
pub fn diagnostics(sources: &Sources, diagnostics: &[Diagnostic]) {
    // This follows `NO_COLOR` and `TERM`, and readies a Windows console for colours.
    let mut stderr = anstream::stderr();
    let color = stderr.current_choice() != anstream::ColorChoice::Never;
    for diagnostic in diagnostics {
        _ = stderr.write_all(sources.render(diagnostic, color).as_bytes());
    }
}

/// Cut to whole microseconds, so that it prints with three decimals at most.
pub fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1000.0
}

/// Opens the GPU, and says so if it is a software one.
pub fn open_gpu() -> Result<Gpu, Failure> {
    let gpu = Gpu::open()?;
    if gpu.is_software() {
        let name = gpu.adapter_name();
        note(format_args!("note: drawing in software, on {name}"));
    }
    Ok(gpu)
}
