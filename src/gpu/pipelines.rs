//! Compiles shaders into pipelines, and keeps them by their text.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use wgpu::TextureFormat;

use super::drawings::Shared;
use super::{Gpu, GpuError, Renderer, View};
use crate::compile::{self, Program, Tier};

pub(super) const PICTURE: TextureFormat = TextureFormat::Rgba8Unorm;
pub(super) const FOUND: TextureFormat = TextureFormat::Rgba32Uint;
pub(super) const DEPTHS: TextureFormat = TextureFormat::Rg32Uint;
pub(super) const SUM: TextureFormat = TextureFormat::Rgba32Float;

const CAPACITY: usize = 24;

/// Cloning shares it.
#[derive(Clone)]
pub struct PipelineCache {
    gpu: Gpu,
    state: Arc<Mutex<State>>,
}

/// The passes of one shader, for the shaded view, the geodesic one, or all the others.
pub struct Pipelines {
    text: Arc<str>,
    pub(super) lane: Arc<Lane>,
    pub(super) passes: Passes,
}

pub(super) enum Passes {
    Data(wgpu::RenderPipeline),
    Geodesic(wgpu::RenderPipeline),
    Shaded {
        surface: wgpu::RenderPipeline,
        light: wgpu::RenderPipeline,
    },
}

/// A device, with what every scene on it shares.
///
/// llvmpipe compiles a shader at its first draw, and holds up the queue meanwhile. So on a software
/// adapter each tier has two lanes, and compiles on the one that was not drawn with last.
pub(super) struct Lane {
    pub gpu: Gpu,
    /// For the passes that trace the scene, for the fixed ones, and for drawings. The first two
    /// differ since a shader may have only four storage textures.
    pub layouts: [Layout; 3],
    pub drawings: Shared,
    shading: wgpu::ShaderModule,
    fixed: [OnceLock<wgpu::RenderPipeline>; 4],
}

/// A program's data, and a pass's inputs.
pub(super) struct Layout {
    pub groups: [wgpu::BindGroupLayout; 2],
    pub whole: wgpu::PipelineLayout,
}

pub(super) const TRACING: usize = 0;
pub(super) const SHADING: usize = 1;
pub(super) const DRAWING: usize = 2;

/// The passes that do not depend on the scene.
#[derive(Clone, Copy)]
pub(super) enum Fixed {
    Shade,
    ShadeWithMirrors,
    Mirror,
    Accumulate,
}

#[derive(Default)]
struct State {
    /// The most recently used comes last.
    compiled: Vec<Arc<Pipelines>>,
    lanes: [Option<Arc<Lane>>; 4],
    drawing: Option<Arc<Lane>>,
}

impl PipelineCache {
    pub fn new(gpu: Gpu) -> Self {
        Self {
            gpu,
            state: Arc::default(),
        }
    }

    /// The best pipelines already compiled for a program. It never waits for a compile.
    pub fn ready(&self, program: &Program, view: View) -> Option<(Arc<Pipelines>, Tier)> {
        // Both are looked up, so that the general ones stay in the cache for the next edit.
        let [general, tuned] = [Tier::General, Tier::Tuned]
            .map(|tier| Some((self.find(text(program, tier, view)?, view)?, tier)));
        let best = tuned.or(general)?;
        self.state().drawing = Some(best.0.lane.clone());
        Some(best)
    }

    /// Compiles one tier, unless that is done, and draws with it once so that it is ready to use.
    pub fn compile(
        &self,
        program: &Program,
        tier: Tier,
        view: View,
    ) -> Result<Arc<Pipelines>, GpuError> {
        let text = text(program, tier, view).ok_or(GpuError::NoSurface)?;
        if let Some(pipelines) = self.find(text, view) {
            return Ok(pipelines);
        }
        let lane = self.idle_lane(tier)?;
        let passes = lane.gpu.guarded(|| {
            let module = module(&lane.gpu, text);
            let pass = |entry, format| lane.pipeline(TRACING, &module, entry, &[format], &[]);
            match view {
                View::Shaded => Passes::Shaded {
                    surface: pass("surface_pass", FOUND),
                    light: pass("light_pass", FOUND),
                },
                View::Geodesic => Passes::Geodesic(lane.pipeline(
                    DRAWING,
                    &module,
                    "geodesic_pass",
                    &[PICTURE],
                    &[],
                )),
                _ => Passes::Data(pass("data_pass", PICTURE)),
            }
        })?;
        let pipelines = Arc::new(Pipelines {
            text: text.clone(),
            lane,
            passes,
        });
        Renderer::default().warm_up(&pipelines, program, view)?;
        let mut state = self.state();
        state.drawing.get_or_insert_with(|| pipelines.lane.clone());
        state.compiled.push(pipelines.clone());
        if state.compiled.len() > CAPACITY {
            state.compiled.remove(0);
        }
        Ok(pipelines)
    }

    fn find(&self, text: &str, view: View) -> Option<Arc<Pipelines>> {
        let fits = |found: &Arc<Pipelines>| {
            matches!(found.passes, Passes::Shaded { .. }) == (view == View::Shaded)
                && *found.text == *text
        };
        let mut state = self.state();
        let index = state.compiled.iter().position(fits)?;
        state.compiled[index..].rotate_left(1);
        state.compiled.last().cloned()
    }

    fn idle_lane(&self, tier: Tier) -> Result<Arc<Lane>, GpuError> {
        let mut state = self.state();
        let first = 2 * tier as usize;
        let busy = state.lanes[first]
            .as_ref()
            .zip(state.drawing.as_ref())
            .is_some_and(|(a, b)| Arc::ptr_eq(a, b));
        let index = if self.gpu.is_software() {
            first + usize::from(busy)
        } else {
            0
        };
        if let Some(lane) = &state.lanes[index] {
            return Ok(lane.clone());
        }
        let gpu = if state.lanes.iter().all(Option::is_none) {
            self.gpu.clone()
        } else {
            self.gpu.sibling()?
        };
        let lane = gpu.guarded(|| Lane::new(gpu.clone()))?;
        Ok(state.lanes[index].insert(Arc::new(lane)).clone())
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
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
                &[SUM, PICTURE],
                &[],
            ),
        })
    }

    fn new(gpu: Gpu) -> Self {
        use wgpu::{BindingType, BufferBindingType};
        let buffer = |ty| BindingType::Buffer {
            ty,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        // llvmpipe reads a storage texture about twice as fast as a sampled one.
        let texture = |format| BindingType::StorageTexture {
            access: wgpu::StorageTextureAccess::ReadOnly,
            format,
            view_dimension: wgpu::TextureViewDimension::D2,
        };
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
                    texture(TextureFormat::Rgba32Uint),
                    counter,
                ],
                &[DEPTHS, FOUND].map(texture),
            ),
            layout(&[frame], &[FOUND, FOUND, PICTURE, SUM].map(texture)),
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
        let shading = module(&gpu, &compile::shading_wgsl());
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

fn text(program: &Program, tier: Tier, view: View) -> Option<&Arc<str>> {
    match view {
        View::Geodesic => program.geodesic_wgsl(),
        _ => Some(program.wgsl(tier)),
    }
}

pub(super) fn module(gpu: &Gpu, text: &str) -> wgpu::ShaderModule {
    let descriptor = wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(text.into()),
    };
    gpu.device.create_shader_module(descriptor)
}
