//! Turns a scene into WGSL and plain data. Needs no GPU.

mod cells;
mod emit;
mod functions;
mod inlined;
mod inlined_surface;
mod kinds;
mod library;
mod listed;
mod maths;
mod query;
mod sampled;
mod sequence;
mod stage;
mod table;

use std::sync::{Arc, OnceLock};

pub use cells::Cells;
pub use maths::{CHART_NUMBERS, drawing_wgsl, shadow_wgsl};
pub use sampled::with_sampled_textures;
pub use stage::Stage;

use crate::diagnostic::Diagnostic;
use crate::field::Interval;
use crate::scene::parts::{Entry, List, Part, Parts, Pruner, Verdict};
use crate::scene::{Bounds, CameraRequest, Scene};
use kinds::Kinds;
use table::Table;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Auto,
    /// The whole tree inlined, with no cells: the baseline, and a cross-check.
    Plain,
}

/// The two shaders of a scene, which draw the same picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    /// Depends only on the kinds of part, so it outlasts edits to numbers and counts.
    General,
    /// Leaves out what this scene does not use, or bakes in its numbers.
    Tuned,
}

/// All that the GPU needs to draw a scene.
#[derive(Debug)]
pub struct Program {
    general: Arc<str>,
    tuned: Arc<str>,
    geodesic: OnceLock<Option<Arc<str>>>,
    pub table: Vec<[u32; 4]>,
    pub cells: Cells,
    pub stage: Stage,
}

pub fn prepare(scene: &Scene, method: Method) -> Program {
    let parts = Parts::new(scene.whole());
    let stage = Stage::new(scene, &parts);
    let kinds = Kinds::new(&parts);
    let mut table = Table::new(&parts, &kinds);
    let drawings = format!("const DRAWINGS = {};", !scene.drawings.is_empty());
    let shader = |blocks: &[&str]| shader(&[blocks, &[drawings.as_str()]].concat());
    let inlined = |list: &[Entry], table: &Table, walk: &str| {
        shader(&[
            &inlined::scene(&parts, list, &kinds, table, stage.grain()),
            walk,
        ])
    };
    if method == Method::Plain {
        let text = inlined(parts.list(), &table, library::WHOLE);
        return Program {
            general: text.clone(),
            tuned: text,
            geodesic: OnceLock::new(),
            table: table.quads,
            cells: Cells::default(),
            stage,
        };
    }
    let (cells, usage) = Cells::new(&parts, &stage, &mut table);
    let kinds_text = listed::kinds(&kinds);
    let walk = |endless: bool| format!("const ENDLESS = {endless};\n\n{}", library::CELLS);
    let listed = |features: listed::Features| {
        shader(&[
            &kinds_text,
            &listed::scene(&features),
            &walk(features.endless),
        ])
    };
    let features = listed::Features::of(&parts, &stage, &usage);
    let tuned = match choose_tuning(&parts, &kinds, &usage) {
        Tuning::Inlined => inlined(&within(&parts, cells.hull), &table, library::WHOLE),
        Tuning::InlinedWithCells => {
            inlined(&within(&parts, cells.hull), &table, &walk(features.endless))
        }
        Tuning::Listed => listed(features),
    };
    Program {
        general: listed(features.generalised()),
        tuned,
        geodesic: OnceLock::new(),
        table: table.quads,
        cells,
        stage,
    }
}

/// The scene as one readable shader that needs no bindings.
pub fn standalone_wgsl(scene: &Scene) -> String {
    let parts = Parts::new(scene.whole());
    let kinds = Kinds::new(&parts);
    let table = Table::new(&parts, &kinds);
    let camera = scene.frame(
        &CameraRequest {
            ortho: None,
            ..scene.camera
        },
        1.0,
    );
    let stage = Stage::new(scene, &parts);
    let setting = inlined::standalone_setting(&stage, &camera, &table);
    let scene = inlined::scene(&parts, parts.list(), &kinds, &table, stage.grain());
    let blocks = [
        &scene,
        library::POINT,
        library::RANGE,
        library::JOIN,
        library::RAY,
        library::WHOLE,
        &setting,
        library::PREVIEW,
    ];
    format!(
        "// A scene made with Marcha. `scene_value` is its field, which is negative inside.\n\n{}",
        library::link(&blocks, &["scene_value"])
    )
}

impl Program {
    pub fn wgsl(&self, tier: Tier) -> &Arc<str> {
        match tier {
            Tier::General => &self.general,
            Tier::Tuned => &self.tuned,
        }
    }

    /// The shader of the geodesic view, if there is a surface that it can trace.
    pub fn geodesic_wgsl(&self) -> Option<&Arc<str>> {
        let world = self.stage.drawings.world.as_ref()?;
        let text = || maths::geodesic_wgsl(world.chart()).map(Arc::from);
        self.geodesic.get_or_init(text).as_ref()
    }

    #[cfg(test)]
    pub fn set_wgsl(&mut self, text: &str) {
        (self.general, self.tuned) = (text.into(), text.into());
    }

    /// Checks both shaders with naga. A failure is a fault in Marcha, not in the script.
    pub fn validate(&self) -> Result<(), Box<Diagnostic>> {
        validate(&self.general)?;
        if self.tuned == self.general {
            Ok(())
        } else {
            validate(&self.tuned)
        }
    }
}

pub fn validate(wgsl: &str) -> Result<(), Box<Diagnostic>> {
    let fault = |error: String| {
        Diagnostic::error(format!("this scene's shader is not valid: {error}"))
            .hint("this is a fault in Marcha; please report it with the script")
    };
    let module =
        naga::front::wgsl::parse_str(wgsl).map_err(|error| fault(error.emit_to_string(wgsl)))?;
    let mut validator = naga::valid::Validator::new(
        naga::valid::ValidationFlags::all(),
        naga::valid::Capabilities::default(),
    );
    validator
        .validate(&module)
        .map_err(|error| fault(error.emit_to_string(wgsl)))?;
    Ok(())
}

/// The passes that are the same for every scene.
pub fn shading_wgsl() -> String {
    library::link(&[library::FRAME, library::SHADE], &[])
}

/// A scene's own code with all that it needs around it.
fn shader(scene: &[&str]) -> Arc<str> {
    let fixed = [
        library::POINT,
        library::RANGE,
        library::JOIN,
        library::TABLE,
        library::RAY,
        library::FRAME,
        library::TRACE,
    ];
    library::link(&[scene, &fixed].concat(), &[]).into()
}

/// The skeleton without the parts that cannot matter in `hull`, such as a roomy `within`.
fn within(parts: &Parts, hull: Bounds) -> List {
    if !hull.is_finite() {
        return parts.list().to_vec();
    }
    let axes = [0, 1, 2].map(|axis| Interval::new(hull.min[axis], hull.max[axis]));
    match Pruner::new(parts).restrict(parts.list(), |part: &Part, _| {
        part.evaluate(&axes, &mut Vec::new())
    }) {
        Verdict::Mixed(list) => list.to_vec(),
        Verdict::Empty | Verdict::Full => parts.list().to_vec(),
    }
}

enum Tuning {
    Inlined,
    InlinedWithCells,
    Listed,
}

/// Estimates, in operations, which shader evaluates the field soonest.
fn choose_tuning(parts: &Parts, kinds: &Kinds, usage: &cells::Usage) -> Tuning {
    // What it costs to fetch one entry of a list.
    const ENTRY: f64 = 150.0;
    // Up to this cost, walking through cells takes longer than evaluating the whole tree.
    const CHEAP: f64 = 1000.0;
    // More parts than this take too long to compile, however well they would run.
    const MOST_INLINED: usize = 64;
    let whole: f64 = parts
        .parts
        .iter()
        .map(|part| part.leaf().cost as f64 + 8.0)
        .sum();
    // A CPU's vector lanes run every kind's branch for every entry.
    let listed = usage.mean_length * (ENTRY + kinds.cost() as f64);
    let few = parts.parts.len() <= MOST_INLINED || kinds.fields.len() * 4 > parts.parts.len();
    let beats_lists = few && whole < listed;
    // Intervals pass long stretches of empty space at once, and cells would only cut those short.
    if whole < CHEAP || (beats_lists && !kinds.are_distances()) {
        Tuning::Inlined
    } else if beats_lists {
        Tuning::InlinedWithCells
    } else {
        Tuning::Listed
    }
}
