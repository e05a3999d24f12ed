//! A device with its layouts and its fixed passes.

use std::sync::OnceLock;

use wgpu::TextureFormat;

use super::Gpu;
use super::drawings::Shared;
use crate::compile;

pub const PICTURE: TextureFormat = TextureFormat::Rgba8Unorm;
pub const WORDS: TextureFormat = TextureFormat::Rgba32Uint;

/// A device, with what every scene on it shares.
pub struct Lane {
    pub gpu: Gpu,
    /// For the passes that trace the scene, for the fixed ones, and for drawings. The first two
    /// differ since a shader may have only four storage textures.
    pub layouts: [Layout; 3],
    pub drawings: Shared,
    shading: wgpu::ShaderModule,
    fixed: [OnceLock<wgpu::RenderPipeline>; 4],
}

/// A program's data, and a pass's inputs.
pub struct Layout {
    pub groups: [wgpu::BindGroupLayout; 2],
    pub whole: wgpu::PipelineLayout,
}

pub const TRACING: usize = 0;
pub const SHADING: usize = 1;
pub const DRAWING: usize = 2;

/// The passes that do not depend on the scene.
#[derive(Clone, Copy)]
pub enum Fixed {
    Shade,
    ShadeWithMirrors,
    Mirror,
    Accumulate,
}

impl Lane {
    pub fn fixed(&self, pass: Fixed) -> &wgpu::RenderPipeline {
        self.fixed[pass as usize].get_or_init(|| match pass {
            Fixed::Shade => self.pipeline(SHADING, &self.shading, "shade_pass", &[PICTURE], &[]),
            Fixed::ShadeWithMirrors => self.pipeline(
                SHADING,
                &self.shading,
                "shade_pass",
                &[PICTURE],
                &[("MIRRORS", 1.0)],
            ),
            Fixed::Mirror => self.pipeline(SHADING, &self.shading, "mirror_pass", &[PICTURE], &[]),
            Fixed::Accumulate => self.pipeline(
                SHADING,
                &self.shading,
                "accumulate_pass",
                &[WORDS, PICTURE],
                &[],
            ),
        })
    }

    pub fn new(gpu: Gpu) -> Self {
        use wgpu::{BindingType, BufferBindingType};
        let buffer = |ty| BindingType::Buffer {
            ty,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let texture = |format| input_texture(&gpu, format);
        let group = |types: &[BindingType]| {
            let entry = |(&ty, binding)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility: match ty == buffer(BufferBindingType::Uniform) {
                    true => wgpu::ShaderStages::VERTEX_FRAGMENT,
                    false => wgpu::ShaderStages::FRAGMENT,
                },
                ty,
                count: None,
            };
            let entries: Vec<_> = types.iter().zip(0..).map(entry).collect();
            gpu.device
                .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                    label: None,
                    entries: &entries,
                })
        };
        let layout = |data: &[BindingType], inputs: &[BindingType]| {
            let groups = [data, inputs].map(group);
            let bind_group_layouts = &groups.each_ref().map(Some);
            let whole = gpu
                .device
                .create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                    bind_group_layouts,
                    ..Default::default()
                });
            Layout { groups, whole }
        };
        let (frame, counter) = (
            buffer(BufferBindingType::Uniform),
            buffer(BufferBindingType::Storage { read_only: false }),
        );
        let layouts = [
            layout(
                &[
                    frame,
                    texture(TextureFormat::R32Uint),
                    texture(WORDS),
                    counter,
                ],
                &[WORDS, WORDS].map(texture),
            ),
            layout(&[frame], &[WORDS, WORDS, PICTURE, WORDS].map(texture)),
            layout(
                &[frame],
                &[
                    BindingType::Texture {
                        sample_type: wgpu::TextureSampleType::Float { filterable: true },
                        view_dimension: wgpu::TextureViewDimension::D2,
                        multisampled: false,
                    },
                    BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
                    buffer(BufferBindingType::Uniform),
                ],
            ),
        ];
        let shading = gpu.module(&compile::shading_wgsl());
        Self {
            gpu,
            layouts,
            drawings: Shared::default(),
            shading,
            fixed: Default::default(),
        }
    }

    pub fn pipeline(
        &self,
        layout: usize,
        module: &wgpu::ShaderModule,
        entry: &str,
        formats: &[TextureFormat],
        constants: &[(&str, f64)],
    ) -> wgpu::RenderPipeline {
        let targets: Vec<_> = formats.iter().map(|&format| Some(format.into())).collect();
        let compilation_options = wgpu::PipelineCompilationOptions {
            constants,
            ..Default::default()
        };
        self.gpu
            .device
            .create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(entry),
                layout: Some(&self.layouts[layout].whole),
                vertex: wgpu::VertexState {
                    module,
                    entry_point: Some("cover"),
                    compilation_options: compilation_options.clone(),
                    buffers: &[],
                },
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: Some(entry),
                    compilation_options,
                    targets: &targets,
                }),
                primitive: wgpu::PrimitiveState::default(),
                depth_stencil: None,
                multisample: wgpu::MultisampleState::default(),
                multiview_mask: None,
                cache: None,
            })
    }
}

fn input_texture(gpu: &Gpu, format: TextureFormat) -> wgpu::BindingType {
    let view_dimension = wgpu::TextureViewDimension::D2;
    if gpu.is_lavapipe {
        return wgpu::BindingType::StorageTexture {
            access: wgpu::StorageTextureAccess::ReadOnly,
            format,
            view_dimension,
        };
    }
    wgpu::BindingType::Texture {
        sample_type: match format {
            PICTURE => wgpu::TextureSampleType::Float { filterable: false },
            _ => wgpu::TextureSampleType::Uint,
        },
        view_dimension,
        multisampled: false,
    }
}
