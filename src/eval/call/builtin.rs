//! What a built-in is, and how a call chooses among its forms.

use super::context::Call;
use super::runtime::Runtime;
use super::signature::{Binding, CallSite, Mismatch, Parameter, signature_text, with_comma_hint};
use crate::diagnostic::{Diagnostic, Sources};
use crate::eval::error::Result;
use crate::eval::value::Value;

/// The built-ins of one `builtins!` block, and one section of the reference.
pub struct Group {
    pub title: &'static str,
    pub builtins: &'static [Builtin],
}

/// A built-in function.
pub struct Builtin {
    pub name: &'static str,
    pub(in crate::eval) doc: &'static str,
    /// A whole script.
    pub example: &'static str,
    pub forms: &'static [BuiltinForm],
}

/// One way to call a built-in: an overload.
pub struct BuiltinForm {
    pub parameters: &'static [Parameter],
    pub(in crate::eval) run: fn(&mut Call) -> Result<Value>,
}

/// A built-in name that is read and not called.
pub struct Constant {
    pub name: &'static str,
    pub doc: &'static str,
    pub(in crate::eval) value: fn(&mut dyn Runtime) -> Value,
}

impl Builtin {
    /// One paragraph of Markdown.
    pub fn doc(&self) -> String {
        self.doc.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// Each form as text, such as `box(x, y, z)`.
    pub fn signatures(&self) -> impl Iterator<Item = String> {
        let forms = self.forms.iter();
        forms.map(|form| signature_text(self.name, form.parameters))
    }

    pub(in crate::eval) fn call(
        &self,
        runtime: &mut dyn Runtime,
        site: &CallSite,
        arguments: &[Value],
    ) -> Result<Value> {
        let Some((form, binding)) = self.choose(site, arguments) else {
            let error = self.mismatch(site, runtime.sources());
            return Err(error
                .unwrap_or_else(|| Diagnostic::error("wrong arguments"))
                .into());
        };
        (form.run)(&mut Call {
            runtime,
            site,
            name: self.name,
            parameters: form.parameters,
            usage_hint: &|| self.usage(),
            arguments,
            binding,
            taken: 0,
        })
    }

    /// The error for a call that no form fits, whatever its values. Lowering asks for it too, so
    /// that such a call is reported even if it never runs.
    pub(in crate::eval) fn mismatch(
        &self,
        site: &CallSite,
        sources: &Sources,
    ) -> Option<Diagnostic> {
        let mut mismatches = Vec::new();
        for form in self.forms {
            mismatches.push((site.bind(form.parameters).err()?, form));
        }
        // The form that got furthest is the one that was meant.
        let progress = |(mismatch, _): &(Mismatch, &BuiltinForm)| match *mismatch {
            Mismatch::Surplus(index) => (index, 0),
            Mismatch::Unknown(index) => (index, 1),
            Mismatch::Repeated(index) => (index, 2),
            Mismatch::Missing(_) => (usize::MAX, 0),
        };
        let (mismatch, form) = mismatches.into_iter().rev().max_by_key(progress)?;
        let error = site.explain(mismatch, self.name, form.parameters);
        Some(with_comma_hint(error.hint(self.usage()), site, sources))
    }

    /// Of the forms that the call binds to, the first that accepts the longest run of argument
    /// types. If that form refuses a type, it gives the error when it runs.
    fn choose(&self, site: &CallSite, arguments: &[Value]) -> Option<(&BuiltinForm, Binding)> {
        let mut best: Option<(&BuiltinForm, Binding)> = None;
        let first_refused = |form: &BuiltinForm, binding: &Binding| {
            let mut pairs = form.parameters.iter().zip(binding);
            let refused = pairs.position(|(parameter, given)| {
                given.is_some_and(|index| !(parameter.accepts)(&arguments[index as usize]))
            });
            refused.unwrap_or(usize::MAX)
        };
        for form in self.forms {
            if let Ok(binding) = site.bind(form.parameters)
                && best.as_ref().is_none_or(|(rival, its)| {
                    first_refused(form, &binding) > first_refused(rival, its)
                })
            {
                best = Some((form, binding));
            }
        }
        best
    }

    fn usage(&self) -> String {
        let forms: Vec<_> = self.signatures().collect();
        format!("it is called as `{}`", forms.join("` or `"))
    }
}
