//! Keeps a PNG up to date: `marcha render --watch`, and `marcha FILE` with no display.

use std::path::Path;
use std::sync::mpsc;

use crate::app::WindowListener;
use crate::cli::Failure;
use crate::cli::options::destination;
use crate::cli::terminal::{Reporter, console};
use crate::diagnostic::Diagnostic;
use crate::live::{Canvas, Engine, Event, Frame, Settings};

/// Runs until Ctrl-C, until the GPU is gone, or until nobody reads the events.
pub fn run(
    settings: Settings,
    canvas: Canvas,
    output: &Path,
    mut reporter: Reporter,
) -> Result<(), Failure> {
    let gpu = console::open_gpu()?;
    let (script, png) = (settings.path.display(), output.display());
    console::note(format_args!(
        "Drawing {script} to {png} at each save. Ctrl-C stops."
    ));
    let (sender, events) = mpsc::channel();
    let engine = Engine::start(gpu, settings, move |event| _ = sender.send(event));
    engine.set_canvas(canvas);
    for event in events {
        reporter.on_event(&event);
        match event {
            Event::Painted(frame) => write(&frame, output, &mut reporter),
            Event::Stopped(error) => return Err(error.into()),
            _ => {}
        }
        if reporter.has_lost_its_reader() {
            break;
        }
    }
    Ok(())
}

/// A failure is reported but ends nothing, since its cause, such as a viewer's lock on the file,
/// may be gone by the next save.
fn write(frame: &Frame, output: &Path, reporter: &mut Reporter) {
    let Some(picture) = frame.picture.pixels() else {
        return;
    };
    let script = &frame.prepared.revision.script;
    match destination(output, script)
        .and_then(|place| place.fleeting().write_png(picture, &frame.metadata()))
    {
        Ok(()) => {
            reporter.on_present(frame);
            console::note(format_args!("Wrote {}", output.display()));
        }
        Err(error) => {
            reporter.diagnostics(script.sources(), &[Diagnostic::error(error.to_string())]);
        }
    }
}
