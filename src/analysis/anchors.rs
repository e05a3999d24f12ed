//! Named points of a shape, which follow its transforms.

use glam::{DAffine3, DVec3};

use super::tight_bounds::flat_bounds;
use super::{Result, Work, tight_bounds};
use crate::scene::{Bounds, Form, Placement, Shape};

/// For each axis that is named, its low side (-1), middle (0) or high side (1).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BoxSides(pub [Option<i8>; 3]);

/// A point that moves with a shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Anchor {
    /// A point with fixed coordinates in the shape's own frame.
    Fixed(DVec3),
    /// A point on the shape's [`OrientedBox`].
    OnBox(BoxSides),
}

/// The box that a shape had before it was moved, turned or resized, and what was done since.
pub struct OrientedBox {
    bounds: Bounds,
    to_world: DAffine3,
}

impl BoxSides {
    /// Each name of a side, with its axis and its end of that axis.
    pub const WORDS: [(&str, usize, i8); 9] = [
        ("left", 0, -1),
        ("right", 0, 1),
        ("front", 1, -1),
        ("back", 1, 1),
        ("bottom", 2, -1),
        ("top", 2, 1),
        ("x", 0, 0),
        ("y", 1, 0),
        ("z", 2, 0),
    ];

    /// The place on a box, in the middle along the axes that are not named.
    pub fn on(self, bounds: Bounds) -> DVec3 {
        DVec3::from(std::array::from_fn(|axis| match self.0[axis] {
            Some(-1) => bounds.min[axis],
            Some(1) => bounds.max[axis],
            _ => bounds.centre()[axis],
        }))
    }

    #[must_use]
    pub fn opposite(self) -> Self {
        Self(self.0.map(|side| side.map(|side| -side)))
    }

    /// From the middle towards the sides: -1, 0 or 1 along each axis.
    pub fn direction(self) -> DVec3 {
        self.0.map(|side| f64::from(side.unwrap_or(0))).into()
    }
}

impl Anchor {
    /// Where the point is in the world.
    pub fn on(self, shape: &Shape, work: &Work) -> Result<DVec3> {
        Ok(match self {
            Self::Fixed(point) => {
                work.spend_on_flattening(shape)?;
                (unplaced(shape).0.to_world).transform_point3(point)
            }
            Self::OnBox(sides) => OrientedBox::of(shape, work)?.point(sides),
        })
    }
}

impl OrientedBox {
    pub fn of(shape: &Shape, work: &Work) -> Result<Self> {
        let (placement, own) = unplaced(shape);
        Ok(Self {
            bounds: match shape.is_flat() {
                true => flat_bounds(&own, work)?,
                false => tight_bounds(&own, work)?,
            },
            to_world: placement.to_world,
        })
    }

    pub fn point(&self, sides: BoxSides) -> DVec3 {
        self.to_world.transform_point3(sides.on(self.bounds))
    }

    /// The direction that one of the box's axes now has.
    pub fn axis(&self, axis: usize) -> DVec3 {
        self.to_world.matrix3.col(axis)
    }
}

/// The transforms since the shape was made or last combined, and the shape without them.
fn unplaced(shape: &Shape) -> (Placement, Shape) {
    let (mut inner, mut whole) = (shape, Placement::IDENTITY);
    let mut offsets = Vec::new();
    loop {
        inner = match inner.form() {
            Form::Placed(placement, child) => {
                whole = whole.after(placement);
                child
            }
            Form::Offset(by, child) => {
                offsets.push(by * whole.scale);
                child
            }
            Form::Painted(_, child) => child,
            _ => break,
        };
    }
    let grown = match offsets.is_empty() {
        true => None,
        false => inner.offset(offsets.iter().sum::<f64>() / whole.scale).ok(),
    };
    (whole, grown.unwrap_or_else(|| inner.clone()))
}
