//! The questions that shaders ask of a scene. `shaders/scene/supplied.wesl` says what each means.

use crate::compile::wgsl::{Function, Item, Parameter};

pub const RADIUS: Parameter = Parameter::new("radius", "f32");
const HORIZON: Parameter = Parameter::new("horizon", "f32");
const LIST: Parameter = Parameter::new("list", "u32");

/// The library has `part_NAME` and `join_NAME` for each, and the compiler writes `scene_NAME`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Query {
    Value,
    Range,
    Clearance,
    Surface,
}

impl Query {
    pub const ALL: [Self; 4] = [Self::Value, Self::Range, Self::Clearance, Self::Surface];

    pub fn name(self) -> &'static str {
        match self {
            Self::Value => "value",
            Self::Range => "range",
            Self::Clearance => "clearance",
            Self::Surface => "surface",
        }
    }

    /// Those after the list.
    pub fn parameters(self) -> &'static [Parameter<'static>] {
        match self {
            Self::Value | Self::Surface => &[Parameter::POINT],
            Self::Range => &[Parameter::POINT, Parameter::HALF_SIZE, RADIUS],
            Self::Clearance => &[Parameter::POINT, Parameter::DIRECTION, HORIZON],
        }
    }

    pub fn result_type(self) -> &'static str {
        match self {
            Self::Value => "f32",
            Self::Range => "vec2f",
            Self::Clearance => "Clearance",
            Self::Surface => "Surface",
        }
    }

    /// The answer of a field that has this value everywhere.
    pub fn of_constant(self, value: &str) -> String {
        match self {
            Self::Value => value.to_owned(),
            Self::Range => format!("vec2f({value})"),
            Self::Clearance => format!("constant_clearance({value})"),
            Self::Surface => format!("constant_surface({value})"),
        }
    }

    /// Joins two answers in any way. `order` is 1 in a union and -1 in an intersection.
    pub fn join(self, a: &str, b: &str, radius: &str, order: &str) -> String {
        match self {
            Self::Clearance => format!("join_clearance({a}, {b}, {radius}, {order}, horizon)"),
            _ => format!("join_{}({a}, {b}, {radius}, {order})", self.name()),
        }
    }

    /// The function `scene_NAME`.
    pub fn function(self, statements: &str, result: &str) -> Item {
        Item::from(Function {
            name: &format!("scene_{}", self.name()),
            parameters: &[&[LIST], self.parameters()].concat(),
            result_type: self.result_type(),
            statements,
            result,
        })
    }
}
