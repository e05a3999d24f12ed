//! The table of all built-in functions.

use super::constants::CONSTANTS;
use super::{data, drawings, numbers, scene, shapes};
use crate::eval::call::{Builtin, Group};
use crate::eval::value::BuiltinId;

/// In the order of the reference.
pub static GROUPS: &[&Group] = &[
    &shapes::solids::GROUP,
    &shapes::flat::GROUP,
    &shapes::extrusions::GROUP,
    &shapes::booleans::GROUP,
    &shapes::transforms::GROUP,
    &shapes::modifiers::GROUP,
    &shapes::copies::GROUP,
    &shapes::formulas::GROUP,
    &drawings::plots::GROUP,
    &drawings::calculus::GROUP,
    &scene::colors::GROUP,
    &shapes::placing::GROUP,
    &shapes::measures::GROUP,
    &scene::lattices::GROUP,
    &scene::settings::GROUP,
    &numbers::noise::GROUP,
    &numbers::easing::GROUP,
    &numbers::maths::GROUP,
    &numbers::vectors::GROUP,
    &data::lists::GROUP,
    &data::objects::GROUP,
    &data::general::GROUP,
];

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    GROUPS.iter().flat_map(|group| group.builtins)
}

/// Of all functions and constants.
pub fn names() -> impl Iterator<Item = &'static str> {
    let constants = CONSTANTS.iter().map(|constant| constant.name);
    all().map(|builtin| builtin.name).chain(constants)
}

/// The id of each function in [`all`], in the same order.
pub(in crate::eval) fn ids() -> impl Iterator<Item = BuiltinId> {
    (0..).zip(GROUPS).flat_map(|(group, members)| {
        (0..members.builtins.len() as u32).map(move |index| BuiltinId { group, index })
    })
}

pub(in crate::eval) fn by_id(id: BuiltinId) -> &'static Builtin {
    &GROUPS[id.group as usize].builtins[id.index as usize]
}
