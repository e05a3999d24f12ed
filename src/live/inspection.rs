//! Ways to look inside a scene without editing its script: a cutaway, and a view of its voxels.

use std::sync::Arc;

use glam::DVec3;

use crate::analysis::voxels::{LatticeRequest, Voxels};
use crate::analysis::{self, Work};
use crate::diagnostic::Cancel;
use crate::scene::{Bounds, Lattice, Scene, Shape, primitives};

/// What is done to a scene before it is drawn. The default does nothing.
#[derive(Clone, Default, PartialEq)]
pub struct Inspection {
    pub cut: Option<Cut>,
    /// Shows the lattice's cells, coloured by this property.
    pub cells: Option<String>,
}

/// A clipping plane at right angles to an axis.
#[derive(Clone, Copy, PartialEq)]
pub struct Cut {
    /// 0, 1 or 2, for x, y or z.
    pub axis: usize,
    /// Where the plane crosses the axis.
    pub at: f64,
    /// Whether the side with the greater coordinates is the one that stays.
    pub flipped: bool,
}

impl Inspection {
    /// The scene to draw. One with no solids has nothing to inspect, and is drawn as it is.
    pub(super) fn apply(
        &self,
        scene: &Arc<Scene>,
        cancel: &Cancel,
    ) -> analysis::Result<Arc<Scene>> {
        Ok(match (&self.cells, self.cut) {
            (Some(property), cut) if !scene.shapes().is_empty() => {
                let work = Work::new(cancel.clone());
                let lattice = LatticeRequest::default().resolve(scene, &work)?;
                let lattice = cut.map_or(lattice, |cut| cut.cut_lattice(lattice));
                Arc::new(Voxels::new(scene, lattice, &work).boxes(scene, property)?)
            }
            (None, Some(cut)) if !scene.shapes().is_empty() => Arc::new(cut.cut_scene(scene)),
            _ => scene.clone(),
        })
    }
}

impl Cut {
    /// The outward normal of the cut face.
    pub fn facing(self) -> DVec3 {
        DVec3::AXES[self.axis] * if self.flipped { -1.0 } else { 1.0 }
    }

    fn cut_scene(self, scene: &Scene) -> Scene {
        let facing = self.facing();
        let beyond = primitives::plane(-facing, -facing[self.axis] * self.at);
        let mut cutaway = Scene::new(vec![Shape::difference(vec![scene.whole().clone(), beyond])]);
        (cutaway.camera, cutaway.look) = (scene.camera, scene.look.clone());
        cutaway.drawings = scene.drawings.clone();
        cutaway
    }

    /// Keeps whole layers of cells, and at least one.
    fn cut_lattice(self, mut lattice: Lattice) -> Lattice {
        let (axis, cell) = (self.axis, lattice.cell_size()[self.axis]);
        let Bounds { min, max } = &mut lattice.bounds;
        let kept = if self.flipped {
            max[axis] - self.at
        } else {
            self.at - min[axis]
        };
        let layers = ((kept / cell).round() as u32).clamp(1, lattice.counts[axis]);
        if self.flipped {
            min[axis] = max[axis] - cell * f64::from(layers);
        } else {
            max[axis] = min[axis] + cell * f64::from(layers);
        }
        lattice.counts[axis] = layers;
        lattice
    }
}
