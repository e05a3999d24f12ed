//! The choices that fit the library's code to a scene: its marcher, its walk through space, and the
//! `HAS_` constants of `shaders/scene/supplied.wesl`.

use crate::compile::data::sequence::Joins;
use crate::compile::kinds::Kinds;
use crate::compile::wgsl::{Item, Linker, Module};

/// How rays go through space.
#[derive(Clone, Copy)]
pub enum Walk {
    SingleCell,
    Cells { has_endless_shapes: bool },
}

pub fn set_walk(linker: &mut Linker, walk: Walk) {
    match walk {
        Walk::SingleCell => linker.choose(Module::MarchSingleCell),
        Walk::Cells { has_endless_shapes } => {
            linker.choose(Module::MarchCellWalk);
            linker.add(Item::constant("HAS_ENDLESS_SHAPES", has_endless_shapes));
        }
    }
}

/// One formula that is no distance puts the whole scene on intervals.
pub fn set_marcher(linker: &mut Linker, kinds: &Kinds) {
    linker.choose(match kinds.are_distances() {
        true => Module::MarchSphereTracing,
        false => Module::MarchIntervalTracing,
    });
    linker.extend([
        Item::constant("HAS_FORMULAS", !kinds.are_distances()),
        Item::constant("HAS_JUMPS", kinds.have_jumps()),
        Item::constant("HAS_CUSPS", kinds.have_cusps),
    ]);
}

pub fn set_joins(linker: &mut Linker, joins: Joins) {
    linker.extend([
        Item::constant("HAS_BLENDS", joins.blends),
        Item::constant("HAS_CREASES", joins.creases),
        Item::constant("HAS_CUTS", joins.cuts),
    ]);
}
