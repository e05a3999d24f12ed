// Marches a ray, and reads the surface that it meets.

import package::march::supplied::{march, refine};
import package::march::ray::{Hit, MISSED, Ray};
import package::material::Paint;
import package::math::scalar::TINY;
import package::scene::supplied::scene_surface;
import package::scene::surface::Surface;

struct SurfaceHit {
    hit: Hit,
    normal: vec3f,
    paint: Paint,
}

fn closest_hit(ray: Ray) -> SurfaceHit {
    var hit = march(ray);
    let facet = refine(ray, &hit);
    // An early `return` can make SwiftShader hang, so there is none here or in `march`.
    var surface = Surface();
    if hit.status != MISSED || hit.side < 0.0 {
        surface = scene_surface(hit.list, ray.origin + hit.t * ray.direction);
    }
    let gradient = surface.slope.xyz;
    // Dividing by this first keeps `normalize` from overflowing.
    let size = max(max(abs(gradient.x), abs(gradient.y)), abs(gradient.z));
    let has_slope = size > TINY && size < 3e38;
    var normal = select(-ray.direction, normalize(gradient / size), has_slope);
    // At a pole, from inside, and on the far side of a thin wall, the gradient points away.
    normal = select(normal, -normal, dot(normal, ray.direction) > 0.1 * hit.side);
    // The facet is the less exact, so it is used only where the gradient clearly disagrees.
    if dot(facet, facet) > 0.0 && (!has_slope || dot(normalize(facet), normal) < 0.999) {
        normal = normalize(facet);
    }
    return SurfaceHit(hit, normal, surface.paint);
}
