//! One program's data on one device, and the first bind group of each pass.

use wgpu::util::DeviceExt;
use wgpu::{BindingResource, BufferUsages, TextureFormat, TextureView};

use super::create::{bind_group, buffer, texture_descriptor};
use super::drawings::DrawingBuffers;
use crate::compile::Program;
use crate::compile::boundary::frame::Frame;
use crate::compile::boundary::table::{DATA_ROW_BITS, RECORD_SHARED_QUADS};
use crate::gpu::context::DeviceContext;
use crate::gpu::driver::Gpu;
use crate::gpu::layouts::{QUAD_FORMAT, WORD_FORMAT};

pub struct Bindings {
    frame: wgpu::Buffer,
    /// The same, but that it tells the surface pass to follow mirrored rays. It is a buffer of its
    /// own, since both runs of that pass can be in one submission.
    mirror_frame: wgpu::Buffer,
    pub tracing: wgpu::BindGroup,
    pub mirror_tracing: wgpu::BindGroup,
    /// For the passes that read the frame and nothing of the scene.
    pub frame_only: wgpu::BindGroup,
    /// Counts the rays that ran out of steps.
    pub unfinished_rays: wgpu::Buffer,
    pub drawings: Option<DrawingBuffers>,
}

impl Bindings {
    pub fn new(context: &DeviceContext, program: &Program) -> Self {
        let (gpu, layouts) = (&context.gpu, &context.layouts);
        let [frame, mirror_frame] =
            [(); 2].map(|()| buffer(gpu, size_of::<Frame>() as u64, BufferUsages::UNIFORM));
        let unfinished_rays = buffer(gpu, 4, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let cells = data_texture(gpu, &program.cells.tree.nodes, WORD_FORMAT);
        let table = data_texture(gpu, &program.table, QUAD_FORMAT);
        let tracing = |frame: &wgpu::Buffer| {
            let resources = [
                frame.as_entire_binding(),
                BindingResource::TextureView(&cells),
                BindingResource::TextureView(&table),
                unfinished_rays.as_entire_binding(),
            ];
            bind_group(gpu, &layouts.tracing.scene, resources)
        };
        Self {
            tracing: tracing(&frame),
            mirror_tracing: tracing(&mirror_frame),
            frame_only: bind_group(gpu, &layouts.shading.scene, [frame.as_entire_binding()]),
            frame,
            mirror_frame,
            unfinished_rays,
            drawings: DrawingBuffers::new(context, &program.setting.drawings),
        }
    }

    pub fn set_frame(&self, gpu: &Gpu, mut frame: Frame) {
        for (buffer, follows_mirrors) in [(&self.frame, false), (&self.mirror_frame, true)] {
            frame.follows_mirrors = follows_mirrors.into();
            (gpu.queue).write_buffer(buffer, 0, bytemuck::bytes_of(&frame));
        }
    }
}

/// Holds an array, wrapped into rows.
fn data_texture<T: bytemuck::Pod>(gpu: &Gpu, texels: &[T], format: TextureFormat) -> TextureView {
    const ROW: u32 = 1 << DATA_ROW_BITS;
    // Shaders read the shared quads of a record, however short it is.
    let length = texels.len() as u32 + RECORD_SHARED_QUADS;
    let rows = gpu.quirks.texture_side(length.div_ceil(ROW));
    let mut padded = Vec::with_capacity((rows * ROW) as usize);
    padded.extend_from_slice(texels);
    padded.resize((rows * ROW) as usize, T::zeroed());
    let descriptor = texture_descriptor([ROW, rows], format, gpu.quirks.read_usage());
    let bytes = bytemuck::cast_slice(&padded);
    (gpu.device)
        .create_texture_with_data(&gpu.queue, &descriptor, Default::default(), bytes)
        .create_view(&Default::default())
}
