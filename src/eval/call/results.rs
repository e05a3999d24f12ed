//! Turns what a built-in's body gives into a value.

use super::context::Call;
use crate::eval::error::Result;
use crate::eval::value::{Value, operators};
use crate::scene::Shape;

/// What the body of a built-in may give.
pub trait IntoValue {
    fn into_value(self, call: &mut Call) -> Result<Value>;
}

impl IntoValue for Value {
    fn into_value(self, _: &mut Call) -> Result<Value> {
        Ok(self)
    }
}

impl IntoValue for () {
    fn into_value(self, _: &mut Call) -> Result<Value> {
        Ok(Value::Nothing)
    }
}

impl IntoValue for Shape {
    fn into_value(self, call: &mut Call) -> Result<Value> {
        operators::shape(
            self.made_at(call.runtime.span_outside_prelude(call.site.span)),
            call.budget(),
        )
    }
}

impl<T: IntoValue> IntoValue for Result<T> {
    fn into_value(self, call: &mut Call) -> Result<Value> {
        self?.into_value(call)
    }
}
