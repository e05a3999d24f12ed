// What the geodesic view knows of a surface and its inhabitant. `gpu::geodesic` fills it in.
// Places on the surface are in the unit square of its parameters.

const CHART_NUMBER_QUADS = 256u;

// A place that has crossed an edge comes back at `place * signs + shift`.
struct Gluing {
    // Zero where the surface ends.
    signs: vec2f,
    shift: vec2f,
}

struct GeodesicView {
    observer: vec2f,
    // The distance over the surface from the middle of the picture to its top.
    view_distance: f32,
    unused: f32,
    // The momenta of a unit step to the right, and of one ahead.
    right: vec2f,
    ahead: vec2f,
    u_low: Gluing,
    u_high: Gluing,
    v_low: Gluing,
    v_high: Gluing,
    // The numbers of the surface's formula, four to a quad.
    numbers: array<vec4f, CHART_NUMBER_QUADS>,
}

@group(1) @binding(2) var<uniform> geodesic_view: GeodesicView;
