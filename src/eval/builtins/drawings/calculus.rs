//! Derivatives, and the differential geometry of curves and surfaces.

use glam::DVec2;

use super::plots::{ClosedRange, CurvePieces, Plottable, domain, visible};
use crate::diagnostic::limits;
use crate::eval::builtins::types::{
    Callable, FormulaVec3, Number, Numeric, Positive, Scalar, Vec2,
};
use crate::eval::call::symbolic::{SymbolicFunction, assemble, numeric};
use crate::eval::call::{Call, Named, builtins};
use crate::eval::error::{Result, fail};
use crate::eval::value::{Derivative, Numeral, Value, whole};
use crate::field::{Expr, Formula, Op, vector};
use crate::scene::Shape;
use crate::scene::drawings::differential::{CurveJet, SurfaceJet};
use crate::scene::drawings::{Chart, Domain, Drawing, GeodesicState, Halt, sample};

builtins! { "Calculus", call;
    /// The exact derivative of a function that gives a number or a vector, as a function. `by` is
    /// the argument that varies: its place from 0, or its name as a string. A formula is
    /// differentiated by `x`, `y` or `z`.
    #[example = "fn f(u, v) => u^2 * v\nassert(derivative(derivative(f), \"v\")(3, 5) == 6)"]
    derivative(f: Callable, by: Number = 0.0) => match whole(by) {
        Some(place @ 0.0..) => Derivative::of(f, Some(place as usize), call.budget()),
        _ => call.refuse("be whole and at least 0", Numeral(by), "arguments count from 0"),
    },
    (f: Callable, by: String) => {
        match call.runtime.parameter_index(Derivative::root(&f), &by) {
            Some(place) => Derivative::of(f, Some(place), call.budget()),
            None => call.refuse(
                "name an argument",
                format!("\"{by:.40}\""),
                "or give its place, from 0",
            ),
        }
    },
    (f: Numeric, by: Scalar) => {
        if !matches!(by.op(), Op::Axis(_) | Op::Variable) {
            return fail(
                "a formula is differentiated by `x`, `y` or `z`",
                "write `derivative(x^2, x)`",
            );
        }
        let outputs = numeric(&f)?;
        let size = call.budget().visit_formula(&outputs)?;
        call.computed(&Expr::derivatives(&outputs, &by), 3 * size)
    };

    /// The direction in which a formula, or a shape's field, grows fastest: as a formula, or `at` a
    /// point. Of a function that gives a number, it is a function of the same arguments.
    #[example = "assert(gradient(x^2 + y, (3, 0, 0)) == (6, 1, 0))\n\
        arrow(gradient(sphere(1), (0, 0, 1)))"]
    gradient(f: Scalar, at: Option<FormulaVec3>) => field_gradient(call, f, at),
    (f: Shape, at: Option<FormulaVec3>) => {
        limits::FORMULA_SIZE.check(f.operations() as usize)?;
        call.budget().build_formula(f.operations() as usize)?;
        field_gradient(call, f.field(&Expr::position()), at)
    },
    (f: Callable) => Derivative::of(f, None, call.budget());

    /// The length of a curve.
    #[example = "assert(abs(arc_length(fn(t) => (cos(t), sin(t)), 0..pi) - pi) < 1e-9)"]
    arc_length(f: Plottable, range: ClosedRange) => arc_length(call, &f, range);

    /// How sharply a curve bends: 1 over the radius of the circle that fits it best.
    #[example = "fn f(t) => (2 * cos(t), sin(t))\n\
        curve(f, 0..tau, color: fn(t) => curvature(f, t))"]
    curvature(f: Plottable, t: Scalar)
        => of_curve(call, &f, t, "the curvature", 4, |jet| vec![jet.curvature()]);

    /// How fast a curve twists out of its plane. It is positive for a right-handed helix.
    #[example = "assert(abs(torsion(fn(t) => (cos(t), sin(t), t), 0) - 0.5) < 1e-9)"]
    torsion(f: Plottable, t: Scalar)
        => of_curve(call, &f, t, "the torsion", 3, |jet| vec![jet.torsion()]);

    /// The unit vector along a curve.
    #[example = "fn f(t) => (t, t^2)\ncurve(f, -1..1) | arrow(tangent(f, 0.5), at: f(0.5))"]
    tangent(f: Plottable, t: Scalar) => of_curve(call, &f, t, "the tangent", 4, CurveJet::tangent);

    /// The unit vector towards which a curve bends. For a surface, the unit vector along the cross
    /// product of its derivatives by `u` and by `v`.
    #[example = "fn f(u, v) => (u, v, u * v)\nsurface(f, -1..1, -1..1) | arrow(normal(f, 0, 0))"]
    normal(f: Plottable, t: Scalar) => of_curve(call, &f, t, "the normal", 4, CurveJet::normal),
    (f: Plottable, u: Scalar, v: Scalar)
        => of_surface(call, &f, [u, v], "the normal", 3, SurfaceJet::normal);

    /// The cross product of a curve's tangent and its normal.
    #[example = "assert(binormal(fn(t) => (cos(t), sin(t)), 0) == (0, 0, 1))"]
    binormal(f: Plottable, t: Scalar)
        => of_curve(call, &f, t, "the binormal", 3, CurveJet::binormal);

    /// The product of a surface's principal curvatures: positive on a dome, negative on a saddle.
    #[example = "fn f(u, v) => sin(u) * sin(v)\n\
        graph(f, -3..3, -3..3, color: fn(u, v) => gaussian_curvature(f, u, v))"]
    gaussian_curvature(f: Plottable, u: Scalar, v: Scalar)
        => of_surface(call, &f, [u, v], "the curvature", 4, |jet| vec![jet.gaussian_curvature()]);

    /// The mean of a surface's principal curvatures. It is positive where the surface bends
    /// towards its `normal`.
    #[example = "assert(mean_curvature(fn(u, v) => u^2 + v^2, 0, 0) == 2)"]
    mean_curvature(f: Plottable, u: Scalar, v: Scalar)
        => of_surface(call, &f, [u, v], "the curvature", 3, |jet| vec![jet.mean_curvature()]);

    /// The straightest curve on a surface. `start` and `direction` are in its parameters, and
    /// `length` is in space. Given the surface's ranges, it ends at an edge that is joined to none.
    /// It also ends where the surface has no tangent plane.
    #[example = "fn f(u, v) => u * v\n\
        graph(f, -1..1, -1..1) | geodesic(f, (-0.8, 0), (1, 0.3), 3, -1..1, -1..1)"]
    geodesic(f: Plottable, start: Vec2, direction: Vec2, length: Number,
        u_range: Option<ClosedRange>, v_range: Option<ClosedRange>, radius: Named<Positive>,
        resolution: Named<CurvePieces>) => {
        let chart = chart(call, &f, u_range, v_range)?;
        let path = follow(
            call,
            &chart,
            [start, direction],
            length,
            resolution.unwrap_or(CurvePieces::DEFAULT),
        )?;
        call.budget().build_shape(path.len() / 8)?;
        let points = path
            .into_iter()
            .map(|at| visible(chart.point(at)))
            .collect();
        Shape::drawing(Drawing::Curve {
            points,
            tints: Vec::new(),
            radius,
        })
    };

    /// The parameters `(u, v)` where that geodesic ends.
    #[example = "assert(distance(geodesic_end(fn(u, v) => (2 * u, v), (0, 0), (1, 0), 6), (3, \
        0)) < 1e-9)"]
    geodesic_end(f: Plottable, start: Vec2, direction: Vec2, length: Number,
        u_range: Option<ClosedRange>, v_range: Option<ClosedRange>) => {
        let chart = chart(call, &f, u_range, v_range)?;
        let pieces = if u_range.is_some() {
            CurvePieces::DEFAULT
        } else {
            1
        };
        let end = follow(call, &chart, [start, direction], length, pieces)?.pop();
        Value::numbers(
            &end.map_or(start, |at| chart.domain.parameters(at))
                .to_array(),
        )
    };
}

fn field_gradient(call: &mut Call, field: Expr, at: Option<[Value; 3]>) -> Result<Value> {
    let map = SymbolicFunction {
        inputs: Expr::position().into(),
        outputs: vec![field],
    };
    map.pay(3, call.budget())?;
    let slopes = map.outputs[0].gradient().to_vec();
    let Some(at) = at else {
        let size = call.budget().visit_formula(&slopes)?;
        call.budget().build_formula(size)?;
        return assemble(slopes);
    };
    let at: Vec<Expr> = at.iter().filter_map(Value::as_expr).collect();
    map.derived(slopes, &at, "the gradient", call.budget())
}

/// Traces a curve or a surface with at most `widest` components, and pays for its derivatives to
/// the second or third order.
fn map(
    call: &mut Call,
    f: &Value,
    count: usize,
    what: &str,
    widest: usize,
) -> Result<SymbolicFunction> {
    let map = SymbolicFunction::of(call.runtime, f, count, call.site.span)?.into_graph();
    if map.outputs.len() > widest {
        let message = format!("{what} has no one direction in four dimensions");
        return fail(message, "keep three components, as with `.xyz`");
    }
    map.pay(16, call.budget())?;
    Ok(map)
}

/// Evaluates `measure`, a function of a curve's derivatives, at `t`. Errors call it `what`.
fn of_curve(
    call: &mut Call,
    f: &Value,
    t: Expr,
    what: &str,
    widest: usize,
    measure: impl Fn(&CurveJet) -> Vec<Expr>,
) -> Result<Value> {
    let map = map(call, f, 1, what, widest)?;
    let results = measure(&CurveJet::new(&map.outputs, &map.inputs[0]));
    map.derived(results, &[t], what, call.budget())
}

/// The same for a surface.
fn of_surface(
    call: &mut Call,
    f: &Value,
    at: [Expr; 2],
    what: &str,
    widest: usize,
    measure: impl Fn(&SurfaceJet) -> Vec<Expr>,
) -> Result<Value> {
    let map = map(call, f, 2, what, widest)?;
    let results = measure(&SurfaceJet::new(
        &map.outputs,
        &map.inputs[0],
        &map.inputs[1],
    ));
    map.derived(results, &at, what, call.budget())
}

/// By three-point Gauss-Legendre quadrature on equal pieces.
fn arc_length(call: &mut Call, f: &Value, [start, end]: [f64; 2]) -> Result<Value> {
    const PIECES: u32 = 1024;
    // Each node's offset from the middle of a piece of width 1, and its weight in eighteenths.
    let rule = [(-0.15f64.sqrt(), 5.0), (0.0, 8.0), (0.15f64.sqrt(), 5.0)];
    let mut map = map(call, f, 1, "the length", 4)?;
    // The second output is undefined wherever the curve is.
    map.outputs = vec![
        vector::length(&Expr::derivatives(&map.outputs, &map.inputs[0])),
        vector::sum(map.outputs),
    ];
    let (speed, width) = (
        map.formula(call.budget())?,
        (end - start) / f64::from(PIECES),
    );
    let nodes = |piece| rule.map(|(offset, _)| [start + (f64::from(piece) + 0.5 + offset) * width]);
    let nodes: Vec<[f64; 1]> = (0..PIECES).flat_map(nodes).collect();
    call.budget()
        .spend(nodes.len() * (1 + speed.tape.cost() as usize))?;
    let speeds = sample(&speed, &nodes);
    if !speeds.iter().all(|speed| speed.is_finite()) {
        return fail(
            "the curve is undefined in part of this range",
            "narrow the range",
        );
    }
    let weighted = speeds.iter().zip(rule.iter().cycle());
    let sum: f64 = weighted.map(|(speed, (_, weight))| speed.x * weight).sum();
    Value::number(sum * width.abs() / 18.0)
}

fn chart(call: &mut Call, f: &Value, u: Option<[f64; 2]>, v: Option<[f64; 2]>) -> Result<Chart> {
    if u.is_some() != v.is_some() {
        return fail(
            "give both of the surface's ranges, or neither",
            "as in `0..tau, -1..1`",
        );
    }
    let formula: Formula = map(call, f, 2, "a geodesic", 4)?.formula(call.budget())?;
    let domain: Option<Domain> = u.zip(v).map(|(u, v)| domain(u, v));
    call.budget().spend(2_000 * formula.tape.cost() as usize)?;
    Ok(Chart::new(&formula, domain))
}

/// Integrates a geodesic, and gives the ends of so many equal pieces, in the chart's coordinates.
fn follow(
    call: &mut Call,
    chart: &Chart,
    [start, direction]: [DVec2; 2],
    length: f64,
    pieces: usize,
) -> Result<Vec<DVec2>> {
    let (at, direction) = (chart.domain.place(start), direction / chart.domain.span);
    if chart.edges.is_some() && (at - 0.5).abs().max_element() > 0.5 + 1e-9 {
        return fail(
            "this geodesic starts outside the surface's ranges",
            "`start` is `(u, v)`",
        );
    }
    let [u, v] = chart.tangents(at);
    let has_plane =
        chart.frame(at).determinant() > 1e-12 * (u.length_squared() + v.length_squared());
    let heading = (u * direction.x + v * direction.y).try_normalize();
    let Some(heading) = heading
        .filter(|_| has_plane)
        .map(|unit| unit * length.signum())
    else {
        let hint = "`direction` must not be zero, and `start` must lie beside a pole, not on it";
        return fail("this geodesic has no direction at its start", hint);
    };
    let mut traveller = GeodesicState {
        at,
        momentum: DVec2::new(heading.dot(u), heading.dot(v)),
        mirrored: false,
    };
    let (mut path, price) = (vec![at], 40 + chart.jet.tape.cost() as usize);
    for _ in 0..pieces {
        let allowed = call.budget().allowance().1 / price;
        let mut steps = allowed;
        let outcome = chart.follow(&mut traveller, length.abs() / pieces as f64, &mut steps);
        call.budget().spend((allowed - steps + 1) * price)?;
        path.push(traveller.at);
        match outcome {
            Ok(()) => {}
            Err(Halt::Edge | Halt::Singular) => break,
            Err(Halt::OutOfSteps) => return Err(limits::STEPS.refusal().into()),
        }
    }
    Ok(path)
}
