//! Runs the passes of one picture: tile by tile, sample by sample, in short submissions.

use std::ops::Range;
use std::sync::Arc;

use super::depth_bounds::DepthBounds;
use super::driver::{Gpu, GpuError};
use super::passes;
use super::pipelines::Pipelines;
use super::receipts::Receipts;
use super::resources::{Bindings, RasterView, Target, Targets, extent};
use super::stored_picture::{PictureTexture, Storage, StoredPicture, TexturePool};
use super::submissions::Submissions;
use super::tiles::tile_spans;
use crate::compile::Program;
use crate::picture::{self, Picture, Progress, Shot, Tile};

/// One picture in the making.
pub struct Job<'a> {
    pub pipelines: &'a Pipelines,
    pub program: &'a Program,
    pub shot: &'a Shot,
    pub bindings: &'a Bindings,
    pub targets: &'a Targets,
    pub submissions: &'a mut Submissions,
    pub textures: &'a mut TexturePool,
    /// With these, a picture that is read back must prove that all its passes ran.
    pub receipts: Option<&'a Receipts>,
}

/// Where a tile starts, and the columns and rows of the picture that it provides.
struct TilePlace {
    origin: [u32; 2],
    provides: [Range<u32>; 2],
}

impl Job<'_> {
    /// Hands `preview` the picture so far after 1, 4, 16... samples. That needs a single tile.
    pub fn picture(
        &mut self,
        storage: Storage,
        proceed: &mut dyn FnMut(Progress) -> bool,
        mut preview: Option<&mut dyn FnMut(StoredPicture)>,
    ) -> Result<StoredPicture, GpuError> {
        let ([columns, rows], samples) = (self.shot.size.map(tile_spans), self.shot.samples);
        let places = rows.iter().flat_map(|(top, rows)| {
            columns.iter().map(move |(left, columns)| TilePlace {
                origin: [*left, *top],
                provides: [columns.clone(), rows.clone()],
            })
        });
        let total = (columns.len() * rows.len()) as f64 * f64::from(samples);
        let (mut picture, mut done) = (self.blank(storage), 0.0);
        (self.gpu().queue).write_buffer(&self.bindings.unfinished_rays, 0, &[0; 4]);
        for place in places {
            let tile = self.start_tile(place.origin);
            for sample in 0..samples {
                self.sample(&tile, sample, &mut |part| {
                    let fraction = (done + part) / total;
                    proceed(Progress { fraction })
                })?;
                done += 1.0;
                let count = sample + 1;
                if let Some(preview) = &mut preview
                    && (count < samples && count.is_power_of_two() && count.ilog2() % 2 == 0)
                {
                    let mut so_far = self.blank(storage);
                    self.store(&place, &mut so_far)?;
                    preview(self.ready_to_show(so_far));
                }
            }
            self.store(&place, &mut picture)?;
        }
        let picture = self.ready_to_show(picture);
        self.submissions.complete(self.shot);
        Ok(picture)
    }

    /// Draws only the first sample of the first tile, and waits for it.
    pub fn first_sample(&mut self) -> Result<(), GpuError> {
        self.sample(&self.start_tile([0, 0]), 0, &mut |_| true)?;
        self.submissions.wait(&|| false)
    }

    fn gpu(&self) -> &Gpu {
        &self.pipelines.context.gpu
    }

    fn start_tile(&self, origin: [u32; 2]) -> (Tile, DepthBounds) {
        let size = self.targets.size;
        let tile = Tile { origin, size };
        let bounds = DepthBounds::new(self.program, self.shot, tile);
        self.targets.set_depth_bounds(&bounds.depths);
        (tile, bounds)
    }

    fn sample(
        &mut self,
        (tile, bounds): &(Tile, DepthBounds),
        sample: u32,
        proceed: &mut dyn FnMut(f64) -> bool,
    ) -> Result<(), GpuError> {
        let [width, height] = self.targets.size;
        let frame = picture::frame(self.program, self.shot, *tile, sample);
        self.bindings.set_frame(self.gpu(), frame);
        for &view in passes::raster_views(self.shot, sample) {
            self.rasterise(view);
        }
        let passes = passes::of_sample(self.pipelines, self.program, self.shot, sample);
        // The passes' rows are counted in one run, so that a submission can span several passes.
        let (mut row, rows) = (0, passes.len() as u32 * height);
        while row < rows {
            let most_rows = (self.submissions.make_room()? / f64::from(width)) as u32;
            if !proceed(f64::from(row) / f64::from(rows)) {
                return Err(GpuError::Cancelled);
            }
            // Equal shares, since the time of a small remainder would say little about the pace.
            // They are whole blocks of four rows, which is what a rasteriser shades at once.
            let shares = (rows - row).div_ceil(most_rows.max(1));
            let count = (rows - row).div_ceil(shares).next_multiple_of(4);
            let (start, end) = (row, (row + count).min(rows));
            let mut encoder = self.gpu().encoder();
            while row < end {
                let band = row % height..(row % height + end - row).min(height);
                let pass = &passes[(row / height) as usize];
                let open = pass.encode(&mut encoder, self.bindings, self.targets, bounds, &band);
                self.end_pass(open, pass.outputs, &band);
                row += band.len() as u32;
            }
            (self.submissions).submit(encoder, f64::from((end - start) * width));
        }
        Ok(())
    }

    fn rasterise(&mut self, view: RasterView) {
        let Some(drawings) = &self.bindings.drawings else {
            return;
        };
        let (mut encoder, outputs) = (self.gpu().encoder(), view.outputs());
        let open = drawings.rasterise(&mut encoder, view, &self.bindings.frame_only, self.targets);
        let (_, [_, height]) = self.targets.format_and_size(outputs[0]);
        self.end_pass(open, &outputs, &(0..height));
        self.submissions.submit(encoder, 0.0);
    }

    fn end_pass(&self, pass: wgpu::RenderPass, outputs: &[Target], rows: &Range<u32>) {
        if let Some(receipts) = self.receipts {
            let (_, [width, _]) = self.targets.format_and_size(outputs[0]);
            let format = |&target: &Target| self.targets.format_and_size(target).0;
            receipts.draw(pass, outputs.iter().map(format).collect(), width, rows);
        }
    }

    fn blank(&mut self, storage: Storage) -> StoredPicture {
        let (gpu, size) = (&self.pipelines.context.gpu, self.shot.size);
        match storage {
            Storage::Cpu => StoredPicture::from(Picture {
                size,
                rgba: vec![0; 4 * size[0] as usize * size[1] as usize],
                unfinished: 0,
            }),
            Storage::Gpu => StoredPicture::Gpu(self.textures.take(gpu, size)),
        }
    }

    /// Puts the tile, with the samples so far, into `picture`.
    fn store(&mut self, place: &TilePlace, picture: &mut StoredPicture) -> Result<(), GpuError> {
        let tile = self.targets.view(match self.shot.samples {
            1 => Target::Sample,
            _ => Target::Mean,
        });
        match picture {
            StoredPicture::Cpu(picture) => self.read(tile.texture(), place, Arc::make_mut(picture)),
            StoredPicture::Gpu(texture) => {
                self.copy(tile.texture(), place, texture);
                Ok(())
            }
        }
    }

    fn read(
        &mut self,
        tile: &wgpu::Texture,
        place: &TilePlace,
        picture: &mut Picture,
    ) -> Result<(), GpuError> {
        let ([left, top], [columns, rows]) = (place.origin, &place.provides);
        let copy_row = |y: u32, bytes: &[u8]| {
            if rows.contains(&(top + y)) {
                let from = 4 * (columns.start - left) as usize;
                let to = (top + y) as usize * picture.size[0] as usize + columns.start as usize;
                let length = 4 * columns.len();
                picture.rgba[4 * to..][..length].copy_from_slice(&bytes[from..][..length]);
            }
        };
        let receipts = self.receipts.map(|receipts| &receipts.counter);
        let counters = [Some(&self.bindings.unfinished_rays), receipts];
        let read_back = self.targets.read_back();
        let [unfinished, counted] = read_back.read(self.gpu(), Some(tile), counters, copy_row)?;
        picture.unfinished = unfinished.into();
        self.submissions.wait(&|| false)?;
        match self.receipts {
            // Other drivers lose the device when they cut work short, and the remedy is the same.
            Some(receipts) if !receipts.are_all_in(counted) => Err(GpuError::Lost),
            _ => Ok(()),
        }
    }

    fn copy(&mut self, tile: &wgpu::Texture, place: &TilePlace, picture: &PictureTexture) {
        let ([left, top], [columns, rows]) = (place.origin, &place.provides);
        let corner = |texture, x, y| wgpu::TexelCopyTextureInfo {
            origin: wgpu::Origin3d { x, y, z: 0 },
            ..wgpu::Texture::as_image_copy(texture)
        };
        let mut encoder = self.gpu().encoder();
        encoder.copy_texture_to_texture(
            corner(tile, columns.start - left, rows.start - top),
            corner(picture.view.texture(), columns.start, rows.start),
            extent([columns.len() as u32, rows.len() as u32]),
        );
        self.submissions.submit(encoder, 0.0);
    }

    /// Premultiplies a texture's alpha, unless it is opaque.
    fn ready_to_show(&mut self, picture: StoredPicture) -> StoredPicture {
        let (StoredPicture::Gpu(straight), true) = (&picture, self.shot.transparent) else {
            return picture;
        };
        let context = &self.pipelines.context;
        let (gpu, mut encoder) = (&context.gpu, context.gpu.encoder());
        let product = self.textures.take(gpu, self.shot.size);
        (context.premultiplier()).copy(&gpu.device, &mut encoder, &straight.view, &product.view);
        self.submissions.submit(encoder, 0.0);
        StoredPicture::Gpu(product)
    }
}
