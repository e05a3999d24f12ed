//! Matches the arguments of a call to parameters, alike for built-ins and users' functions.

use std::borrow::Cow;

use smallvec::{SmallVec, smallvec};

use crate::diagnostic::{Diagnostic, Sources, Span, did_you_mean};
use crate::eval::value::Value;
use crate::syntax::{DECIMAL_COMMA_HINT, has_decimal_comma};

/// One parameter of a built-in or of a script's function.
pub struct Parameter {
    pub name: Cow<'static, str>,
    /// Its type in words, such as "a number".
    pub expects: &'static str,
    pub need: Need,
    /// The default as it is written, if there is one.
    pub default: Option<Cow<'static, str>>,
    /// Whether a value has the right type. It tells the forms of a built-in apart.
    pub(in crate::eval) accepts: fn(&Value) -> bool,
}

/// Whether a parameter must be given, and how.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Required,
    Optional,
    /// Optional, and given only by name.
    Named,
    /// All the unnamed arguments from here on. Later parameters must be named.
    Many,
    /// All the named arguments, whatever their names. It follows a [`Need::Many`].
    AnyNamed,
}

/// A call as it is written, without its values.
pub struct CallSite {
    pub span: Span,
    /// The receiver of `a.f(b)` is the first.
    pub arguments: Vec<ArgumentSite>,
    pub has_names: bool,
}

/// An argument as it is written.
pub struct ArgumentSite {
    pub name: Option<(Box<str>, Span)>,
    pub span: Span,
    /// Whether it is a number that is written out, and not computed.
    pub is_literal: bool,
}

/// For each parameter, the index of its argument (for [`Need::Many`], of the first).
pub type Binding = SmallVec<[Option<u32>; 8]>;

/// Why a call does not fit. `Missing` holds a parameter's index, and the others an argument's.
#[derive(Clone, Copy)]
pub enum Mismatch {
    Unknown(usize),
    Repeated(usize),
    Surplus(usize),
    Missing(usize),
}

impl CallSite {
    /// Matches arguments to parameters by position and by name. Types play no part.
    pub fn bind(&self, parameters: &[Parameter]) -> Result<Binding, Mismatch> {
        let mut binding: Binding = smallvec![None; parameters.len()];
        let mut next = 0;
        for (index, argument) in self.arguments.iter().enumerate() {
            let place = match &argument.name {
                Some(_) if parameters.last().is_some_and(|p| p.need == Need::AnyNamed) => continue,
                Some((name, _)) => {
                    let named = |p: &Parameter| *p.name == **name && p.need != Need::Many;
                    let place = parameters.iter().position(named);
                    place.ok_or(Mismatch::Unknown(index))?
                }
                None if parameters.get(next).ok_or(Mismatch::Surplus(index))?.need
                    == Need::Many =>
                {
                    binding[next].get_or_insert(index as u32);
                    continue;
                }
                None if parameters[next].need == Need::Named => {
                    return Err(Mismatch::Surplus(index));
                }
                None => {
                    next += 1;
                    next - 1
                }
            };
            if binding[place].replace(index as u32).is_some() {
                return Err(Mismatch::Repeated(index));
            }
        }
        let lacks =
            |(p, given): (&Parameter, &Option<u32>)| p.need == Need::Required && given.is_none();
        match parameters.iter().zip(&binding).position(lacks) {
            Some(place) => Err(Mismatch::Missing(place)),
            None => Ok(binding),
        }
    }

    /// The error for a call of `function` that does not fit these `parameters`.
    pub fn explain(
        &self,
        mismatch: Mismatch,
        function: &str,
        parameters: &[Parameter],
    ) -> Diagnostic {
        let named = |index: usize| {
            let argument = &self.arguments[index];
            let name = argument.name.as_ref();
            name.map(|(name, span)| (&**name, *span))
        };
        match mismatch {
            Mismatch::Unknown(index) => {
                let (name, span) = named(index).unwrap_or(("", self.span));
                let mut error = Diagnostic::error(format!("`{function}` has no argument `{name}`"));
                let nameable = parameters.iter().filter(|p| p.need != Need::Many);
                error
                    .hints
                    .extend(did_you_mean(name, nameable.map(|p| &*p.name)));
                error.at(span)
            }
            Mismatch::Repeated(index) => match named(index) {
                Some((name, span)) => {
                    Diagnostic::error(format!("`{name}` is given twice")).at(span)
                }
                None => Diagnostic::error("this argument is already given by name")
                    .at(self.arguments[index].span),
            },
            Mismatch::Surplus(index) => {
                Diagnostic::error(format!("too many arguments for `{function}`"))
                    .at(self.arguments[index].span)
            }
            Mismatch::Missing(place) => {
                let name = &parameters[place].name;
                Diagnostic::error(format!("`{function}` needs the argument `{name}`")).at(self.span)
            }
        }
    }
}

/// Such as `union(shapes…, smooth = 0)`. A `?` marks what may be left out, and a `:` what
/// must also be named.
pub fn signature_text(function: &str, parameters: &[Parameter]) -> String {
    let one = |parameter: &Parameter| match (&parameter.default, parameter.need) {
        (Some(default), _) => format!("{} = {}", parameter.name, default.trim_end_matches(".0")),
        (None, Need::Required) => parameter.name.to_string(),
        (None, Need::Optional) => format!("{}?", parameter.name),
        (None, Need::Named) => format!("{}:", parameter.name),
        (None, Need::Many) => format!("{}…", parameter.name),
        (None, Need::AnyNamed) => format!("{}: value…", parameter.name),
    };
    let parameters: Vec<_> = parameters.iter().map(one).collect();
    format!("{function}({})", parameters.join(", "))
}

/// Adds a hint if the call has something like `1,5`, which makes two arguments of one number.
pub fn with_comma_hint(error: Diagnostic, site: &CallSite, sources: &Sources) -> Diagnostic {
    match has_decimal_comma(sources.snippet(site.span)) {
        true => error.hint(DECIMAL_COMMA_HINT),
        false => error,
    }
}
