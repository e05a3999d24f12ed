//! The colour of a surface, from a pruned list.

use glam::DVec3;

use crate::field::Formula;
use crate::host::stack::deep;
use crate::scene::parts::{Entry, Parts, Tree};
use crate::scene::{Paint, PaintSource};

pub struct Palette<'a> {
    parts: &'a Parts,
    /// Red, green and blue for each of the parts' paints.
    paints: Vec<Formula>,
}

#[derive(Clone, Copy)]
struct Sample {
    distance: f64,
    color: DVec3,
    /// Whether it takes the colour of the shape that it cuts.
    borrows: bool,
}

impl<'a> Palette<'a> {
    pub fn new(parts: &'a Parts) -> Self {
        let formula = |paint: &Paint| Formula::new(&paint.channels()[..3]);
        let paints = parts.paints.iter().map(formula).collect();
        Self { parts, paints }
    }

    /// In sRGB.
    pub fn color(&self, list: &[Entry], point: DVec3) -> [u8; 3] {
        let color = self.sample(list, &point.to_array()).color;
        color.to_array().map(|share| (255.0 * share).round() as u8)
    }

    /// Colours blend as they do in `Surface::join`.
    fn sample(&self, list: &[Entry], point: &[f64; 3]) -> Sample {
        let (combine, operands) = match self.parts.tree(list) {
            Tree::Group(combine, operands) => (combine, operands),
            Tree::Part(index) => {
                let part = &self.parts.parts[index];
                return Sample {
                    distance: part.evaluate(point, &mut Vec::new()),
                    color: DVec3::from_slice(&self.paints[part.paint as usize].values(point)),
                    borrows: part.borrows_paint,
                };
            }
        };
        let nothing = Sample {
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
            Sample {
                distance: combine.join(&a.distance, &b.distance, blend),
                color: a.color.lerp(b.color, share),
                borrows: a.borrows && b.borrows,
            }
        })
    }
}
