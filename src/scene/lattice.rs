//! What a script declares for voxel export: a lattice of cells, and the values that each shape puts
//! in them.

use std::ops::Range;

use glam::{DVec3, I64Vec3, UVec3};

use super::Bounds;
use crate::field::Expr;

/// The type of the value that each cell holds for a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PropertyKind {
    Integer,
    Real,
    Boolean,
}

/// All of a script's declarations for voxel export.
#[derive(Clone, Debug, Default)]
pub struct Sampling {
    pub lattice: Option<Lattice>,
    pub properties: Vec<Property>,
    pub assignments: Vec<Assignment>,
}

/// A box cut into equal cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    pub bounds: Bounds,
    pub counts: UVec3,
}

/// A named value that every cell has, such as a density.
#[derive(Clone, Debug, PartialEq)]
pub struct Property {
    /// An identifier of the language, so it holds nothing that a file format reads as syntax.
    name: String,
    pub kind: PropertyKind,
    /// The value where no shape assigns one. A boolean is 0 or 1.
    pub default: f64,
}

/// The values that some shapes were shown with.
#[derive(Clone, Debug)]
pub struct Assignment {
    /// Indices into the scene's shapes.
    pub shapes: Range<usize>,
    /// Each with the index of its property.
    pub values: Vec<(usize, Expr)>,
}

impl Lattice {
    /// Cubic cells, as few as cover `bounds`, and centred on it.
    pub fn covering(bounds: Bounds, cell: f64) -> Self {
        // The small margin keeps rounding from adding a layer to a box that fits exactly.
        let counts = (bounds.size() / cell - 1e-6).ceil().max(DVec3::ONE);
        Self {
            bounds: Bounds::around(bounds.centre(), counts * (cell / 2.0)),
            counts: counts.as_uvec3(),
        }
    }

    pub fn cell_size(&self) -> DVec3 {
        self.bounds.size() / self.counts.as_dvec3()
    }

    pub fn centre(&self, cell: I64Vec3) -> DVec3 {
        let from_middle = cell.as_dvec3() + 0.5 - self.counts.as_dvec3() / 2.0;
        // Dividing last keeps round numbers round, and a centred lattice symmetric.
        self.bounds.centre() + from_middle * self.bounds.size() / self.counts.as_dvec3()
    }

    /// The number of cells. It is a float, since a request may overflow an integer.
    pub fn cells(&self) -> f64 {
        self.counts.as_dvec3().element_product()
    }
}

impl Property {
    /// The fields that exported cells have already.
    pub const RESERVED: [&str; 7] = ["ix", "iy", "iz", "x", "y", "z", "solid"];

    /// Nothing if `name` is reserved. The caller checks that it is a name of the language.
    pub fn new(name: &str, kind: PropertyKind, default: f64) -> Option<Self> {
        let is_free = !Self::RESERVED.contains(&name);
        is_free.then(|| Self {
            name: name.to_owned(),
            kind,
            default,
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }
}
