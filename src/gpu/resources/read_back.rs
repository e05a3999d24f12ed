//! Copies from the GPU's memory to the CPU's. Nothing else in `gpu` does.

use std::sync::mpsc;

use wgpu::BufferUsages;

use super::create::{buffer, extent};
use crate::gpu::driver::{Gpu, GpuError};

/// A buffer for the rows of one size of picture, and after them a few counters.
pub struct ReadBack {
    buffer: wgpu::Buffer,
    size: [u32; 2],
}

const MOST_COUNTERS: usize = 2;

impl ReadBack {
    /// With a size of zero it reads only counters.
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        let bytes = pixel_bytes(size) + 4 * MOST_COUNTERS as u64;
        Self {
            buffer: buffer(gpu, bytes, BufferUsages::MAP_READ),
            size,
        }
    }

    /// Waits for all work, hands each row of `texture` to `row`, and returns the counters' values.
    pub fn read(
        &self,
        gpu: &Gpu,
        texture: Option<&wgpu::Texture>,
        counters: [Option<&wgpu::Buffer>; MOST_COUNTERS],
        mut row: impl FnMut(u32, &[u8]),
    ) -> Result<[u32; MOST_COUNTERS], GpuError> {
        let (stride, counters_at) = (row_bytes(self.size[0]), pixel_bytes(self.size));
        let mut encoder = gpu.encoder();
        if let Some(texture) = texture {
            let destination = wgpu::TexelCopyBufferInfo {
                buffer: &self.buffer,
                layout: wgpu::TexelCopyBufferLayout {
                    bytes_per_row: Some(stride),
                    ..Default::default()
                },
            };
            encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, extent(self.size));
        }
        for (counter, at) in counters.into_iter().zip((counters_at..).step_by(4)) {
            if let Some(counter) = counter {
                encoder.copy_buffer_to_buffer(counter, 0, &self.buffer, at, 4);
            }
        }
        gpu.submit(encoder);
        let (sender, mapped) = mpsc::channel();
        (self.buffer).map_async(wgpu::MapMode::Read, .., move |it| _ = sender.send(it));
        gpu.finish()?;
        // Another thread's poll may be the one that runs the callback.
        (mapped.recv().ok().and_then(Result::ok)).ok_or(GpuError::Lost)?;
        let bytes = (self.buffer.get_mapped_range(..)).map_err(|_| GpuError::Lost)?;
        let (pixels, counts) = bytes.split_at(counters_at as usize);
        (0..self.size[1]).for_each(|y| row(y, &pixels[(y * stride) as usize..]));
        let counts = bytemuck::pod_read_unaligned(counts);
        drop(bytes);
        self.buffer.unmap();
        Ok(counts)
    }
}

fn pixel_bytes([width, height]: [u32; 2]) -> u64 {
    u64::from(row_bytes(width)) * u64::from(height)
}

fn row_bytes(width: u32) -> u32 {
    (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}
