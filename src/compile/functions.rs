//! Writes a tape as the WGSL functions that shaders ask of it.

use super::emit::{self, Data};
use super::kinds::Bound;
use crate::field::{Expr, Formula, Tape};

pub struct Functions<'a> {
    pub name: &'a str,
    /// The parameters after the position, each with a comma before it.
    pub parameters: &'a str,
    /// Statements that each body starts with.
    pub prologue: &'a str,
    pub data: &'a dyn Data,
}

impl Functions<'_> {
    /// `NAME` and `NAME_slope`, and as `bound` needs, `NAME_range` or `NAME_tangent`.
    pub fn field(&self, tape: &Tape, bound: Bound, centred: bool) -> String {
        let Self {
            name,
            parameters,
            data,
            ..
        } = self;
        let arguments: String = parameters
            .split(',')
            .skip(1)
            .filter_map(|parameter| Some(format!(",{}", parameter.split_once(':')?.0)))
            .collect();
        let position = Expr::position();
        let field = tape.values(&position, Expr::slot).remove(0);
        let [x, y, z] = field.gradient();
        let slope = Formula::new(&[x, y, z, field.clone()]).tape;
        let checked = if bound == Bound::Interval {
            "finite_value"
        } else {
            ""
        };
        let mut text = self.function("", tape, "f32", |outputs| call(checked, outputs));
        text += &self.function("_slope", &slope, "vec4f", |outputs| call("vec4f", outputs));
        if bound == Bound::Interval {
            let centred = !tape.jumps() && centred;
            let (body, outputs) = emit::body(
                if centred { &slope } else { tape },
                &["x", "y", "z"],
                true,
                *data,
            );
            let axes = ["x", "y", "z"]
                .map(|axis| format!("    let {axis} = around(p.{axis}, half_size.{axis});\n"))
                .concat();
            let range = if centred {
                format!(
                    "centred_range({}, {name}(p{arguments}), half_size)",
                    outputs.join(", ")
                )
            } else {
                call("finite_range", &outputs)
            };
            text += &self.declaration(
                "_range",
                ", half_size: vec3f",
                "vec2f",
                &(axes + &body),
                &range,
            );
        } else if bound >= Bound::Convex {
            let direction = [(); 3].map(|()| Expr::variable());
            let tangent = Formula::of_inputs(
                &[field.clone(), field.derivative_along(&direction)],
                &[position, direction].concat(),
            );
            let (body, outputs) = emit::body(
                &tangent.tape,
                &["p.x", "p.y", "p.z", "d.x", "d.y", "d.z"],
                false,
                *data,
            );
            text += &self.declaration(
                "_tangent",
                ", d: vec3f",
                "vec2f",
                &body,
                &call("vec2f", &outputs),
            );
        }
        text
    }

    pub fn paint(&self, tape: &Tape) -> String {
        self.function("", tape, "Paint", |outputs| {
            format!(
                "Paint(vec3f({}), vec3f({}))",
                outputs[..3].join(", "),
                outputs[3..].join(", ")
            )
        })
    }

    fn function(
        &self,
        suffix: &str,
        tape: &Tape,
        result: &str,
        build: impl Fn(&[String]) -> String,
    ) -> String {
        let (body, outputs) = emit::body(tape, &["p.x", "p.y", "p.z"], false, self.data);
        self.declaration(suffix, "", result, &body, &build(&outputs))
    }

    /// `own` are the parameters between the position and those that all the functions share.
    fn declaration(
        &self,
        suffix: &str,
        own: &str,
        result: &str,
        body: &str,
        value: &str,
    ) -> String {
        let Self {
            name,
            parameters,
            prologue,
            ..
        } = self;
        format!(
            "fn {name}{suffix}(p: vec3f{own}{parameters}) -> {result} {{\n{prologue}{body}    return {value};\n}}\n\n"
        )
    }
}

fn call(function: &str, arguments: &[String]) -> String {
    if function.is_empty() {
        arguments.concat()
    } else {
        format!("{function}({})", arguments.join(", "))
    }
}
