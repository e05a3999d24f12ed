//! One program's curves and surfaces on one device, and the pass that rasterises them.

use std::ops::Range;
use std::sync::Arc;

use wgpu::{BindingResource, BufferUsages};

use super::create::{bind_group, filled_buffer};
use super::targets::{Target, Targets};
use crate::compile::FixedShader;
use crate::gpu::context::DeviceContext;
use crate::scene::drawings::{Batch, DrawingMesh, Texture};

pub struct DrawingBuffers {
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    /// Each run of indices, with its texture.
    batches: Vec<(Range<u32>, wgpu::BindGroup)>,
}

/// Whose view is rasterised.
#[derive(Clone, Copy)]
pub enum RasterView {
    Camera,
    Light,
}

impl RasterView {
    /// What it draws to, and the depth buffer for that.
    pub fn outputs(self) -> [Target; 2] {
        match self {
            Self::Camera => [Target::DrawingsGBuffer, Target::DrawingsDepth],
            Self::Light => [Target::ShadowMap, Target::ShadowMapDepth],
        }
    }
}

impl DrawingBuffers {
    pub fn new(context: &DeviceContext, drawings: &DrawingMesh) -> Option<Self> {
        if drawings.is_empty() {
            return None;
        }
        let gpu = &context.gpu;
        // The layout has a uniform that only the geodesic view reads.
        let unused = filled_buffer(gpu, &[0u32; 4], BufferUsages::UNIFORM);
        let batch = |batch: &Batch| {
            let inputs = surface_inputs(context, &batch.texture, &unused);
            (batch.indices.clone(), inputs)
        };
        Some(Self {
            vertices: filled_buffer(gpu, &drawings.vertices, BufferUsages::VERTEX),
            indices: filled_buffer(gpu, &drawings.indices, BufferUsages::INDEX),
            batches: drawings.batches.iter().map(batch).collect(),
        })
    }

    /// `frame` is the first bind group. The pass is returned still open.
    pub fn rasterise<'e>(
        &self,
        encoder: &'e mut wgpu::CommandEncoder,
        view: RasterView,
        frame: &wgpu::BindGroup,
        targets: &Targets,
    ) -> wgpu::RenderPass<'e> {
        let (context, [output, depth]) = (&targets.context, view.outputs());
        let shader = match view {
            RasterView::Camera => FixedShader::Drawings,
            RasterView::Light => FixedShader::ShadowMap,
        };
        let (_, [width, height]) = targets.format_and_size(output);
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
        pass.set_pipeline(context.fixed(shader, false));
        pass.set_viewport(0.0, 0.0, width as f32, height as f32, 0.0, 1.0);
        pass.set_bind_group(0, frame, &[]);
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        for (indices, inputs) in &self.batches {
            pass.set_bind_group(1, inputs, &[]);
            pass.draw_indexed(indices.clone(), 0, 0..1);
        }
        pass
    }
}

/// The second bind group of a pass that reads a surface's texture.
pub fn surface_inputs(
    context: &DeviceContext,
    texture: &Arc<Texture>,
    uniform: &wgpu::Buffer,
) -> wgpu::BindGroup {
    let view = context.texture(texture);
    let resources = [
        BindingResource::TextureView(&view),
        BindingResource::Sampler(&context.sampler),
        uniform.as_entire_binding(),
    ];
    bind_group(&context.gpu, &context.layouts.drawing.inputs, resources)
}
