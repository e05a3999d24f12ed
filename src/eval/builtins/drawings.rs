use std::sync::Arc;

use glam::{DVec2, DVec3, DVec4};

use super::call::Call;
use super::geometry::{Positive, Vec2, components, width};
use super::types::{Angle, Function, Named, Size, Type, Words, bounded, count, types};
use crate::diagnostic::{Diagnostic, limits};
use crate::eval::calculus::{Map, numeric};
use crate::eval::signature::Argument;
use crate::eval::value::Value;
use crate::eval::{Result, color, fail};
use crate::field::Formula;
use crate::scene::Shape;
use crate::scene::maths::{self, Domain, Drawing, ObserverRequest, Sheet, Texture, trim};
use crate::scene::text::{Font, SANS};

builtins! { "Curves and surfaces", call;
    /// The path of a function of one number, which gives a point, or a number to plot against it.
    /// `resolution` is the number of pieces. `color` is a function too: it gives a colour, or a
    /// number to show from blue (below zero) through white to red.
    #[example = "curve(fn(t) => (cos(t), sin(t), t / 8), 0..3 * tau)"]
    curve(f: Rule, range: Extent, resolution: Named<Curve>, radius: Named<Positive>, color: Named<Function>)
        => curve(call, &f, range, resolution, radius, color);

    /// The sheet that a function of two numbers sweeps out. It has two sides and may cross itself.
    /// `resolution` is one count of pieces or two, and `color` is as for `curve`. `lines` is how many
    /// cells are ruled each way. `texture` is "checker", or the path of a PNG or a JPEG.
    #[example = "surface(fn(u, v) => (v * cos(u), v * sin(u), u / 3), 0..tau, -1..1)"]
    surface(f: Rule, u_range: Extent, v_range: Extent, resolution: Named<Pieces>, color: Named<Function>,
        lines: Named<Size>, texture: Named<Picture>)
        => surface(call, &f, domain(u_range, v_range), resolution, color, lines, texture);

    /// The graph of a function, or of a formula in `x` and `y`. With one range it is a curve in the
    /// xy plane. There are gaps where it is undefined.
    #[example = "graph(x^2 - y^2, -1..1, -1..1)"]
    graph(f: Rule, x_range: Extent, y_range: Extent, resolution: Named<Pieces>, color: Named<Function>,
        lines: Named<Size>, texture: Named<Picture>)
        => surface(call, &f, domain(x_range, y_range), resolution, color, lines, texture),
    (f: Rule, x_range: Extent, resolution: Named<Curve>, radius: Named<Positive>, color: Named<Function>)
        => curve(call, &f, x_range, resolution, radius, color);

    /// A dot. Here and in the others, a radius or a size that is left out suits the scene.
    #[example = "box(1) | point((0.5, -0.5, 0.5))"]
    point(at: Spot, radius: Named<Positive>) => Shape::drawing(Drawing::Point { at, radius });

    /// A vector, drawn from the origin or from `at`.
    #[example = "arrow((1, 0, 0)) | arrow((0, 0, 1), at: (1, 0, 0)).color(\"gold\")"]
    arrow(vector: Spot, at: Spot = DVec3::ZERO, radius: Named<Positive>)
        => Shape::drawing(Drawing::Arrow { from: at, to: at + vector, radius });

    /// Writes a string, or any value, just above a point. It always faces the camera.
    #[example = "point((0, 0, 1)) | label(\"north\", (0, 0, 1)) | sphere(1)"]
    label(text: Value, at: Spot, size: Named<Positive>) => label(call, &text, at, size);

    /// Places and marks the observer of the geodesic view, on the first surface shown. `at` is in
    /// its parameters, `heading` turns from the direction of `u` towards that of `v`, and `reach`
    /// is the distance from the middle of the view to its top.
    #[example = "graph(x * y, -1..1, -1..1, texture: \"checker\")\nobserver((0.3, 0), heading: 90deg)"]
    observer(at: Option<Vec2>, heading: Option<Angle>, reach: Option<Positive>)
        => call.machine.stage.set(|setting| setting.observer = Some(ObserverRequest { at, heading, reach }));
}

/// A function, or a formula that stands for one.
pub struct Rule;
/// A range with both its ends.
pub struct Extent;
/// How many pieces a curve has, and a surface each way.
pub struct Curve;
pub struct Pieces;
/// A point of two to four dimensions, as it is drawn.
pub struct Spot;
pub struct Picture;

impl Curve {
    pub const USUAL: usize = 400;
}

types! { value, argument, call;
    Rule -> Value, "a function", Value::Function(_) | Value::Builtin(_) | Value::Derivative(_)
        | Value::Formula(_) | Value::Vector(_) | Value::Number(_) => value.clone();
    Extent -> [f64; 2], "a range", Value::Range(start, end) => match start == end {
        true => call.must("have two different ends", "one", "write it as `0..tau`")?,
        false => [bounded(*start)?, bounded(*end)?],
    };
    Curve -> usize, "a number", Value::Number(number) => {
        limits::TRIANGLES.check(24 * count(*number, call)? as usize)?;
        *number as usize
    };
    Pieces -> [usize; 2], "a number or a vector of 2", _ if matches!(width(value), 1 | 2) => {
        let counts = components(value, 1.0);
        limits::TRIANGLES.check((2.0 * count(counts.x, call)? * count(counts.y, call)?) as usize)?;
        [counts.x as usize, counts.y as usize]
    };
    Spot -> DVec3, "a vector", _ if width(value) >= 2 => {
        let spot = components(value, 0.0).truncate();
        bounded(spot.abs().max_element())?;
        spot
    };
    Picture -> Arc<Texture>, "a string", Value::Text(_) => {
        match Words::cast(value, argument, call).transpose()?.unwrap_or_default().as_str() {
            "checker" | "chequer" => Texture::chequer(),
            path => {
                let picture = call.machine.assets().picture(path, call.site.span)?;
                call.budget().hold_picture(&picture)?;
                picture
            }
        }
    };
}

/// The built-ins that work on drawings. All others need an inside.
const FOR_DRAWINGS: [&str; 16] = [
    "translate",
    "rotate_x",
    "rotate_y",
    "rotate_z",
    "rotate",
    "aim",
    "scale",
    "mirror",
    "shear",
    "transform",
    "color",
    "material",
    "union",
    "radial",
    "symmetric",
    "show",
];

/// The shape, unless it holds a drawing and the built-in cannot work on one.
pub fn admitted(shape: &Shape, call: &Call) -> Result<Shape> {
    if shape.has_drawings() && !FOR_DRAWINGS.contains(&call.name()) {
        return crate::eval::operators::no_inside(call.name());
    }
    Ok(shape.clone())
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
    let pieces = resolution.unwrap_or(Curve::USUAL);
    let places = |inset: f64| -> Vec<[f64; 1]> {
        shares(pieces, inset)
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
    let [across, up] = resolution.unwrap_or([96; 2]);
    let places = |inset: f64| -> Vec<[f64; 2]> {
        let row =
            |v| shares(across, inset).map(move |u| domain.parameters(DVec2::new(u, v)).into());
        shares(up, inset).flat_map(row).collect()
    };
    let (points, formula) = points(call, f, &places(0.0), across + 1)?;
    Ok(Shape::drawing(Drawing::Surface(Sheet {
        points,
        columns: across + 1,
        tints: color.map_or(Ok(Vec::new()), |color| {
            tints(call, &color, &places(INSET), across + 1)
        })?,
        lines: lines.map_or(if texture.is_some() { 0 } else { 24 }, |lines| lines as u32),
        texture,
        formula,
        domain,
    })))
}

/// Colours are read this far inside the domain, since a curvature has no value on a pole.
const INSET: f64 = 1e-4;

fn shares(pieces: usize, inset: f64) -> impl Iterator<Item = f64> {
    (0..=pieces).map(move |index| (index as f64 / pieces as f64).clamp(inset, 1.0 - inset))
}

/// `places` come in rows of `columns`.
fn points<const N: usize>(
    call: &mut Call,
    f: &Value,
    places: &[[f64; N]],
    columns: usize,
) -> Result<(Vec<DVec3>, Option<Formula>)> {
    let mut is_graph = false;
    let (mut values, formula) = match symbolic(call, f, N)? {
        Some(map) => {
            is_graph = map.outputs.len() == 1;
            let formula = map.into_graph().formula(call.budget())?;
            let mut values = sampled(call, &formula, places)?;
            let rims = trim::rims(&values, columns);
            pay(call, &formula, trim::HALVINGS * rims.len())?;
            trim::reach_rims(&formula, places, &rims, &mut values);
            (values, Some(formula))
        }
        None => {
            let point = |place: &[f64; N]| {
                let (point, width) = called(call, f, place)?;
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

fn tints<const N: usize>(
    call: &mut Call,
    f: &Value,
    places: &[[f64; N]],
    columns: usize,
) -> Result<Vec<DVec3>> {
    let values: Vec<(DVec4, usize)> = match symbolic(call, f, N)? {
        Some(map) => {
            let formula = map.formula(call.budget())?;
            let mut values = sampled(call, &formula, places)?;
            for (out, inside) in trim::rims(&values, columns) {
                values[out] = values[inside];
            }
            let values = values.into_iter();
            values.map(|value| (value, map.outputs.len())).collect()
        }
        None => {
            let value = |place: &[f64; N]| called(call, f, place);
            places.iter().map(value).collect::<Result<_>>()?
        }
    };
    call.budget().build_shape(places.len() / 8)?;
    let all = |width: usize| values.iter().all(|value| value.1 == width);
    if all(1) {
        let numbers: Vec<f64> = values.iter().map(|value| value.0.x).collect();
        Ok(maths::diverging(&numbers))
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
fn symbolic(call: &mut Call, f: &Value, count: usize) -> Result<Option<Map>> {
    let span = call.site.span;
    call.budget().spend(2_000)?;
    match f.is_function() {
        true => Ok(call
            .machine
            .attempt(|machine| Map::of(machine, f, count, span))),
        false => Map::of(call.machine, f, count, span).map(Some),
    }
}

fn sampled<const N: usize>(
    call: &mut Call,
    formula: &Formula,
    places: &[[f64; N]],
) -> Result<Vec<DVec4>> {
    pay(call, formula, places.len())?;
    Ok(maths::sample(formula, places))
}

fn pay(call: &mut Call, formula: &Formula, samples: usize) -> Result<()> {
    let price = 4 + (formula.tape.cost() as usize).max(formula.tape.instrs().len()) / 3;
    call.budget().spend(samples.saturating_mul(price))
}

/// A function's value at one place, and how many components it has. A string is a colour.
fn called(call: &mut Call, f: &Value, place: &[f64]) -> Result<(DVec4, usize)> {
    let arguments: Vec<Value> = place.iter().copied().map(Value::Number).collect();
    let value = call.machine.apply(f, &arguments, call.site.span)?;
    if let Value::Text(name) = &value {
        call.budget().spend(32 + name.text.len())?;
        return Ok((DVec3::from(color::parse(&name.text)?).extend(0.0), 3));
    }
    match width(&value) {
        0 => {
            let outputs = numeric(&value)?;
            let formula = Map {
                inputs: Vec::new(),
                outputs,
            }
            .formula(call.budget())?;
            Ok((
                maths::sample(&formula, &[[]])[0],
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
        .flat_map(|loops| maths::triangles(loops))
        .collect();
    Ok(Shape::drawing(Drawing::Label {
        at,
        triangles,
        size,
    }))
}
