use super::call::Call;
use super::types::{Color, Counts, Number, Size, Sizes};
use crate::diagnostic::Diagnostic;
use crate::eval::Result;
use crate::scene::{Paint, Shape};

builtins! { "Modifiers", call;
    /// Moves the surface outwards by `d`, which rounds its edges, or inwards if `d` is negative.
    #[example = "box(1).offset(0.2)"]
    offset(shape: Shape, d: Number) => {
        measured(call, &shape)?;
        shape.offset(d)
    };

    /// Leaves only a wall, half inside the surface and half outside.
    #[example = "sphere(1).shell(0.1) & plane((0, 0, 1), 0)"]
    shell(shape: Shape, thickness: Size) => {
        measured(call, &shape)?;
        call.budget().build_shape(3)?;
        shape.shell(thickness)
    };

    /// Turns each slice about z by `rate * z`.
    #[example = "box(1, 1, 3).twist(30deg)"]
    twist(shape: Shape, rate: Number) => rebuilt(call, &shape, || shape.twist(rate));

    /// Copies on a grid that is centred on the origin, and endless with no `count`. A spacing of 0
    /// leaves an axis alone.
    #[example = "sphere(0.4).repeat((1, 1, 0), count: (4, 3, 1))"]
    repeat(shape: Shape, spacing: Sizes, count: Option<Counts>)
        => rebuilt(call, &shape, || shape.repeat(spacing, count));

    /// Paints a shape with a CSS colour, or with sRGB components from 0 to 1, which may depend on
    /// position.
    #[example = "sphere(1).color(\"tomato\") | box(1).translate(2, 0, 0).color((0.2, z + 0.5, 1))"]
    color(shape: Shape, color: Color) => shape.painted(Paint::color(color));
}

/// Pays for turning fields into distances, which offsets and blends need.
pub(super) fn measured(call: &mut Call, shape: &Shape) -> Result<()> {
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

/// Pays for work in proportion to both the shape and the result.
fn rebuilt(call: &mut Call, shape: &Shape, work: impl FnOnce() -> Result<Shape>) -> Result<Shape> {
    call.budget().rebuild_shape(shape)?;
    let result = work()?;
    call.budget().build_shape(result.size() as usize)?;
    call.budget().spend(result.operations() as usize)?;
    Ok(result)
}
