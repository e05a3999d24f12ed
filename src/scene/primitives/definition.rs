//! x

/// Declares a primitive's field, and gives a [`Leaf`] with no bounds. The names in brackets are
/// `f64` variables outside the field, and expressions inside it.
macro_rules! primitive {
    ($name:literal, |$point:pat_param, [$($parameter:ident),* $(,)?]| $field:expr) => {{
        static DEFINITION: std::sync::LazyLock<$crate::scene::Definition> = std::sync::LazyLock::new(|| {
            let [$($parameter),*] = std::array::from_fn($crate::field::Expr::slot);
            let $point = $crate::field::Expr::position();
            let tape = $crate::field::Formula::new(&[$field]).tape;
            $crate::scene::Definition { name: $name, parameters: &[$(stringify!($parameter)),*], tape }
        });
        $crate::scene::Leaf::defined(&DEFINITION, vec![$($parameter),*])
    }};
}
pub(super) use primitive;
