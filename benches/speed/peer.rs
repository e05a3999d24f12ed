//! Fidget's JIT on all cores: depth and normals, with no denoising.

use std::path::Path;

use fidget::Context;
use fidget::jit::JitShape;
use fidget::raster::voxel::{RenderConfig, RenderSize};

use crate::Outcome;
use crate::measure::{SIDE, median_ms};

/// The median frame and the percentage of pixels covered, if there is such a tape.
pub fn frame(tape: &Path, side: f64) -> Outcome<Option<(f64, f64)>> {
    let Ok(file) = std::fs::File::open(tape) else {
        return Ok(None);
    };
    let (context, root) = Context::from_text(file)?;
    let shape = JitShape::new(&context, root)?;
    let mut config = RenderConfig::from_size(RenderSize::from(SIDE));
    config.world_to_model.append_scaling_mut(side as f32 / 2.0);
    let mut covered = 0;
    let time = median_ms(|| {
        let image = config.run(
            shape
                .clone()
                .try_into()
                .map_err(|_| "the tape has free variables")?,
        );
        covered = image.iter().filter(|pixel| pixel.depth > 0).count();
        Ok(())
    })?;
    Ok(Some((
        time,
        100.0 * covered as f64 / f64::from(SIDE * SIDE),
    )))
}
