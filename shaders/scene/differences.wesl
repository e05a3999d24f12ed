// Answers two queries of `supplied.wesl` from the field's value alone: plain sphere tracing, and
// normals by finite differences. Long inlined blends use it, as it is far quicker to compile.

import package::math::work::work;
import package::scene::clearance::{Clearance, clearance_of};
import package::scene::supplied::{DIFFERENCE_STEP, scene_paint, scene_value};
import package::scene::surface::Surface;

fn scene_clearance(list: u32, p: vec3f, d: vec3f, horizon: f32) -> Clearance {
    return clearance_of(scene_value(list, p), -1.0);
}

// Samples the corners of a tetrahedron.
fn scene_surface(list: u32, p: vec3f) -> Surface {
    var slope = vec4f(0.0);
    // `work` hides the count, or the driver would unroll the loop and compile the field four times.
    for (var index = 0u; index < 4u + (work >> 31u); index++) {
        let bits = vec3u(index, index >> 1u, ~(index ^ (index >> 1u))) & vec3u(1u);
        let corner = vec3f(bits) * 2.0 - 1.0;
        let value = scene_value(list, p + DIFFERENCE_STEP * corner);
        slope += vec4f(corner / DIFFERENCE_STEP, 1.0) * (0.25 * value);
    }
    return Surface(slope, scene_paint(p), false);
}
