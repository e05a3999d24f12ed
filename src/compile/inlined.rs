//! The shader that spells out the whole tree, with its numbers in the text.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::emit::{Data, float, vector};
use super::functions::Functions;
use super::inlined_surface;
use super::kinds::{Bound, Kinds};
use super::library;
use super::query::Query;
use super::sequence::{Joins, Joint, Step, sequence};
use super::stage::Stage;
use super::table::Table;
use crate::field::{Expr, Formula, Outline, Tape};
use crate::scene::parts::{Entry, Part, Parts};
use crate::scene::{Camera, Combine, Motion, Projection};

/// In a longer blend, tangents and gradients cost more than they save, above all to compile.
const MANY_STEPS: usize = 100;

/// The scene's functions, and those of its parts and paints.
pub fn scene(parts: &Parts, list: &[Entry], kinds: &Kinds, table: &Table, grain: f64) -> String {
    let mut steps = Vec::new();
    let depth = sequence(parts, list, &mut steps);
    let tree = Tree {
        parts,
        steps: &steps,
        depth,
    };
    let mut text = tree.function(&Query::VALUE, &value);
    text += &tree.function(&Query::RANGE, &range);
    let mut joins = Joins::default();
    joins.add(parts, &steps);
    if joins.blends && steps.len() > MANY_STEPS && kinds.are_distances() {
        let paint = inlined_surface::paint(parts, &steps, &value);
        text += &format!(
            "{paint}const NUDGE = {};\n\n{}\n",
            float(100.0 * grain),
            library::VALUES_ONLY
        );
    } else {
        text += &tree.function(&Query::LEAD, &lead);
        text += &inlined_surface::surface(parts, &steps, &slope);
    }

    let mut written = FxHashSet::default();
    for index in parts.indices(list) {
        let part = &parts.parts[index];
        let (leaf, name) = (part.leaf(), name(index, part));
        let names = leaf
            .definition
            .map_or(&[][..], |definition| definition.parameters);
        let parameters: String = names.iter().map(|name| format!(", {name}: f32")).collect();
        let functions = Functions {
            name: &name,
            parameters: &parameters,
            prologue: "",
            data: &Named { names, table },
        };
        match leaf.definition {
            Some(definition) if written.insert(definition.name) => {
                text += &functions.field(&definition.tape, Bound::of(leaf), kinds.centred())
            }
            Some(_) => {}
            None => {
                text += &functions.field(&baked(&leaf.formula), Bound::of(leaf), kinds.centred())
            }
        }
    }
    let mut paints: Vec<_> = kinds.paint_of.iter().collect();
    paints.sort_by_key(|(paint, _)| **paint);
    for (paint, (_, formula)) in paints {
        let functions = Functions {
            name: &format!("paint{paint}"),
            parameters: "",
            prologue: "",
            data: &Named { names: &[], table },
        };
        text += &functions.paint(&baked(formula));
    }
    text + &joins.constants() + &kinds.marcher()
}

/// The constants and data that stand in for bindings in `preview.wgsl`.
pub fn standalone_setting(stage: &Stage, camera: &Camera, table: &Table) -> String {
    let (right, up, forward) = camera.basis();
    let half_height = match camera.projection {
        Projection::Perspective { fov } => (fov / 2.0).tan(),
        Projection::Orthographic { height } => height / 2.0 / camera.eye.distance(camera.target),
    };
    let bounds = stage.ray_bounds();
    let vectors = [
        ("EYE", camera.eye),
        ("FORWARD", forward),
        ("RIGHT", right * half_height),
        ("UP", up * half_height),
        ("LOW", bounds.min),
        ("HIGH", bounds.max),
    ];
    let lengths = [
        ("FAR", stage.far(camera.eye.distance(stage.focus.centre()))),
        ("GRAIN", stage.grain()),
    ];
    let constants = vectors
        .map(|(name, value)| (name, vector(value)))
        .into_iter()
        .chain(lengths.map(|(name, value)| (name, float(value))));
    let mut text: String = constants
        .map(|(name, value)| format!("const {name} = {value};\n\n"))
        .collect();
    let edge = |quad: &[u32; 4]| {
        format!(
            "    vec4f({}),\n",
            quad.map(|bits| float(f32::from_bits(bits).into()))
                .join(", ")
        )
    };
    let edges: String = table.quads[..table.edges].iter().map(edge).collect();
    let _ = write!(
        text,
        "var<private> edges = array(\n{edges});\n\nfn quad(index: u32) -> vec4f {{\n    return edges[index];\n}}\n\n"
    );
    text
}

struct Tree<'a> {
    parts: &'a Parts,
    steps: &'a [Step],
    depth: usize,
}

impl Tree<'_> {
    fn function(&self, query: &Query, part: &dyn Fn(usize, &Part) -> String) -> String {
        let Query {
            name: what,
            parameters,
            result,
            ..
        } = query;
        let mut text = format!("fn scene_{what}(list: u32, p: vec3f{parameters}) -> {result} {{\n");
        for level in 0..self.depth {
            let _ = writeln!(text, "    var d{level}: {result};");
        }
        let mut height = 0;
        for &step in self.steps {
            let value = match step {
                Step::Open(opened) => {
                    height += 1;
                    opened.map_or_else(
                        |combine| query.constant(&float(combine.neutral())),
                        |index| part(index, &self.parts.parts[index]),
                    )
                }
                Step::Join(index, joint) => join(
                    what,
                    height - 1,
                    &part(index, &self.parts.parts[index]),
                    joint,
                ),
                Step::Close(joint) => {
                    height -= 1;
                    join(what, height - 1, &format!("d{height}"), joint)
                }
            };
            let _ = writeln!(text, "    d{} = {value};", height - 1);
        }
        text + "    return d0;\n}\n\n"
    }
}

fn join(what: &str, level: usize, operand: &str, Joint { combine, blend }: Joint) -> String {
    let extreme = if combine == Combine::Union {
        "min"
    } else {
        "max"
    };
    match (what, blend > 0.0) {
        ("lead", _) if combine == Combine::Intersection => {
            format!("intersection_lead(d{level}, {operand}, {})", float(blend))
        }
        ("lead", false) => format!("union_lead(d{level}, {operand})"),
        ("lead", true) => format!("blend_lead(d{level}, {operand}, {}, horizon)", float(blend)),
        ("value" | "range", false) => format!("{extreme}(d{level}, {operand})"),
        ("value", true) => format!("smooth_{extreme}(d{level}, {operand}, {})", float(blend)),
        _ => format!(
            "join_{what}(d{level}, {operand}, {}, {})",
            float(blend),
            float(combine.sign())
        ),
    }
}

fn name(index: usize, part: &Part) -> String {
    part.leaf().definition.map_or_else(
        || format!("part{index}"),
        |definition| format!("sd_{}", definition.name),
    )
}

/// A call of one of the part's functions, at the point `p` of the world.
fn call(index: usize, part: &Part, suffix: &str, more: &str) -> String {
    let (placement, leaf) = (&part.placement, part.leaf());
    let origin = placement.to_world.translation;
    let moved = if origin == glam::DVec3::ZERO {
        "p".to_owned()
    } else {
        format!("p - {}", vector(origin))
    };
    let point = match placement.motion {
        Motion::Shift => moved,
        Motion::Zoom => format!("({moved}) * {}", float(placement.to_local.matrix3.x_axis.x)),
        _ => format!("({moved}) * {}", matrix(placement.to_local.matrix3)),
    };
    let numbers = leaf.definition.iter().flat_map(|_| &leaf.formula.numbers);
    let numbers: String = numbers
        .map(|&number| format!(", {}", float(number)))
        .collect();
    format!("{}{suffix}({point}{more}{numbers})", name(index, part))
}

/// The transpose, which multiplies a point from the right.
fn matrix(matrix: glam::DMat3) -> String {
    // Rounding in a quarter turn would cost a multiplication.
    let largest = matrix.abs().to_cols_array().into_iter().fold(0.0, f64::max);
    let entries = matrix.transpose().to_cols_array().map(|entry| {
        float(if entry.abs() < 1e-12 * largest {
            0.0
        } else {
            entry
        })
    });
    format!("mat3x3f({})", entries.join(", "))
}

fn value(index: usize, part: &Part) -> String {
    let local = call(index, part, "", "");
    let scaled = match part.factor() {
        1.0 => local,
        -1.0 => format!("-{local}"),
        factor => format!("{} * {local}", float(factor)),
    };
    if part.offset == 0.0 {
        scaled
    } else {
        format!("{scaled} - {}", float(part.offset))
    }
}

fn range(index: usize, part: &Part) -> String {
    if part.leaf().trust.lipschitz {
        return format!("around({}, radius)", value(index, part));
    }
    let half_size = local_vector("half_size", part, part.placement.to_local.matrix3.abs());
    format!(
        "scale_range({}, {}, {})",
        call(index, part, "_range", &half_size),
        float(part.factor()),
        float(part.offset)
    )
}

fn lead(index: usize, part: &Part) -> String {
    // Turned inside out, only a plane stays convex.
    if Bound::of(part.leaf())
        < if part.negated {
            Bound::Flat
        } else {
            Bound::Convex
        }
    {
        return format!("lead_of({}, -1.0)", value(index, part));
    }
    let direction = local_vector("d", part, part.placement.to_local.matrix3);
    format!(
        "place_lead({}, {}, {})",
        call(index, part, "_tangent", &direction),
        float(part.factor()),
        float(part.offset)
    )
}

/// A further argument: the vector `name` in the part's space.
fn local_vector(name: &str, part: &Part, to_local: glam::DMat3) -> String {
    match part.placement.motion {
        Motion::Shift => format!(", {name}"),
        _ => format!(", {name} * {}", matrix(to_local)),
    }
}

fn slope(index: usize, part: &Part) -> String {
    let mut slope = call(index, part, "_slope", "");
    if part.placement.motion != Motion::Shift || part.negated || part.offset != 0.0 {
        slope = format!(
            "place_slope({slope}, {}, {}, {})",
            matrix(part.placement.to_local.matrix3),
            float(part.factor()),
            float(part.offset)
        );
    }
    slope
}

/// The tape with its numbers as literals, and simplified on them.
fn baked(formula: &Formula) -> std::sync::Arc<Tape> {
    Formula::new(
        &formula
            .tape
            .values(&Expr::position(), |slot| formula.numbers[slot].into()),
    )
    .tape
}

/// Gives numbers as a function's parameters, and outlines by their places in the table.
struct Named<'a> {
    names: &'a [&'a str],
    table: &'a Table,
}

impl Data for Named<'_> {
    fn number(&self, slot: u32) -> String {
        self.names[slot as usize].to_owned()
    }

    fn outline(&self, outline: &Outline) -> String {
        format!(
            "{}.0, {}.0",
            self.table.outline(outline),
            outline.edges().len()
        )
    }
}
