//! Measures a folder of models: `NAME.sdf`, with `NAME.vm` as the same shape for Fidget.

use std::path::Path;

use marcha::compile::Method;
use marcha::gpu::Gpu;

use crate::measure::{self, Framing, Subject};
use crate::{Outcome, heading};

pub fn table(gpu: &Gpu, folder: &Path) -> Outcome {
    let mut paths = std::fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<Outcome<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "sdf"));
    paths.sort();
    let notes = std::fs::read_to_string(folder.join("README.md")).unwrap_or_default();
    let mut live_rows = Vec::new();
    heading(&[
        "Model, normals",
        "Covered",
        "Frame",
        "Plain",
        "Times plain",
        "Fidget",
        "Fidget covers",
        "Times Fidget",
    ]);
    for path in paths {
        let (name, text) = (
            path.file_stem().unwrap_or_default().to_string_lossy(),
            std::fs::read_to_string(&path)?,
        );
        let bounds = measure::scene(&text)?.framed_bounds();
        let side =
            stated_side(&notes, &name).unwrap_or(2.0 * bounds.max.max(-bounds.min).max_element());
        let subject = |method, framing| Subject::new(gpu, &text, method, framing);
        let (auto, plain) = (
            subject(Method::Auto, Framing::Normals(side))?,
            subject(Method::Plain, Framing::Normals(side))?,
        );
        let (frame, plain_frame) = (auto.frame_ms()?, plain.frame_ms()?);
        let peer = match peer(&path.with_extension("vm"), side)? {
            Some((time, coverage)) => format!("{time:.1} | {coverage:.1}% | {:.1}", time / frame),
            None => "- | - | -".into(),
        };
        println!(
            "| {name} | {:.1}% | {frame:.1} | {plain_frame:.1} | {:.1} | {peer} |",
            auto.coverage()?,
            plain_frame / frame
        );

        let (edit, plain_edit) = (auto.edit_ms()?, plain.compile_ms + plain_frame);
        let (shaded, plain_shaded) = (
            subject(Method::Auto, Framing::Shaded)?.frame_ms()?,
            subject(Method::Plain, Framing::Shaded)?.frame_ms()?,
        );
        live_rows.push(format!(
            "| {name} | {edit:.1} | {plain_edit:.0} | {:.1} | {shaded:.1} | {plain_shaded:.0} | {:.1} |",
            plain_edit / edit,
            plain_shaded / shaded
        ));
    }
    heading(&[
        "Model",
        "Number edit to picture",
        "Plain's compile and frame",
        "Times plain",
        "Shaded frame",
        "Plain",
        "Times plain",
    ]);
    println!("{}", live_rows.join("\n"));
    Ok(())
}

/// The second cell of the Markdown table row that starts with the model's name.
fn stated_side(notes: &str, name: &str) -> Option<f64> {
    notes.lines().find_map(|line| {
        let mut cells = line
            .split('|')
            .skip(1)
            .map(|cell| cell.trim().trim_matches('`'));
        (cells.next()? == name).then(|| cells.next()?.parse().ok())?
    })
}

#[cfg(feature = "fidget")]
use crate::peer::frame as peer;

#[cfg(not(feature = "fidget"))]
fn peer(_tape: &Path, _side: f64) -> Outcome<Option<(f64, f64)>> {
    Ok(None)
}
