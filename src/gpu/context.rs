//! What all scenes on one device share: layouts, fixed pipelines and the surfaces' textures.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};
use std::thread;

use wgpu::util::{DeviceExt, TextureBlitter, TextureBlitterBuilder};
use wgpu::{TextureFormat, VertexFormat};

use super::driver::{DiskCache, Gpu};
use super::layouts::{COLOR_FORMAT, DEPTH_FORMAT, Layout, Layouts, QUAD_FORMAT};
use crate::compile::FixedShader;
use crate::scene::Paint;
use crate::scene::drawings::{Texture, Vertex};

pub struct DeviceContext {
    pub gpu: Gpu,
    pub layouts: Layouts,
    pub disk_cache: Option<DiskCache>,
    /// For the surfaces' textures.
    pub sampler: wgpu::Sampler,
    /// For each fixed shader, without and with mirrors. Each is compiled when it is first used.
    fixed: [[OnceLock<wgpu::RenderPipeline>; 2]; FixedShader::ALL.len()],
    premultiplier: OnceLock<TextureBlitter>,
    textures: Mutex<Vec<(Weak<Texture>, wgpu::TextureView)>>,
}

pub struct PipelineDescriptor<'a> {
    pub module: &'a wgpu::ShaderModule,
    /// The vertex and the fragment entry point.
    pub entry_points: [&'a str; 2],
    pub layout: &'a Layout,
    pub targets: &'a [TextureFormat],
    /// Values for the shader's `override`s.
    pub constants: &'a [(&'a str, f64)],
    /// Whether it draws a mesh with a depth test, and not one triangle over the whole target.
    pub draws_mesh: bool,
}

/// Drivers' compilers recurse, and expect the stack of a main thread.
const COMPILE_STACK_BYTES: usize = 8 << 20;

/// `Vertex` in `raster.wesl`.
const VERTEX_FORMATS: [VertexFormat; 6] = [
    VertexFormat::Float32x3,
    VertexFormat::Float32x3,
    VertexFormat::Float32x2,
    VertexFormat::Float32,
    match Paint::FINISH.len() {
        3 => VertexFormat::Float32x3,
        4 => VertexFormat::Float32x4,
        _ => panic!("a finish of more than four channels needs a second attribute"),
    },
    VertexFormat::Unorm8x4,
];

impl DeviceContext {
    pub fn new(gpu: Gpu, uses_disk: bool) -> Self {
        Self {
            layouts: Layouts::new(&gpu),
            disk_cache: uses_disk.then(|| gpu.open_disk_cache()).flatten(),
            sampler: gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                mipmap_filter: wgpu::MipmapFilterMode::Linear,
                ..Default::default()
            }),
            gpu,
            fixed: Default::default(),
            premultiplier: OnceLock::new(),
            textures: Mutex::default(),
        }
    }

    /// `has_mirrors` matters only to [`FixedShader::Shade`].
    pub fn fixed(&self, shader: FixedShader, has_mirrors: bool) -> &wgpu::RenderPipeline {
        use FixedShader::{Accumulate, Drawings, Mirror, Shade, ShadowMap, Shadows};
        let has_mirrors = has_mirrors && shader == Shade;
        self.fixed[shader as usize][usize::from(has_mirrors)].get_or_init(|| {
            let draws_mesh = matches!(shader, Drawings | ShadowMap);
            self.pipeline(&PipelineDescriptor {
                module: &self.gpu.module(&shader.wgsl()),
                entry_points: shader.entry_points(),
                layout: match draws_mesh {
                    true => &self.layouts.drawing,
                    false => &self.layouts.shading,
                },
                targets: match shader {
                    Drawings | Shadows => &[QUAD_FORMAT],
                    ShadowMap | Mirror | Shade => &[COLOR_FORMAT],
                    Accumulate => &[QUAD_FORMAT, COLOR_FORMAT],
                },
                constants: if has_mirrors {
                    &[("HAS_MIRRORS", 1.0)]
                } else {
                    &[]
                },
                draws_mesh,
            })
        })
    }

    /// Copies a picture, and multiplies its colours by its alpha.
    pub fn premultiplier(&self) -> &TextureBlitter {
        self.premultiplier.get_or_init(|| {
            let blend = wgpu::BlendState {
                color: wgpu::BlendComponent {
                    src_factor: wgpu::BlendFactor::SrcAlpha,
                    ..wgpu::BlendComponent::REPLACE
                },
                alpha: wgpu::BlendComponent::REPLACE,
            };
            let builder = TextureBlitterBuilder::new(&self.gpu.device, COLOR_FORMAT);
            builder.blend_state(blend).build()
        })
    }

    /// Compiles several pipelines, side by side where the driver can.
    pub fn pipelines<const N: usize>(
        &self,
        descriptors: [PipelineDescriptor; N],
    ) -> [wgpu::RenderPipeline; N] {
        if self.gpu.quirks.compile_blocks_device {
            return descriptors.map(|descriptor| self.pipeline(&descriptor));
        }
        thread::scope(|scope| {
            let threads = descriptors.each_ref().map(|descriptor| {
                let compile = move || self.gpu.guarded(|| self.pipeline(descriptor));
                let thread = thread::Builder::new().stack_size(COMPILE_STACK_BYTES);
                (descriptor, thread.spawn_scoped(scope, compile))
            });
            threads.map(|(descriptor, thread)| match thread.map(|it| it.join()) {
                Ok(Ok(Ok(pipeline))) => pipeline,
                // wgpu tells only the thread that caused an error, so it is caused again here.
                _ => self.pipeline(descriptor),
            })
        })
    }

    pub fn pipeline(&self, descriptor: &PipelineDescriptor) -> wgpu::RenderPipeline {
        let (module, [vertex, fragment]) = (descriptor.module, descriptor.entry_points);
        let targets = Vec::from_iter(descriptor.targets.iter().map(|&it| Some(it.into())));
        let compilation_options = wgpu::PipelineCompilationOptions {
            constants: descriptor.constants,
            ..Default::default()
        };
        let attributes = vertex_attributes();
        let mesh = [Some(wgpu::VertexBufferLayout {
            array_stride: size_of::<Vertex>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &attributes,
        })];
        // Depth is reversed, so the greater one is the nearer.
        let depth_test = wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
            stencil: Default::default(),
            bias: Default::default(),
        };
        (self.gpu.device).create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(fragment),
            layout: Some(&descriptor.layout.pipeline),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex),
                compilation_options: compilation_options.clone(),
                buffers: if descriptor.draws_mesh { &mesh } else { &[] },
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(fragment),
                compilation_options,
                targets: &targets,
            }),
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil: descriptor.draws_mesh.then_some(depth_test),
            multisample: wgpu::MultisampleState::default(),
            multiview_mask: None,
            cache: self.disk_cache.as_ref().map(|disk| &disk.cache),
        })
    }

    /// Uploads a texture once, however many frames of an animation use it.
    pub fn texture(&self, texture: &Arc<Texture>) -> wgpu::TextureView {
        let mut known = self.textures.lock().unwrap_or_else(PoisonError::into_inner);
        known.retain(|(source, _)| source.strong_count() > 0);
        if let Some((_, view)) =
            (known.iter()).find(|(its, _)| its.as_ptr() == Arc::as_ptr(texture))
        {
            return view.clone();
        }
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d {
                width: texture.size[0],
                height: texture.size[1],
                depth_or_array_layers: 1,
            },
            mip_level_count: texture.levels,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: COLOR_FORMAT,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        };
        let (device, queue) = (&self.gpu.device, &self.gpu.queue);
        let view = device
            .create_texture_with_data(queue, &descriptor, Default::default(), &texture.rgba)
            .create_view(&Default::default());
        known.push((Arc::downgrade(texture), view.clone()));
        view
    }
}

fn vertex_attributes() -> Vec<wgpu::VertexAttribute> {
    let mut end = 0;
    let attribute = |(format, shader_location): (VertexFormat, u32)| {
        end += format.size();
        wgpu::VertexAttribute {
            format,
            offset: end - format.size(),
            shader_location,
        }
    };
    let attributes = VERTEX_FORMATS.into_iter().zip(0..).map(attribute).collect();
    debug_assert_eq!(end, size_of::<Vertex>() as u64);
    attributes
}
