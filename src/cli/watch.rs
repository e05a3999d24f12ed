//! Keeps a PNG up to date: `marcha render --watch`, and `marcha FILE` with no display.

use std::path::Path;
use std::sync::mpsc;

use super::narrator::Narrator;
use super::script::destination;
use super::{Failure, console};
use crate::app::Observer;
use crate::diagnostic::Diagnostic;
use crate::live::{Canvas, Engine, Event, Frame, Settings};

pub fn run(
    settings: Settings,
    canvas: Canvas,
    output: &Path,
    mut narrator: Narrator,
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
        narrator.heard(&event);
        match event {
            Event::Painted(frame) => write(&frame, output, &mut narrator),
            Event::Stopped(error) => return Err(error.into()),
            _ => {}
        }
        if narrator.is_abandoned() {
            break;
        }
    }
    Ok(())
}

/// A failure here, such as a viewer's lock on the file, may be over by the next save.
fn write(frame: &Frame, output: &Path, narrator: &mut Narrator) {
    let script = &frame.stage.revision.script;
    match destination(output, script)
        .and_then(|place| place.fleeting().write_png(&frame.picture, &frame.record()))
    {
        Ok(()) => {
            narrator.presented(frame);
            console::note(format_args!("Wrote {}", output.display()));
        }
        Err(error) => {
            narrator.diagnostics(script.sources(), &[Diagnostic::error(error.to_string())]);
        }
    }
}
