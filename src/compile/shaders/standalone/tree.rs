//! Writes the tree of booleans in the script's order, with a named variable for each part and
//! group.

use std::fmt::Write;

use glam::DVec3;

use super::labels::{Labels, Namer};
use crate::compile::data::sequence::Joint;
use crate::compile::shaders::inlined::{PartCalls, join};
use crate::compile::shaders::query::Query;
use crate::compile::wgsl::emit::{float, vector};
use crate::compile::wgsl::{Function, Item, Parameter};
use crate::host::stack::deep;
use crate::scene::parts::{ListEntry, ListRoot};
use crate::scene::{Combine, Paint, PaintSource};

const VALUE_COMMENT: &str = "\
The scene's field, which is negative inside. `min` unites shapes, `max` intersects them, and a
minus sign turns one inside out. `list` is not used: pass `0u`.";

pub fn scene_value(calls: &PartCalls, labels: &Labels) -> Item {
    let (statements, whole) = TreeWriter::write(calls, labels, Output::Value);
    (Query::Value.function(&statements, &whole.name)).with_comment(VALUE_COMMENT)
}

/// For a scene whose fields are all distances.
pub fn scene_color(calls: &PartCalls, labels: &Labels) -> Item {
    let (statements, whole) = TreeWriter::write(calls, labels, Output::Colored);
    let (statements, result) = match whole.constant_color {
        Some(color) => (String::new(), vector(color)),
        None => (statements, format!("{}.color", whole.name)),
    };
    let function = Function {
        name: "scene_color",
        parameters: &[Parameter::POINT],
        result_type: "vec3f",
        statements: &statements,
        result: &result,
    };
    Item::from(function).with_comment("The sRGB colour of the surface at `p`.")
}

/// What each variable holds.
#[derive(Clone, Copy, PartialEq)]
enum Output {
    Value,
    /// `Colored` of `colors.wesl`.
    Colored,
}

/// A variable that has been written.
struct Operand<'a> {
    name: String,
    /// The script's variable, if all the parts in it come from one.
    variable: Option<&'a str>,
    constant_color: Option<DVec3>,
    borrows_paint: bool,
}

struct TreeWriter<'a> {
    calls: &'a PartCalls<'a>,
    labels: &'a Labels,
    output: Output,
    namer: Namer,
    statements: String,
    /// The last comment that was written. Parts from the same line share it.
    comment: Option<&'a str>,
}

impl<'a> TreeWriter<'a> {
    fn write(calls: &'a PartCalls, labels: &'a Labels, output: Output) -> (String, Operand<'a>) {
        let mut writer = Self {
            calls,
            labels,
            output,
            namer: labels.namer.clone(),
            statements: String::new(),
            comment: None,
        };
        let whole = writer.operand(calls.parts.list(), true);
        (writer.statements, whole)
    }

    fn operand(&mut self, list: &[ListEntry], is_whole: bool) -> Operand<'a> {
        let (combine, operands) = match self.calls.parts.tree(list) {
            ListRoot::Part(index) => return self.part(index),
            ListRoot::Group(combine, operands) => (combine, operands),
        };
        let mut written = Vec::new();
        for (operand, blend) in operands {
            written.push((deep(|| self.operand(operand, false)), blend));
        }
        let mut written = written.into_iter();
        let Some((mut group, _)) = written.next() else {
            return self.neutral(combine);
        };
        let rest: Vec<_> = written.collect();
        group.variable =
            (group.variable).filter(|_| rest.iter().all(|(it, _)| it.variable == group.variable));
        let name = self.namer.name(match (group.variable, combine) {
            (Some(variable), _) => variable,
            _ if is_whole => "scene",
            (None, Combine::Union) => "united",
            (None, Combine::Intersection) => "cut",
        });
        let count = rest.len();
        for (index, (operand, blend)) in rest.into_iter().enumerate() {
            let joined = self.join(&mut group, &operand, Joint { combine, blend });
            let keyword = match (index, count) {
                (0, 1) => "let ",
                (0, _) => "var ",
                _ => "",
            };
            let _ = writeln!(self.statements, "    {keyword}{name} = {joined};");
            group.name.clone_from(&name);
        }
        group
    }

    fn part(&mut self, index: usize) -> Operand<'a> {
        let comment = self.labels.comment(index);
        if let Some(text) =
            comment.filter(|_| self.output == Output::Value && comment != self.comment)
        {
            let _ = writeln!(self.statements, "    // {text}");
        }
        self.comment = comment;
        let parts = self.calls.parts;
        let channels = parts.paints[parts.parts[index].paint as usize].as_constant();
        let operand = Operand {
            name: self.labels.part_names[index].clone(),
            variable: self.labels.variable(index),
            constant_color: channels.map(|channels| DVec3::from_slice(&channels)),
            borrows_paint: parts.parts[index].borrows_paint,
        };
        let color = match self.calls.varying_paint(index) {
            Some(paint) => format!("{paint}.color"),
            None => vector(operand.constant_color.unwrap_or_default()),
        };
        self.declare(&operand.name, &self.calls.value(index), &color);
        operand
    }

    /// A group with no operands.
    fn neutral(&mut self, combine: Combine) -> Operand<'a> {
        let name = self.namer.name(match combine {
            Combine::Union => "nothing",
            Combine::Intersection => "everything",
        });
        let color = DVec3::from_slice(&Paint::DEFAULT);
        self.declare(&name, &float(combine.neutral()), &vector(color));
        Operand {
            name,
            variable: None,
            constant_color: Some(color),
            borrows_paint: true,
        }
    }

    fn declare(&mut self, name: &str, value: &str, color: &str) {
        let _ = match self.output {
            Output::Value => writeln!(self.statements, "    let {name} = {value};"),
            Output::Colored => {
                writeln!(
                    self.statements,
                    "    let {name} = Colored({value}, {color});"
                )
            }
        };
    }

    /// The expression that joins `operand` to `group`. It brings the group's paint up to date.
    fn join(&self, group: &mut Operand, operand: &Operand, joint: Joint) -> String {
        let (a, b) = (&group.name, &operand.name);
        if self.output == Output::Value {
            return join(Query::Value, a, b, joint);
        }
        let value = join(
            Query::Value,
            &format!("{a}.value"),
            &format!("{b}.value"),
            joint,
        );
        let differ =
            group.constant_color.is_none() || group.constant_color != operand.constant_color;
        let source = PaintSource::of_join(group.borrows_paint, operand.borrows_paint);
        group.borrows_paint &= operand.borrows_paint;
        match source {
            PaintSource::Second => {
                group.constant_color = operand.constant_color;
                format!("Colored({value}, {b}.color)")
            }
            PaintSource::Both if differ => {
                group.constant_color = None;
                let (radius, order) = (float(joint.blend), float(joint.combine.sign()));
                format!("join_colored({a}, {b}, {radius}, {order})")
            }
            _ => format!("Colored({value}, {a}.color)"),
        }
    }
}
