//! Follows geodesics over a surface. The geodesic shader does the same on the GPU.
//!
//! A geodesic is integrated as a position and a momentum, by the Bogacki-Shampine Runge-Kutta pair
//! with an adaptive step. In this form a surface of revolution keeps Clairaut's constant exactly,
//! since that is the momentum about the axis.

use glam::{DMat2, DVec2, DVec4, Vec4Swizzles};

use super::differential::SurfaceJet;
use crate::field::{Expr, Formula};

/// A rectangle of parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    pub start: DVec2,
    pub span: DVec2,
}

/// A surface whose domain, if it has one, is scaled to the unit square.
#[derive(Debug)]
pub struct Chart {
    /// Six vectors of four: the point, and its derivatives by u, v, uu, uv and vv.
    pub jet: Formula,
    /// What lies beyond the low and the high edge of u, and then of v.
    pub edges: Option<[Option<Gluing>; 4]>,
    pub domain: Domain,
}

/// Takes a point just beyond an edge to the same point inside the square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gluing {
    /// The point becomes `point * sign + shift`.
    pub sign: DVec2,
    pub shift: DVec2,
    /// Whether crossing swaps left and right, as on a Möbius strip.
    pub mirrors: bool,
}

/// A point on a geodesic, and the direction in which it goes on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GeodesicState {
    /// In the chart's coordinates.
    pub at: DVec2,
    /// The unit direction's dot products with the two tangents.
    pub momentum: DVec2,
    /// Whether it has crossed a mirroring edge an odd number of times.
    pub mirrored: bool,
}

/// Why a geodesic ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// It reached an edge of the domain that is glued to nothing.
    Edge,
    /// The surface has a point or a crease there.
    Singular,
    OutOfSteps,
}

impl Domain {
    pub const UNIT: Self = Self {
        start: DVec2::ZERO,
        span: DVec2::ONE,
    };

    /// The parameters at a point of the unit square.
    pub fn parameters(&self, at: DVec2) -> DVec2 {
        self.start + at * self.span
    }

    /// The inverse of [`Self::parameters`].
    pub fn place(&self, parameters: DVec2) -> DVec2 {
        (parameters - self.start) / self.span
    }
}

impl Chart {
    /// `surface` gives a point of up to four components from two parameters.
    pub fn new(surface: &Formula, domain: Option<Domain>) -> Self {
        let (inputs, used) = (
            [Expr::variable(), Expr::variable()],
            domain.unwrap_or(Domain::UNIT),
        );
        let parameters = [0, 1].map(|axis| {
            &inputs[axis] * Expr::number(used.span[axis]) + Expr::number(used.start[axis])
        });
        let mut point = surface.values(&parameters);
        point.resize(4, 0.0.into());
        let SurfaceJet { u, v, uu, uv, vv } = SurfaceJet::new(&point, &inputs[0], &inputs[1]);
        let mut chart = Self {
            jet: Formula::of_inputs(&[point, u, v, uu, uv, vv].concat(), &inputs),
            edges: None,
            domain: used,
        };
        chart.edges = domain.map(|_| chart.find_edges());
        chart
    }

    pub fn point(&self, at: DVec2) -> DVec4 {
        self.jet_at(at)[0]
    }

    /// The derivatives by the two coordinates.
    pub fn tangents(&self, at: DVec2) -> [DVec4; 2] {
        let [_, u, v, ..] = self.jet_at(at);
        [u, v]
    }

    /// The matrix that takes a direction in the tangent plane to a momentum. The direction is in
    /// orthonormal axes, of which the first lies along u.
    pub fn frame(&self, at: DVec2) -> DMat2 {
        let [u, v] = self.tangents(at);
        let along = v.dot(u.normalize_or_zero());
        let across = (v.length_squared() - along * along).max(0.0).sqrt();
        DMat2::from_cols(DVec2::new(u.length(), along), DVec2::new(0.0, across))
    }

    /// Moves `geodesic` along its geodesic, to the end or to where it halts. Each step, taken or
    /// tried, uses up one of `steps`.
    pub fn follow(
        &self,
        geodesic: &mut GeodesicState,
        length: f64,
        steps: &mut usize,
    ) -> Result<(), Halt> {
        // The error that one step may make, as weighted by `rates`.
        const TOLERANCE: f64 = 1e-9;
        let (at, momentum) = (geodesic.at, geodesic.momentum);
        let mut state = DVec4::new(at.x, at.y, momentum.x, momentum.y);
        let (mut first, _) = self.rates(state);
        let (mut left, mut step) = (length, length);
        while left > 0.0 {
            *steps = steps.checked_sub(1).ok_or(Halt::OutOfSteps)?;
            step = step.min(0.25 / first.xy().abs().max_element()).min(left);
            let (second, _) = self.rates(state + first * (0.5 * step));
            let (third, _) = self.rates(state + second * (0.75 * step));
            let next = state + (first * 2.0 + second * 3.0 + third * 4.0) * (step / 9.0);
            let (last, weights) = self.rates(next);
            // The difference between the pair's two estimates.
            let deviation =
                (first * -5.0 + second * 6.0 + third * 8.0 - last * 9.0) * (step / 72.0);
            let error = (deviation * weights).length() / TOLERANCE;
            if error <= 1.0 {
                let Some((inside, sign, mirrors)) = self.glue(next.xy()) else {
                    // Halving the step brings it right up to the edge.
                    step /= 2.0;
                    if step < 1e-6 * length {
                        return Err(Halt::Edge);
                    }
                    continue;
                };
                let speed = next.zw().dot(last.xy()).sqrt();
                if speed < 0.01 {
                    return Err(Halt::Singular);
                }
                *geodesic = GeodesicState {
                    at: inside,
                    momentum: next.zw() * sign / speed,
                    mirrored: geodesic.mirrored != mirrors,
                };
                let momentum = geodesic.momentum;
                state = DVec4::new(inside.x, inside.y, momentum.x, momentum.y);
                first = last * sign.extend(sign.x / speed).extend(sign.y / speed) / speed;
                left -= step;
            } else if step < 1e-14 * length || !first.is_finite() {
                return Err(Halt::Singular);
            }
            step *= match error.is_nan() {
                true => 0.2,
                false => (0.9 / error.cbrt()).clamp(0.2, 4.0),
            };
        }
        Ok(())
    }

    fn jet_at(&self, at: DVec2) -> [DVec4; 6] {
        let values = self.jet.values(&at.to_array());
        std::array::from_fn(|index| DVec4::from_slice(&values[4 * index..]))
    }

    /// How position and momentum change with distance, and how much an error in each matters.
    fn rates(&self, state: DVec4) -> (DVec4, DVec4) {
        let [_, u, v, uu, uv, vv] = self.jet_at(state.xy());
        // The first fundamental form.
        let (e, f, g) = (u.dot(u), u.dot(v), v.dot(v));
        let velocity =
            DVec2::new(g * state.z - f * state.w, e * state.w - f * state.z) / (e * g - f * f);
        let direction = u * velocity.x + v * velocity.y;
        let force = [(uu, uv), (uv, vv)]
            .map(|(by_u, by_v)| (by_u * velocity.x + by_v * velocity.y).dot(direction));
        // Near a pole one coordinate spins, and holding it to the full tolerance would stall.
        let lengths = DVec2::new(e.sqrt(), g.sqrt());
        let weights =
            (lengths * 100.0 / lengths.max_element()).clamp(DVec2::splat(0.01), DVec2::ONE);
        (
            velocity.extend(force[0]).extend(force[1]),
            weights
                .extend(weights.x / lengths.x)
                .extend(weights.y / lengths.y),
        )
    }

    /// The same point inside the square, the signs that directions take, and whether it mirrors.
    fn glue(&self, mut at: DVec2) -> Option<(DVec2, DVec2, bool)> {
        let (mut sign, mut mirrors) = (DVec2::ONE, false);
        // Crossing one edge may shift the point beyond another.
        for axis in [0, 1, 0] {
            if let Some(edges) = &self.edges
                && (at[axis] - 0.5).abs() > 0.5 + 1e-9
            {
                let gluing = edges[2 * axis + usize::from(at[axis] > 0.5)]?;
                at = at * gluing.sign + gluing.shift;
                sign *= gluing.sign;
                mirrors ^= gluing.mirrors;
            }
        }
        Some((at, sign, mirrors))
    }

    /// Compares points to see which edges meet, and which shrink to a pole.
    fn find_edges(&self) -> [Option<Gluing>; 4] {
        // Uneven places along an edge, so that a symmetry does not make edges agree by chance.
        const PROBES: [f64; 5] = [0.07, 0.29, 0.44, 0.63, 0.92];
        let pair = |axis: usize, across: f64, along: f64| match axis {
            0 => DVec2::new(across, along),
            _ => DVec2::new(along, across),
        };
        let middle = self.point(DVec2::splat(0.5));
        let from_middle = |along: f64| self.point(DVec2::splat(along)).distance(middle);
        // Loose enough for a range that ends at 6.283.
        let near = 5e-4 * PROBES.map(from_middle).into_iter().fold(0.0, f64::max);
        let agree = |axis: usize, side: f64, other: &dyn Fn(f64) -> DVec2| {
            PROBES.iter().all(|&along| {
                let point = self.point(pair(axis, side, along));
                point.distance(self.point(other(along))) <= near
            })
        };
        let seam = |axis: usize, side: f64| {
            let shifts = [0.0, 0.5, 0.25, 0.75].into_iter();
            let mut ways = shifts.flat_map(|shift| [(1.0, shift), (-1.0, 1.0 - shift)]);
            let (sign, shift) = ways.find(|&(sign, shift)| {
                let opposite =
                    |along: f64| pair(axis, 1.0 - side, f64::rem_euclid(sign * along + shift, 1.0));
                agree(axis, side, &opposite)
            })?;
            Some(Gluing {
                sign: pair(axis, 1.0, sign),
                shift: pair(axis, 1.0 - 2.0 * side, shift),
                mirrors: sign < 0.0,
            })
        };
        let pole = |axis: usize, side: f64| {
            let shrinks = agree(axis, side, &|_| pair(axis, side, 0.5));
            (shrinks && seam(1 - axis, 0.0).is_some()).then(|| Gluing {
                sign: pair(axis, -1.0, 1.0),
                shift: pair(axis, 2.0 * side, 0.5),
                mirrors: false,
            })
        };
        [(0, 0.0), (0, 1.0), (1, 0.0), (1, 1.0)]
            .map(|(axis, side)| seam(axis, side).or_else(|| pole(axis, side)))
    }
}
