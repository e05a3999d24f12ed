//! The colour of a surface, from a pruned list.

use glam::DVec3;

use crate::field::Formula;
use crate::host::stack::deep;
use crate::scene::parts::{ListEntry, ListRoot, Parts};
use crate::scene::{Paint, PaintSource};

/// Gives the colour of a shape at points of its surface.
pub struct SurfaceColors<'a> {
    parts: &'a Parts,
    /// Red, green and blue for each of the parts' paints.
    paints: Vec<Formula>,
}

/// The field and the colour of a subtree at one point.
#[derive(Clone, Copy)]
struct ColorSample {
    distance: f64,
    color: DVec3,
    /// Whether it takes the colour of the shape that it cuts.
    borrows: bool,
}

impl<'a> SurfaceColors<'a> {
    pub fn new(parts: &'a Parts) -> Self {
        let formula = |paint: &Paint| Formula::new(&paint.channels()[..Paint::COLOR_CHANNELS]);
        let paints = parts.paints.iter().map(formula).collect();
        Self { parts, paints }
    }

    /// In sRGB.
    pub fn color(&self, list: &[ListEntry], point: DVec3) -> [u8; 3] {
        let color = self.sample(list, &point.to_array()).color;
        color.to_array().map(|share| (255.0 * share).round() as u8)
    }

    /// Colours join by the same rules as in `Shape::surface`.
    fn sample(&self, list: &[ListEntry], point: &[f64; 3]) -> ColorSample {
        let (combine, operands) = match self.parts.tree(list) {
            ListRoot::Group(combine, operands) => (combine, operands),
            ListRoot::Part(index) => {
                let part = &self.parts.parts[index];
                return ColorSample {
                    distance: part.evaluate(point, &mut Vec::new()),
                    color: DVec3::from_slice(&self.paints[part.paint as usize].values(point)),
                    borrows: part.borrows_paint,
                };
            }
        };
        let nothing = ColorSample {
            distance: combine.neutral(),
            color: DVec3::from_slice(&Paint::DEFAULT),
            borrows: true,
        };
        operands.fold(nothing, |a, (operand, blend)| {
            let b = deep(|| self.sample(operand, point));
            let share = match PaintSource::of_join(a.borrows, b.borrows) {
                PaintSource::First => 0.0,
                PaintSource::Second => 1.0,
                PaintSource::Both => combine.second_share(&a.distance, &b.distance, blend),
            };
            ColorSample {
                distance: combine.join(&a.distance, &b.distance, blend),
                color: a.color.lerp(b.color, share),
                borrows: a.borrows && b.borrows,
            }
        })
    }
}
