//! An observer who lives on a surface, walks along its geodesics, and sees it from within.

use std::f64::consts::FRAC_PI_2;
use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DVec2, DVec3};

use super::{Chart, Domain, GeodesicState, Texture};
use crate::field::{Expr, Formula, vector};
use crate::scene::Placement;

/// The surface that the observer is on. Its chart is built on first use.
#[derive(Debug)]
pub struct ObservedSurface {
    surface: Formula,
    domain: Domain,
    placement: Placement,
    request: ObserverRequest,
    texture: Option<Arc<Texture>>,
    chart: OnceLock<Chart>,
}

/// What a script says of the observer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ObserverRequest {
    /// In the surface's own parameters.
    pub at: Option<DVec2>,
    pub heading: Option<f64>,
    pub reach: Option<f64>,
}

/// Where the observer stands and looks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Observer {
    /// In the unit square.
    pub at: DVec2,
    /// The angle from the direction of u towards that of v.
    pub heading: f64,
    /// Whether that is a turn to the observer's right.
    pub mirrored: bool,
    /// The distance along the surface from the middle of the picture to its top.
    pub reach: f64,
}

impl ObservedSurface {
    pub(super) fn new(
        surface: Formula,
        domain: Domain,
        placement: Placement,
        texture: Option<Arc<Texture>>,
        request: ObserverRequest,
    ) -> Self {
        Self {
            surface,
            domain,
            placement,
            request,
            texture,
            chart: OnceLock::new(),
        }
    }

    pub fn texture(&self) -> Arc<Texture> {
        self.texture.clone().unwrap_or_else(Texture::chequer)
    }

    /// The surface as it is shown, since a transform may change its lengths.
    pub fn chart(&self) -> &Chart {
        self.chart.get_or_init(|| {
            let inputs = [Expr::variable(), Expr::variable()];
            let mut point = self.surface.values(&inputs);
            point.resize(4, 0.0.into());
            let DAffine3 {
                matrix3,
                translation,
            } = self.placement.to_world;
            let row = |axis: usize| {
                vector::dot(&point, &vector::numbers(matrix3.row(axis)))
                    + Expr::number(translation[axis])
            };
            let fourth = &point[3] * Expr::number(self.placement.scale);
            let placed = Formula::of_inputs(&[row(0), row(1), row(2), fourth], &inputs);
            Chart::new(&placed, Some(self.domain))
        })
    }

    /// The observer as the script places it.
    pub fn observer(&self) -> Observer {
        // On a pole itself, no direction is that of u.
        const INSET: f64 = 1e-4;
        let at = (self.request.at).map_or(DVec2::splat(0.5), |at| self.domain.place(at));
        let wrapped = |axis: usize| match self.chart().edges.and_then(|edges| edges[2 * axis]) {
            Some(gluing) if gluing.sign == DVec2::ONE => at[axis].rem_euclid(1.0),
            _ => at[axis].clamp(INSET, 1.0 - INSET),
        };
        Observer {
            at: DVec2::new(wrapped(0), wrapped(1)),
            heading: self.request.heading.unwrap_or(FRAC_PI_2),
            mirrored: false,
            reach: self.request.reach.unwrap_or_else(|| 0.6 * self.breadth()),
        }
    }

    /// The momentum of a step at `bearing`, an angle from straight ahead towards the left.
    pub fn momentum(&self, observer: &Observer, bearing: f64) -> DVec2 {
        self.chart().frame(observer.at) * DVec2::from_angle(observer.turned(bearing).heading)
    }

    /// The observer after a walk along a geodesic, which keeps the bearing and so transports the
    /// heading in parallel. It stops short of an edge.
    pub fn walk(&self, observer: &Observer, bearing: f64, distance: f64) -> Observer {
        // These bound the time of one walk, for a costly surface and for a cheap one.
        const MOST_OPERATIONS: usize = 50_000_000;
        const MOST_STEPS: usize = 100_000;
        let mut geodesic = GeodesicState {
            at: observer.at,
            momentum: self.momentum(observer, bearing),
            mirrored: observer.mirrored,
        };
        let mut steps =
            (MOST_OPERATIONS / (self.chart().jet.tape.cost() as usize + 1)).min(MOST_STEPS);
        // If the geodesic halts early, the walk just ends there.
        let _ = self.chart().follow(&mut geodesic, distance, &mut steps);
        let heading = (self.chart().frame(geodesic.at).inverse() * geodesic.momentum).to_angle();
        let moved = Observer {
            at: geodesic.at,
            heading,
            mirrored: geodesic.mirrored,
            ..*observer
        };
        match heading.is_finite() {
            true => moved.turned(-bearing),
            false => *observer,
        }
    }

    /// Where the observer stands in space, and the unit vectors ahead and to the left.
    pub fn pose(&self, observer: &Observer) -> [DVec3; 3] {
        let [u, v] = self.chart().tangents(observer.at);
        let first = u.normalize_or_zero();
        let second = (v - first * v.dot(first)).normalize_or_zero();
        let [ahead, left] = [0.0, FRAC_PI_2].map(|bearing| {
            let (sin, cos) = observer.turned(bearing).heading.sin_cos();
            (first * cos + second * sin).truncate().normalize_or_zero()
        });
        [self.chart().point(observer.at).truncate(), ahead, left]
    }

    /// The length of the longer of the two lines through the middle of the domain.
    fn breadth(&self) -> f64 {
        const PIECES: u32 = 32;
        let length = |axis: DVec2| {
            let point = |index: u32| {
                let along = f64::from(index) / f64::from(PIECES) - 0.5;
                self.chart().point(axis * along + 0.5)
            };
            let pieces = (0..PIECES).map(|index| point(index).distance(point(index + 1)));
            pieces.filter(|piece| piece.is_finite()).sum::<f64>()
        };
        length(DVec2::X).max(length(DVec2::Y)).clamp(1e-9, 1e9)
    }
}

impl Observer {
    /// The observer turned to its own left by `angle`.
    pub fn turned(&self, angle: f64) -> Self {
        Self {
            heading: self.heading + if self.mirrored { -angle } else { angle },
            ..*self
        }
    }
}
