//! How the process ends: with a command's result, or on a signal. Neither leaves a temporary file.

use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::console;
use crate::gpu::GpuError;
use crate::output::{self, WriteError};

/// Why a command ends early.
pub enum Failure {
    /// The script's errors, which have been printed.
    Script,
    Job(String),
    Usage(String),
}

type Duty = Box<dyn Fn() + Send>;

/// Ends the process on Ctrl-C, and on SIGTERM or SIGHUP.
pub fn watch_signals() {
    #[cfg(unix)]
    // SAFETY: ignoring a signal runs no code.
    let ignore = |signal| unsafe { libc::signal(signal, libc::SIG_IGN) };
    #[cfg(unix)]
    let outlives_terminal = ignore(libc::SIGHUP) == libc::SIG_IGN;
    // Without a handler Ctrl-C still works, but may leave a temporary file.
    _ = ctrlc::set_handler(|| {
        let duties = duties();
        duties.iter().for_each(|duty| duty());
        quit(130)
    });
    #[cfg(unix)]
    {
        // A write beyond `ulimit -f` then fails as one to a full disk does.
        ignore(libc::SIGXFSZ);
        // The handler has undone what `nohup` asked for.
        if outlives_terminal {
            ignore(libc::SIGHUP);
        }
    }
}

/// Has `duty` done before a signal ends the process.
pub fn before_interrupt(duty: impl Fn() + Send + 'static) {
    duties().push(Box::new(duty));
}

pub fn finish(result: Result<(), Failure>) -> ! {
    // A failure that a signal's duties caused is not worth telling, so this waits for those.
    drop(duties());
    let result = result.and_then(|()| console::check_stdout());
    quit(result.map_or_else(Failure::report, |()| 0))
}

impl Failure {
    pub fn job(error: impl fmt::Display) -> Self {
        Self::Job(error.to_string())
    }

    /// Prints the failure, and gives its exit code.
    pub fn report(self) -> i32 {
        if let Self::Job(message) | Self::Usage(message) = &self {
            console::note(format_args!("error: {message}"));
        }
        if matches!(self, Self::Usage(_)) { 2 } else { 1 }
    }
}

impl From<GpuError> for Failure {
    fn from(error: GpuError) -> Self {
        Self::job(error)
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        Self::job(error)
    }
}

fn duties() -> MutexGuard<'static, Vec<Duty>> {
    static DUTIES: Mutex<Vec<Duty>> = Mutex::new(Vec::new());
    DUTIES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the process without C's exit handlers. A driver's handlers free its shader compiler, and
/// crash if another thread is still compiling.
fn quit(code: i32) -> ! {
    unsafe extern "C" {
        safe fn _exit(code: std::ffi::c_int) -> !;
    }
    let _no_new_drafts = output::abandon_drafts();
    _exit(code)
}
