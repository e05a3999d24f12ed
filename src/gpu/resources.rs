//! The textures and buffers that passes read and write.

use std::cell::OnceCell;
use std::sync::Arc;

use wgpu::util::DeviceExt;
use wgpu::{BindingResource, BufferUsages, TextureFormat, TextureUsages, TextureView};

use super::GpuError;
use super::drawings::{HEIGHT_MAP, NEARNESS, Uploaded};
use super::frame::Frame;
use super::lane::{Lane, PICTURE, SHADING, TRACING, WORDS};
use super::reach::BLOCK;
use crate::compile::Program;

/// Data is wrapped into rows of this many texels, as the shaders expect.
const ROW: usize = 4096;

/// One program's data on one device.
pub struct Bindings {
    /// For the direct passes, and for the one that follows mirrored rays.
    frames: [wgpu::Buffer; 2],
    /// For the direct passes that trace, the one that follows mirrored rays, and the fixed ones.
    pub groups: [wgpu::BindGroup; 3],
    pub unfinished: wgpu::Buffer,
    pub drawings: Option<Uploaded>,
}

#[derive(Clone, Copy)]
pub enum Target {
    Depths,
    Found,
    Visibility,
    MirrorFound,
    Mirrored,
    Sample,
    EvenSum,
    OddSum,
    Mean,
    /// What is rasterised for the camera, and its depth buffer.
    Drawn,
    Nearness,
    /// The same for the first light.
    Heights,
    LightNearness,
    /// [`Self::Visibility`] before the drawings' shadows.
    Unshadowed,
    /// Stand-ins for inputs that a pass does not read.
    NoWords,
    NoPicture,
}

/// The textures of one size of tile, each made when it is first used.
pub struct Targets {
    pub lane: Arc<Lane>,
    pub size: [u32; 2],
    views: [OnceCell<TextureView>; Target::NoPicture as usize + 1],
    read_back: wgpu::Buffer,
}

impl Bindings {
    pub fn new(lane: &Lane, program: &Program) -> Self {
        let device = &lane.gpu.device;
        let frames =
            [(); 2].map(|()| buffer(lane, size_of::<Frame>() as u64, BufferUsages::UNIFORM));
        let unfinished = buffer(lane, 4, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let cells = upload(lane, &program.cells.words, TextureFormat::R32Uint);
        let table = upload(lane, &program.table, WORDS);
        let [direct, mirrored] = frames.each_ref().map(|frame| {
            let [cells, table] = [&cells, &table].map(BindingResource::TextureView);
            group(
                device,
                &lane.layouts[TRACING].groups[0],
                [
                    frame.as_entire_binding(),
                    cells,
                    table,
                    unfinished.as_entire_binding(),
                ],
            )
        });
        let groups = [
            direct,
            mirrored,
            group(
                device,
                &lane.layouts[SHADING].groups[0],
                [frames[0].as_entire_binding()],
            ),
        ];
        Self {
            frames,
            groups,
            unfinished,
            drawings: Uploaded::new(lane, &program.stage),
        }
    }

    pub fn set_frame(&self, lane: &Lane, mut frame: Frame) {
        for (buffer, mirrors) in self.frames.iter().zip(0..) {
            frame.mirrors = mirrors;
            lane.gpu
                .queue
                .write_buffer(buffer, 0, bytemuck::bytes_of(&frame));
        }
    }
}

impl Targets {
    pub fn new(lane: &Arc<Lane>, size: [u32; 2]) -> Self {
        let read_back = buffer(
            lane,
            u64::from(row_bytes(size[0])) * u64::from(size[1]) + 4,
            BufferUsages::MAP_READ,
        );
        Self {
            lane: lane.clone(),
            size,
            views: Default::default(),
            read_back,
        }
    }

    pub fn view(&self, target: Target) -> &TextureView {
        self.views[target as usize].get_or_init(|| {
            let (format, size) = match target {
                Target::Depths => (WORDS, self.size.map(|side| side.div_ceil(BLOCK))),
                Target::Found
                | Target::MirrorFound
                | Target::Visibility
                | Target::Drawn
                | Target::EvenSum
                | Target::OddSum
                | Target::Unshadowed => (WORDS, self.size),
                Target::Nearness => (NEARNESS, self.size),
                Target::Heights => (PICTURE, [HEIGHT_MAP; 2]),
                Target::LightNearness => (NEARNESS, [HEIGHT_MAP; 2]),
                Target::Mirrored | Target::Sample | Target::Mean => (PICTURE, self.size),
                Target::NoWords => (WORDS, [1, 1]),
                Target::NoPicture => (PICTURE, [1, 1]),
            };
            let usage = TextureUsages::RENDER_ATTACHMENT
                | TextureUsages::COPY_SRC
                | TextureUsages::COPY_DST;
            view(&self.lane.gpu.device.create_texture(&descriptor(
                &self.lane,
                size.map(uneven),
                format,
                usage,
            )))
        })
    }

    /// A pass's second bind group.
    pub fn inputs(&self, layout: usize, inputs: &[Target]) -> wgpu::BindGroup {
        let resources = inputs
            .iter()
            .map(|&target| BindingResource::TextureView(self.view(target)));
        group(
            &self.lane.gpu.device,
            &self.lane.layouts[layout].groups[1],
            resources,
        )
    }

    pub fn set_depths(&self, depths: &[[f32; 2]]) {
        let [width, height] = self.size.map(|side| side.div_ceil(BLOCK));
        // OpenGL cannot store two words in a texel, and naga gives them the wrong type in HLSL.
        let texels: Vec<_> = depths
            .iter()
            .map(|&[near, far]| [near, far, 0.0, 0.0])
            .collect();
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(16 * width),
            ..Default::default()
        };
        let texture = self.view(Target::Depths).texture().as_image_copy();
        self.lane.gpu.queue.write_texture(
            texture,
            bytemuck::cast_slice(&texels),
            layout,
            extent([width, height]),
        );
    }

    /// Hands each row of a picture to `row`, and returns the count of unfinished rays.
    pub fn read(
        &self,
        target: Target,
        bindings: &Bindings,
        mut row: impl FnMut(usize, &[u8]),
    ) -> Result<u32, GpuError> {
        let (gpu, texture) = (&self.lane.gpu, self.view(target).texture());
        let (stride, count_at) = (row_bytes(self.size[0]), self.read_back.size() - 4);
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(stride),
            ..Default::default()
        };
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo {
                buffer: &self.read_back,
                layout,
            },
            extent(self.size),
        );
        encoder.copy_buffer_to_buffer(&bindings.unfinished, 0, &self.read_back, count_at, 4);
        gpu.queue.submit([encoder.finish()]);
        let (sender, mapped) = std::sync::mpsc::channel();
        self.read_back
            .map_async(wgpu::MapMode::Read, .., move |result| {
                drop(sender.send(result))
            });
        gpu.finish()?;
        // Another thread's poll may be the one that runs the callback.
        mapped
            .recv()
            .map_err(|_| GpuError::Lost)?
            .map_err(|_| GpuError::Lost)?;
        let bytes = self
            .read_back
            .get_mapped_range(..)
            .map_err(|_| GpuError::Lost)?;
        let (pixels, count) = bytes.split_at(count_at as usize);
        pixels
            .chunks(stride as usize)
            .enumerate()
            .for_each(|(y, bytes)| row(y, bytes));
        let count = bytemuck::pod_read_unaligned(count);
        drop(bytes);
        self.read_back.unmap();
        Ok(count)
    }
}

fn row_bytes(width: u32) -> u32 {
    (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}

fn buffer(lane: &Lane, size: u64, usage: BufferUsages) -> wgpu::Buffer {
    let usage = usage | BufferUsages::COPY_DST;
    lane.gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size,
        usage,
        mapped_at_creation: false,
    })
}

pub fn group<'a>(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    resources: impl IntoIterator<Item = BindingResource<'a>>,
) -> wgpu::BindGroup {
    let entries: Vec<_> = resources
        .into_iter()
        .zip(0..)
        .map(|(resource, binding)| wgpu::BindGroupEntry { binding, resource })
        .collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout,
        entries: &entries,
    })
}

/// At least `side`, and no power of two. llvmpipe would compile each shader again for those.
fn uneven(side: u32) -> u32 {
    side.max(3) + u32::from(side > 2 && side.is_power_of_two())
}

pub fn extent([width, height]: [u32; 2]) -> wgpu::Extent3d {
    wgpu::Extent3d {
        width,
        height,
        depth_or_array_layers: 1,
    }
}

fn descriptor(
    lane: &Lane,
    size: [u32; 2],
    format: TextureFormat,
    usage: TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: extent(size),
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: match format {
            NEARNESS => TextureUsages::RENDER_ATTACHMENT,
            _ if lane.gpu.is_lavapipe => usage | TextureUsages::STORAGE_BINDING,
            _ => usage | TextureUsages::TEXTURE_BINDING,
        },
        view_formats: &[],
    }
}

fn view(texture: &wgpu::Texture) -> TextureView {
    texture.create_view(&Default::default())
}

fn upload<T: bytemuck::Pod>(lane: &Lane, texels: &[T], format: TextureFormat) -> TextureView {
    // Shaders read two quads past a record, whatever its length.
    let rows = uneven((texels.len() + 4).div_ceil(ROW) as u32) as usize;
    let mut padded = Vec::with_capacity(rows * ROW);
    padded.extend_from_slice(texels);
    padded.resize(rows * ROW, T::zeroed());
    let descriptor = descriptor(
        lane,
        [ROW as u32, rows as u32],
        format,
        TextureUsages::empty(),
    );
    view(&lane.gpu.device.create_texture_with_data(
        &lane.gpu.queue,
        &descriptor,
        Default::default(),
        bytemuck::cast_slice(&padded),
    ))
}
