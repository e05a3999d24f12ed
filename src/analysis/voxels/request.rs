//! Chooses a lattice from a user's options, the script's declaration and the shapes' size.

use crate::analysis::{Result, Work, tight_bounds};
use crate::scene::{Bounds, Lattice, Scene};

/// The cells along the longest side, where neither the user nor the script gives a number.
const USUAL_COUNT: f64 = 64.0;

/// The settings that a user has given, which override the script's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LatticeRequest {
    pub bounds: Option<Bounds>,
    pub counts: Option<glam::UVec3>,
    /// The side of cubic cells, in place of counts.
    pub cell: Option<f64>,
}

impl LatticeRequest {
    /// What neither it nor the script settles is chosen to fit the shapes.
    pub fn resolve(&self, scene: &Scene, work: &Work) -> Result<Lattice> {
        let scripted = scene.sampling.lattice;
        let bounds = match self.bounds.or(scripted.map(|lattice| lattice.bounds)) {
            Some(bounds) => bounds,
            None => tight_bounds(scene.whole(), work)?,
        };
        let counts = self.counts.or(scripted.map(|lattice| lattice.counts));
        Ok(match (self.cell, counts) {
            (Some(cell), _) => Lattice::covering(bounds, cell),
            (None, Some(counts)) => Lattice { bounds, counts },
            (None, None) => Lattice::covering(bounds, bounds.size().max_element() / USUAL_COUNT),
        })
    }
}
