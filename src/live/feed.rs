//! What the engine runs, and what it does to the scene before drawing it.

use std::path::PathBuf;
use std::sync::Arc;

use glam::DVec3;

use crate::analysis::voxels::{LatticeRequest, Voxels};
use crate::analysis::{self, Work};
use crate::diagnostic::Cancel;
use crate::eval::Script;
use crate::scene::{Bounds, Lattice, Scene, Shape, primitives};
use crate::syntax::Notation;

/// Where the script comes from.
#[derive(Clone, PartialEq)]
pub struct Feed {
    /// The front's number for the document. The camera and the last good picture belong to it,
    /// so they outlive a change of its path.
    pub subject: u64,
    pub path: PathBuf,
    /// Stands in for the file's own text. Imports are still read and watched.
    pub text: Option<Arc<str>>,
    /// Native statements that run after the script.
    pub added: String,
}

/// How a revision came about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Saved,
    Typed,
    Recalled,
}

/// A way to look into a scene that leaves its script alone.
#[derive(Clone, Default, PartialEq)]
pub struct Lens {
    pub cut: Option<Cut>,
    /// Shows the lattice's cells, coloured by this property.
    pub cells: Option<String>,
}

/// Takes away all that lies beyond a plane across an axis.
#[derive(Clone, Copy, PartialEq)]
pub struct Cut {
    pub axis: usize,
    pub at: f64,
    /// The side with the greater coordinates is the one that stays.
    pub flipped: bool,
}

impl Feed {
    pub(super) fn read(&self, notation: Option<Notation>) -> (Script, Origin) {
        let (script, origin) = match &self.text {
            Some(text) => (
                Script::read(&self.path, Some(text), notation),
                Origin::Typed,
            ),
            None => (Script::read(&self.path, None, notation), Origin::Saved),
        };
        (script.extended(&self.added), origin)
    }
}

impl Lens {
    pub(super) fn apply(
        &self,
        scene: &Arc<Scene>,
        cancel: &Cancel,
    ) -> analysis::Result<Arc<Scene>> {
        Ok(match (&self.cells, self.cut) {
            (Some(property), cut) if !scene.shapes().is_empty() => {
                let work = Work::new(cancel.clone());
                let lattice = LatticeRequest::default().resolve(scene, &work)?;
                let lattice = cut.map_or(lattice, |cut| cut.trim(lattice));
                Arc::new(Voxels::new(scene, lattice, &work).boxes(scene, property)?)
            }
            (None, Some(cut)) if !scene.shapes().is_empty() => Arc::new(cut.open(scene)),
            _ => scene.clone(),
        })
    }
}

impl Cut {
    /// The normal of the cut face.
    pub fn facing(self) -> DVec3 {
        DVec3::AXES[self.axis] * if self.flipped { -1.0 } else { 1.0 }
    }

    fn open(self, scene: &Scene) -> Scene {
        let facing = self.facing();
        let beyond = primitives::plane(-facing, -facing[self.axis] * self.at);
        let mut opened = Scene::new(vec![Shape::difference(vec![scene.whole().clone(), beyond])]);
        (opened.camera, opened.look) = (scene.camera, scene.look.clone());
        opened.drawings = scene.drawings.clone();
        opened
    }

    /// Keeps whole layers of cells, and at least one.
    fn trim(self, mut lattice: Lattice) -> Lattice {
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
