// What every pass knows of one sample of one tile. `picture::frame` fills it in.
//
// Lengths are in the scene's units and colours are sRGB, unless a field says otherwise. Each vec3f
// is followed by a scalar, so that nothing needs padding.

const MAX_LIGHTS = 8u;

// The values of `Frame.view`.
const VIEW_SHADED = 0u;
const VIEW_MASK = 1u;
const VIEW_NORMALS = 2u;
const VIEW_DEPTH = 3u;
const VIEW_STEPS = 4u;
const VIEW_GEODESIC = 5u;

// Depth bounds hold for square blocks of pixels, whose side is two to this power.
const DEPTH_BLOCK_BITS = 3u;

// The side of the drawings' shadow map, in texels.
const SHADOW_MAP_SIZE = 1100u;

// Mirrored rays and shadow rays widen at least this fast. They need less care than the camera's,
// and a wider ray takes fewer steps.
const MIRROR_RAY_GROWTH = 0.004;
const SHADOW_RAY_GROWTH = 0.01;

// How far the ray for ambient occlusion goes, in radii of the scene.
const OCCLUSION_RANGE = 0.6;

struct Light {
    // For a sun, the unit direction towards it.
    position: vec3f,
    // 1 for a point light and 0 for a sun.
    is_point: f32,
    // Linear, and multiplied by the intensity.
    color: vec3f,
    // What makes its shadows soft. For a sun it is the tangent of an angle.
    radius: f32,
}

// The depths, along the view's axis, between which the rays of a block can meet anything.
struct DepthRange {
    near: f32,
    far: f32,
    // OpenGL cannot store a texel of two words, and naga gives one the wrong type in HLSL.
    unused: vec2f,
}

struct Frame {
    // The ray through a point (x, y) of the picture is offset by `x * right + y * up`: in its
    // origin if `orthographic` is 1, and in its direction if that is 0.
    eye: vec3f,
    orthographic: f32,
    right: vec3f,
    // A pixel's width at the eye.
    pixel_width: f32,
    up: vec3f,
    // How much that width grows for each unit of distance.
    pixel_growth: f32,
    forward: vec3f,
    // How far rays go.
    far_distance: f32,

    // Takes a pixel to a point of the picture, whose y runs from -1 to 1 upwards. The offset
    // includes this sample's jitter.
    picture_scale: vec2f,
    picture_offset: vec2f,

    // The box that rays are clipped to.
    scene_min: vec3f,
    // Of the bounded shapes. It sets the scale of shadows and occlusion.
    scene_radius: f32,
    scene_max: vec3f,
    // The least length that f32 resolves among the shapes.
    epsilon: f32,

    // The cube that the tree of cells divides, and the tree's top. See `cells.wesl`.
    cube_min: vec3f,
    cells_per_unit: f32,
    root_node: u32,
    // The node for all the space around the cube.
    outside_node: u32,
    // The root has two to this power children along each axis.
    root_bits: u32,

    // Counts a pixel's samples from 0.
    sample: u32,

    // Shaders branch on these, so they read them through `switches.wesl`, which explains them.
    view: u32,
    light_count: u32,
    shadow_count: u32,
    has_fog_color: u32,
    is_transparent: u32,
    has_ground: u32,
    has_ground_color: u32,
    follows_mirrors: u32,

    // In pixels of the picture.
    tile_origin: vec2i,
    tile_size: vec2i,

    // The depths of the front and the back of the bounded shapes.
    near_depth: f32,
    far_depth: f32,
    // The distance along a ray from which fog counts.
    fog_start: f32,
    // The fraction of a ray's length at which endless things begin to fade out.
    fade_start: f32,

    sky_top: vec3f,
    // The strength of the sky's light.
    ambient: f32,
    sky_bottom: vec3f,
    // How much the background darkens towards the corners, from 0 to 1.
    vignette: f32,
    ground_color: vec3f,
    ground_height: f32,
    fog_color: vec3f,
    // One over the distance at which fog hides half of a colour.
    fog_density: f32,

    // A ball that holds the curves and surfaces.
    drawings_centre: vec3f,
    drawings_radius: f32,

    lights: array<Light, MAX_LIGHTS>,
}

@group(0) @binding(0) var<uniform> frame: Frame;
