//! `color` and `material`, colour spaces, and patterns of colour.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::eval::builtins::types::{Color, Direction2Or3, Positive, Scalar};
use crate::eval::call::{Call, builtins};
use crate::eval::error::{Result, fail};
use crate::eval::value::{Numeral, Value};
use crate::field::{Expr, vector};
use crate::scene::{Paint, Shape};

/// Patterns are moved by this part of a cell, so that faces at round heights lie inside cells.
const NUDGE: f64 = 0.0043;

builtins! { "Colour and material", call;
    /// Paints a shape with a CSS colour, or with sRGB components from 0 to 1, which may depend on
    /// position. Such a pattern moves with the shape afterwards.
    #[example = "sphere(1).color(\"tomato\") | box(1).translate(2, 0, 0).color((0.2, z + 0.5, 1))"]
    color(shape: Shape, color: Color) => shape.painted(Paint::color(color));

    /// Sets how a shape takes light. `roughness` runs from 0, a mirror finish, to 1, matt. `metallic`
    /// runs from 0 to 1. At an `emission` of 1 the shape shows exactly its colour, and above that
    /// it burns towards white; it lights nothing else. Each may depend on position.
    #[example = "sphere(1).color(\"gold\").material(roughness: 0.15, metallic: 1)"]
    material(shape: Shape, roughness: Option<Expr>, metallic: Option<Expr>,
        emission: Option<Expr>) => {
        call.budget().build_shape(1)?;
        let roughness = channel("roughness", roughness, 1.0)?;
        let (metallic, emission) = (
            channel("metallic", metallic, 1.0)?,
            channel("emission", emission, 100.0)?,
        );
        shape.painted(Paint::finish(roughness, metallic, emission))
    };

    /// A colour's sRGB components as a vector, for arithmetic.
    #[example = "sphere(1).color(mix(rgb(\"navy\"), rgb(\"pink\"), z / 2 + 0.5))"]
    rgb(color: Color) => call.computed(&color, 0),
    (r: Scalar, g: Scalar, b: Scalar) => call.computed(&[r, g, b], 0);

    /// A colour from its hue, saturation and value, each from 0 to 1. Hue goes round: 0 and 1 are
    /// red, and 1/3 is green. The others are 1 if left out.
    #[example = "torus(1, 0.3).color(hsv(atan2(y, x) / tau, 0.7, 1))"]
    hsv(hue: Scalar, saturation: Option<Scalar>, value: Option<Scalar>) => {
        let [saturation, value] =
            [saturation, value].map(|given| given.unwrap_or_else(|| 1.0.into()));
        let pure = |shift: f64| (((&hue + shift).fract() * 6.0 - 3.0).abs() - 1.0).clamp(0.0, 1.0);
        let channels = [0.0, 2.0 / 3.0, 1.0 / 3.0]
            .map(|shift| &value * Expr::from(1.0).mix(pure(shift), &saturation));
        call.computed(&channels, 40)
    };

    /// A colour in Oklab, where equal steps look equal. `lightness` runs from 0 to 1, and `a`
    /// (green to red) and `b` (blue to yellow) from about -0.3 to 0.3.
    #[example = "box(2).color(oklab(0.75, x / 8, y / 8))"]
    oklab(lightness: Scalar, a: Scalar, b: Scalar)
        => call.computed(&from_oklab(&[lightness, a, b]), 70);

    /// An Oklab colour by its `chroma`, from 0 to about 0.3, and its hue, which goes round from 0
    /// to 1. All hues are equally light.
    #[example = "radial(fn(i) => sphere(0.3).translate(1, 0, 0).color(oklch(0.75, 0.14, i / 9)), \
        9)"]
    oklch(lightness: Scalar, chroma: Scalar, hue: Scalar) => {
        let angle = hue * TAU;
        call.computed(&from_oklab(&[lightness, &chroma * angle.cos(), chroma * angle.sin()]), 75)
    };

    /// Cubes of two colours by turns, each `size` across.
    #[example = "sphere(1).color(checker(\"ivory\", \"firebrick\", size: 0.4))"]
    checker(a: Color, b: Color, size: Positive = 1.0) => {
        let cells = Expr::position().map(|axis| cell(axis, size));
        alternate(call, [a, b], vector::sum(cells))
    };

    /// Layers of two colours by turns, each `width` thick. They are stacked along z unless `along`
    /// gives a direction.
    #[example = "cylinder(0.3, 3).color(stripes(\"white\", \"red\", width: 0.25, along: (1, 0, \
        1)))"]
    stripes(a: Color, b: Color, width: Positive = 1.0, along: Option<Direction2Or3>) => {
        let along = along.map_or(DVec3::Z, |along| {
            (along / along.abs().max_element()).normalize()
        });
        alternate(
            call,
            [a, b],
            cell(
                vector::dot(&Expr::position(), &vector::numbers(along)),
                width,
            ),
        )
    };
}

/// Checks one property of `material`. A number must lie from 0 to `most`, and a formula is clamped.
fn channel(name: &str, value: Option<Expr>, most: f64) -> Result<Option<Expr>> {
    match value.as_ref().and_then(Expr::as_constant) {
        Some(number) if !(-1e-9..most + 1e-9).contains(&number) => fail(
            format!(
                "`{name}` of `material` must lie between 0 and {most}, not {}",
                Numeral(number)
            ),
            format!("`clamp(n, 0, {most})` does"),
        ),
        _ => Ok(value.map(|value| value.clamp(0.0, most))),
    }
}

/// The index of the cell of width `size` that a coordinate lies in.
fn cell(coordinate: Expr, size: f64) -> Expr {
    (coordinate * Expr::number(size.recip()) + NUDGE).floor()
}

/// One of two colours, by whether `index` is even.
fn alternate(call: &mut Call, [even, odd]: [[Expr; 3]; 2], index: Expr) -> Result<Value> {
    let parity = index.modulo(2.0) - 0.5;
    let channels = [0, 1, 2].map(|channel| parity.select(&even[channel], &odd[channel]));
    call.computed(&channels, 24)
}

/// By the matrices of Björn Ottosson's definition. Colours that sRGB lacks are clipped.
fn from_oklab(lab: &[Expr; 3]) -> [Expr; 3] {
    const TO_CONES: [[f64; 3]; 3] = [
        [1.0, 0.396_337_777_4, 0.215_803_757_3],
        [1.0, -0.105_561_345_8, -0.063_854_172_8],
        [1.0, -0.089_484_177_5, -1.291_485_548],
    ];
    const TO_LINEAR: [[f64; 3]; 3] = [
        [4.076_741_662_1, -3.307_711_591_3, 0.230_969_929_2],
        [-1.268_438_004_6, 2.609_757_401_1, -0.341_319_396_5],
        [-0.004_196_086_3, -0.703_418_614_7, 1.707_614_701],
    ];
    let cones = TO_CONES.map(|row| vector::dot(lab, &row.map(Expr::from)).pow(3.0));
    TO_LINEAR.map(|row| {
        let linear = vector::dot(&cones, &row.map(Expr::from)).clamp(0.0, 1.0);
        (&linear - 0.003_130_8).select(&linear * 12.92, linear.pow(1.0 / 2.4) * 1.055 - 0.055)
    })
}
