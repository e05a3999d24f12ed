// `trace` for fields that are distances, written to be read. The renderer's own marcher, in
// `march/sphere_tracing.wesl`, finds the same surface in fewer steps.

import package::scene::supplied::scene_value;
import package::standalone::supplied::{EPSILON, EYE, scene_color};
import package::standalone::sighting::Sighting;

// Sphere tracing. No surface is nearer than the field's value, so a ray may step that far. Each
// step is at least a tenth of a pixel, so the ray ends up beyond the surface, not just near it.
fn trace(direction: vec3f, start: f32, end: f32, pixel_angle: f32) -> Sighting {
    var t = start;
    var value = scene_value(0u, EYE + t * direction);
    // A ray that starts inside a shape looks for the way out.
    let side = select(1.0, -1.0, value < -EPSILON);
    for (var steps = 0; steps < 4000 && t < end; steps++) {
        let stride = max(side * value, 0.1 * pixel_angle * t) + EPSILON;
        let next = scene_value(0u, EYE + (t + stride) * direction);
        if side * next < -EPSILON {
            // The surface lies between the last two samples.
            let p = EYE + (t + stride * value / (value - next)) * direction;
            return Sighting(true, side * surface_normal(p), scene_color(p));
        }
        t += stride;
        value = next;
    }
    return Sighting();
}

// The direction in which the field grows, from its values at the corners of a small tetrahedron.
fn surface_normal(p: vec3f) -> vec3f {
    var corners = array(vec3f(1, 1, 1), vec3f(1, -1, -1), vec3f(-1, 1, -1), vec3f(-1, -1, 1));
    var gradient = vec3f(0.0);
    for (var index = 0; index < 4; index++) {
        gradient += corners[index] * scene_value(0u, p + 100.0 * EPSILON * corners[index]);
    }
    return normalize(gradient / EPSILON);
}
