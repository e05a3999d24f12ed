//! The textures that the passes of one tile hand to each other.

use std::cell::OnceCell;
use std::sync::Arc;

use wgpu::{BindingResource, TextureFormat, TextureUsages, TextureView};

use super::create::{bind_group, extent, texture_descriptor};
use super::read_back::ReadBack;
use crate::compile::boundary::frame::{DepthRange, SHADOW_MAP_SIZE};
use crate::gpu::context::DeviceContext;
use crate::gpu::depth_bounds::BLOCK;
use crate::gpu::layouts::{COLOR_FORMAT, DEPTH_FORMAT, Layout, QUAD_FORMAT};

#[derive(Clone, Copy)]
pub enum Target {
    /// A `DepthRange` for each block of pixels.
    DepthBounds,
    /// What the camera's rays found.
    GBuffer,
    /// Which shadow rays got through.
    Visibility,
    /// What the mirrored rays found, and that with its lighting.
    MirrorGBuffer,
    MirrorImage,
    /// One shaded sample of each pixel.
    Sample,
    /// The sum of the samples so far. A pass cannot read what it writes, so two take turns.
    EvenSum,
    OddSum,
    Mean,
    /// The curves and surfaces as the camera sees them, and their depth buffer.
    DrawingsGBuffer,
    DrawingsDepth,
    /// The same for the first light.
    ShadowMap,
    ShadowMapDepth,
    /// [`Self::Visibility`] before the drawings' shadows are added.
    TracedVisibility,
    /// Stand-ins for inputs that a pass does not read.
    NoQuads,
    NoColors,
}

/// The textures of one size of tile, each made when it is first used.
pub struct Targets {
    pub context: Arc<DeviceContext>,
    pub size: [u32; 2],
    views: [OnceCell<TextureView>; Target::NoColors as usize + 1],
    read_back: OnceCell<ReadBack>,
}

impl Targets {
    pub fn new(context: &Arc<DeviceContext>, size: [u32; 2]) -> Self {
        Self {
            context: context.clone(),
            size,
            views: Default::default(),
            read_back: OnceCell::new(),
        }
    }

    /// The texture may be a little larger than its use needs.
    pub fn view(&self, target: Target) -> &TextureView {
        self.views[target as usize].get_or_init(|| {
            let (gpu, (format, size)) = (&self.context.gpu, self.format_and_size(target));
            let copies = TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
            let usage = match format {
                DEPTH_FORMAT => TextureUsages::RENDER_ATTACHMENT,
                _ => TextureUsages::RENDER_ATTACHMENT | copies | gpu.quirks.read_usage(),
            };
            let size = size.map(|side| gpu.quirks.texture_side(side));
            let texture = (gpu.device).create_texture(&texture_descriptor(size, format, usage));
            texture.create_view(&Default::default())
        })
    }

    pub fn format_and_size(&self, target: Target) -> (TextureFormat, [u32; 2]) {
        use Target::*;
        match target {
            DepthBounds => (QUAD_FORMAT, self.size.map(|side| side.div_ceil(BLOCK))),
            GBuffer | MirrorGBuffer | DrawingsGBuffer | Visibility | TracedVisibility | EvenSum
            | OddSum => (QUAD_FORMAT, self.size),
            MirrorImage | Sample | Mean => (COLOR_FORMAT, self.size),
            DrawingsDepth => (DEPTH_FORMAT, self.size),
            ShadowMap => (COLOR_FORMAT, [SHADOW_MAP_SIZE; 2]),
            ShadowMapDepth => (DEPTH_FORMAT, [SHADOW_MAP_SIZE; 2]),
            NoQuads => (QUAD_FORMAT, [1, 1]),
            NoColors => (COLOR_FORMAT, [1, 1]),
        }
    }

    /// A pass's second bind group.
    pub fn inputs(&self, layout: &Layout, inputs: &[Target]) -> wgpu::BindGroup {
        let views = (inputs.iter()).map(|&target| BindingResource::TextureView(self.view(target)));
        bind_group(&self.context.gpu, &layout.inputs, views)
    }

    pub fn set_depth_bounds(&self, ranges: &[DepthRange]) {
        let (_, size) = self.format_and_size(Target::DepthBounds);
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(size_of::<DepthRange>() as u32 * size[0]),
            ..Default::default()
        };
        let texture = self.view(Target::DepthBounds).texture().as_image_copy();
        let queue = &self.context.gpu.queue;
        queue.write_texture(texture, bytemuck::cast_slice(ranges), layout, extent(size));
    }

    pub fn read_back(&self) -> &ReadBack {
        (self.read_back).get_or_init(|| ReadBack::new(&self.context.gpu, self.size))
    }
}
