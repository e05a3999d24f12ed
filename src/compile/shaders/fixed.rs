//! The shaders that are the same for every scene.

use crate::compile::wgsl::Linker;
use crate::compile::wgsl::entry_points::{
    ACCUMULATE_PASS, COVER_TARGET, DRAWING_PASS, MIRROR_PASS, PLACE_RECEIPT, PROJECT_TO_CAMERA,
    PROJECT_TO_LIGHT, RECEIPT_PASS, SHADE_PASS, SHADOW_MAP_PASS, SHADOW_PASS,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FixedShader {
    /// Rasterises curves and surfaces for the camera.
    Drawings,
    /// Rasterises them for the first light.
    ShadowMap,
    /// Adds their shadows to the traced ones.
    Shadows,
    /// Lights what mirrored rays found.
    Mirror,
    Shade,
    Accumulate,
}

impl FixedShader {
    pub const ALL: [Self; 6] = [
        Self::Drawings,
        Self::ShadowMap,
        Self::Shadows,
        Self::Mirror,
        Self::Shade,
        Self::Accumulate,
    ];

    /// Its vertex and its fragment entry point.
    pub fn entry_points(self) -> [&'static str; 2] {
        match self {
            Self::Drawings => [PROJECT_TO_CAMERA, DRAWING_PASS],
            Self::ShadowMap => [PROJECT_TO_LIGHT, SHADOW_MAP_PASS],
            Self::Shadows => [COVER_TARGET, SHADOW_PASS],
            Self::Mirror => [COVER_TARGET, MIRROR_PASS],
            Self::Shade => [COVER_TARGET, SHADE_PASS],
            Self::Accumulate => [COVER_TARGET, ACCUMULATE_PASS],
        }
    }

    /// It needs a [`crate::compile::Dialect`] to be whole.
    pub fn wgsl(self) -> String {
        Linker::default().link(&self.entry_points())
    }

    /// The draw that ends any pass of an export, to prove that it ran. It too needs a dialect.
    pub fn receipts_wgsl() -> String {
        Linker::default().link(&[PLACE_RECEIPT, RECEIPT_PASS])
    }
}
