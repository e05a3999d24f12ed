//! The shaders that trace a scene: its own code, linked with a marcher and the tracing passes.

use std::sync::Arc;

use super::inlined::InlinedScene;
use super::listed::{self, Features};
use super::switches::{Walk, set_marcher, set_walk};
use crate::compile::data::Table;
use crate::compile::kinds::Kinds;
use crate::compile::series::RolledKinds;
use crate::compile::setting::Setting;
use crate::compile::wgsl::entry_points::{COVER_TARGET, DATA_PASS, LIGHT_PASS, SURFACE_PASS};
use crate::compile::wgsl::{Item, Linker, Module};
use crate::scene::parts::{ListEntry, Parts};

/// What a scene's shaders are written from.
pub struct SceneCode<'a> {
    pub parts: &'a Parts,
    pub kinds: &'a Kinds,
    pub table: &'a Table,
    pub setting: &'a Setting,
}

impl SceneCode<'_> {
    /// The shader with the parts of `list` as code.
    pub fn inlined(&self, list: &[ListEntry], walk: Walk) -> Arc<str> {
        let scene = InlinedScene::new(self.parts, list, self.kinds, self.table);
        let mut linker = self.linker();
        scene.add_queries(&mut linker, self.setting.epsilon());
        scene.add_parts(&mut linker);
        link(linker, walk)
    }

    /// Gives the shader that runs lists, for any features. The kinds are written only once.
    pub fn listed(&self, rolled: &RolledKinds) -> impl Fn(Features) -> Arc<str> + use<> {
        let mut with_kinds = self.linker();
        listed::add_kinds(&mut with_kinds, self.kinds, rolled);
        move |features| {
            let mut linker = with_kinds.clone();
            listed::add_queries(&mut linker, &features);
            link(linker, features.walk())
        }
    }

    fn linker(&self) -> Linker {
        let mut linker = Linker::default();
        set_marcher(&mut linker, self.kinds);
        linker.choose(Module::SceneTable);
        let has_drawings = !self.setting.drawings.is_empty();
        linker.add(Item::constant("HAS_DRAWINGS", has_drawings));
        linker
    }
}

fn link(mut linker: Linker, walk: Walk) -> Arc<str> {
    set_walk(&mut linker, walk);
    linker
        .link(&[COVER_TARGET, DATA_PASS, SURFACE_PASS, LIGHT_PASS])
        .into()
}
