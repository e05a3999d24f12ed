//! Axis-aligned boxes, whose sides may be infinitely far.

use glam::{BVec3, DAffine3, DVec2, DVec3};

/// A box. It is empty if `min` exceeds `max` along any axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

/// How far rays go, as a multiple of the distance from the eye to the scene's far side. Only
/// endless shapes reach that far, and they have faded into the sky by then.
const FAR_FACTOR: f64 = 20.0;

impl Bounds {
    pub const EVERYTHING: Self = Self {
        min: DVec3::NEG_INFINITY,
        max: DVec3::INFINITY,
    };
    pub const NOTHING: Self = Self {
        min: DVec3::INFINITY,
        max: DVec3::NEG_INFINITY,
    };

    pub fn new(min: DVec3, max: DVec3) -> Self {
        Self { min, max }
    }

    pub fn around(centre: DVec3, half_size: DVec3) -> Self {
        Self::new(centre - half_size, centre + half_size)
    }

    pub fn centred(half_size: DVec3) -> Self {
        Self::new(-half_size, half_size)
    }

    /// A rectangle in the xy plane, endless along z.
    pub fn flat(min: DVec2, max: DVec2) -> Self {
        Self::new(min.extend(f64::NEG_INFINITY), max.extend(f64::INFINITY))
    }

    pub fn hull_of(boxes: impl IntoIterator<Item = Self>) -> Self {
        boxes.into_iter().fold(Self::NOTHING, Self::hull)
    }

    pub fn is_empty(self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    pub fn is_finite(self) -> bool {
        self.min.is_finite() && self.max.is_finite()
    }

    pub fn centre(self) -> DVec3 {
        0.5 * (self.min + self.max)
    }

    pub fn size(self) -> DVec3 {
        self.max - self.min
    }

    /// Half the diagonal.
    pub fn radius(self) -> f64 {
        0.5 * self.size().length()
    }

    /// How far rays are followed from an eye that is `eye_distance` from the centre of this box.
    pub fn far_distance(self, eye_distance: f64) -> f64 {
        FAR_FACTOR * (self.radius() + eye_distance)
    }

    /// The smallest box that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }

    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.min.max(other.min), self.max.min(other.max))
    }

    pub fn grown(self, margin: f64) -> Self {
        Self::new(self.min - margin, self.max + margin)
    }

    /// The same rectangle in x and y, from `low` to `high` along z.
    pub fn at_height(self, low: f64, high: f64) -> Self {
        Self::new(self.min.with_z(low), self.max.with_z(high))
    }

    /// A finite box to look at: this one, with its missing sides put near the origin.
    pub fn or_nearby(self) -> Self {
        // For a box with no finite side to take a size from.
        const USUAL_SIZE: f64 = 6.0;
        if self.is_empty() {
            return Self::centred(DVec3::splat(USUAL_SIZE / 2.0));
        }
        let size = (4.0 * finite_or(self.size(), DVec3::ZERO).max_element()).max(0.0);
        let size = if size > 0.0 { size } else { USUAL_SIZE };
        let min = finite_or(
            self.min,
            (self.max - size / 2.0).min(DVec3::splat(-size / 2.0)),
        );
        Self::new(
            min,
            finite_or(self.max, (min + size / 2.0).max(DVec3::splat(size / 2.0))),
        )
    }

    /// Corner `index` takes the greater x, y and z where bits 0, 1 and 2 are set.
    pub fn corner(self, index: usize) -> DVec3 {
        DVec3::select(
            BVec3::new(index & 1 != 0, index & 2 != 0, index & 4 != 0),
            self.max,
            self.min,
        )
    }

    pub fn corners(self) -> [DVec3; 8] {
        std::array::from_fn(|index| self.corner(index))
    }

    /// The eighth that has [`Self::corner`] `index`.
    pub fn octant(self, index: usize) -> Self {
        let (centre, corner) = (self.centre(), self.corner(index));
        Self::new(centre.min(corner), centre.max(corner))
    }

    /// A box that holds this one's image.
    pub fn mapped(self, map: &DAffine3) -> Self {
        if self.is_empty() {
            return Self::NOTHING;
        }
        let mut image = Self::new(map.translation, map.translation);
        for from in 0..3 {
            let column = map.matrix3.col(from);
            // A quarter turn leaves rounding in place of zeros, which must not spread an infinity.
            let counts = column
                .abs()
                .cmpgt(DVec3::splat(1e-14 * column.abs().max_element()));
            let [a, b] = [self.min[from], self.max[from]]
                .map(|end| DVec3::select(counts, column * end, DVec3::ZERO));
            image = Self::new(image.min + a.min(b), image.max + a.max(b));
        }
        image
    }
}

/// `value`, with `fallback` in each component that is not finite.
pub(super) fn finite_or(value: DVec3, fallback: DVec3) -> DVec3 {
    DVec3::select(value.is_finite_mask(), value, fallback)
}
