//! From a scene to all that the GPU needs to draw it.

use std::sync::{Arc, OnceLock};

use super::data::{Cells, Quad, Refinement, Table};
use super::kinds::{Kind, Kinds};
use super::series::RolledKinds;
use super::setting::Setting;
use super::shaders::{self, Features, SceneCode, Walk};
use super::tuning::Tuning;
use super::wgsl::validate;
use crate::diagnostic::{Cancel, Diagnostic};
use crate::field::Interval;
use crate::scene::parts::{Gradients, Occupancy, Part, PartList, Parts, Pruner};
use crate::scene::{Bounds, Scene};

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

/// A scene's shaders and their data. It knows of no device, camera or size.
#[derive(Debug)]
pub struct Program {
    general: Arc<str>,
    tuned: Arc<str>,
    /// Written when it is first asked for, since few scenes are ever seen so.
    geodesic: OnceLock<Option<Arc<str>>>,
    /// The tapes behind the kinds in `table`, for the draft to interpret.
    pub field_kinds: Vec<Kind>,
    pub paint_kinds: Vec<Kind>,
    pub table: Vec<Quad>,
    pub cells: Cells,
    pub setting: Setting,
    /// Whether finer cells would make the tuned shader faster.
    gains_from_refining: bool,
}

/// It runs for every frame of an animation and every move of a slider, so it must stay quick.
pub fn prepare(scene: &Scene, method: Method) -> Program {
    let parts = Parts::new(scene.whole());
    let setting = Setting::new(scene, &parts);
    let kinds = Kinds::new(&parts);
    let mut table = Table::new(&parts, &kinds);
    let pruned = (method == Method::Auto).then(|| Cells::new(&parts, &setting, None, &mut table));
    let code = SceneCode {
        parts: &parts,
        kinds: &kinds,
        table: &table,
        setting: &setting,
    };
    let (general, tuned, cells, gains_from_refining) = match pruned {
        None => {
            let plain = code.inlined(parts.list(), Walk::SingleCell);
            (plain.clone(), plain, Cells::default(), false)
        }
        Some((cells, lists)) => {
            let features = Features::of(&parts, &setting, &lists);
            let inlined = |walk| code.inlined(&list_within(&parts, cells.hull), walk);
            let rolled = RolledKinds::new(&kinds);
            let listed = code.listed(&rolled);
            let tuning = Tuning::choose(&parts, &kinds, rolled.any(), &lists);
            let gains = tuning.gains_from_refining(&parts, &kinds);
            let tuned = match tuning {
                Tuning::Inlined => inlined(Walk::SingleCell),
                Tuning::InlinedWithCells => inlined(features.walk()),
                Tuning::Listed => listed(features),
            };
            (listed(features.generalised()), tuned, cells, gains)
        }
    };
    Program {
        general,
        tuned,
        geodesic: OnceLock::new(),
        field_kinds: kinds.fields,
        paint_kinds: kinds.paints,
        table: table.quads,
        cells,
        setting,
        gains_from_refining,
    }
}

impl Program {
    /// The same program with much finer cells, which its shaders draw faster. It takes a fraction
    /// of a second, so it is for a scene that stays. `scene` is the one that it was prepared from.
    ///
    /// Each fine list is a part of a coarse one, so it needs nothing that the shaders lack. There
    /// is no result if nothing would be gained, or if the work is cancelled.
    pub fn refined(&self, scene: &Scene, cancel: &Cancel) -> Option<Self> {
        if !self.gains_from_refining {
            return None;
        }
        let parts = Parts::new(scene.whole());
        let kinds = Kinds::new(&parts);
        let mut table = Table::new(&parts, &kinds);
        let gradients = kinds.use_mean_value_form().then(|| Gradients::new(&parts));
        let refinement = Some(&Refinement { gradients, cancel });
        let (cells, _) = Cells::new(&parts, &self.setting, refinement, &mut table);
        (!cancel.is_cancelled()).then(|| Self {
            general: self.general.clone(),
            tuned: self.tuned.clone(),
            geodesic: self.geodesic.clone(),
            field_kinds: self.field_kinds.clone(),
            paint_kinds: self.paint_kinds.clone(),
            table: table.quads,
            cells,
            setting: self.setting.clone(),
            gains_from_refining: false,
        })
    }

    /// It needs a [`super::Dialect`] to be whole.
    pub fn wgsl(&self, tier: Tier) -> &Arc<str> {
        match tier {
            Tier::General => &self.general,
            Tier::Tuned => &self.tuned,
        }
    }

    /// The shader of the geodesic view, if there is a surface that it can trace.
    pub fn geodesic_wgsl(&self) -> Option<&Arc<str>> {
        let world = self.setting.drawings.observed.as_ref()?;
        let text = || shaders::geodesic_wgsl(world.chart()).map(Arc::from);
        self.geodesic.get_or_init(text).as_ref()
    }

    #[cfg(all(test, feature = "window"))]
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

/// The whole list without the parts that cannot matter in `hull`, such as a roomy `within`.
fn list_within(parts: &Parts, hull: Bounds) -> PartList {
    if !hull.is_finite() {
        return parts.list().to_vec();
    }
    let axes = [0, 1, 2].map(|axis| Interval::new(hull.min[axis], hull.max[axis]));
    let range = |part: &Part, _| part.evaluate(&axes, &mut Vec::new());
    match Pruner::new(parts).restrict(parts.list(), range) {
        Occupancy::Mixed(list) => list.to_vec(),
        Occupancy::Empty | Occupancy::Full => parts.list().to_vec(),
    }
}
