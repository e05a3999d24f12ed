// What every pass knows of the picture. `gpu::frame` fills it in.

struct Light {
    // A direction towards the light, or with a `w` of 1 its position.
    place: vec4f,
    // Linear. The `w` is the light's radius: a tangent, or for a point a length.
    color: vec4f,
}

struct Frame {
    // The ray through a point (x, y) of the picture starts at `eye` plus `x * right + y * up` if
    // `eye.w` is 1, and else leans that far from `forward`.
    eye: vec4f,
    // The `w`s are a pixel's width at the eye, and its growth for each unit of length.
    right: vec4f,
    up: vec4f,
    // The `w` is how far rays go.
    forward: vec4f,
    // From a pixel of the tile to a point of the picture: a factor, and a term.
    to_picture: vec4f,
    // The scene's box. The `w`s are its radius, and the least length that numbers resolve in it.
    low: vec4f,
    high: vec4f,
    // The corner of the tree of cells, and its finest cells in one unit.
    cube: vec4f,
    // The words of the tree's root and of the space around it, and the root's bits on each axis.
    words: vec3u,
    sample: u32,
    // The fields of `Switches`.
    counts: vec4u,
    flags: vec4u,
    // The tile's corner in the picture, and its size.
    tile: vec4i,
    // The depths that read as white and as dark; where fog begins; and the fraction of a ray's
    // length at which things begin to fade.
    depths: vec4f,
    // sRGB. The `w`s are the strength of the sky's light, and of the vignette.
    sky_top: vec4f,
    sky_bottom: vec4f,
    // The ground's sRGB colour, and its height.
    ground: vec4f,
    // The fog's sRGB colour, and one over its distance.
    fog: vec4f,
    // The centre and the radius of a ball that holds the curves and surfaces.
    drawings: vec4f,
    lights: array<Light, 8>,
}

@group(0) @binding(0) var<uniform> frame: Frame;

// All that shaders branch on.
struct Switches {
    view: u32,
    light_count: u32,
    // The first so many lights cast shadows.
    shadow_count: u32,
    colors_fog: bool,
    transparent: bool,
    has_ground: bool,
    ground_shows: bool,
    // Whether the surface pass follows mirrored rays.
    mirrors: bool,
}

var<private> switches: Switches;

// Mesa's lavapipe (22.3) compiles a shader anew at every draw if it branches on a uniform. So the
// switches are made to seem to depend on the pixel, whose position is always positive.
fn read_switches(position: vec4f) {
    let counts = select(vec4u(0u), frame.counts, position.x > 0.0);
    let flags = select(vec4u(0u), frame.flags, position.x > 0.0) != vec4u(0u);
    switches = Switches(counts.x, counts.y, counts.z, counts.w != 0u, flags.x, flags.y, flags.z, flags.w);
}

const SHADED = 0u;

const MASK = 1u;

const NORMALS = 2u;

const DEPTH = 3u;

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

struct Line {
    origin: vec3f,
    direction: vec3f,
}

fn picture_point(pixel: vec2f) -> vec2f {
    return (pixel + vec2f(frame.tile.xy)) * frame.to_picture.xy + frame.to_picture.zw;
}

fn camera_line(pixel: vec2f) -> Line {
    let at = picture_point(pixel);
    let across = at.x * frame.right.xyz + at.y * frame.up.xyz;
    return Line(frame.eye.xyz + across * frame.eye.w, normalize(frame.forward.xyz + across * (1.0 - frame.eye.w)));
}

fn pixel_width(t: f32) -> f32 {
    return frame.right.w + frame.up.w * t;
}

// What a ray met, as one pass hands it to the next.
struct Found {
    t: f32,
    normal: vec3f,
    color: vec3f,
    finish: vec3f,
    what: u32,
}

const SKY = 0u;

const SOLID = 1u;

const GROUND = 2u;

// A wall seen from inside its solid, where no light reaches.
const INTERIOR = 3u;

// The unit sphere, flattened to a square by way of an octahedron.
fn flatten_normal(normal: vec3f) -> vec2f {
    let on = normal.xy / (abs(normal.x) + abs(normal.y) + abs(normal.z));
    return select(on, (1.0 - abs(on.yx)) * select(vec2f(-1.0), vec2f(1.0), on >= vec2f(0.0)), normal.z < 0.0);
}

fn raise_normal(flat_normal: vec2f) -> vec3f {
    let z = 1.0 - abs(flat_normal.x) - abs(flat_normal.y);
    return normalize(vec3f(flat_normal - select(vec2f(-1.0), vec2f(1.0), flat_normal >= vec2f(0.0)) * max(-z, 0.0), z));
}

fn pack_found(found: Found) -> vec4u {
    let finish = vec4f(found.finish.xy, min(found.finish.z, 1.0), (found.finish.z - 1.0) / 15.0);
    let color = pack4x8unorm(vec4f(found.color, 0.0)) | (found.what << 24u);
    return vec4u(bitcast<u32>(found.t), pack2x16snorm(flatten_normal(found.normal)), color, pack4x8unorm(finish));
}

fn unpack_found(bits: vec4u) -> Found {
    let finish = unpack4x8unorm(bits.w);
    let normal = raise_normal(unpack2x16snorm(bits.y));
    return Found(bitcast<f32>(bits.x), normal, unpack4x8unorm(bits.z).rgb, vec3f(finish.xy, finish.z + 15.0 * finish.w), bits.z >> 24u);
}

// A pixel's rank, from 0 to 15, in a pattern that repeats every four pixels.
fn pixel_rank(pixel: vec2f) -> u32 {
    let at = bitcast<vec2u>(vec2i(pixel) + frame.tile.xy);
    let crossed = at.x ^ at.y;
    return ((crossed & 1u) << 3u) | ((at.y & 1u) << 2u) | (crossed & 2u) | ((at.y >> 1u) & 1u);
}

// A point of the unit square. Any four by four pixels spread theirs evenly, as do one pixel's
// samples, so that averaging over either converges fast.
fn spread(pixel: vec2f) -> vec2f {
    let sample = frame.sample;
    let rank = (pixel_rank(pixel) + 7u * sample) & 15u;
    let shift = f32(reverseBits(sample + 1u) >> 8u) / 16777216.0;
    return vec2f((f32(rank) + shift) / 16.0, fract(f32(rank) * 0.618034 + f32(sample) * 0.4142136));
}

fn on_sphere(square_point: vec2f) -> vec3f {
    let z = 1.0 - 2.0 * square_point.x;
    let turn = 6.2831855 * square_point.y;
    return vec3f(sqrt(max(1.0 - z * z, 0.0)) * vec2f(cos(turn), sin(turn)), z);
}

// How much of the mirror image is traced. On rougher surfaces the studio's blur stands for it.
fn mirror_share(finish: vec3f) -> f32 {
    return 1.0 - smoothstep(0.2, 0.35, finish.x - 0.3 * finish.y);
}

fn mirror_direction(pixel: vec2f, incoming: vec3f, found: Found) -> vec3f {
    let blurred = reflect(incoming, found.normal) + on_sphere(spread(pixel)) * found.finish.x * found.finish.x;
    return normalize(blurred + found.normal * max(0.02 - dot(blurred, found.normal), 0.0));
}

// Towards a light from `point`, and the distance to it.
fn towards(light: Light, point: vec3f) -> vec4f {
    let to = light.place.xyz - point * light.place.w;
    return vec4f(normalize(to), select(1e30, length(to), light.place.w > 0.0));
}
