// A field's gradient and paint at a hit, and how booleans join those.

import package::material::{Paint, mix_paint};
import package::math::scalar::{TINY, smooth_min};
import package::scene::supplied::HAS_FORMULAS;

// A field's gradient in xyz, and its value in w.
alias Slope = vec4f;

struct Surface {
    slope: Slope,
    paint: Paint,
    // Whether it takes the paint of the shape that it cuts.
    borrows_paint: bool,
}

// Of a constant field, which has no say in the paint.
fn constant_surface(value: f32) -> Surface {
    return Surface(vec4f(0.0, 0.0, 0.0, value), Paint(), true);
}

// A formula's value has any scale, and its rounding alone can outweigh a distance. Where one of two
// fields is this many times steeper, each value is divided by its slope before they are compared.
const UNEVEN_SLOPES = 100.0;

// How much the second of two joined fields counts, from 0 to 1.
fn second_share(a: Slope, b: Slope, radius: f32, order: f32) -> f32 {
    let slopes = max(abs(vec2f(a.x, b.x)), max(abs(vec2f(a.y, b.y)), abs(vec2f(a.z, b.z))));
    let flattest = min(slopes.x, slopes.y);
    let uneven = HAS_FORMULAS && radius == 0.0 && flattest > TINY
        && max(slopes.x, slopes.y) > UNEVEN_SLOPES * flattest;
    let values = vec2f(a.w, b.w) / select(vec2f(1.0), slopes, uneven);
    let lead = order * (values.x - values.y);
    return select(f32(lead > 0.0), saturate(0.5 + lead * (0.5 / max(radius, TINY))), radius > 0.0);
}

fn join_slope(a: Slope, b: Slope, share: f32, radius: f32, order: f32) -> Slope {
    let value = order * smooth_min(order * a.w, order * b.w, radius);
    let blended = vec4f(mix(a.xyz, b.xyz, share), value);
    // `mix` alone would let an infinite slope that has no share spoil the result.
    return select(select(blended, b, share == 1.0), a, share == 0.0);
}

// The paint follows the rule of `scene::PaintSource`.
fn join_surface(a: Surface, b: Surface, radius: f32, order: f32) -> Surface {
    let share = second_share(a.slope, b.slope, radius, order);
    let slope = join_slope(a.slope, b.slope, share, radius, order);
    let paint_share = select(share, f32(a.borrows_paint), a.borrows_paint != b.borrows_paint);
    let paint = mix_paint(a.paint, b.paint, paint_share);
    return Surface(slope, paint, a.borrows_paint && b.borrows_paint);
}

// Takes a part's gradient and value to the world. The columns of `rows` are the rows of the
// matrix that takes the world to the part.
fn place_slope(local: Slope, rows: mat3x3f, factor: f32, offset: f32) -> Slope {
    return vec4f(rows * local.xyz * factor, local.w * factor - offset);
}
