//! The work-arounds for single drivers. No other code asks which driver it runs on.

use crate::compile::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quirks {
    /// How shaders read data textures and branch on uniforms.
    pub dialect: Dialect,
    /// A device does nothing else while it compiles. So pipelines are compiled on another device
    /// than the one that is drawing, and the window has a device of its own.
    pub compile_blocks_device: bool,
    /// It draws on the cores that the script and the window need too, and could seldom reach a
    /// display's rate. So previews aim lower.
    pub draws_on_cpu: bool,
    /// It compiles each shader again for textures that have a power of two as a side.
    pub recompiles_for_power_of_two: bool,
    /// All threads share one context, and wgpu panics if one waits for it as long as a compile
    /// takes. So threads take turns.
    pub has_one_context: bool,
}

impl Quirks {
    /// A graphics card with Vulkan, Metal or DX12.
    const NONE: Self = Self {
        dialect: Dialect::Portable,
        compile_blocks_device: false,
        draws_on_cpu: false,
        recompiles_for_power_of_two: false,
        has_one_context: false,
    };

    /// Mesa's software Vulkan driver, as of version 22.3.
    const LAVAPIPE: Self = Self {
        dialect: Dialect::Lavapipe,
        // It compiles at the first draw, on the queue.
        compile_blocks_device: true,
        draws_on_cpu: true,
        recompiles_for_power_of_two: true,
        ..Self::NONE
    };

    /// `name` is the adapter's.
    pub fn of(backend: wgpu::Backend, name: &str) -> Self {
        let is_llvmpipe = name.starts_with("llvmpipe");
        match backend {
            wgpu::Backend::Vulkan if is_llvmpipe => Self::LAVAPIPE,
            // Mesa's software OpenGL has the same compiler behind it.
            _ => Self {
                draws_on_cpu: is_llvmpipe,
                recompiles_for_power_of_two: is_llvmpipe,
                ..Self::of_hardware(backend)
            },
        }
    }

    /// What any graphics card needs with this back end.
    pub fn of_hardware(backend: wgpu::Backend) -> Self {
        let is_opengl = backend == wgpu::Backend::Gl;
        Self {
            // wgpu holds the context for the whole of a compile.
            compile_blocks_device: is_opengl,
            has_one_context: is_opengl,
            ..Self::NONE
        }
    }

    /// The side of a texture that holds at least `side` texels.
    pub fn texture_side(self, side: u32) -> u32 {
        match self.recompiles_for_power_of_two {
            true => side.max(3) + u32::from(side > 2 && side.is_power_of_two()),
            false => side.max(1),
        }
    }

    /// The usage that lets a shader read a texture texel by texel.
    pub fn read_usage(self) -> wgpu::TextureUsages {
        match self.dialect {
            Dialect::Portable => wgpu::TextureUsages::TEXTURE_BINDING,
            Dialect::Lavapipe => wgpu::TextureUsages::STORAGE_BINDING,
        }
    }

    /// How such a texture is bound.
    pub fn read_binding(self, format: wgpu::TextureFormat) -> wgpu::BindingType {
        let view_dimension = wgpu::TextureViewDimension::D2;
        match self.dialect {
            Dialect::Portable => wgpu::BindingType::Texture {
                sample_type: match format.sample_type(None, None) {
                    Some(wgpu::TextureSampleType::Uint) => wgpu::TextureSampleType::Uint,
                    _ => wgpu::TextureSampleType::Float { filterable: false },
                },
                view_dimension,
                multisampled: false,
            },
            Dialect::Lavapipe => wgpu::BindingType::StorageTexture {
                access: wgpu::StorageTextureAccess::ReadOnly,
                format,
                view_dimension,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use wgpu::Backend;

    use super::*;

    #[test]
    fn only_the_driver_that_needs_a_work_around_gets_it() {
        let software = "llvmpipe (LLVM 15.0.6, 256 bits)";
        assert_eq!(Quirks::of(Backend::Vulkan, software), Quirks::LAVAPIPE);
        assert_eq!(Quirks::of(Backend::Gl, software).dialect, Dialect::Portable);
        assert!(Quirks::of(Backend::Gl, "Mesa Intel(R) UHD Graphics").has_one_context);
        for (backend, name) in [
            (Backend::Vulkan, "AMD Radeon RX 6600"),
            (Backend::Vulkan, "SwiftShader Device (Subzero)"),
            (Backend::Dx12, "Microsoft Basic Render Driver"),
            (Backend::Metal, "Apple M2"),
        ] {
            assert_eq!(Quirks::of(backend, name), Quirks::NONE, "{name}");
        }
    }
}
