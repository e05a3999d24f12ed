//! The macro that declares a primitive's field.

/// Declares a primitive's field, and gives a `Leaf` with no bounds. Finish it with `within`,
/// `convex_within` or `symmetric_within`.
///
/// The names in brackets are `f64` variables outside the field, and expressions inside it. The
/// field is lowered once, so all uses share one tape. The primitive's name and those of its
/// parameters appear in the WGSL, and the former must be unique.
macro_rules! primitive {
    ($name:literal, |$point:pat_param, [$($parameter:ident),* $(,)?]| $field:expr) => {{
        use std::sync::LazyLock;
        use $crate::scene::PrimitiveDefinition;
        static DEFINITION: LazyLock<PrimitiveDefinition> = LazyLock::new(|| {
            let [$($parameter),*] = std::array::from_fn($crate::field::Expr::slot);
            let $point = $crate::field::Expr::position();
            let tape = $crate::field::Formula::new(&[$field]).tape;
            PrimitiveDefinition { name: $name, parameters: &[$(stringify!($parameter)),*], tape }
        });
        $crate::scene::Leaf::defined(&DEFINITION, vec![$($parameter),*])
    }};
}
pub(super) use primitive;
