//! How far a field can be taken for a distance. The choice of marcher follows from this.

/// What a field promises beyond its sign.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trust {
    /// Its slope is at most 1, so a ray may step by its value. Otherwise rays need intervals. Far
    /// from the copies of a `repeat` it may jump, but never above the distance.
    pub lipschitz: bool,
    /// Near the surface it is the distance, so offsets and blends come out at their stated size.
    pub metric: bool,
    /// A point where the field is `d` lies within `slack * d` of the bounds.
    pub slack: f64,
}

impl Trust {
    /// An exact signed distance.
    pub const DISTANCE: Self = Self {
        lipschitz: true,
        metric: true,
        slack: 1.0,
    };
    /// Only the sign means anything.
    pub const FORMULA: Self = Self {
        lipschitz: false,
        metric: false,
        slack: f64::INFINITY,
    };

    /// The trust left once the field may be `factor` times too small.
    pub fn loosened(self, factor: f64) -> Self {
        Self {
            metric: false,
            slack: self.slack * factor,
            ..self
        }
    }
}
