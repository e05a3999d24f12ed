//! How much preparing a picture repays.

use std::sync::Arc;

use crate::compile::{self, Method, Program};
use crate::diagnostic::Cancel;
use crate::gpu::Gpu;
use crate::scene::Scene;

/// From this many rays in a picture on, a tuned shader and fine cells save more than they cost,
/// even if only it uses them. The first is measured on llvmpipe. The second supposes that a
/// graphics card draws a hundred times as fast, and prepares no faster.
const MANY_RAYS_IN_SOFTWARE: f64 = 5e5;
const MANY_RAYS_ON_A_CARD: f64 = 5e7;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Least,
    /// The picture repays a shader and cells of its own.
    Most,
}

impl Effort {
    pub fn for_picture(gpu: &Gpu, size: [u32; 2], samples: u32) -> Self {
        let rays = f64::from(size[0]) * f64::from(size[1]) * f64::from(samples);
        let many = match gpu.is_software() {
            true => MANY_RAYS_IN_SOFTWARE,
            false => MANY_RAYS_ON_A_CARD,
        };
        if rays >= many {
            Self::Most
        } else {
            Self::Least
        }
    }

    pub fn prepare(self, scene: &Scene, method: Method) -> Arc<Program> {
        let program = compile::prepare(scene, method);
        let refined = (self == Self::Most).then(|| program.refined(scene, &Cancel::default()));
        Arc::new(refined.flatten().unwrap_or(program))
    }
}
