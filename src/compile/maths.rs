//! The shaders for curves and surfaces.

use super::emit::{self, Data};
use super::library;
use crate::field::Outline;
use crate::scene::maths::Chart;

const DRAWING: &str = include_str!("../../shaders/drawing.wgsl");
const SHADOW: &str = include_str!("../../shaders/shadow.wgsl");
const GEODESIC: &str = include_str!("../../shaders/geodesic.wgsl");

/// How many numbers `Walk` in `geodesic.wgsl` holds.
pub const CHART_NUMBERS: usize = 1024;

/// Rasterises drawings.
pub fn drawing_wgsl() -> String {
    let entries = ["project", "drawing_pass", "project_to_light", "height_pass"];
    library::link_only(&[library::FRAME, DRAWING, SHADOW], &entries)
}

/// Adds their shadows.
pub fn shadow_wgsl() -> String {
    let sources = [library::FRAME, library::SHADE, SHADOW];
    library::link_only(&sources, &["cover", "shadow_pass"])
}

/// Traces geodesics on a surface, unless its formula is too large or holds a polygon.
pub fn geodesic_wgsl(chart: &Chart) -> Option<String> {
    const MOST_WORK: u64 = 20_000;
    let (tape, numbers) = (&chart.jet.tape, &chart.jet.numbers);
    if numbers.len() > CHART_NUMBERS || tape.cost() > MOST_WORK || !tape.outlines().is_empty() {
        return None;
    }
    let (body, outputs) = emit::body(tape, &["at.x", "at.y"], false, &Uniforms);
    let vector = |parts: &[String]| format!("vec4f({})", parts.join(", "));
    let vectors: Vec<String> = outputs.chunks(4).map(vector).collect();
    let vectors = vectors.join(", ");
    let jet = format!("fn jet_at(at: vec2f) -> Jet {{\n{body}    return Jet({vectors});\n}}");
    let sources = [
        &jet,
        library::POINT,
        library::FRAME,
        library::SHADE,
        DRAWING,
        GEODESIC,
    ];
    Some(library::link_only(&sources, &["cover", "geodesic_pass"]))
}

struct Uniforms;

impl Data for Uniforms {
    fn number(&self, slot: u32) -> String {
        format!("walk.numbers[{}][{}]", slot / 4, slot % 4)
    }

    fn outline(&self, _: &Outline) -> String {
        unreachable!("a chart with an outline gets no shader")
    }
}
