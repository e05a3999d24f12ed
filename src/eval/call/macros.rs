//! The two macros that built-ins and their argument types are declared with.

/// Declares a file's built-ins as `GROUP`, which is one section of the reference.
///
/// ```text
/// builtins! { "Title", call;
///     /// The users' documentation.
///     #[example = "ball(1)"]
///     ball(radius: Size, hollow: bool = false) => body,
///     (radii: Sizes) => body_of_another_form;
/// }
/// ```
///
/// A parameter's type implements `ParameterType`. A body may use `call` and `?`, and gives a type
/// that implements `IntoValue`.
macro_rules! builtins {
    ($title:literal, $call:ident; $(
        $(#[doc = $doc:literal])+
        #[example = $example:literal]
        $name:ident $(($($parameter:ident: $type:ty $(= $default:expr)?),*) => $body:expr),+;
    )+) => {
        pub static GROUP: $crate::eval::call::Group = $crate::eval::call::Group {
            title: $title,
            builtins: &[$($crate::eval::call::Builtin {
                name: stringify!($name),
                doc: concat!($($doc, "\n"),+),
                example: $example,
                forms: &[$($crate::eval::call::BuiltinForm {
                    parameters: &[$(builtins!(@parameter $parameter $type $(= $default)?)),*],
                    run: |$call| {
                        $(let $parameter = builtins!(@take $call $type $(= $default)?);)*
                        $crate::eval::call::IntoValue::into_value($body, $call)
                    },
                }),+],
            }),+],
        };
    };
    (@parameter $name:ident $type:ty) => {
        $crate::eval::call::parameter::<$type>(stringify!($name), None)
    };
    (@parameter $name:ident $type:ty = $default:expr) => {
        $crate::eval::call::parameter::<$type>(stringify!($name), Some(stringify!($default)))
    };
    (@take $call:ident $type:ty) => {
        <$type as $crate::eval::call::ParameterType>::take($call)?
    };
    (@take $call:ident $type:ty = $default:expr) => { $call.take::<$type>()?.unwrap_or($default) };
}

/// Implements `ArgumentType`, for each line `Name -> Out, "a thing", pattern => conversion;`.
///
/// The pattern tells whether a value has the type. The conversion may use `?` and the three names
/// that head the list. `Value` and `Result` must be in scope.
macro_rules! types {
    ($value:ident, $argument:ident, $call:ident; $(
        $type:ident -> $out:ty, $expects:literal, $pattern:pat $(if $guard:expr)? => $cast:expr;
    )+) => {$(
        #[allow(unused_variables)]
        impl $crate::eval::call::ArgumentType for $type {
            type Out = $out;
            const EXPECTS: &str = $expects;

            fn accepts($value: &Value) -> bool {
                matches!($value, $pattern $(if $guard)?)
            }

            fn cast(
                $value: &Value,
                $argument: &$crate::eval::call::ArgumentSite,
                $call: &mut $crate::eval::call::Call,
            ) -> Option<Result<$out>> {
                let convert = |$call: &mut $crate::eval::call::Call| -> Result<Option<$out>> {
                    #[allow(unreachable_patterns)]
                    match $value {
                        $pattern $(if $guard)? => Ok(Some($cast)),
                        _ => Ok(None),
                    }
                };
                convert($call).transpose()
            }
        }
    )+};
}

pub(in crate::eval) use {builtins, types};
