//! How the Rust type in a built-in's declaration checks and converts its arguments.
//!
//! The types themselves are in `builtins::types`.

use std::borrow::Cow;
use std::marker::PhantomData;

use super::context::Call;
use super::signature::{ArgumentSite, Need, Parameter};
use crate::diagnostic::{Diagnostic, limits};
use crate::eval::budget::cost;
use crate::eval::error::Result;
use crate::eval::value::Value;

/// The type of one argument.
pub trait ArgumentType {
    type Out;
    /// The type in words, such as "a number".
    const EXPECTS: &str;

    /// Whether a value has this type. It may still be out of range.
    fn accepts(value: &Value) -> bool;

    /// Nothing for a value of another type, and an error for a bad one of this type.
    fn cast(value: &Value, argument: &ArgumentSite, call: &mut Call) -> Option<Result<Self::Out>>;
}

/// What can stand in a declaration: an [`ArgumentType`], or `Option`, [`Named`], [`Many`] or
/// [`Flattened`] of one.
pub trait ParameterType {
    type Item: ArgumentType;
    type Out;
    const NEED: Need;

    fn take(call: &mut Call) -> Result<Self::Out>;
}

/// An optional argument that must be named, so that a surplus unnamed one is an error.
pub struct Named<T>(PhantomData<T>);
/// Any number of arguments.
pub struct Many<T>(PhantomData<T>);
/// Any number of arguments, where a list stands for all that it holds.
pub struct Flattened<T>(PhantomData<T>);

impl Call<'_> {
    /// The next parameter's argument, if it was given.
    pub fn take<T: ArgumentType>(&mut self) -> Result<Option<T::Out>> {
        let given = self.take_next();
        given
            .map(|(index, value)| self.cast::<T>(index, value))
            .transpose()
    }

    /// Converts `value`, which is or lies in the argument at `index`.
    pub fn cast<T: ArgumentType>(&mut self, index: usize, value: &Value) -> Result<T::Out> {
        let argument = &self.site.arguments[index];
        match T::cast(value, argument, self) {
            Some(cast) => cast.map_err(|error| error.at(argument.span).into()),
            None => Err(self.wrong_type(T::EXPECTS, value, argument).into()),
        }
    }
}

/// Describes a declared parameter. `default` is its default as Rust text.
pub const fn parameter<T: ParameterType>(
    name: &'static str,
    default: Option<&'static str>,
) -> Parameter {
    Parameter {
        name: Cow::Borrowed(name),
        expects: T::Item::EXPECTS,
        need: if default.is_some() {
            Need::Optional
        } else {
            T::NEED
        },
        default: match default {
            Some(default) => Some(Cow::Borrowed(default)),
            None => None,
        },
        accepts: T::Item::accepts,
    }
}

impl<T: ArgumentType> ParameterType for T {
    type Item = T;
    type Out = T::Out;
    const NEED: Need = Need::Required;

    fn take(call: &mut Call) -> Result<T::Out> {
        let taken = call.take::<T>()?;
        taken.ok_or_else(|| Diagnostic::error("an argument is missing").into())
    }
}

impl<T: ArgumentType> ParameterType for Option<T> {
    type Item = T;
    type Out = Option<T::Out>;
    const NEED: Need = Need::Optional;

    fn take(call: &mut Call) -> Result<Self::Out> {
        call.take::<T>()
    }
}

impl<T: ArgumentType> ParameterType for Named<T> {
    type Item = T;
    type Out = Option<T::Out>;
    const NEED: Need = Need::Named;

    fn take(call: &mut Call) -> Result<Self::Out> {
        call.take::<T>()
    }
}

impl<T: ArgumentType> ParameterType for Many<T> {
    type Item = T;
    type Out = Vec<T::Out>;
    const NEED: Need = Need::Many;

    fn take(call: &mut Call) -> Result<Self::Out> {
        let rest = call.take_rest();
        rest.map(|(index, value)| call.cast::<T>(index, value))
            .collect()
    }
}

impl<T: ArgumentType> ParameterType for Flattened<T> {
    type Item = T;
    type Out = Vec<T::Out>;
    const NEED: Need = Need::Many;

    fn take(call: &mut Call) -> Result<Self::Out> {
        let mut items = Vec::new();
        for (index, value) in call.take_rest() {
            call.budget().spend(cost::ALLOCATION * value.total())?;
            value.flatten(&mut |item| call.cast::<T>(index, item).map(|item| items.push(item)))?;
            limits::LIST_SIZE.check(items.len())?;
        }
        Ok(items)
    }
}
