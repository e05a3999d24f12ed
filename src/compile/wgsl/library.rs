//! The items of the files in `shaders/`. The build script parses those, and resolves their imports.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// A function, type, constant or variable.
pub struct LibraryItem {
    pub name: &'static str,
    /// Its WGSL, with the comment above it.
    pub text: &'static str,
    pub module: Module,
    /// Whether it is one way to define a supplied name. It is linked only if its module is chosen.
    pub is_alternative: bool,
    /// The items that it uses, as indices into [`ITEMS`].
    pub uses: &'static [usize],
    /// The supplied names that it uses.
    pub needs: &'static [&'static str],
}

include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// The index of the item with this name, unless it is one of several alternatives.
pub fn find(name: &str) -> Option<usize> {
    static INDICES: LazyLock<FxHashMap<&str, usize>> = LazyLock::new(|| {
        let unique = (ITEMS.iter().zip(0..)).filter(|(item, _)| !item.is_alternative);
        unique.map(|(item, index)| (item.name, index)).collect()
    });
    INDICES.get(name).copied()
}

/// The items of one file, with their indices.
pub fn items_of(module: Module) -> impl Iterator<Item = (usize, &'static LibraryItem)> {
    (ITEMS.iter().enumerate()).filter(move |(_, item)| item.module == module)
}

/// Whether WGSL or the library has a meaning for a name, so that generated code cannot declare it.
pub fn is_taken(name: &str) -> bool {
    use naga::keywords::wgsl::{BUILTIN_IDENTIFIERS, RESERVED};
    // naga's lists lack the short names of vectors and matrices, such as `vec3f`.
    let is_type =
        |name: &str| BUILTIN_IDENTIFIERS.contains(&name) && name.ends_with(['2', '3', '4']);
    find(name).is_some()
        || [SUPPLIED, RESERVED, BUILTIN_IDENTIFIERS]
            .iter()
            .any(|it| it.contains(&name))
        || name.strip_suffix(['f', 'h', 'i', 'u']).is_some_and(is_type)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Paint;

    #[test]
    fn the_shaders_paint_has_the_scenes_channels_in_order() {
        let text = ITEMS[find("Paint").unwrap()].text;
        let module = naga::front::wgsl::parse_str(text).unwrap();
        let fields = module.types.iter().flat_map(|(_, it)| match &it.inner {
            naga::TypeInner::Struct { members, .. } => &members[..],
            _ => &[],
        });
        let names: Vec<_> = fields.filter_map(|field| field.name.as_deref()).collect();
        assert_eq!(names[0], "color");
        assert_eq!(names[1..], Paint::FINISH.map(|(name, _)| name));
    }
}
