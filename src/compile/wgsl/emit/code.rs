//! An expression in WGSL, with what its users must know of it.

use glam::DVec3;

/// How tightly an expression holds together, which decides where brackets are needed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Sum,
    Product,
    Negation,
    /// A name, a number or a call.
    Atom,
}

/// How a value changes with position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variation {
    Constant,
    /// It may be constant throughout a region, so a rounding error in it is no sliver of space.
    Stepped,
    Continuous,
}

#[derive(Clone)]
pub struct Code {
    pub text: String,
    pub precedence: Precedence,
    /// Whether it is a `vec2f` interval, and not an `f32`.
    pub is_interval: bool,
    pub variation: Variation,
    /// How many operations deep it is. A name or a number is 0.
    pub depth: u8,
    /// Its value, if it is a number.
    pub literal: Option<f32>,
    /// Which component is meant, if the text is a call that gives a vector.
    pub component: Option<u8>,
}

impl Code {
    /// A name, or with a depth set afterwards a call.
    pub fn atom(text: String) -> Self {
        Self {
            text,
            precedence: Precedence::Atom,
            is_interval: false,
            variation: Variation::Constant,
            depth: 0,
            literal: None,
            component: None,
        }
    }

    pub fn variable(name: String, is_interval: bool) -> Self {
        Self {
            is_interval,
            variation: Variation::Continuous,
            ..Self::atom(name)
        }
    }

    pub fn number(value: f64) -> Self {
        let literal = to_f32(value);
        Self {
            precedence: match literal < 0.0 {
                true => Precedence::Negation,
                false => Precedence::Atom,
            },
            literal: Some(literal),
            ..Self::atom(float(value))
        }
    }

    pub fn negated(&self) -> Self {
        Self {
            precedence: Precedence::Negation,
            ..Self::atom(format!("-{}", self.operand(Precedence::Atom)))
        }
    }

    /// `self` and `other` with an operator between them, whose precedence is `precedence`.
    pub fn infix(&self, operator: char, precedence: Precedence, other: &Self) -> Self {
        // Operators group to the left, and floats would round differently if regrouped.
        let right = match other.precedence > precedence {
            true => other.text.clone(),
            false => other.operand(Precedence::Atom),
        };
        Self {
            precedence,
            ..Self::atom(format!("{} {operator} {right}", self.operand(precedence)))
        }
    }

    /// An interval with its ends swapped, as a subtrahend needs. A number stays as it is.
    pub fn reversed(&self) -> Self {
        match self.is_interval {
            true => Self::atom(format!("{}.yx", self.operand(Precedence::Atom))),
            false => self.clone(),
        }
    }

    /// The text as an interval if `is_interval`, and else as it is.
    pub fn widened(&self, is_interval: bool) -> String {
        match is_interval && !self.is_interval {
            true => format!("vec2f({})", self.text),
            false => self.text.clone(),
        }
    }

    fn operand(&self, least: Precedence) -> String {
        match self.precedence < least {
            true => format!("({})", self.text),
            false => self.text.clone(),
        }
    }
}

/// The nearest `f32`, as a literal.
pub fn float(value: f64) -> String {
    format!("{:?}", to_f32(value))
}

pub fn vector(value: DVec3) -> String {
    format!("vec3f({})", value.to_array().map(float).join(", "))
}

/// WGSL has no literal for infinity or NaN. Adding zero drops the sign of a negative zero.
fn to_f32(value: f64) -> f32 {
    match value.is_nan() {
        true => 0.0,
        false => (value as f32).clamp(-3e38, 3e38) + 0.0,
    }
}
