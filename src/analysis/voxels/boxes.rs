//! Shows a lattice: its exposed cells become a scene of coloured boxes.

use glam::{DVec3, I64Vec3};

use super::layers::{CellLayer, Voxels};
use crate::analysis::fault::check_job;
use crate::analysis::{Fault, Result};
use crate::diagnostic::limits::{BOXES_DRAWN, CELLS_DRAWN, count_in_words};
use crate::field::Expr;
use crate::scene::{Paint, PropertyKind, Scene, Shape, primitives};

/// Colours from the least value to the greatest, in sRGB. They grow lighter, so that they can be
/// told apart without their hues.
const RAMP: [DVec3; 4] = [
    DVec3::new(0.22, 0.26, 0.62),
    DVec3::new(0.13, 0.58, 0.66),
    DVec3::new(0.52, 0.78, 0.38),
    DVec3::new(0.99, 0.86, 0.28),
];

/// Cells in a row along z that have one value.
struct CellRun {
    first: I64Vec3,
    length: i64,
    value: f64,
}

impl Voxels<'_> {
    /// The names that [`Self::boxes`] takes.
    pub fn field_names(&self) -> impl Iterator<Item = &str> {
        let properties = self.properties.iter().map(|property| property.name());
        std::iter::once("solid").chain(properties)
    }

    /// `scene` with the cells that can be seen in place of its shapes. They are coloured by the
    /// property called `field`, or by their shape's number if that is `solid`.
    pub fn boxes(&self, scene: &Scene, field: &str) -> Result<Scene> {
        let Some(index) = self.field_names().position(|name| name == field) else {
            return Err(Fault::Refused(format!("there is no property `{field}`")));
        };
        let property = index.checked_sub(1);
        let (runs, [mut least, mut most]) = self.exposed_runs(property)?;
        if property.is_some_and(|index| self.properties[index].kind == PropertyKind::Boolean) {
            (least, most) = (0.0, 1.0);
        }
        let place = |run: CellRun| {
            let last = run.first + I64Vec3::Z * (run.length - 1);
            let size = self.lattice.cell_size() * DVec3::new(1.0, 1.0, run.length as f64);
            let centre = (self.lattice.centre(run.first)).midpoint(self.lattice.centre(last));
            let color = ramp((run.value - least) / (most - least)).to_array();
            let paint = Paint::color(color.map(Expr::number));
            primitives::cuboid(size).translate(centre).painted(paint)
        };
        let mut cells = Scene::new(vec![Shape::union(runs.into_iter().map(place).collect())]);
        (cells.camera, cells.look) = (scene.camera, scene.look.clone());
        Ok(cells)
    }

    /// The filled cells beside an empty one, and the least and greatest value among them.
    fn exposed_runs(&self, property: Option<usize>) -> Result<(Vec<CellRun>, [f64; 2])> {
        let too_fine = || {
            let cells = count_in_words(self.lattice.cells());
            format!("a lattice of {cells} cells is too fine to draw")
        };
        check_job(CELLS_DRAWN, self.lattice.cells(), too_fine)?;
        let (mut runs, mut range) = (Vec::<CellRun>::new(), [f64::INFINITY, f64::NEG_INFINITY]);
        let width = self.lattice.counts.z as usize;
        // Adds the exposed cells of a layer, given the layers on both sides of it.
        let mut add_layer = |index: i64, [before, solids, after]: [&[u32]; 3]| {
            let layer = CellLayer {
                axis: 0,
                index,
                width,
                solids,
            };
            for (place, &solid) in solids.iter().enumerate().filter(|(_, solid)| **solid != 0) {
                let beside = [1, -1, width as isize, -(width as isize)]
                    .map(|step| solids.get(place.wrapping_add_signed(step)));
                let mut neighbours =
                    (beside.into_iter()).chain([before.get(place), after.get(place)]);
                let at_end = place % width == 0 || place % width == width - 1;
                if !at_end && neighbours.all(|solid| solid.is_some_and(|&solid| solid != 0)) {
                    continue;
                }
                let first = layer.cell(place);
                let value = property.map_or(solid.into(), |at| self.value(at, solid, || first));
                range = [range[0].min(value), range[1].max(value)];
                match runs.last_mut() {
                    Some(run)
                        if run.first + I64Vec3::Z * run.length == first && run.value == value =>
                    {
                        run.length += 1;
                    }
                    _ => runs.push(CellRun {
                        first,
                        length: 1,
                        value,
                    }),
                }
            }
            check_job(BOXES_DRAWN, runs.len() as f64, too_fine)
        };
        let (mut before, mut middle) = (Vec::new(), Vec::new());
        self.layers(0, [0, 1], |layer| {
            add_layer(layer.index - 1, [&before, &middle, layer.solids])?;
            before = std::mem::replace(&mut middle, layer.solids.to_vec());
            Result::Ok(())
        })?;
        add_layer(
            i64::from(self.lattice.counts.x) - 1,
            [&before, &middle, &[]],
        )?;
        Ok((runs, range))
    }
}

/// The colour at a `share` from 0 to 1. Where all values are alike, that is NaN, and the colour is
/// the middle one.
fn ramp(share: f64) -> DVec3 {
    let share = if share.is_finite() { share } else { 0.5 };
    let place = share * (RAMP.len() - 1) as f64;
    let below = (place as usize).min(RAMP.len() - 2);
    RAMP[below].lerp(RAMP[below + 1], place - below as f64)
}
