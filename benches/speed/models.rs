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
        "Refine",
        "Frame",
        "Plain",
        "Times plain",
        "Fidget",
        "Its best way",
        "It covers",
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
        let [frame, plain_frame] = measure::in_turns([&mut auto.frames(), &mut plain.frames()])?;
        let peer = peer_cells(&auto, &path.with_extension("vm"), side)?;
        let peer = peer.unwrap_or("- | - | - | -".into());
        println!(
            "| {name} | {:.1}% | {:.0} | {frame:.1} | {plain_frame:.1} | {:.1} | {peer} |",
            auto.coverage()?,
            auto.refine_ms,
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

/// Fidget's cells of the table. It and `subject` draw in turns.
#[cfg(feature = "fidget")]
fn peer_cells(subject: &Subject, tape: &Path, side: f64) -> Outcome<Option<String>> {
    let Some(peer) = crate::peer::Peer::fastest(tape, side)? else {
        return Ok(None);
    };
    let [ours, theirs] = measure::in_turns([&mut subject.frames(), &mut || peer.draw().map(drop)])?;
    let (way, coverage, ratio) = (peer.way(), peer.draw()?, theirs / ours);
    Ok(Some(format!(
        "{theirs:.1} | {way} | {coverage:.1}% | {ratio:.1}"
    )))
}

#[cfg(not(feature = "fidget"))]
fn peer_cells(_: &Subject, _tape: &Path, _side: f64) -> Outcome<Option<String>> {
    Ok(None)
}
