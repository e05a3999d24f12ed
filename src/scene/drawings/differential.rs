//! Differential geometry, as expressions. A point has up to four components.

use crate::field::Expr;
use crate::field::vector::{dot, length};

pub type ExprVector = Vec<Expr>;

/// The first three derivatives of a curve.
pub struct CurveJet([ExprVector; 3]);

/// The first and second derivatives of a surface.
pub struct SurfaceJet {
    pub u: ExprVector,
    pub v: ExprVector,
    pub uu: ExprVector,
    pub uv: ExprVector,
    pub vv: ExprVector,
}

impl CurveJet {
    pub fn new(point: &[Expr], t: &Expr) -> Self {
        let velocity = Expr::derivatives(point, t);
        let acceleration = Expr::derivatives(&velocity, t);
        let jerk = Expr::derivatives(&acceleration, t);
        Self([velocity, acceleration, jerk])
    }

    pub fn tangent(&self) -> ExprVector {
        unit(&self.0[0])
    }

    /// Towards the centre of curvature.
    pub fn normal(&self) -> ExprVector {
        self.unit_unless_straight(&self.bend())
    }

    pub fn binormal(&self) -> ExprVector {
        self.unit_unless_straight(&cross(&self.0[0], &self.0[1]))
    }

    pub fn curvature(&self) -> Expr {
        length(&self.bend()) / dot(&self.0[0], &self.0[0])
    }

    pub fn torsion(&self) -> Expr {
        let across = cross(&self.0[0], &self.0[1]);
        dot(&across, &self.0[2]) / self.unless_straight(dot(&across, &across))
    }

    fn unit_unless_straight(&self, vector: &[Expr]) -> ExprVector {
        let length = self.unless_straight(length(vector));
        vector.iter().map(|part| part / &length).collect()
    }

    /// Zero where the bend is no more than rounding, so that dividing by it is undefined.
    fn unless_straight(&self, divisor: Expr) -> Expr {
        let (bend, all) = (self.bend(), self.0.concat());
        (dot(&bend, &bend) - dot(&all, &all) * 1e-26).select(0.0, divisor)
    }

    /// The part of the acceleration that is at right angles to the curve.
    fn bend(&self) -> ExprVector {
        without(&self.0[1], &self.tangent())
    }
}

impl SurfaceJet {
    pub fn new(point: &[Expr], u: &Expr, v: &Expr) -> Self {
        let [along_u, along_v] = [u, v].map(|variable| Expr::derivatives(point, variable));
        Self {
            uu: Expr::derivatives(&along_u, u),
            uv: Expr::derivatives(&along_u, v),
            vv: Expr::derivatives(&along_v, v),
            u: along_u,
            v: along_v,
        }
    }

    pub fn normal(&self) -> ExprVector {
        unit(&cross(&self.u, &self.v))
    }

    /// By Gauss's equation, which holds in any number of dimensions.
    pub fn gaussian_curvature(&self) -> Expr {
        let first = unit(&self.u);
        let second = unit(&without(&self.v, &first));
        let [uu, uv, vv] =
            [&self.uu, &self.uv, &self.vv].map(|bend| without(&without(bend, &first), &second));
        (dot(&uu, &vv) - dot(&uv, &uv)) / self.area_squared()
    }

    /// Positive where the surface bends towards [`Self::normal`].
    pub fn mean_curvature(&self) -> Expr {
        let normal = self.normal();
        let [l, m, n] = [&self.uu, &self.uv, &self.vv].map(|bend| dot(bend, &normal));
        let [e, f, g] = self.metric();
        (l * g - m * f * 2.0 + n * e) / (self.area_squared() * 2.0)
    }

    /// E, F and G of the first fundamental form.
    fn metric(&self) -> [Expr; 3] {
        [(&self.u, &self.u), (&self.u, &self.v), (&self.v, &self.v)].map(|(a, b)| dot(a, b))
    }

    /// Zero where the tangents are parallel to within rounding, as at a pole.
    fn area_squared(&self) -> Expr {
        let [e, f, g] = self.metric();
        let area = &e * &g - f.square();
        (&area - (e + g).square() * 1e-24).select(0.0, area)
    }
}

fn unit(vector: &[Expr]) -> ExprVector {
    let length = length(vector);
    vector.iter().map(|part| part / &length).collect()
}

/// The part of `vector` that is at right angles to a unit vector.
fn without(vector: &[Expr], unit: &[Expr]) -> ExprVector {
    let along = dot(vector, unit);
    let parts = vector.iter().zip(unit);
    parts.map(|(part, unit)| part - unit * &along).collect()
}

/// Of the first three components, where missing ones are zero.
fn cross(a: &[Expr], b: &[Expr]) -> ExprVector {
    let part = |vector: &[Expr], axis: usize| vector.get(axis % 3).cloned().unwrap_or(0.0.into());
    (0..3)
        .map(|axis| part(a, axis + 1) * part(b, axis + 2) - part(a, axis + 2) * part(b, axis + 1))
        .collect()
}
