//! Fidget on all cores: depth and normals, with no denoising, in whichever way is fastest.

use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use fidget::Context;
use fidget::eval::Function;
use fidget::jit::JitShape;
use fidget::raster::voxel::{self, EvalConfig, RenderConfig, RenderSize};
use fidget::render::{RenderHints, TileSizes};
use fidget::shape::Shape;
use fidget::vm::VmShape;

use crate::Outcome;
use crate::measure::SIDE;

/// The first two are its defaults, for the JIT and for the interpreter.
const TILE_SIZES: [&[usize]; 7] = [
    &[64, 16, 8],
    &[128, 64, 32, 16, 8],
    &[64, 16, 4],
    &[32, 8, 4],
    &[64, 32, 16, 8, 4],
    &[128, 32, 8],
    &[32, 16, 8, 4],
];

pub struct Peer {
    jit: JitShape,
    interpreted: VmShape,
    config: RenderConfig,
    is_jit: bool,
    tile_sizes: &'static [usize],
}

impl Peer {
    /// Tries the JIT and the interpreter with each choice of tiles. Nothing if there is no tape.
    pub fn fastest(tape: &Path, side: f64) -> Outcome<Option<Self>> {
        let Ok(file) = std::fs::File::open(tape) else {
            return Ok(None);
        };
        let (context, root) = Context::from_text(file)?;
        let mut config = RenderConfig::from_size(RenderSize::from(SIDE));
        config.world_to_model.append_scaling_mut(side as f32 / 2.0);
        let mut peer = Self {
            jit: JitShape::new(&context, root)?,
            interpreted: VmShape::new(&context, root)?,
            config,
            is_jit: true,
            tile_sizes: TILE_SIZES[0],
        };
        let mut best = (Duration::from_secs(3600), true, TILE_SIZES[0]);
        for way in TILE_SIZES
            .into_iter()
            .flat_map(|tiles| [(true, tiles), (false, tiles)])
        {
            (peer.is_jit, peer.tile_sizes) = way;
            // A quick way is tried several times, so that one unlucky run does not rule it out.
            let began = Instant::now();
            while began.elapsed() < Duration::from_millis(300) {
                let started = Instant::now();
                if peer.finishes_within(best.0)? && started.elapsed() < best.0 {
                    best = (started.elapsed(), way.0, way.1);
                }
            }
        }
        (_, peer.is_jit, peer.tile_sizes) = best;
        Ok(Some(peer))
    }

    pub fn way(&self) -> String {
        let evaluator = if self.is_jit { "JIT" } else { "interpreter" };
        format!("{evaluator}, {:?}", self.tile_sizes)
    }

    /// Draws a frame, and gives the percentage of pixels that it covers.
    pub fn draw(&self) -> Outcome<f64> {
        let covered = self.render(&self.settings()?)?.ok_or("cancelled")?;
        Ok(100.0 * covered as f64 / f64::from(SIDE * SIDE))
    }

    /// Gives a frame up once it has taken too long.
    fn finishes_within(&self, patience: Duration) -> Outcome<bool> {
        let (settings, (alive, ended)) = (self.settings()?, mpsc::channel::<()>());
        let cancel = settings.cancel.clone();
        thread::spawn(move || {
            if ended.recv_timeout(patience) == Err(RecvTimeoutError::Timeout) {
                cancel.cancel();
            }
        });
        let covered = self.render(&settings)?;
        drop(alive);
        Ok(covered.is_some())
    }

    fn settings(&self) -> Outcome<EvalConfig<'static>> {
        Ok(EvalConfig {
            tile_sizes: Some(TileSizes::new(self.tile_sizes)?),
            ..Default::default()
        })
    }

    /// The count of covered pixels, unless the frame was cancelled.
    fn render(&self, settings: &EvalConfig) -> Outcome<Option<usize>> {
        match self.is_jit {
            true => self.render_shape(&self.jit, settings),
            false => self.render_shape(&self.interpreted, settings),
        }
    }

    fn render_shape<F: Function + RenderHints>(
        &self,
        shape: &Shape<F>,
        settings: &EvalConfig,
    ) -> Outcome<Option<usize>> {
        let shape = (shape.clone().try_into()).map_err(|_| "the tape has free variables")?;
        let image = voxel::render(shape, &self.config, settings);
        Ok(image.map(|image| image.iter().filter(|pixel| pixel.depth > 0).count()))
    }
}
