//! Charges the budget for work that `scene` does on a whole shape, since `scene` counts nothing.

use crate::diagnostic::Diagnostic;
use crate::eval::call::Call;
use crate::eval::error::Result;
use crate::scene::Shape;

/// Pays for turning a shape's field into a distance, which offsets and blends need. Warns if the
/// field has steps, since it then gives none.
pub fn pay_for_distance(call: &mut Call, shape: &Shape) -> Result<()> {
    if !shape.trust().metric {
        // The gradient is several times the size of the field.
        (0..4).try_for_each(|_| call.budget().rebuild_shape(shape))?;
        if shape.has_steps() {
            call.warn(call.site.span, || {
                Diagnostic::warning(
                    "a formula with steps gives no distance, so faces may be missed",
                )
                .hint("build it without `floor`, `%`, `sign` or `if`, or apply this before them")
            });
        }
    }
    Ok(())
}

/// Runs `work`, which makes `shape` anew, and pays in proportion to both it and the result.
pub fn rebuild(
    call: &mut Call,
    shape: &Shape,
    work: impl FnOnce() -> Result<Shape>,
) -> Result<Shape> {
    call.budget().rebuild_shape(shape)?;
    let result = work()?;
    call.budget().build_shape(result.size() as usize)?;
    call.budget().spend(result.operations() as usize)?;
    Ok(result)
}

/// Pays for making each field at least a bound on the distance.
pub fn pay_for_distance_bounds<'a>(
    call: &mut Call,
    shapes: impl IntoIterator<Item = &'a Shape>,
) -> Result<()> {
    let mut formulas = shapes.into_iter().filter(|shape| !shape.trust().lipschitz);
    formulas.try_for_each(|shape| pay_for_distance(call, shape))
}
