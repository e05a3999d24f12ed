//! A picture for a window: read back to the CPU, or left on the device that the window shares.

use std::sync::Arc;

use wgpu::TextureUsages;

use super::driver::Gpu;
use super::layouts::COLOR_FORMAT;
use super::resources::texture_descriptor;
use crate::picture::Picture;

/// Where a picture is wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Storage {
    #[default]
    Cpu,
    Gpu,
}

#[derive(Clone)]
pub enum StoredPicture {
    Cpu(Arc<Picture>),
    Gpu(Arc<PictureTexture>),
}

/// It holds sRGB with premultiplied alpha. Its drawing may still be in flight, but whatever is
/// submitted to its device later sees it whole. It is drawn over only once nobody holds it.
pub struct PictureTexture {
    pub gpu: Gpu,
    pub view: wgpu::TextureView,
}

impl StoredPicture {
    pub fn size(&self) -> [u32; 2] {
        match self {
            Self::Cpu(picture) => picture.size,
            Self::Gpu(texture) => texture.size(),
        }
    }

    pub fn pixels(&self) -> Option<&Arc<Picture>> {
        match self {
            Self::Cpu(picture) => Some(picture),
            Self::Gpu(_) => None,
        }
    }
}

impl From<Picture> for StoredPicture {
    fn from(picture: Picture) -> Self {
        Self::Cpu(Arc::new(picture))
    }
}

impl PictureTexture {
    fn size(&self) -> [u32; 2] {
        [self.view.texture().width(), self.view.texture().height()]
    }
}

/// One device's picture textures, so that a steady animation allocates none.
#[derive(Default)]
pub(super) struct TexturePool(Vec<Arc<PictureTexture>>);

impl TexturePool {
    /// One that nobody else holds.
    pub fn take(&mut self, gpu: &Gpu, size: [u32; 2]) -> Arc<PictureTexture> {
        self.0.retain(|it| is_held(it) || it.size() == size);
        if let Some(free) = self.0.iter().find(|it| !is_held(it) && it.size() == size) {
            return free.clone();
        }
        let usage = TextureUsages::COPY_DST
            | TextureUsages::TEXTURE_BINDING
            | TextureUsages::RENDER_ATTACHMENT;
        let texture = (gpu.device).create_texture(&texture_descriptor(size, COLOR_FORMAT, usage));
        let texture = Arc::new(PictureTexture {
            gpu: gpu.clone(),
            view: texture.create_view(&Default::default()),
        });
        self.0.push(texture.clone());
        texture
    }

    /// How many are held outside the pool.
    pub fn held(&self) -> usize {
        self.0.iter().filter(|it| is_held(it)).count()
    }
}

fn is_held(texture: &Arc<PictureTexture>) -> bool {
    Arc::strong_count(texture) > 1
}
