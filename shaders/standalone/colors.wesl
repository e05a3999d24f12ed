// What the generated `scene_color` joins its parts with.

import package::math::scalar::smooth_min;

// A field's value, with the colour of its surface.
struct Colored {
    value: f32,
    color: vec3f,
}

// The shape that forms the surface gives the colour, and the two colours mix across a blend.
// `order` is 1 in a union and -1 in an intersection.
fn join_colored(a: Colored, b: Colored, radius: f32, order: f32) -> Colored {
    let lead = order * (a.value - b.value);
    let share = select(f32(lead > 0.0), saturate(0.5 + 0.5 * lead / radius), radius > 0.0);
    let value = order * smooth_min(order * a.value, order * b.value, radius);
    return Colored(value, mix(a.color, b.color, share));
}
