//! The declarations that the compiler writes for a scene.

use std::fmt::Display;

/// One declaration at the top level of a shader.
#[derive(Clone)]
pub struct Item {
    pub name: String,
    pub text: String,
}

#[derive(Clone, Copy)]
pub struct Parameter<'a> {
    pub name: &'a str,
    pub type_name: &'a str,
}

pub struct Function<'a> {
    pub name: &'a str,
    pub parameters: &'a [Parameter<'a>],
    pub result_type: &'a str,
    /// Whole lines, indented.
    pub statements: &'a str,
    /// The expression that it returns.
    pub result: &'a str,
}

impl Item {
    pub fn constant(name: &str, value: impl Display) -> Self {
        Self {
            name: name.to_owned(),
            text: format!("const {name} = {value};"),
        }
    }

    /// `comment` must be our own text, as nothing in it is escaped.
    pub fn with_comment(mut self, comment: &str) -> Self {
        let lines: String = comment.lines().map(|it| format!("// {it}\n")).collect();
        self.text.insert_str(0, &lines);
        self
    }
}

impl<'a> Parameter<'a> {
    /// The point at which a field is evaluated.
    pub const POINT: Self = Self::new("p", "vec3f");
    /// A ray's direction.
    pub const DIRECTION: Self = Self::new("d", "vec3f");
    /// Of the box around the point, over which an interval is taken.
    pub const HALF_SIZE: Self = Self::new("half_size", "vec3f");

    pub const fn new(name: &'a str, type_name: &'a str) -> Self {
        Self { name, type_name }
    }

    /// The arguments that pass these parameters on to another function.
    pub fn forward(parameters: &[Self]) -> String {
        let names: Vec<_> = parameters.iter().map(|parameter| parameter.name).collect();
        names.join(", ")
    }
}

impl From<Function<'_>> for Item {
    fn from(function: Function) -> Self {
        let Function {
            name,
            parameters,
            result_type,
            statements,
            result,
        } = function;
        let declare = |it: &Parameter| format!("{}: {}", it.name, it.type_name);
        let parameters = parameters
            .iter()
            .map(declare)
            .collect::<Vec<_>>()
            .join(", ");
        Self {
            name: name.to_owned(),
            text: format!(
                "fn {name}({parameters}) -> {result_type} {{\n{statements}    return {result};\n}}"
            ),
        }
    }
}
