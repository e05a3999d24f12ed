// A plain view of the scene: draw three vertices with `cover` and `preview`. It needs no bindings,
// and writes linear light for an sRGB target.

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) at: vec2f,
}

@vertex
fn cover(@builtin(vertex_index) index: u32) -> Corner {
    let at = vec2f(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
    return Corner(vec4f(at, 0.0, 1.0), at);
}

@fragment
fn preview(corner: Corner) -> @location(0) vec4f {
    let pixel = abs(vec2f(dpdx(corner.at.x), dpdy(corner.at.y)));
    let direction = normalize(FORWARD + corner.at.x * pixel.y / pixel.x * RIGHT + corner.at.y * UP);
    let within = box_span(EYE, direction, LOW, HIGH);
    let start = clamp(within.x, 0.0, FAR);
    let growth = pixel.y * length(UP);
    let width = vec2f(growth * start + GRAIN, growth);
    let sight = look(Ray(EYE + start * direction, direction, min(within.y, FAR) - start, width, GRAIN, 0.0, false));
    if sight.hit.status == MISSED {
        return vec4f(0.025, 0.03, 0.04, 1.0);
    }
    let key = max(dot(sight.normal, normalize(vec3f(-0.2, -0.6, 0.8))), 0.0);
    let light = 0.75 * key + 0.2 + 0.1 * sight.normal.z;
    return vec4f(pow(saturate(sight.paint.color), vec3f(2.2)) * light, 1.0);
}
