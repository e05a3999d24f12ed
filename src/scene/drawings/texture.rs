//! Pictures that cover a surface's domain.

use std::io::Cursor;
use std::sync::{Arc, LazyLock};

use image::imageops::FilterType;
use image::{DynamicImage, ImageReader, ImageResult, RgbaImage};

use crate::diagnostic::limits::DECODED_IMAGE;

/// Every device can hold a texture this large.
const LONGEST_SIDE: u32 = 2048;

/// A picture in sRGB, with all its mipmaps.
pub struct Texture {
    pub size: [u32; 2],
    /// Each level's rows from the top, the largest level first.
    pub rgba: Vec<u8>,
    pub levels: u32,
}

impl Texture {
    /// Reads a PNG or a JPEG. Transparent pixels are laid over white.
    pub fn decode(bytes: &[u8]) -> ImageResult<Self> {
        let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
        let mut limits = image::Limits::default();
        limits.max_alloc = Some(DECODED_IMAGE.max as u64);
        reader.limits(limits);
        let mut picture = reader.decode()?;
        if picture.width().max(picture.height()) > LONGEST_SIDE {
            picture = picture.thumbnail(LONGEST_SIDE, LONGEST_SIDE);
        }
        let mut picture = picture.into_rgba8();
        for pixel in picture.pixels_mut() {
            let alpha = u32::from(pixel[3]);
            pixel.0 = (pixel.0).map(|value| (255 - (255 - u32::from(value)) * alpha / 255) as u8);
        }
        Ok(Self::new(picture))
    }

    /// Twelve squares by twelve. The dark ones change hue along u and lighten along v, so that one
    /// can tell places apart.
    pub fn chequer() -> Arc<Self> {
        const SQUARE: u32 = 64;
        static CHEQUER: LazyLock<Arc<Texture>> = LazyLock::new(|| {
            let color = |column: u32, row: u32| {
                if (column + row) % 2 == 1 {
                    return [244, 240, 230, 255];
                }
                let channel = |phase: f32| {
                    let wave = (std::f32::consts::TAU * (column as f32 / 12.0 - phase)).cos();
                    ((125.0 + 85.0 * wave) * (1.1 - 0.06 * row as f32)) as u8
                };
                [channel(0.0), channel(0.33), channel(0.67), 255]
            };
            let squares: Vec<_> = (0..144)
                .map(|index| color(index % 12, index / 12))
                .collect();
            let pixel = |x, y| image::Rgba(squares[(x / SQUARE + 12 * (y / SQUARE)) as usize]);
            Arc::new(Texture::new(RgbaImage::from_fn(
                12 * SQUARE,
                12 * SQUARE,
                pixel,
            )))
        });
        CHEQUER.clone()
    }

    /// Leaves colours as they are.
    pub fn white() -> Arc<Self> {
        static WHITE: LazyLock<Arc<Texture>> = LazyLock::new(|| {
            Arc::new(Texture::new(RgbaImage::from_pixel(
                3,
                3,
                image::Rgba([255; 4]),
            )))
        });
        WHITE.clone()
    }

    fn new(picture: RgbaImage) -> Self {
        let size = [picture.width(), picture.height()];
        let levels = size[0].max(size[1]).max(1).ilog2() + 1;
        let (mut level, mut rgba) = (DynamicImage::from(picture), Vec::new());
        for index in 1..=levels {
            rgba.extend_from_slice(level.as_bytes());
            let [width, height] = size.map(|side| (side >> index).max(1));
            level = level.resize_exact(width, height, FilterType::Triangle);
        }
        Self { size, rgba, levels }
    }
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Texture({}x{})", self.size[0], self.size[1])
    }
}
