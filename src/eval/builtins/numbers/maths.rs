//! Functions of numbers. They work alike on formulas, and on each component of vectors.

use crate::eval::builtins::types::Numeric;
use crate::eval::call::{Call, Flattened, builtins};
use crate::eval::error::{Result, fail};
use crate::eval::value::{Componentwise, Value};
use crate::field::Expr;

/// A function that `f64` and `Expr` both have, under the same name unless two are given.
macro_rules! both {
    ($call:ident, $name:ident, $a:ident $(, $rest:ident)*) => {
        both!($call, $name as $name, $a $(, $rest)*)
    };
    ($call:ident, $name:ident as $plain:ident, $a:ident $(, $rest:ident)*) => {
        Componentwise {
            name: stringify!($name),
            number: &|[$a $(, $rest)*]| $a.$plain($($rest),*),
            formula: &|[$a $(, $rest)*]| $a.$name($($rest),*),
        }
        .apply([&$a $(, &$rest)*], $call.budget())
    };
}

builtins! { "Mathematics", call;
    /// The sine of an angle.
    #[example = "assert(sin(90deg) == 1)"]
    sin(angle: Numeric) => both!(call, sin, angle);

    /// The cosine of an angle.
    #[example = "assert(cos(180deg) == -1)"]
    cos(angle: Numeric) => both!(call, cos, angle);

    /// The tangent of an angle.
    #[example = "assert(round(tan(45deg)) == 1)"]
    tan(angle: Numeric) => both!(call, tan, angle);

    /// The angle whose sine is `x`.
    #[example = "assert(asin(1) == pi / 2)"]
    asin(x: Numeric) => both!(call, asin, x);

    /// The angle whose cosine is `x`.
    #[example = "assert(acos(-1) == pi)"]
    acos(x: Numeric) => both!(call, acos, x);

    /// The angle whose tangent is `x`.
    #[example = "assert(atan(1) == pi / 4)"]
    atan(x: Numeric) => both!(call, atan, x);

    /// The angle from the x axis to the point `(x, y)`, from `-pi` to `pi`.
    #[example = "assert(atan2(1, 0) == pi / 2)"]
    atan2(y: Numeric, x: Numeric) => ATAN2.apply([&y, &x], call.budget());

    /// The hyperbolic sine.
    #[example = "assert(sinh(0) == 0)"]
    sinh(x: Numeric) => both!(call, sinh, x);

    /// The hyperbolic cosine.
    #[example = "assert(cosh(0) == 1)"]
    cosh(x: Numeric) => both!(call, cosh, x);

    /// The hyperbolic tangent.
    #[example = "assert(tanh(100) == 1)"]
    tanh(x: Numeric) => both!(call, tanh, x);

    /// e to the power `x`.
    #[example = "assert(exp(0) == 1)"]
    exp(x: Numeric) => both!(call, exp, x);

    /// The natural logarithm.
    #[example = "assert(log(exp(2)) == 2)"]
    log(x: Numeric) => both!(call, log as ln, x);

    /// The logarithm to base 10.
    #[example = "assert(log10(1000) == 3)"]
    log10(x: Numeric) => both!(call, log10, x);

    /// The same as `base ^ exponent`.
    #[example = "assert(pow(-2, 3) == -8)"]
    pow(base: Numeric, exponent: Numeric) => both!(call, pow as powf, base, exponent);

    /// The square root.
    #[example = "assert(sqrt(9) == 3)"]
    sqrt(x: Numeric) => both!(call, sqrt, x);

    /// The size of `x`, without its sign.
    #[example = "assert(abs((-1, 2)) == (1, 2))"]
    abs(x: Numeric) => both!(call, abs, x);

    /// -1, 0 or 1.
    #[example = "assert(sign((-5, 0, 2)) == (-1, 0, 1))"]
    sign(x: Numeric) => SIGN.apply([&x], call.budget());

    /// The nearest whole number at or below `x`.
    #[example = "assert(floor(-1.5) == -2)"]
    floor(x: Numeric) => both!(call, floor, x);

    /// The nearest whole number at or above `x`.
    #[example = "assert(ceil(1.2) == 2)"]
    ceil(x: Numeric) => both!(call, ceil, x);

    /// The nearest whole number. Halves go away from zero.
    #[example = "assert(round(2.5) == 3)"]
    round(x: Numeric) => both!(call, round, x);

    /// `x - floor(x)`.
    #[example = "assert(fract(-0.25) == 0.75)"]
    fract(x: Numeric) => FRACT.apply([&x], call.budget());

    /// The least of the values. Of a single vector, its least component.
    #[example = "assert(min(3, [1, 2]) == 1)"]
    min(values: Flattened<Numeric>) => fold(call, &MIN, &values);

    /// The greatest of the values. Of a single vector, its greatest component.
    #[example = "assert(max((1, -2), 0) == (1, 0))"]
    max(values: Flattened<Numeric>) => fold(call, &MAX, &values);

    /// `x`, kept between `low` and `high`.
    #[example = "assert(clamp(7, 0, 5) == 5)"]
    clamp(x: Numeric, low: Numeric, high: Numeric) => CLAMP.apply([&x, &low, &high], call.budget());

    /// `a` where `t` is 0, `b` where it is 1, and a straight line through them elsewhere.
    #[example = "assert(mix(10, 20, 0.25) == 12.5)"]
    mix(a: Numeric, b: Numeric, t: Numeric) => MIX.apply([&a, &b, &t], call.budget());

    /// Rises smoothly from 0 to 1 as `x` goes from `low` to `high`.
    #[example = "assert(smoothstep(0, 4, 2) == 0.5)"]
    smoothstep(low: Numeric, high: Numeric, x: Numeric)
        => SMOOTHSTEP.apply([&low, &high, &x], call.budget());
}

const ATAN2: Componentwise<2> = Componentwise {
    name: "atan2",
    // Adding zero turns -0 into 0, which scripts cannot tell apart.
    number: &|[y, x]| (y + 0.0).atan2(x + 0.0),
    formula: &|[y, x]| y.atan2(x),
};
const SIGN: Componentwise<1> = Componentwise {
    name: "sign",
    number: &|[x]| if x == 0.0 { 0.0 } else { x.signum() },
    formula: &|[x]| x.sign(),
};
const FRACT: Componentwise<1> = Componentwise {
    name: "fract",
    number: &|[x]| x - x.floor(),
    formula: &|[x]| x.fract(),
};
const MIN: Componentwise<2> = Componentwise {
    name: "min",
    number: &|[a, b]| a.min(b),
    formula: &|[a, b]| a.min(b),
};
const MAX: Componentwise<2> = Componentwise {
    name: "max",
    number: &|[a, b]| a.max(b),
    formula: &|[a, b]| a.max(b),
};
const CLAMP: Componentwise<3> = Componentwise {
    name: "clamp",
    number: &|[x, low, high]| x.max(low).min(high),
    formula: &|[x, low, high]| x.clamp(low, high),
};
pub const MIX: Componentwise<3> = Componentwise {
    name: "mix",
    number: &|[a, b, t]| if t == 1.0 { b } else { a + (b - a) * t },
    formula: &|[a, b, t]| a.mix(b, t),
};
const SMOOTHSTEP: Componentwise<3> = Componentwise {
    name: "smoothstep",
    number: &|[low, high, x]| {
        let t = if x == low {
            0.0
        } else {
            ((x - low) / (high - low)).clamp(0.0, 1.0)
        };
        t * t * (3.0 - 2.0 * t)
    },
    formula: &|[low, high, x]| {
        let t: Expr = ((x - &low) / (high - low)).clamp(0.0, 1.0);
        t.square() * (3.0 - 2.0 * t)
    },
};

/// `min` or `max` of the values, or of the components of a lone vector.
fn fold(call: &mut Call, maths: &Componentwise<2>, values: &[Value]) -> Result<Value> {
    let values = match values {
        [Value::Vector(components)] if !call.has_list() => components,
        _ => values,
    };
    let Some((first, rest)) = values.split_first() else {
        return fail(
            format!("`{}` has no values to choose from", maths.name),
            "give it at least one",
        );
    };
    rest.iter().try_fold(first.clone(), |best, next| {
        maths.apply([&best, next], call.budget())
    })
}
