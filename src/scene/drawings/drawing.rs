//! Things that show but have no inside, as sampled points.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::grid::{POINT_TRIANGLES, SIDES};
use super::{Domain, Texture};
use crate::field::Formula;
use crate::scene::{Paint, Placement};

/// A radius or a size that is left out is chosen to suit the scene. A point that is not finite
/// leaves a gap.
#[derive(Debug)]
pub enum Drawing {
    Surface(SampledSurface),
    Curve {
        points: Vec<DVec3>,
        /// A colour for each point, or none.
        tints: Vec<DVec3>,
        radius: Option<f64>,
    },
    Point {
        at: DVec3,
        radius: Option<f64>,
    },
    Arrow {
        from: DVec3,
        to: DVec3,
        radius: Option<f64>,
    },
    Label {
        at: DVec3,
        /// Centred on the origin, with capitals 1 high.
        triangles: Vec<[DVec2; 3]>,
        size: Option<f64>,
    },
}

/// A parametric surface, sampled on a grid over its domain.
#[derive(Debug)]
pub struct SampledSurface {
    /// Row by row, where u changes along a row.
    pub points: Vec<DVec3>,
    pub columns: usize,
    /// A colour for each point, or none.
    pub tints: Vec<DVec3>,
    /// How many cells the drawn parameter lines make in each direction.
    pub lines: u32,
    pub texture: Option<Arc<Texture>>,
    /// The point as a function of the parameters, unless the script's function has no formula.
    pub formula: Option<Formula>,
    pub domain: Domain,
}

/// A drawing in its place in the world.
#[derive(Clone, Debug)]
pub struct PlacedDrawing {
    pub drawing: Arc<Drawing>,
    pub placement: Placement,
    /// A function of the position in the world.
    pub paint: Paint,
}

impl Drawing {
    /// About how many triangles it takes.
    pub fn triangles(&self) -> usize {
        match self {
            Self::Surface(sheet) => 2 * sheet.points.len(),
            Self::Curve { points, .. } => 2 * SIDES * (points.len() + 2),
            Self::Point { .. } => POINT_TRIANGLES,
            Self::Arrow { .. } => 16 * SIDES,
            Self::Label { triangles, .. } => triangles.len() + 1,
        }
    }
}

impl PlacedDrawing {
    /// Whether it lies in the xy plane.
    pub fn is_flat(&self) -> bool {
        self.landmarks()
            .all(|point| point.z.abs() <= 1e-12 * point.length())
    }

    /// Its finite points in the world, whose hull gives its size.
    pub(super) fn landmarks(&self) -> impl Iterator<Item = DVec3> {
        let (many, ends): (&[DVec3], _) = match &*self.drawing {
            Drawing::Surface(SampledSurface { points, .. }) | Drawing::Curve { points, .. } => {
                (points, None)
            }
            Drawing::Point { at, .. } | Drawing::Label { at, .. } => (&[], Some([*at; 2])),
            Drawing::Arrow { from, to, .. } => (&[], Some([*from, *to])),
        };
        (many.iter().copied().chain(ends.into_iter().flatten()))
            .filter(|point| point.is_finite())
            .map(|point| self.placement.to_world.transform_point3(point))
    }

    /// Its triangles, counted several times over if its paint is slow to work out.
    pub fn weight(&self) -> usize {
        // A paint of this cost counts as much as the triangle itself.
        const OPERATIONS_PER_TRIANGLE: usize = 200;
        let paint = match self.paint.as_constant() {
            Some(_) => 0,
            None => Formula::new(&self.paint.channels()).tape.cost() as usize,
        };
        self.drawing
            .triangles()
            .saturating_mul(1 + paint / OPERATIONS_PER_TRIANGLE)
    }
}
