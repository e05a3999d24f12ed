// Sums the light that arrives at a surface from the sky and from each light.

import package::material::{highlight, radiance};
import package::passes::background::ambient_light;
import package::passes::gbuffer::{GSample, SKY};
import package::passes::switches::switches;
import package::passes::visibility::{Visibility, light_visibility};
import package::boundary::frame::{Light, frame};

struct LightPath {
    direction: vec3f,
    // A sun is as good as endlessly far.
    distance: f32,
    // What to divide the light's radius by, for the tangent of its angular radius.
    radius_divisor: f32,
}

fn path_to(light: Light, point: vec3f) -> LightPath {
    let to = light.position - point * light.is_point;
    let distance = select(1e30, length(to), light.is_point > 0.0);
    return LightPath(normalize(to), distance, select(1.0, distance, light.is_point > 0.0));
}

struct Lighting {
    diffuse: vec3f,
    // What `diffuse` would be with nothing in the way.
    unshadowed: vec3f,
    highlights: vec3f,
}

// Lambert's diffuse light and a highlight from each light, and the sky's diffuse light.
fn lighting(
    point: vec3f, incoming: vec3f, found: GSample, albedo: vec3f, visibility: Visibility,
) -> Lighting {
    let sky = ambient_light(found.normal);
    // Light that bounces about a hollow comes back out in the surface's own colour.
    let bounced = visibility.sky / (1.0 - 0.65 * albedo * (1.0 - visibility.sky));
    var sum = Lighting(sky * (0.06 * albedo + (1.0 - 0.06 * albedo) * bounced), sky, vec3f(0.0));
    var index = 0u;
    loop {
        let light = frame.lights[index];
        let path = path_to(light, point);
        let spread = path.distance * path.distance + light.radius * light.radius + 1e-30;
        let falloff = select(1.0, 1.0 / spread, light.is_point > 0.0);
        let arriving = light.color * (max(dot(found.normal, path.direction), 0.0) * falloff);
        // Lights that send no rays are shaded like the sky.
        let has_rays = index < switches.shadow_count;
        let visible = select(visibility.sky, light_visibility(visibility, index), has_rays);
        let size = light.radius / path.radius_divisor;
        sum.diffuse += arriving * visible;
        sum.unshadowed += arriving;
        sum.highlights += highlight(
            found.paint, albedo, found.normal, incoming, path.direction, size, arriving, visible,
        );
        index++;
        if index >= switches.light_count || found.object == SKY { break; }
    }
    return sum;
}

// What the surface sends back of that light.
fn reflected(
    incoming: vec3f, found: GSample, albedo: vec3f, light: Lighting, surroundings: vec3f,
) -> vec3f {
    return radiance(
        found.paint, albedo, found.normal, incoming, light.diffuse, light.highlights, surroundings,
    );
}
