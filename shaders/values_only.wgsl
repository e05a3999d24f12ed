// Answers from the field's value alone: plain sphere tracing, and normals by differences.

fn scene_lead(list: u32, p: vec3f, d: vec3f, horizon: f32) -> vec3f {
    return lead_of(scene_value(list, p), -1.0);
}

fn scene_surface(list: u32, p: vec3f) -> Surface {
    var slope = vec4f(0.0);
    // The corners of a tetrahedron. `work` hides the count, or the field would be compiled four times.
    for (var index = 0u; index < 4u + (work >> 31u); index++) {
        let corner = vec3f(vec3u(index, index >> 1u, ~(index ^ (index >> 1u))) & vec3u(1u)) * 2.0 - 1.0;
        slope += vec4f(corner / NUDGE, 1.0) * (0.25 * scene_value(list, p + NUDGE * corner));
    }
    return Surface(slope, scene_paint(list, p).paint, false);
}
