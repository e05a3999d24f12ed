//! The fuzz target: parses, runs and prints again each text that libFuzzer makes up.
//!
//! Nothing may panic, each error must have a location, and a program that is converted to the
//! native language must print what the original does. `fuzz/run` builds and starts this.

#![no_main]

use std::path::Path;
use std::sync::{LazyLock, mpsc};
use std::time::Duration;

use marcha::diagnostic::{Cancel, Diagnostic, SourceId};
use marcha::eval::{Inputs, Script};
use marcha::syntax::{self, Notation};

/// A run that outlasts this is cancelled. One that ignores the cancelling is reported as a hang.
const RUN_TIMEOUT: Duration = Duration::from_millis(25);

static NOTATION: LazyLock<Notation> = LazyLock::new(|| {
    let name = std::env::var("NOTATION").unwrap_or_default();
    Notation::named(&name).expect("NOTATION names a notation")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let script = load(*NOTATION, bytes);
    let prints = run(&script);
    script.ast_dump();
    let Some(text) = script.native_text() else {
        return;
    };
    print_and_read_back(&text);
    if *NOTATION != Notation::Native {
        let converted = load(Notation::Native, text.as_bytes());
        assert!(converted.native_text().is_some(), "{text}");
        if let Some((own, its)) = prints.and_then(|own| Some((own, run(&converted)?))) {
            assert_eq!(own, its, "{text}");
        }
    }
});

/// The script sees only these files in memory, whatever paths it names.
fn load(notation: Notation, bytes: &[u8]) -> Script {
    let file = |name, notation: Notation, bytes: &[u8]| {
        let path = Path::new(name).with_extension(notation.name());
        (path, Some(bytes.into()))
    };
    let part = file("part", *NOTATION, b"a = 1;");
    Script::from_files(vec![file("main", notation, bytes), part], None)
}

/// Runs a script and checks its diagnostics. Gives its prints, if it succeeds.
fn run(script: &Script) -> Option<Vec<String>> {
    let inputs = Inputs::default();
    let outcome = cancel_if_slow(&inputs.cancel, || script.run(&inputs));
    let failed = outcome.diagnostics.iter().any(Diagnostic::is_error);
    assert_eq!(outcome.scene.is_none(), failed);
    for found in &outcome.diagnostics {
        let report = script.sources().render(found, false);
        let is_located = (found.span).is_some_and(|span| !script.sources().is_prelude(span));
        let needs_no_place = report.contains("message limit") || report.contains("was cancelled");
        assert!(is_located || needs_no_place, "{report}");
    }
    (outcome.scene?.whole()).distance(glam::DVec3::new(0.1, 0.2, 0.3));
    Some(outcome.prints)
}

/// Checks that the printer's output parses, and prints again as the same text.
fn print_and_read_back(text: &str) {
    let reprint = |text: &str| {
        let parsed = syntax::parse(text, SourceId::default());
        let error = parsed.errors.into_iter().find(Diagnostic::is_error);
        assert_eq!(error, None, "{text}");
        syntax::print(&parsed.statements)
    };
    let printed = reprint(text);
    assert_eq!(reprint(&printed), printed);
}

/// Runs `work`, and cancels it after [`RUN_TIMEOUT`]. One thread times all runs, since starting a
/// thread for each would slow the fuzzer.
fn cancel_if_slow<T>(cancel: &Cancel, work: impl FnOnce() -> T) -> T {
    static WATCHDOG: LazyLock<mpsc::Sender<(Cancel, mpsc::Receiver<()>)>> = LazyLock::new(|| {
        let (sender, runs) = mpsc::channel::<(Cancel, mpsc::Receiver<()>)>();
        std::thread::spawn(move || {
            for (cancel, finished) in runs {
                let _ = finished.recv_timeout(RUN_TIMEOUT);
                cancel.cancel();
            }
        });
        sender
    });
    let (_running, finished) = mpsc::channel();
    (WATCHDOG.send((cancel.clone(), finished))).expect("the watchdog never ends");
    work()
}
