//! The bindings of each family of passes, in the order of the shaders' `@binding` numbers. wgpu
//! checks each pipeline against its layout, so a mismatch fails every test that draws.

use wgpu::{BindingType, BufferBindingType, TextureFormat};

use super::driver::Gpu;

/// `ColorTexture` in shaders.
pub const COLOR_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
/// `QuadTexture` in shaders. Floats are stored in it as their bits, since OpenGL need not draw to
/// floats.
pub const QUAD_FORMAT: TextureFormat = TextureFormat::Rgba32Uint;
/// `WordTexture` in shaders.
pub const WORD_FORMAT: TextureFormat = TextureFormat::R32Uint;
pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// Tracing and shading differ because a shader may have only four storage textures.
pub struct Layouts {
    pub tracing: Layout,
    pub shading: Layout,
    /// For passes that read a surface's texture.
    pub drawing: Layout,
}

pub struct Layout {
    /// Group 0: the frame, and for tracing the scene's data.
    pub scene: wgpu::BindGroupLayout,
    /// Group 1: what one pass reads.
    pub inputs: wgpu::BindGroupLayout,
    pub pipeline: wgpu::PipelineLayout,
}

impl Layouts {
    pub fn new(gpu: &Gpu) -> Self {
        let [word, quad, color] =
            [WORD_FORMAT, QUAD_FORMAT, COLOR_FORMAT].map(|format| gpu.quirks.read_binding(format));
        let filtered = BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: true },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let sampler = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        Self {
            tracing: Layout::new(gpu, &[UNIFORM, word, quad, COUNTER], &[quad, quad]),
            shading: Layout::new(gpu, &[UNIFORM], &[quad, quad, color, quad]),
            drawing: Layout::new(gpu, &[UNIFORM], &[filtered, sampler, UNIFORM]),
        }
    }
}

impl Layout {
    fn new(gpu: &Gpu, scene: &[BindingType], inputs: &[BindingType]) -> Self {
        let [scene, inputs] = [scene, inputs].map(|types| group_layout(gpu, types));
        let descriptor = wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&scene), Some(&inputs)],
            ..Default::default()
        };
        Self {
            pipeline: gpu.device.create_pipeline_layout(&descriptor),
            scene,
            inputs,
        }
    }
}

const UNIFORM: BindingType = buffer(BufferBindingType::Uniform);
pub const COUNTER: BindingType = buffer(BufferBindingType::Storage { read_only: false });

const fn buffer(ty: BufferBindingType) -> BindingType {
    BindingType::Buffer {
        ty,
        has_dynamic_offset: false,
        min_binding_size: None,
    }
}

pub fn group_layout(gpu: &Gpu, types: &[BindingType]) -> wgpu::BindGroupLayout {
    let entry = |(&ty, binding)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: match ty == UNIFORM {
            true => wgpu::ShaderStages::VERTEX_FRAGMENT,
            false => wgpu::ShaderStages::FRAGMENT,
        },
        ty,
        count: None,
    };
    let descriptor = wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &Vec::from_iter(types.iter().zip(0..).map(entry)),
    };
    gpu.device.create_bind_group_layout(&descriptor)
}
