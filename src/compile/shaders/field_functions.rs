//! Writes one tape as the WGSL functions that shaders ask of a part or a paint. Derivatives are
//! taken symbolically, so they are exact.

use crate::compile::kinds::FieldClass;
use crate::compile::wgsl::emit::{self, Body, Data, Mode};
use crate::compile::wgsl::{Function, Item, Parameter};
use crate::field::{Expr, Formula, Tape};
use crate::scene::Paint;

const POINT: [&str; 3] = ["p.x", "p.y", "p.z"];

pub struct FieldFunctions<'a> {
    pub name: &'a str,
    /// The last parameters of each function, which carry the part's numbers.
    pub parameters: &'a [Parameter<'a>],
    /// Statements that each body starts with.
    pub prologue: &'a str,
    pub data: &'a dyn Data,
    /// How the function of the value is written.
    pub value_mode: Mode,
}

impl FieldFunctions<'_> {
    /// `NAME` and `NAME_slope`, and as `class` needs, `NAME_range` or `NAME_tangent`.
    pub fn field(&self, tape: &Tape, class: FieldClass, mean_value_form: bool) -> Vec<Item> {
        let field = tape.values(&Expr::position(), Expr::slot).remove(0);
        let slope = field.slope_formula().tape;
        let mut items = vec![self.value(tape, class), self.slope(&slope)];
        match class {
            // Across a jump the mean value theorem does not hold.
            FieldClass::Formula if mean_value_form && !tape.jumps() => {
                items.push(self.mean_value_range(&slope));
            }
            FieldClass::Formula => {
                items.push(self.range(tape, |outputs| format!("finite_range({outputs})")))
            }
            FieldClass::Lipschitz => {}
            FieldClass::Convex | FieldClass::Planar => items.push(self.tangent(&field)),
        }
        items
    }

    /// `NAME`, from a tape that has an output for each channel.
    pub fn paint(&self, tape: &Tape) -> Item {
        let body = emit::body(tape, &POINT, self.value_mode, self.data);
        self.function("", None, "Paint", &body, &paint_of(&body.outputs))
    }

    fn value(&self, tape: &Tape, class: FieldClass) -> Item {
        let body = emit::body(tape, &POINT, self.value_mode, self.data);
        let result = match class {
            FieldClass::Formula => format!("finite_value({})", body.outputs[0]),
            _ => body.outputs[0].clone(),
        };
        self.function("", None, "f32", &body, &result)
    }

    /// `slope` gives the gradient and then the value.
    fn slope(&self, slope: &Tape) -> Item {
        let body = emit::body(slope, &POINT, Mode::Numbers, self.data);
        let result = format!("vec4f({})", body.outputs.join(", "));
        self.function("_slope", None, "vec4f", &body, &result)
    }

    fn mean_value_range(&self, slope: &Tape) -> Item {
        let arguments = Parameter::forward(&[&[Parameter::POINT], self.parameters].concat());
        self.range(slope, |outputs| {
            format!(
                "centred_range({outputs}, {}({arguments}), half_size)",
                self.name
            )
        })
    }

    /// Runs `tape` on intervals. `result` makes the field's range from its outputs.
    fn range(&self, tape: &Tape, result: impl Fn(&str) -> String) -> Item {
        const AXES: [&str; 3] = ["x", "y", "z"];
        let mut body = emit::body(tape, &AXES, Mode::Intervals, self.data);
        let axes = AXES.map(|it| format!("    let {it} = around(p.{it}, half_size.{it});\n"));
        body.statements.insert_str(0, &axes.concat());
        let result = result(&body.outputs.join(", "));
        self.function(
            "_range",
            Some(Parameter::HALF_SIZE),
            "vec2f",
            &body,
            &result,
        )
    }

    /// The value, and the derivative along a direction.
    fn tangent(&self, field: &Expr) -> Item {
        let direction = [(); 3].map(|()| Expr::variable());
        let tangent = Formula::of_inputs(
            &[field.clone(), field.derivative_along(&direction)],
            &[Expr::position(), direction].concat(),
        );
        let inputs = [POINT, ["d.x", "d.y", "d.z"]].concat();
        let body = emit::body(&tangent.tape, &inputs, Mode::Numbers, self.data);
        let result = format!("vec2f({})", body.outputs.join(", "));
        self.function(
            "_tangent",
            Some(Parameter::DIRECTION),
            "vec2f",
            &body,
            &result,
        )
    }

    /// `own` is a parameter between the point and those that all the functions share.
    fn function(
        &self,
        suffix: &str,
        own: Option<Parameter>,
        result_type: &str,
        body: &Body,
        result: &str,
    ) -> Item {
        Item::from(Function {
            name: &format!("{}{suffix}", self.name),
            parameters: &[&[Parameter::POINT], own.as_slice(), self.parameters].concat(),
            result_type,
            statements: &format!("{}{}", self.prologue, body.statements),
            result,
        })
    }
}

/// A `Paint`, from an expression for each channel.
pub fn paint_of(channels: &[String]) -> String {
    let (color, finish) = channels.split_at(Paint::COLOR_CHANNELS);
    format!("Paint(vec3f({}), {})", color.join(", "), finish.join(", "))
}
