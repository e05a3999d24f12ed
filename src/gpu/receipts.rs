//! Proof that the GPU ran each pass of a picture to its end.
//!
//! Metal ends a command buffer that takes too long, and wgpu reports it as done
//! (<https://github.com/gfx-rs/wgpu/issues/9545>). Each render pass is a command buffer of its own
//! there, so a mark that is written after the pass proves nothing. Instead the last draw *within*
//! each pass is a grid of points that count themselves, and the count is read back with the pixels.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ops::Range;

use wgpu::{BufferUsages, TextureFormat};

use super::driver::Gpu;
use super::layouts::{COUNTER, DEPTH_FORMAT, group_layout};
use super::resources::{bind_group, buffer};
use super::tiles::MAX_TILE;
use crate::compile::FixedShader;
use crate::compile::boundary::frame::SHADOW_MAP_SIZE;
use crate::compile::boundary::receipts::{RECEIPT_SPACING, RECEIPT_VIEWPORT};
use crate::compile::entry_points::{PLACE_RECEIPT, RECEIPT_PASS};

const _: () = assert!(MAX_TILE <= RECEIPT_VIEWPORT && SHADOW_MAP_SIZE <= RECEIPT_VIEWPORT);

/// The count is never reset, so a stale copy of it cannot pass for a new one.
pub struct Receipts {
    gpu: Gpu,
    /// How many the GPU has drawn.
    pub counter: wgpu::Buffer,
    /// How many it has been asked for. Both wrap around.
    expected: Cell<u32>,
    group: wgpu::BindGroup,
    layout: wgpu::PipelineLayout,
    module: wgpu::ShaderModule,
    /// A pipeline must match its pass, so there is one for each list of attachments.
    pipelines: RefCell<HashMap<Vec<TextureFormat>, wgpu::RenderPipeline>>,
}

impl Receipts {
    pub fn new(gpu: &Gpu) -> Self {
        let counter = buffer(gpu, 4, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let group_layout = group_layout(gpu, &[COUNTER]);
        Self {
            gpu: gpu.clone(),
            expected: Cell::new(0),
            group: bind_group(gpu, &group_layout, [counter.as_entire_binding()]),
            counter,
            layout: (gpu.device).create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                bind_group_layouts: &[Some(&group_layout)],
                ..Default::default()
            }),
            module: gpu.module(&FixedShader::receipts_wgsl()),
            pipelines: RefCell::default(),
        }
    }

    /// Ends a pass that has drawn these rows. `attachments` lists its depth buffer last.
    pub fn draw(
        &self,
        mut pass: wgpu::RenderPass,
        attachments: Vec<TextureFormat>,
        width: u32,
        rows: &Range<u32>,
    ) {
        let mut pipelines = self.pipelines.borrow_mut();
        let pipeline = (pipelines.entry(attachments)).or_insert_with_key(|it| self.pipeline(it));
        let (side, height) = (RECEIPT_VIEWPORT as f32, rows.len() as u32);
        let [across, down] = [width, height].map(|pixels| pixels.div_ceil(RECEIPT_SPACING));
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &self.group, &[]);
        pass.set_viewport(0.0, rows.start as f32, side, side, 0.0, 1.0);
        pass.set_scissor_rect(0, rows.start, width, height);
        pass.draw(0..across, 0..down);
        self.expected.update(|it| it.wrapping_add(across * down));
    }

    /// Whether `counted`, as read from [`Self::counter`], covers all that has been asked for.
    pub fn are_all_in(&self, counted: u32) -> bool {
        counted == self.expected.get()
    }

    fn pipeline(&self, attachments: &[TextureFormat]) -> wgpu::RenderPipeline {
        let colors = attachments.strip_suffix(&[DEPTH_FORMAT]);
        let untouched = |&format: &TextureFormat| {
            Some(wgpu::ColorTargetState {
                write_mask: wgpu::ColorWrites::empty(),
                ..format.into()
            })
        };
        (self.gpu.device).create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(RECEIPT_PASS),
            layout: Some(&self.layout),
            vertex: wgpu::VertexState {
                module: &self.module,
                entry_point: Some(PLACE_RECEIPT),
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: &self.module,
                entry_point: Some(RECEIPT_PASS),
                compilation_options: Default::default(),
                targets: &Vec::from_iter(colors.unwrap_or(attachments).iter().map(untouched)),
            }),
            primitive: wgpu::PrimitiveState {
                topology: wgpu::PrimitiveTopology::PointList,
                ..Default::default()
            },
            depth_stencil: colors.map(|_| wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(false),
                depth_compare: Some(wgpu::CompareFunction::Always),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState::default(),
            multiview_mask: None,
            cache: None,
        })
    }
}
