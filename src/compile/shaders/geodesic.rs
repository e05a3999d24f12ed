//! The shader of the geodesic view. It depends on the surface's formula, but not on its numbers.

use crate::compile::boundary::geodesic::CHART_NUMBER_QUADS;
use crate::compile::wgsl::emit::{self, Data, Mode};
use crate::compile::wgsl::entry_points::{COVER_TARGET, GEODESIC_PASS};
use crate::compile::wgsl::{Function, Linker, Parameter};
use crate::field::Outline;
use crate::scene::drawings::Chart;

/// The most operations in a surface and its derivatives. Each pixel runs them thousands of times.
const MOST_OPERATIONS: u64 = 20_000;

/// Nothing if the surface's formula is too large, or holds a polygon.
pub fn geodesic_wgsl(chart: &Chart) -> Option<String> {
    let (tape, numbers) = (&chart.jet.tape, &chart.jet.numbers);
    let fits = numbers.len() <= 4 * CHART_NUMBER_QUADS as usize && tape.cost() <= MOST_OPERATIONS;
    if !fits || !tape.outlines().is_empty() {
        return None;
    }
    let body = emit::body(tape, &["at.x", "at.y"], Mode::Numbers, &UniformNumbers);
    let vector = |components: &[String]| format!("vec4f({})", components.join(", "));
    let vectors: Vec<String> = body.outputs.chunks(4).map(vector).collect();
    let mut linker = Linker::default();
    linker.add(Function {
        name: "jet_at",
        parameters: &[Parameter::new("at", "vec2f")],
        result_type: "Jet",
        statements: &body.statements,
        result: &format!("Jet({})", vectors.join(", ")),
    });
    Some(linker.link(&[COVER_TARGET, GEODESIC_PASS]))
}

struct UniformNumbers;

impl Data for UniformNumbers {
    fn number(&self, slot: u32) -> String {
        format!("geodesic_view.numbers[{}][{}]", slot / 4, slot % 4)
    }

    fn outline(&self, _: &Outline) -> [String; 2] {
        unreachable!("a chart with an outline gets no shader")
    }
}
