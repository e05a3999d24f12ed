//! Shapes as arguments.

use crate::eval::call::{Call, types};
use crate::eval::error::Result;
use crate::eval::value::Value;
use crate::eval::value::operators::no_inside;
use crate::scene::Shape;

/// A shape that is not flat.
pub struct SolidShape;
/// A shape that is not solid.
pub struct FlatShape;

types! { value, argument, call;
    Shape -> Shape, "a shape", Value::Shape(shape) => unless_drawing(shape, call)?;
    SolidShape -> Shape, "a shape", Value::Shape(shape) => match shape.is_flat() {
        true => call.refuse("be solid", "flat", MAKE_SOLID_HINT)?,
        false => unless_drawing(shape, call)?,
    };
    FlatShape -> Shape, "a flat shape", Value::Shape(shape) => match shape.is_solid() {
        true => call.refuse("be flat", "solid", "`slice` gives a solid's cross-section")?,
        false => unless_drawing(shape, call)?,
    };
}

pub const MAKE_SOLID_HINT: &str = "`extrude` and `revolve` make a solid of a flat shape";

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
fn unless_drawing(shape: &Shape, call: &Call) -> Result<Shape> {
    if shape.has_drawings() && !FOR_DRAWINGS.contains(&call.name()) {
        return no_inside(call.name());
    }
    Ok(shape.clone())
}
