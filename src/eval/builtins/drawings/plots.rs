//! Curves, surfaces, points, arrows and labels. A function is sampled here, into points.

use std::sync::Arc;

use glam::{DVec2, DVec3, DVec4};

use crate::diagnostic::{Diagnostic, limits};
use crate::eval::budget::cost;
use crate::eval::builtins::types::{
    Angle, Callable, Positive, Size, Vec2, bounded, components, count, width,
};
use crate::eval::call::symbolic::{SymbolicFunction, numeric};
use crate::eval::call::{Call, Named, builtins, types};
use crate::eval::color;
use crate::eval::error::{Result, fail};
use crate::eval::value::Value;
use crate::field::Formula;
use crate::scene::Shape;
use crate::scene::drawings::{
    self, Domain, Drawing, ObserverRequest, SampledSurface, Texture, trim,
};
use crate::scene::primitives::text::{Font, SANS};

builtins! { "Curves and surfaces", call;
    /// The path of a function of one number, which gives a point, or a number to plot against it.
    /// `resolution` is the number of pieces. `color` is a function too: it gives a colour, or a
    /// number to show from blue (below zero) through white to red.
    #[example = "curve(fn(t) => (cos(t), sin(t), t / 8), 0..3 * tau)"]
    curve(f: Plottable, range: ClosedRange, resolution: Named<CurvePieces>, radius: Named<Positive>,
        color: Named<Callable>)
        => curve(call, &f, range, resolution, radius, color);

    /// The sheet that a function of two numbers sweeps out. It has two sides and may cross itself.
    /// `resolution` is one count of pieces or two, and `color` is as for `curve`. `lines` is how many
    /// cells are ruled each way. `texture` is "checker", or the path of a PNG or a JPEG.
    #[example = "surface(fn(u, v) => (v * cos(u), v * sin(u), u / 3), 0..tau, -1..1)"]
    surface(f: Plottable, u_range: ClosedRange, v_range: ClosedRange,
        resolution: Named<SurfacePieces>, color: Named<Callable>, lines: Named<Size>,
        texture: Named<TextureName>)
        => surface(call, &f, domain(u_range, v_range), resolution, color, lines, texture);

    /// The graph of a function, or of a formula in `x` and `y`. With one range it is a curve in the
    /// xy plane. There are gaps where it is undefined.
    #[example = "graph(x^2 - y^2, -1..1, -1..1)"]
    graph(f: Plottable, x_range: ClosedRange, y_range: ClosedRange,
        resolution: Named<SurfacePieces>, color: Named<Callable>, lines: Named<Size>,
        texture: Named<TextureName>)
        => surface(call, &f, domain(x_range, y_range), resolution, color, lines, texture),
    (f: Plottable, x_range: ClosedRange, resolution: Named<CurvePieces>, radius: Named<Positive>,
        color: Named<Callable>)
        => curve(call, &f, x_range, resolution, radius, color);

    /// A dot. Here and in the others, a radius or a size that is left out suits the scene.
    #[example = "box(1) | point((0.5, -0.5, 0.5))"]
    point(at: DrawnPoint, radius: Named<Positive>) => Shape::drawing(Drawing::Point { at, radius });

    /// A vector, drawn from the origin or from `at`.
    #[example = "arrow((1, 0, 0)) | arrow((0, 0, 1), at: (1, 0, 0)).color(\"gold\")"]
    arrow(vector: DrawnPoint, at: DrawnPoint = DVec3::ZERO, radius: Named<Positive>)
        => Shape::drawing(Drawing::Arrow { from: at, to: at + vector, radius });

    /// Writes a string, or any value, just above a point. It always faces the camera.
    #[example = "point((0, 0, 1)) | label(\"north\", (0, 0, 1)) | sphere(1)"]
    label(text: Value, at: DrawnPoint, size: Named<Positive>) => label(call, &text, at, size);

    /// Places and marks the observer of the geodesic view, on the first surface shown. `at` is in
    /// its parameters, `heading` turns from the direction of `u` towards that of `v`, and `reach`
    /// is the distance from the middle of the view to its top.
    #[example = "graph(x * y, -1..1, -1..1, texture: \"checker\")\n\
        observer((0.3, 0), heading: 90deg)"]
    observer(at: Option<Vec2>, heading: Option<Angle>, reach: Option<Positive>) => {
        call.effects()
            .set(|settings| settings.observer = Some(ObserverRequest { at, heading, reach }))
    };
}

/// A function, or a formula that stands for one.
pub struct Plottable;
/// A range with both its ends.
pub struct ClosedRange;
/// How many pieces a curve has.
pub struct CurvePieces;
/// How many pieces a surface has each way.
pub struct SurfacePieces;
/// A point of two to four dimensions, as it is drawn.
pub struct DrawnPoint;
/// "checker", or the path of a picture.
pub struct TextureName;

/// How many pieces a surface has each way, unless `resolution` says.
const DEFAULT_SURFACE_PIECES: usize = 96;
/// How many cells are ruled each way on a surface with no texture, unless `lines` says.
const DEFAULT_LINES: u32 = 24;
/// A curve is drawn as a tube, and each piece counts as so many triangles against the limit.
const TRIANGLES_PER_CURVE_PIECE: usize = 24;

impl CurvePieces {
    /// Unless `resolution` says.
    pub const DEFAULT: usize = 400;
}

types! { value, argument, call;
    Plottable -> Value, "a function", Value::Function(_) | Value::Builtin(_) | Value::Derivative(_)
        | Value::Formula(_) | Value::Vector(_) | Value::Number(_) => value.clone();
    ClosedRange -> [f64; 2], "a range", Value::Range(start, end) => match start == end {
        true => call.refuse("have two different ends", "one", "write it as `0..tau`")?,
        false => [bounded(*start)?, bounded(*end)?],
    };
    CurvePieces -> usize, "a number", Value::Number(number) => {
        limits::TRIANGLES.check(TRIANGLES_PER_CURVE_PIECE * count(*number, call)? as usize)?;
        *number as usize
    };
    SurfacePieces -> [usize; 2], "a number or a vector of 2",
        _ if matches!(width(value), 1 | 2) =>
    {
        let counts = components(value, 1.0);
        limits::TRIANGLES.check((2.0 * count(counts.x, call)? * count(counts.y, call)?) as usize)?;
        [counts.x as usize, counts.y as usize]
    };
    DrawnPoint -> DVec3, "a vector", _ if width(value) >= 2 => {
        let spot = components(value, 0.0).truncate();
        bounded(spot.abs().max_element())?;
        spot
    };
    TextureName -> Arc<Texture>, "a string", Value::Text(_) => {
        match String::cast(value, argument, call).transpose()?.unwrap_or_default().as_str() {
            "checker" | "chequer" => Texture::chequer(),
            path => {
                let picture = call.runtime.assets().picture(path, call.site.span)?;
                call.budget().hold_picture(&picture)?;
                picture
            }
        }
    };
}

pub fn domain(u: [f64; 2], v: [f64; 2]) -> Domain {
    Domain {
        start: DVec2::new(u[0], v[0]),
        span: DVec2::new(u[1] - u[0], v[1] - v[0]),
    }
}

/// Drops the fourth coordinate. A point that has gone to infinity is a gap.
pub fn visible(point: DVec4) -> DVec3 {
    match point.is_finite() && point.abs().max_element() <= limits::MAGNITUDE.max as f64 {
        true => point.truncate(),
        false => DVec3::NAN,
    }
}

fn curve(
    call: &mut Call,
    f: &Value,
    [start, end]: [f64; 2],
    resolution: Option<usize>,
    radius: Option<f64>,
    color: Option<Value>,
) -> Result<Shape> {
    let pieces = resolution.unwrap_or(CurvePieces::DEFAULT);
    let places = |inset: f64| -> Vec<[f64; 1]> {
        fractions(pieces, inset)
            .map(|share| [start + (end - start) * share])
            .collect()
    };
    Ok(Shape::drawing(Drawing::Curve {
        points: points(call, f, &places(0.0), pieces + 1)?.0,
        tints: color.map_or(Ok(Vec::new()), |color| {
            tints(call, &color, &places(INSET), pieces + 1)
        })?,
        radius,
    }))
}

fn surface(
    call: &mut Call,
    f: &Value,
    domain: Domain,
    resolution: Option<[usize; 2]>,
    color: Option<Value>,
    lines: Option<f64>,
    texture: Option<Arc<Texture>>,
) -> Result<Shape> {
    let [across, up] = resolution.unwrap_or([DEFAULT_SURFACE_PIECES; 2]);
    let places = |inset: f64| -> Vec<[f64; 2]> {
        let row =
            |v| fractions(across, inset).map(move |u| domain.parameters(DVec2::new(u, v)).into());
        fractions(up, inset).flat_map(row).collect()
    };
    let (points, formula) = points(call, f, &places(0.0), across + 1)?;
    Ok(Shape::drawing(Drawing::Surface(SampledSurface {
        points,
        columns: across + 1,
        tints: color.map_or(Ok(Vec::new()), |color| {
            tints(call, &color, &places(INSET), across + 1)
        })?,
        lines: lines.map_or(if texture.is_some() { 0 } else { DEFAULT_LINES }, |lines| {
            lines as u32
        }),
        texture,
        formula,
        domain,
    })))
}

/// Colours are read this fraction inside the domain, since a curvature has no value on a pole.
const INSET: f64 = 1e-4;

/// The ends of so many equal pieces of 0..1, kept `inset` away from 0 and 1.
fn fractions(pieces: usize, inset: f64) -> impl Iterator<Item = f64> {
    (0..=pieces).map(move |index| (index as f64 / pieces as f64).clamp(inset, 1.0 - inset))
}

/// Samples `f` at `places`, which come in rows of `columns`. Also gives its formula, if it has one.
fn points<const N: usize>(
    call: &mut Call,
    f: &Value,
    places: &[[f64; N]],
    columns: usize,
) -> Result<(Vec<DVec3>, Option<Formula>)> {
    let mut is_graph = false;
    let (mut values, formula) = match as_symbolic(call, f, N)? {
        Some(map) => {
            is_graph = map.outputs.len() == 1;
            let formula = map.into_graph().formula(call.budget())?;
            let mut values = sampled(call, &formula, places)?;
            let pairs = trim::boundary_pairs(&values, columns);
            pay(call, &formula, trim::HALVINGS * pairs.len())?;
            trim::extend_to_boundary(&formula, places, &pairs, &mut values);
            (values, Some(formula))
        }
        None => {
            let point = |place: &[f64; N]| {
                let (point, width) = value_at(call, f, place)?;
                is_graph = width == 1;
                let graph = || DVec4::from_slice(&[&place[..], &point.to_array()].concat());
                Ok(if is_graph { graph() } else { point })
            };
            (places.iter().map(point).collect::<Result<Vec<_>>>()?, None)
        }
    };
    if let (true, [first, .., last]) = (is_graph, places) {
        call.budget().spend(8 * places.len())?;
        trim::cut_spikes(&mut values, N, (last[0] - first[0]).abs());
    }
    call.budget().build_shape(places.len() / 8)?;
    let points: Vec<DVec3> = values.into_iter().map(visible).collect();
    if !points.iter().any(|point| point.is_finite()) {
        return fail(
            "the function is undefined everywhere in this range",
            "check the range",
        );
    }
    Ok((points, formula))
}

/// Samples a colour function. Plain numbers are mapped to a diverging scale.
fn tints<const N: usize>(
    call: &mut Call,
    f: &Value,
    places: &[[f64; N]],
    columns: usize,
) -> Result<Vec<DVec3>> {
    let values: Vec<(DVec4, usize)> = match as_symbolic(call, f, N)? {
        Some(map) => {
            let formula = map.formula(call.budget())?;
            let mut values = sampled(call, &formula, places)?;
            for (out, inside) in trim::boundary_pairs(&values, columns) {
                values[out] = values[inside];
            }
            let values = values.into_iter();
            values.map(|value| (value, map.outputs.len())).collect()
        }
        None => {
            let value = |place: &[f64; N]| value_at(call, f, place);
            places.iter().map(value).collect::<Result<_>>()?
        }
    };
    call.budget().build_shape(places.len() / 8)?;
    let all = |width: usize| values.iter().all(|value| value.1 == width);
    if all(1) {
        let numbers: Vec<f64> = values.iter().map(|value| value.0.x).collect();
        Ok(drawings::diverging_colors(&numbers))
    } else if all(3) {
        Ok(values.iter().map(|value| value.0.truncate()).collect())
    } else {
        fail(
            "`color` must give always a colour, or always a number",
            "a colour is `(r, g, b)`",
        )
    }
}

/// The function as a formula, unless it needs plain numbers, as for a loop or an index.
fn as_symbolic(call: &mut Call, f: &Value, count: usize) -> Result<Option<SymbolicFunction>> {
    let span = call.site.span;
    const STEPS_PER_ATTEMPT: usize = 2_000;
    call.budget().spend(STEPS_PER_ATTEMPT)?;
    match f.is_function() {
        true => {
            let mut found = None;
            call.runtime.attempt(&mut |runtime| {
                found = Some(SymbolicFunction::of(runtime, f, count, span)?);
                Ok(())
            });
            Ok(found)
        }
        false => SymbolicFunction::of(call.runtime, f, count, span).map(Some),
    }
}

fn sampled<const N: usize>(
    call: &mut Call,
    formula: &Formula,
    places: &[[f64; N]],
) -> Result<Vec<DVec4>> {
    pay(call, formula, places.len())?;
    Ok(drawings::sample(formula, places))
}

fn pay(call: &mut Call, formula: &Formula, samples: usize) -> Result<()> {
    let price = 4 + (formula.tape.cost() as usize).max(formula.tape.instrs().len()) / 3;
    call.budget().spend(samples.saturating_mul(price))
}

/// A function's value at one place, and how many components it has. A string is a colour.
fn value_at(call: &mut Call, f: &Value, place: &[f64]) -> Result<(DVec4, usize)> {
    let arguments: Vec<Value> = place.iter().copied().map(Value::Number).collect();
    let value = call.apply(f, &arguments)?;
    if let Value::Text(name) = &value {
        call.budget().spend(cost::TEXT + name.text.len())?;
        return Ok((DVec3::from(color::parse(&name.text)?).extend(0.0), 3));
    }
    match width(&value) {
        0 => {
            let outputs = numeric(&value)?;
            let formula = SymbolicFunction {
                inputs: Vec::new(),
                outputs,
            }
            .formula(call.budget())?;
            Ok((
                drawings::sample(&formula, &[[]])[0],
                formula.tape.outputs().len(),
            ))
        }
        1 => Ok((DVec4::X * components(&value, 0.0).x, 1)),
        width => Ok((components(&value, 0.0), width)),
    }
}

fn label(call: &mut Call, value: &Value, at: DVec3, size: Option<f64>) -> Result<Shape> {
    let mut text = String::new();
    value.write(&mut text, call.budget())?;
    call.budget().spend(20_000 + 4_000 * text.len())?;
    call.budget().build_shape(32 * text.len())?;
    let Some(font) = Font::parse(SANS) else {
        return fail("cannot read the built-in font", "this is a fault in Marcha");
    };
    let (glyphs, missing) = font.outlines(&text);
    if let Some(letter) = missing {
        call.warn(call.site.span, || {
            Diagnostic::warning(format!("the font has no {letter:?}"))
        });
    }
    let triangles = glyphs
        .iter()
        .flat_map(|loops| drawings::fill_outline(loops))
        .collect();
    Ok(Shape::drawing(Drawing::Label {
        at,
        triangles,
        size,
    }))
}
