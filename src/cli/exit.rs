//! How the process ends: with a command's result, or on a signal. Neither leaves a temporary file.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Failure;
use super::terminal::console;
use crate::output;

/// The code that shells give a process ended by Ctrl-C: 128 plus the number of SIGINT.
const INTERRUPTED_EXIT_CODE: i32 = 130;

type InterruptHook = Box<dyn Fn() + Send>;

/// Ends the process on Ctrl-C, and on SIGTERM or SIGHUP.
pub fn install_signal_handlers() {
    #[cfg(unix)]
    // SAFETY: ignoring a signal runs no code.
    let ignore = |signal| unsafe { libc::signal(signal, libc::SIG_IGN) };
    #[cfg(unix)]
    let was_ignoring_hangup = ignore(libc::SIGHUP) == libc::SIG_IGN;
    // Without a handler Ctrl-C still works, but may leave a temporary file.
    _ = ctrlc::set_handler(|| {
        let hooks = hooks();
        hooks.iter().for_each(|hook| hook());
        quit(INTERRUPTED_EXIT_CODE)
    });
    #[cfg(unix)]
    {
        // With this ignored, a write beyond `ulimit -f` fails as one to a full disk does.
        ignore(libc::SIGXFSZ);
        // `nohup` has SIGHUP ignored, and setting the handler has undone that.
        if was_ignoring_hangup {
            ignore(libc::SIGHUP);
        }
    }
}

/// Has `hook` called, on the signal handler's thread, before a signal ends the process.
pub fn on_interrupt(hook: impl Fn() + Send + 'static) {
    hooks().push(Box::new(hook));
}

/// Prints the command's failure, if any, and ends the process with the code for it.
pub fn finish(result: Result<(), Failure>) -> ! {
    // A signal's hooks can make the command fail, as by stopping ffmpeg. The handler holds this
    // lock until it has ended the process, so such a failure is never printed.
    drop(hooks());
    let result = result.and_then(|()| console::check_stdout());
    let Err(failure) = result else { quit(0) };
    console::failure(&failure);
    quit(failure.exit_code())
}

fn hooks() -> MutexGuard<'static, Vec<InterruptHook>> {
    static HOOKS: Mutex<Vec<InterruptHook>> = Mutex::new(Vec::new());
    HOOKS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the process without C's exit handlers. A driver's handlers free its shader compiler, and
/// crash if another thread is still compiling.
fn quit(code: i32) -> ! {
    unsafe extern "C" {
        safe fn _exit(code: std::ffi::c_int) -> !;
    }
    let _no_new_temporaries = output::remove_all_temporaries();
    _exit(code)
}
