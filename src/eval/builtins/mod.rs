//! The built-in functions and constants. Each is declared once, and argument binding, errors and
//! documentation all derive from that declaration.

/// Declares a module's built-ins as `GROUP`. A function has a doc comment, an example, and one or
/// more forms. A parameter's type is a [`types::Type`], and its body may use `call` and `?`.
macro_rules! builtins {
    ($title:literal, $call:ident; $(
        $(#[doc = $doc:literal])+
        #[example = $example:literal]
        $name:ident $(($($parameter:ident: $type:ty $(= $default:expr)?),*) => $body:expr),+;
    )+) => {
        pub(super) static GROUP: super::Group = super::Group {
            title: $title,
            builtins: &[$(super::Builtin {
                name: stringify!($name),
                doc: concat!($($doc, "\n"),+),
                example: $example,
                forms: &[$(super::Form {
                    parameters: &[$(builtins!(@parameter $parameter $type $(= $default)?)),*],
                    run: |$call| {
                        $(let $parameter = builtins!(@take $call $type $(= $default)?);)*
                        super::call::Output::into_value($body, $call)
                    },
                }),+],
            }),+],
        };
    };
    (@parameter $name:ident $type:ty) => {
        super::types::parameter::<$type>(stringify!($name), None)
    };
    (@parameter $name:ident $type:ty = $default:expr) => {
        super::types::parameter::<$type>(stringify!($name), Some(stringify!($default)))
    };
    (@take $call:ident $type:ty) => { <$type as super::types::Take>::take($call)? };
    (@take $call:ident $type:ty = $default:expr) => { $call.take::<$type>()?.unwrap_or($default) };
}

mod booleans;
mod calculus;
mod call;
mod colors;
mod copies;
mod drawings;
mod extrusions;
mod figures;
mod formulas;
mod general;
mod geometry;
mod iterate;
mod lattices;
mod lists;
mod maths;
mod measures;
mod modifiers;
mod motion;
mod objects;
mod patterns;
mod placing;
mod primitives;
pub mod reference;
mod staging;
mod transforms;
mod types;
mod vectors;

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Result;
use super::code::Place;
use super::machine::Machine;
use super::signature::written;
pub use super::signature::{Need, Parameter};
use super::value::Value;
use crate::field::Expr;
use call::Call;
pub(super) use call::with_comma_hint;
pub(super) use objects::Holder;

pub static GROUPS: &[&Group] = &[
    &primitives::GROUP,
    &figures::GROUP,
    &extrusions::GROUP,
    &booleans::GROUP,
    &transforms::GROUP,
    &modifiers::GROUP,
    &copies::GROUP,
    &formulas::GROUP,
    &drawings::GROUP,
    &calculus::GROUP,
    &colors::GROUP,
    &placing::GROUP,
    &measures::GROUP,
    &lattices::GROUP,
    &staging::GROUP,
    &patterns::GROUP,
    &motion::GROUP,
    &maths::GROUP,
    &vectors::GROUP,
    &lists::GROUP,
    &objects::GROUP,
    &general::GROUP,
];

pub static CONSTANTS: &[Constant] = &[
    constant("pi", "Half a turn, in radians.", |_| Value::Number(PI)),
    constant("tau", "A whole turn, in radians.", |_| Value::Number(TAU)),
    constant("time", "Seconds since the animation started.", |machine| {
        machine.stage.outcome.uses_time = true;
        Value::Number(machine.inputs.time)
    }),
    constant("x", "The position's first coordinate.", |_| axis(0)),
    constant("y", "The position's second coordinate.", |_| axis(1)),
    constant("z", "The position's height.", |_| axis(2)),
    constant("p", "The position, `(x, y, z)`.", |_| {
        Value::Vector(Expr::position().map(Value::Formula).into())
    }),
];

pub struct Group {
    pub title: &'static str,
    pub builtins: &'static [Builtin],
}

pub struct Builtin {
    pub name: &'static str,
    doc: &'static str,
    /// A whole script.
    pub example: &'static str,
    pub forms: &'static [Form],
}

/// One way to call a built-in.
pub struct Form {
    pub parameters: &'static [Parameter],
    run: fn(&mut Call) -> Result<Value>,
}

pub struct Constant {
    pub name: &'static str,
    pub doc: &'static str,
    value: fn(&mut Machine) -> Value,
}

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    GROUPS.iter().flat_map(|group| group.builtins)
}

/// Of all functions and constants.
pub fn names() -> impl Iterator<Item = &'static str> {
    let constants = CONSTANTS.iter().map(|constant| constant.name);
    all().map(|builtin| builtin.name).chain(constants)
}

pub(super) fn place(name: &str) -> Option<Place> {
    static PLACES: LazyLock<FxHashMap<&str, Place>> = LazyLock::new(|| {
        let constants = CONSTANTS.iter().map(Place::Constant);
        names()
            .zip(all().map(Place::Builtin).chain(constants))
            .collect()
    });
    PLACES.get(name).copied()
}

impl Builtin {
    /// One paragraph of Markdown.
    pub fn doc(&self) -> String {
        self.doc.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// Each form as text, such as `box(x, y, z)`.
    pub fn signatures(&self) -> impl Iterator<Item = String> {
        let forms = self.forms.iter();
        forms.map(|form| written(self.name, form.parameters))
    }
}

impl Constant {
    pub(super) fn value(&self, machine: &mut Machine) -> Value {
        (self.value)(machine)
    }
}

const fn constant(
    name: &'static str,
    doc: &'static str,
    value: fn(&mut Machine) -> Value,
) -> Constant {
    Constant { name, doc, value }
}

fn axis(index: usize) -> Value {
    Value::Formula(Expr::position()[index].clone())
}
