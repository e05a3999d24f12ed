// What the compiler writes for each scene. The bodies and values here are placeholders, so that
// the files which import them are whole for an editor. None of them is ever linked.

import package::material::Paint;
import package::scene::clearance::Clearance;
import package::scene::surface::Surface;
import package::scene::table::Numbers;

// The four queries. `list` is the index of the current cell's list, which inlined scenes ignore.

// The field, which is negative inside.
fn scene_value(list: u32, p: vec3f) -> f32 { return 0.0; }

// An interval that holds the field over the box around `p`. `radius` is that of the part of the
// box which matters, and suffices for fields that are distances.
fn scene_range(list: u32, p: vec3f, half_size: vec3f, radius: f32) -> vec2f { return vec2f(); }

// How far a ray from `p` in the direction `d` is clear. It need only hold up to `horizon`.
fn scene_clearance(list: u32, p: vec3f, d: vec3f, horizon: f32) -> Clearance { return vec3f(); }

// The gradient and the paint.
fn scene_surface(list: u32, p: vec3f) -> Surface { return Surface(); }

// For `differences.wesl`: the paint alone, and the step between samples.
fn scene_paint(p: vec3f) -> Paint { return Paint(); }
const DIFFERENCE_STEP = 0.0;

// For `table.wesl`: the same queries of one kind of part, in the part's own space.
fn kind_value(kind: u32, p: vec3f, n: Numbers) -> f32 { return 0.0; }
fn kind_range(kind: u32, p: vec3f, half_size: vec3f, radius: f32, n: Numbers) -> vec2f {
    return vec2f();
}
// The value, the derivative along `d`, and on how many sides the tangent bounds the field.
fn kind_tangent(kind: u32, p: vec3f, d: vec3f, n: Numbers) -> vec3f { return vec3f(); }
// The gradient, and then the value.
fn kind_slope(kind: u32, p: vec3f, n: Numbers) -> vec4f { return vec4f(); }
fn kind_paint(kind: u32, p: vec3f, n: Numbers) -> Paint { return Paint(); }

// A quad of the table. `table.wesl` reads it from a texture, and a stand-alone shader holds it.
fn table_quad(index: u32) -> vec4f { return vec4f(); }

// What the scene may use. The driver drops the code for whatever is false.

// A field that differs from cell to cell. An inlined one is the same in all.
const HAS_LISTS = true;
// Smooth joins.
const HAS_BLENDS = true;
// Hard unions.
const HAS_CREASES = true;
// Intersections, or parts turned inside out.
const HAS_CUTS = true;
// Parts that are turned, scaled or offset.
const HAS_PLACEMENTS = true;
// Shapes that reach beyond the cube of cells.
const HAS_ENDLESS_SHAPES = true;
// Fields that are no distance.
const HAS_FORMULAS = true;
// Formulas whose value jumps.
const HAS_JUMPS = true;
// Formulas that can dive with an endless slope, as a root does at zero.
const HAS_CUSPS = true;
// Curves or surfaces, which are rasterised.
const HAS_DRAWINGS = true;
