// `trace` for fields that are no distance. It uses the renderer's own marcher.

import package::march::closest_hit::closest_hit;
import package::march::ray::{MISSED, Ray};
import package::standalone::supplied::{EPSILON, EYE};
import package::standalone::sighting::Sighting;

// This field is no distance, so a ray cannot step by its value. It passes the stretches on which
// `scene_range` proves, by interval arithmetic, that the field is not zero.
fn trace(direction: vec3f, start: f32, end: f32, pixel_angle: f32) -> Sighting {
    let origin = EYE + start * direction;
    let width = pixel_angle * start + EPSILON;
    let ray = Ray(origin, direction, end - start, width, pixel_angle, EPSILON, 0.0, false);
    let seen = closest_hit(ray);
    return Sighting(seen.hit.status != MISSED, seen.normal, seen.paint.color);
}
