// Rasterises curves, surfaces and labels into the same records as the rays leave, and into a map
// of their heights towards the first light.

@group(1) @binding(0) var picture: texture_2d<f32>;

@group(1) @binding(1) var picture_sampler: sampler;

// `scene::maths::Vertex` explains the fields.
struct Vertex {
    @location(0) place: vec3f,
    @location(1) normal: vec3f,
    @location(2) chart: vec3f,
    @location(3) finish: vec3f,
    @location(4) color: vec4f,
}

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) from_eye: vec3f,
    @location(1) normal: vec3f,
    @location(2) chart: vec3f,
    @location(3) finish: vec3f,
    @location(4) color: vec3f,
}

// Undoes `camera_line`. Nearer things get a greater depth, which floats resolve best.
@vertex
fn project(vertex: Vertex) -> Fragment {
    let parallel = frame.eye.w;
    let is_label = vertex.color.a;
    let offset = vertex.normal * is_label;
    var from_eye = vertex.place - frame.eye.xyz + offset.x * normalize(frame.right.xyz) + offset.y * normalize(frame.up.xyz);
    let away = mix(from_eye / max(length(from_eye), 1e-30), frame.forward.xyz, parallel);
    from_eye -= away * min(offset.z, 0.9 * abs(dot(from_eye, away)));
    let depth = dot(from_eye, frame.forward.xyz);
    let w = mix(depth, 1.0, parallel);
    let across = vec2f(dot(from_eye, frame.right.xyz), dot(from_eye, frame.up.xyz)) / dot(frame.up.xyz, frame.up.xyz);
    let pixel = (across - frame.to_picture.zw * w) / frame.to_picture.xy - vec2f(frame.tile.xy) * w;
    let corner = (2.0 * pixel / vec2f(frame.tile.zw) - w) * vec2f(1.0, -1.0);
    let z = mix(1e-5 * frame.low.w, 1.0 - depth / frame.forward.w, parallel);
    return Fragment(vec4f(corner, z, w), from_eye, mix(vertex.normal, -frame.forward.xyz, is_label), vertex.chart, vertex.finish, vertex.color.rgb);
}

@fragment
fn drawing_pass(fragment: Fragment) -> @location(0) vec4u {
    // Whichever side is seen is the outside.
    let facet = cross(normalize(dpdy(fragment.from_eye)), normalize(dpdx(fragment.from_eye)));
    let normal = normalize(fragment.normal) * select(1.0, -1.0, dot(fragment.normal, facet) < 0.0);
    let cells = fragment.chart.xy * fragment.chart.z;
    let pixel = max(fwidth(cells), vec2f(1e-9));
    // A line is at least a pixel wide, and fades where the lines crowd.
    let ruled = saturate((0.015 - abs(cells - round(cells))) / pixel + 0.8) * saturate(1.3 - 3.0 * pixel);
    let shade = 1.0 - 0.2 * max(ruled.x, ruled.y) * min(fragment.chart.z, 1.0);
    let pattern = textureSample(picture, picture_sampler, vec2f(fragment.chart.x, 1.0 - fragment.chart.y)).rgb;
    let t = mix(length(fragment.from_eye), dot(fragment.from_eye, frame.forward.xyz), frame.eye.w);
    return pack_found(Found(t, normal, fragment.color * pattern * shade, fragment.finish, SOLID));
}

// Labels cast no shadow, and neither does a lamp: their triangles shrink to a point.
@vertex
fn project_to_light(vertex: Vertex) -> @builtin(position) vec4f {
    let place = light_space(vertex.place) * (1.0 - vertex.color.a) * (1.0 - frame.lights[0].place.w);
    return vec4f(place.x, -place.y, 0.5 + 0.5 * place.z, 1.0);
}

@fragment
fn height_pass(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return unpack4x8unorm(u32(position.z * HEIGHT_STEPS));
}
