//! Rasterises curves and surfaces, and holds what the geodesic view reads.

use std::f64::consts::FRAC_PI_2;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use glam::DVec2;
use wgpu::util::DeviceExt;
use wgpu::{BindingResource, BufferUsages, TextureFormat};

use super::lane::{DRAWING, Lane, PICTURE, SHADING, WORDS};
use super::resources::{Target, Targets, extent, group};
use crate::compile::{self, CHART_NUMBERS, Stage};
use crate::scene::maths::{Batch, Observer, Texture, Vertex, World};

/// The side of the map of heights. `shadow.wgsl` knows it too.
pub const HEIGHT_MAP: u32 = 1100;
pub const NEARNESS: TextureFormat = TextureFormat::Depth32Float;

/// What all scenes with drawings share on one device. Each part is made when it is first used.
#[derive(Default)]
pub struct Shared {
    /// For the camera, and for the light.
    rasters: [OnceLock<wgpu::RenderPipeline>; 2],
    shadow: OnceLock<wgpu::RenderPipeline>,
    textures: Mutex<Vec<(Weak<Texture>, wgpu::TextureView)>>,
}

/// One program's drawings on one device.
pub struct Uploaded {
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    batches: Vec<(std::ops::Range<u32>, wgpu::BindGroup)>,
}

/// Whose view is rasterised.
#[derive(Clone, Copy)]
pub enum Eye {
    Camera,
    Light,
}

impl Shared {
    pub fn shadow<'a>(&'a self, lane: &Lane) -> &'a wgpu::RenderPipeline {
        self.shadow.get_or_init(|| {
            let module = lane.gpu.module(&compile::shadow_wgsl());
            lane.pipeline(SHADING, &module, "shadow_pass", &[WORDS], &[])
        })
    }

    fn raster<'a>(&'a self, lane: &Lane, eye: Eye) -> &'a wgpu::RenderPipeline {
        self.rasters[eye as usize].get_or_init(|| {
            let module = &lane.gpu.module(&compile::drawing_wgsl());
            let (vertex, fragment, format) = match eye {
                Eye::Camera => ("project", "drawing_pass", WORDS),
                Eye::Light => ("project_to_light", "height_pass", PICTURE),
            };
            let layout = wgpu::VertexBufferLayout {
                array_stride: size_of::<Vertex>() as u64,
                step_mode: wgpu::VertexStepMode::Vertex,
                attributes: &wgpu::vertex_attr_array![
                    0 => Float32x3, 1 => Float32x3, 2 => Float32x3, 3 => Float32x3, 4 => Unorm8x4
                ],
            };
            let descriptor = wgpu::RenderPipelineDescriptor {
                label: Some(fragment),
                layout: Some(&lane.layouts[DRAWING].whole),
                vertex: wgpu::VertexState {
                    module,
                    entry_point: Some(vertex),
                    compilation_options: Default::default(),
                    buffers: &[Some(layout)],
                },
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: Some(fragment),
                    compilation_options: Default::default(),
                    targets: &[Some(format.into())],
                }),
                primitive: Default::default(),
                depth_stencil: Some(wgpu::DepthStencilState {
                    format: NEARNESS,
                    depth_write_enabled: Some(true),
                    depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
                    stencil: Default::default(),
                    bias: Default::default(),
                }),
                multisample: Default::default(),
                multiview_mask: None,
                cache: None,
            };
            lane.gpu.device.create_render_pipeline(&descriptor)
        })
    }

    /// Uploads a texture once, however many frames of an animation use it.
    fn texture(&self, lane: &Lane, texture: &Arc<Texture>) -> wgpu::TextureView {
        let mut known = self.textures.lock().unwrap_or_else(PoisonError::into_inner);
        known.retain(|(source, _)| source.strong_count() > 0);
        if let Some((_, view)) =
            (known.iter()).find(|(its, _)| its.as_ptr() == Arc::as_ptr(texture))
        {
            return view.clone();
        }
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: extent(texture.size),
            mip_level_count: texture.levels,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: PICTURE,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        };
        let (device, queue) = (&lane.gpu.device, &lane.gpu.queue);
        let view = device
            .create_texture_with_data(queue, &descriptor, Default::default(), &texture.rgba)
            .create_view(&Default::default());
        known.push((Arc::downgrade(texture), view.clone()));
        view
    }
}

impl Uploaded {
    pub fn new(lane: &Lane, stage: &Stage) -> Option<Self> {
        let drawings = Some(&stage.drawings).filter(|drawings| !drawings.is_empty())?;
        let (sampler, unused) = (
            sampler(lane),
            filled(lane, &[0u32; 4], BufferUsages::UNIFORM),
        );
        let batch = |batch: &Batch| {
            (
                batch.indices.clone(),
                inputs(lane, &batch.texture, &sampler, &unused),
            )
        };
        Some(Self {
            vertices: filled(lane, &drawings.vertices, BufferUsages::VERTEX),
            indices: filled(lane, &drawings.indices, BufferUsages::INDEX),
            batches: drawings.batches.iter().map(batch).collect(),
        })
    }

    /// `frame` is the first bind group.
    pub fn rasterise(&self, eye: Eye, frame: &wgpu::BindGroup, targets: &Targets) {
        let lane = &targets.lane;
        let (output, depth, [width, height]) = match eye {
            Eye::Camera => (Target::Drawn, Target::Nearness, targets.size),
            Eye::Light => (Target::Heights, Target::LightNearness, [HEIGHT_MAP; 2]),
        };
        let mut encoder = lane.gpu.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: targets.view(output),
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: targets.view(depth),
                depth_ops: Some(Default::default()),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(lane.drawings.raster(lane, eye));
        pass.set_viewport(0.0, 0.0, width as f32, height as f32, 0.0, 1.0);
        pass.set_bind_group(0, frame, &[]);
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        for (indices, inputs) in &self.batches {
            pass.set_bind_group(1, inputs, &[]);
            pass.draw_indexed(indices.clone(), 0, 0..1);
        }
        drop(pass);
        lane.gpu.queue.submit([encoder.finish()]);
    }
}

/// The second bind group of the geodesic view, with `Walk` of `geodesic.wgsl`.
pub fn walk(lane: &Lane, world: &World, observer: &Observer) -> wgpu::BindGroup {
    let chart = world.chart();
    let [right, ahead] = [-FRAC_PI_2, 0.0].map(|bearing| world.momentum(observer, bearing));
    let edges = chart.edges.into_iter().flatten();
    let edges =
        edges.flat_map(|edge| edge.map_or([DVec2::ZERO; 2], |edge| [edge.sign, edge.shift]));
    let pairs = [observer.at, DVec2::splat(observer.reach), right, ahead]
        .into_iter()
        .chain(edges);
    let numbers = chart
        .jet
        .numbers
        .iter()
        .copied()
        .chain(std::iter::repeat(0.0));
    let data: Vec<f32> = (pairs.flat_map(|pair| pair.to_array()))
        .chain(numbers.take(CHART_NUMBERS))
        .map(|value| value as f32)
        .collect();
    let buffer = filled(lane, &data, BufferUsages::UNIFORM);
    inputs(lane, &world.texture(), &sampler(lane), &buffer)
}

fn inputs(
    lane: &Lane,
    texture: &Arc<Texture>,
    sampler: &wgpu::Sampler,
    walk: &wgpu::Buffer,
) -> wgpu::BindGroup {
    let view = lane.drawings.texture(lane, texture);
    let resources = [
        BindingResource::TextureView(&view),
        BindingResource::Sampler(sampler),
        walk.as_entire_binding(),
    ];
    group(
        &lane.gpu.device,
        &lane.layouts[DRAWING].groups[1],
        resources,
    )
}

fn sampler(lane: &Lane) -> wgpu::Sampler {
    lane.gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        ..Default::default()
    })
}

fn filled<T: bytemuck::Pod>(lane: &Lane, items: &[T], usage: BufferUsages) -> wgpu::Buffer {
    lane.gpu
        .device
        .create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::cast_slice(items),
            usage,
        })
}
