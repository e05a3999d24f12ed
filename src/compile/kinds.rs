//! Sorts parts and paints into kinds, which differ only in their numbers.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::field::{Formula, Tape};
use crate::scene::Leaf;
use crate::scene::parts::Parts;

/// Up to this many operations in all, formulas repay the mean value form.
const CHEAP_FORMULAS: u64 = 250;

/// The distinct formulas of a scene. The general shader has a function for each.
pub struct Kinds {
    pub fields: Vec<Kind>,
    /// The kinds of paint that depend on position.
    pub paints: Vec<Kind>,
    /// For each part, its index in `fields`.
    pub field_of: Vec<u32>,
    /// For each paint that depends on position and is in use, its index in `paints`, and its
    /// formula.
    pub paint_of: FxHashMap<u32, (u32, Formula)>,
    /// Whether any formula can dive with an endless slope, as a root does at zero.
    pub have_cusps: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Kind {
    pub tape: Arc<Tape>,
    /// How many numbers each part of this kind has.
    pub numbers: usize,
    pub class: FieldClass,
}

/// The strongest thing known of a field along a ray.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FieldClass {
    /// Nothing, so it needs intervals.
    Formula,
    /// Its slope is at most 1.
    Lipschitz,
    /// It also lies above its tangents.
    Convex,
    /// It is its own tangent.
    Planar,
}

impl FieldClass {
    pub fn of(leaf: &Leaf) -> Self {
        match (leaf.trust.lipschitz, leaf.convex, leaf.plane_normal()) {
            (false, ..) => Self::Formula,
            (true, false, _) => Self::Lipschitz,
            (true, true, None) => Self::Convex,
            (true, true, Some(_)) => Self::Planar,
        }
    }
}

impl Kinds {
    pub fn new(parts: &Parts) -> Self {
        let fields = parts
            .parts
            .iter()
            .map(|part| Kind::new(&part.leaf().formula, FieldClass::of(part.leaf())));
        let (fields, field_of) = sort(fields);
        let mut used: Vec<u32> = parts.parts.iter().map(|part| part.paint).collect();
        used.sort_unstable();
        used.dedup();
        used.retain(|&paint| parts.paints[paint as usize].as_constant().is_none());
        let formulas: Vec<Formula> = used
            .iter()
            .map(|&paint| Formula::new(&parts.paints[paint as usize].channels()))
            .collect();
        let (paints, indices) = sort(
            formulas
                .iter()
                .map(|formula| Kind::new(formula, FieldClass::Formula)),
        );
        let mut leaves = parts.parts.iter().map(|part| part.leaf());
        Self {
            have_cusps: leaves.any(|leaf| !leaf.trust.lipschitz && leaf.formula.has_cusps()),
            fields,
            paints,
            field_of,
            paint_of: used
                .into_iter()
                .zip(indices.into_iter().zip(formulas))
                .collect(),
        }
    }

    /// The entries of [`Self::paint_of`], in the order of the paints.
    pub fn varying_paints(&self) -> impl Iterator<Item = (u32, &Formula)> {
        let mut paints = Vec::from_iter(self.paint_of.iter().map(|(paint, it)| (*paint, &it.1)));
        paints.sort_by_key(|(paint, _)| *paint);
        paints.into_iter()
    }

    /// The cost of one of each kind of field.
    pub fn cost(&self) -> u64 {
        self.fields.iter().map(|kind| kind.tape.cost()).sum()
    }

    /// Whether ranges may also use the mean value theorem. A formula that uses a coordinate twice
    /// has intervals too wide in proportion to the box. The theorem's are too wide only by its
    /// square, for three times the work.
    pub fn use_mean_value_form(&self) -> bool {
        self.formulas().map(|kind| kind.tape.cost()).sum::<u64>() <= CHEAP_FORMULAS
    }

    pub fn are_distances(&self) -> bool {
        self.formulas().next().is_none()
    }

    /// Whether the value of any formula may jump.
    pub fn have_jumps(&self) -> bool {
        self.formulas().any(|kind| kind.tape.jumps())
    }

    /// The kinds of field that need intervals.
    fn formulas(&self) -> impl Iterator<Item = &Kind> {
        (self.fields.iter()).filter(|kind| kind.class == FieldClass::Formula)
    }
}

impl Kind {
    fn new(formula: &Formula, class: FieldClass) -> Self {
        Self {
            tape: formula.tape.clone(),
            numbers: formula.numbers.len(),
            class,
        }
    }
}

/// The distinct kinds, in an order that does not depend on the script's, and the index of each.
fn sort(all: impl Iterator<Item = Kind>) -> (Vec<Kind>, Vec<u32>) {
    // Primitives share their tape, so most parts are known by its address without hashing it.
    let mut by_address: FxHashMap<(*const Tape, FieldClass), u32> = FxHashMap::default();
    let mut by_content: FxHashMap<Kind, u32> = FxHashMap::default();
    let found: Vec<u32> = all
        .map(|kind| {
            *by_address
                .entry((Arc::as_ptr(&kind.tape), kind.class))
                .or_insert_with(|| {
                    let next = by_content.len() as u32;
                    *by_content.entry(kind).or_insert(next)
                })
        })
        .collect();
    let mut kinds: Vec<(Kind, u32)> = by_content.into_iter().collect();
    kinds.sort_by_cached_key(|(kind, _)| FxBuildHasher.hash_one(kind));
    let mut rank = vec![0; kinds.len()];
    for (index, (_, first_seen)) in kinds.iter().enumerate() {
        rank[*first_seen as usize] = index as u32;
    }
    (
        kinds.into_iter().map(|(kind, _)| kind).collect(),
        found
            .into_iter()
            .map(|index| rank[index as usize])
            .collect(),
    )
}
