// What `marcha wgsl` adds to a scene's functions. The bodies and values here are placeholders.

import package::standalone::sighting::Sighting;

// The camera. `RIGHT` and `UP` reach from the middle of a square picture to its edges.
const EYE = vec3f();
const FORWARD = vec3f();
const RIGHT = vec3f();
const UP = vec3f();

// The box that holds the shapes.
const SCENE_MIN = vec3f();
const SCENE_MAX = vec3f();

const FAR_DISTANCE = 0.0;

// The least length that f32 resolves among the shapes.
const EPSILON = 0.0;

// The sRGB colour of the surface nearest to `p`.
fn scene_color(p: vec3f) -> vec3f { return vec3f(); }

// What the ray from the eye meets between two distances: `distances.wesl` or `formulas.wesl`.
fn trace(direction: vec3f, start: f32, end: f32, pixel_angle: f32) -> Sighting {
    return Sighting();
}
