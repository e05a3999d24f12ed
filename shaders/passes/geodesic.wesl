// A surface as it is seen from within. Each pixel follows the geodesic with its direction and its
// distance from the middle of the picture, by the method of `scene::drawings::Chart`: the
// Bogacki-Shampine pair with an adaptive step, on position and momentum.

import package::passes::background::background;
import package::passes::camera::picture_point;
import package::passes::chart::supplied::jet_at;
import package::passes::chart::jet::Jet;
import package::passes::raster::{surface_sampler, surface_texture};
import package::passes::switches::{read_switches, switches};
import package::boundary::geodesic::{Gluing, geodesic_view};

// The error allowed in one step, in the unit square.
const GEODESIC_TOLERANCE = 1e-5;

const GEODESIC_STEPS = 1500u;

// The coordinates of the tangent vector that has these dot products with the two tangents.
fn raise_index(jet: Jet, products: vec2f) -> vec2f {
    let e = dot(jet.u, jet.u);
    let f = dot(jet.u, jet.v);
    let g = dot(jet.v, jet.v);
    return (vec2f(g, e) * products - f * products.yx) / max(e * g - f * f, 1e-36);
}

// The coordinates of a chord, turned into the tangent plane with its length kept.
fn to_tangent_plane(jet: Jet, chord: vec4f) -> vec2f {
    let projected = raise_index(jet, vec2f(dot(chord, jet.u), dot(chord, jet.v)));
    let flat_chord = jet.u * projected.x + jet.v * projected.y;
    return projected * (length(chord) / max(length(flat_chord), 1e-30));
}

struct Rates {
    // The derivative of the state.
    change: vec4f,
    // How much an error in each component of the state counts.
    weights: vec4f,
}

// `state` is a place and a momentum.
fn rates(state: vec4f) -> Rates {
    let jet = jet_at(state.xy);
    let velocity = raise_index(jet, state.zw);
    let direction = jet.u * velocity.x + jet.v * velocity.y;
    let force = vec2f(
        dot(jet.uu * velocity.x + jet.uv * velocity.y, direction),
        dot(jet.uv * velocity.x + jet.vv * velocity.y, direction),
    );
    let lengths = max(vec2f(length(jet.u), length(jet.v)), vec2f(1e-18));
    let care = clamp(100.0 * lengths / max(lengths.x, lengths.y), vec2f(0.01), vec2f(1.0));
    return Rates(vec4f(velocity, force), vec4f(care, care / lengths));
}

// Brings a place back over one pair of edges. The signs that directions take gather in `zw`.
fn glued(place: vec4f, across: f32, low: Gluing, high: Gluing) -> vec4f {
    let signs = select(low.signs, high.signs, across > 0.5);
    let shift = select(low.shift, high.shift, across > 0.5);
    let returned = vec4f(place.xy * signs + shift, place.zw * signs);
    return select(place, returned, abs(across - 0.5) > 0.500001);
}

// Where a geodesic ends, and in `z` a 1 if it gets there.
fn follow_geodesic(momentum: vec2f, distance: f32) -> vec3f {
    var state = vec4f(geodesic_view.observer, momentum);
    var first = rates(state).change;
    var left = distance;
    var stride = distance;
    var alive = true;
    for (var turn = 0u; turn < GEODESIC_STEPS && left > 0.0 && alive; turn++) {
        stride = min(min(stride, left), 0.25 / max(max(abs(first.x), abs(first.y)), 1e-30));
        let second = rates(state + first * (0.5 * stride)).change;
        let third = rates(state + second * (0.75 * stride)).change;
        let next = state + (2.0 * first + 3.0 * second + 4.0 * third) * (stride / 9.0);
        let last = rates(next);
        let slip = (6.0 * second + 8.0 * third - 5.0 * first - 9.0 * last.change) * (stride / 72.0);
        let measured = length(slip * last.weights) / GEODESIC_TOLERANCE;
        // The bits tell an infinity or a NaN, which comparisons need not.
        let error = select(1e6, measured, (bitcast<u32>(measured) & 0x7fffffffu) < 0x7f800000u);
        if error <= 1.0 {
            var place = vec4f(next.xy, 1.0, 1.0);
            place = glued(place, place.x, geodesic_view.u_low, geodesic_view.u_high);
            place = glued(place, place.y, geodesic_view.v_low, geodesic_view.v_high);
            place = glued(place, place.x, geodesic_view.u_low, geodesic_view.u_high);
            // The squared speed is 1, unless the slope has become endless.
            let speed = dot(next.zw, last.change.xy);
            alive = place.z != 0.0 && speed > 1e-4;
            let slowing = inverseSqrt(max(speed, 1e-4));
            state = vec4f(select(next.xy, place.xy, alive), next.zw * place.zw * slowing);
            first = last.change * vec4f(place.zw, place.zw * slowing) * slowing;
            left -= stride;
        }
        stride *= clamp(0.9 * pow(max(error, 1e-6), -1.0 / 3.0), 0.2, 4.0);
        alive = alive && (stride > 1e-9 * distance || left <= 0.0);
    }
    return vec3f(state.xy, f32(alive && left <= 0.0));
}

@fragment
fn geodesic_pass(@builtin(position) position: vec4f) -> @location(0) vec4f {
    read_switches(position);
    let at = picture_point(position.xy);
    let radius = length(at);
    let direction = at / max(radius, 1e-30);
    let momentum = geodesic_view.right * direction.x + geodesic_view.ahead * direction.y;
    let end = follow_geodesic(momentum, radius * geodesic_view.view_distance);
    // Coordinates jump at a seam and points do not, so the points say how much a pixel covers.
    let jet = jet_at(end.xy);
    // A neighbour that left the surface says nothing.
    let share = vec2f(1.0, -1.0) * f32(fwidth(end.z) == 0.0);
    let across = to_tangent_plane(jet, dpdx(jet.point)) * share;
    let down = to_tangent_plane(jet, dpdy(jet.point)) * share;
    let uv = vec2f(end.x, 1.0 - end.y);
    let color = textureSampleGrad(surface_texture, surface_sampler, uv, across, down).rgb;
    let beyond = vec4f(background(position.xy), f32(!switches.is_transparent));
    return select(beyond, vec4f(color, 1.0), end.z > 0.0);
}
