//! The shader that `marcha wgsl` prints: one scene, with no bindings, written for people to read.
//!
//! The scene's own function comes first, in the script's order and with its names (`labels`,
//! `tree`). A scene of distances gets a short sphere tracer from `shaders/standalone/`. Any other
//! needs intervals to come out right, and gets the renderer's own marcher.

mod labels;
mod tree;

use super::inlined::InlinedScene;
use super::switches::{Walk, set_marcher, set_walk};
use crate::compile::data::{Quad, Table};
use crate::compile::kinds::Kinds;
use crate::compile::setting::Setting;
use crate::compile::wgsl::emit::{float, vector};
use crate::compile::wgsl::entry_points::{COVER, PREVIEW};
use crate::compile::wgsl::{Function, Item, Linker, Module, Parameter};
use crate::eval::Script;
use crate::scene::parts::Parts;
use crate::scene::{CameraRequest, Projection, Scene};
use labels::Labels;

const HEADER: &str = "\
// A scene made with Marcha. It needs no bindings: draw three vertices with the entry points `cover`
// and `preview`, on an sRGB target.
";

/// `script` is the one that made the scene. With none, parts are named after their primitives.
pub fn standalone_wgsl(scene: &Scene, script: Option<&Script>) -> String {
    let parts = Parts::new(scene.whole());
    let kinds = Kinds::new(&parts);
    let table = Table::compact(&parts, &kinds);
    let labels = Labels::new(&parts, script);
    let mut inlined = InlinedScene::new(&parts, parts.list(), &kinds, &table);
    inlined.calls.names = Some(&labels.part_names);

    let mut linker = Linker::default();
    linker.add(tree::scene_value(&inlined.calls, &labels));
    inlined.add_parts(&mut linker);
    if kinds.are_distances() {
        linker.choose(Module::StandaloneDistances);
        linker.add(tree::scene_color(&inlined.calls, &labels));
    } else {
        linker.choose(Module::StandaloneFormulas);
        let range = "An interval that holds all the field's values in a box around `p`.";
        let surface = "The field's gradient, and the paint.";
        linker.add(inlined.range_query().with_comment(range));
        linker.add(inlined.surface_query().with_comment(surface));
        set_marcher(&mut linker, &kinds);
        linker.add(Item::constant("HAS_LISTS", false));
        set_walk(&mut linker, Walk::SingleCell);
    }
    linker.add(view_constants(scene, &Setting::new(scene, &parts)));
    linker.extend(outline_data(&table.quads[..table.outline_quads]));
    format!("{HEADER}\n{}", linker.link(&[COVER, PREVIEW]))
}

/// The camera and the scene's extent. They are one item, so that they stand together.
fn view_constants(scene: &Scene, setting: &Setting) -> Item {
    let in_perspective = CameraRequest {
        ortho: None,
        ..scene.camera
    };
    let camera = scene.frame(&in_perspective, 1.0);
    let (right, up, forward) = camera.basis();
    let half_height = match camera.projection {
        Projection::Perspective { fov } => (fov / 2.0).tan(),
        Projection::Orthographic { height } => height / 2.0 / camera.eye.distance(camera.target),
    };
    let bounds = setting.ray_bounds();
    let far = setting.far_distance(camera.eye.distance(setting.focus.centre()));
    let constants = [
        Item::constant("EYE", vector(camera.eye)).with_comment(
            "The camera. `RIGHT` and `UP` reach from the middle of a square picture to its edges.",
        ),
        Item::constant("FORWARD", vector(forward)),
        Item::constant("RIGHT", vector(right * half_height)),
        Item::constant("UP", vector(up * half_height)),
        Item::constant("SCENE_MIN", vector(bounds.min)).with_comment(
            "The box that holds the shapes, how far rays go, and the least length in f32.",
        ),
        Item::constant("SCENE_MAX", vector(bounds.max)),
        Item::constant("FAR_DISTANCE", float(far)),
        Item::constant("EPSILON", float(setting.epsilon())),
    ];
    Item {
        name: "EYE".to_owned(),
        text: constants.map(|constant| constant.text).join("\n"),
    }
}

/// Holds the edges of outlines in the text, in place of the table's texture.
fn outline_data(edges: &[Quad]) -> [Item; 2] {
    let edge = |quad: &Quad| {
        let ends = quad.map(|bits| float(f32::from_bits(bits).into()));
        format!("    vec4f({}),\n", ends.join(", "))
    };
    let edges: String = edges.iter().map(edge).collect();
    let array = Item {
        name: "outline_edges".to_owned(),
        text: format!("var<private> outline_edges = array(\n{edges});"),
    };
    let reader = Function {
        name: "table_quad",
        parameters: &[Parameter::new("index", "u32")],
        result_type: "vec4f",
        statements: "",
        result: "outline_edges[index]",
    };
    [
        array.with_comment(
            "For each polygon or letter: two rows about it, then the ends of each edge.",
        ),
        reader.into(),
    ]
}
