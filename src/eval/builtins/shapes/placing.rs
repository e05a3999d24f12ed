//! Placing shapes by their anchors and sides, in place of coordinates.

use glam::DVec3;

use super::measures::{analyse_on_budget, bounds, vector};
use super::transforms::check_placement;
use crate::analysis::{Anchor, BoxSides, OrientedBox};
use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::eval::budget::cost;
use crate::eval::builtins::types::{Angle, Direction2Or3, Number, Vec2Or3, Vector};
use crate::eval::call::{Call, builtins, types};
use crate::eval::error::{Result, fail};
use crate::eval::value::Value;
use crate::scene::Shape;

builtins! { "Placing", call;
    /// A named point that moves, turns and grows with a shape: `"centre"`; a face, edge or corner
    /// of the shape's own box, from `left right front back bottom top`, as in `"top left"`; its own
    /// `"origin"`; or `"x"`, `"y"` or `"z"`, the tips of its own unit axes.
    #[example = "arm = box(3, 1, 1).rotate_y(-30deg)\n\
        arm | sphere(0.7).translate(arm.anchor(\"right\"))"]
    anchor(shape: Shape, name: Anchor)
        => vector(analyse_on_budget(call, |work| name.on(&shape, work))?);

    /// Moves a shape so that one of its anchors lies at a point.
    #[example = "post = cylinder(0.2, 2)\n\
        post | cone(0.5, 1).attach(\"bottom\", to: post.anchor(\"top\"))"]
    attach(shape: Shape, anchor: Anchor, to: Vec2Or3) => {
        check_placement(
            shape.translate(to - analyse_on_budget(call, |work| anchor.on(&shape, work))?),
        )
    };

    /// Moves a shape against one side of another, and centres it there. The sides are those of the
    /// shapes' `bounds`, so `"top"` is always up.
    #[example = "table = box(3, 2, 0.2)\ntable | sphere(0.5).place(on: table)"]
    place(shape: Shape, on: Shape, side: Option<BoxSides>, gap: Number = 0.0) => {
        let side = side.unwrap_or(BoxSides([None, None, Some(1)]));
        let (from, to) = (side.opposite().on(bounds(call, &shape)?), side.on(bounds(call, &on)?));
        check_placement(shape.translate(to - from + side.direction() * gap))
    };

    /// Moves a shape until the named sides of its `bounds` are level with another's. `"x"`, `"y"`
    /// and `"z"` match the middles along one axis, and `"centre"` along all that are not named.
    #[example = "wall = box(4, 0.2, 2)\nwall | box(1).align(with: wall, sides: \"left bottom\")"]
    align(shape: Shape, with: Shape, sides: BoxSides) => {
        let shift = sides.on(bounds(call, &with)?) - sides.on(bounds(call, &shape)?);
        let named = sides.0.map(|side| side.is_some());
        check_placement(shape.translate(DVec3::select(named.into(), shift, DVec3::ZERO)))
    };

    /// Turns a shape about an edge of its own box, such as `"back top"`, or about the line between
    /// two points. Angles go as for `rotate`, with an edge pointing along the shape's own axis.
    #[example = "lid = box(2, 1, 0.1)\nlid | lid.rotate_about(\"back top\", -60deg)"]
    rotate_about(shape: Shape, edge: BoxSides, angle: Angle) => {
        let mut free = (0..3).filter(|&axis| edge.direction()[axis] == 0.0);
        let (Some(axis), None) = (free.next(), free.next()) else {
            return fail("an edge is where two sides meet", "name both, as in \"back top\"");
        };
        let own = analyse_on_budget(call, |work| OrientedBox::of(&shape, work))?;
        turned(&shape, own.point(edge), own.axis(axis), angle)
    },
    (shape: Shape, from: Vec2Or3, to: Vec2Or3, angle: Angle) => match from == to {
        true => fail("`from` and `to` are the same point", "a line needs two"),
        false => turned(&shape, from, to - from, angle),
    };

    /// The point that lies a fraction of the way from one point to another.
    #[example = "assert(partway((0, 0, 0), (4, 8, 0), 0.25) == (1, 2, 0))"]
    partway(from: Vector, to: Vector, fraction: Number = 0.5) => {
        let ends = from.iter().zip(to.iter()).map(|(a, b)| a.as_number().zip(b.as_number()));
        let Some(ends) = ends.collect::<Option<Vec<_>>>().filter(|_| from.len() == to.len()) else {
            return fail("`partway` needs two fixed points of one size", "`mix` takes formulas");
        };
        let between = |(a, b)| Value::number(a * (1.0 - fraction) + b * fraction);
        ends.into_iter().map(between).collect::<Result<_>>().map(Value::Vector)
    };

    /// The angle between two vectors, from 0 to `pi`.
    #[example = "assert(angle((1, 0, 0), (0, 0, 2)) == 90deg)"]
    angle(a: Direction2Or3, b: Direction2Or3) => {
        let [a, b] = [a, b].map(|v| v / v.abs().max_element());
        Value::number(a.cross(b).length().atan2(a.dot(b)))
    };
}

fn turned(shape: &Shape, through: DVec3, axis: DVec3, angle: f64) -> Result<Shape> {
    check_placement(
        shape
            .translate(-through)
            .rotate(axis, angle)
            .translate(through),
    )
}

types! { value, argument, call;
    BoxSides -> BoxSides, "a string that names sides", Value::Text(name) => sides(&name.text, call)?;
    Anchor -> Anchor, "an anchor's name", Value::Text(name) => match &*name.text {
        "origin" => Anchor::Fixed(DVec3::ZERO),
        "x" => Anchor::Fixed(DVec3::X),
        "y" => Anchor::Fixed(DVec3::Y),
        "z" => Anchor::Fixed(DVec3::Z),
        other => Anchor::OnBox(sides(other, call)?),
    };
}

/// Reads words such as "top left".
fn sides(text: &str, call: &mut Call) -> Result<BoxSides> {
    const HINT: &str = "name sides from `left right front back bottom top`, or `centre`";
    call.budget().spend(cost::TEXT + text.len())?;
    let (mut sides, mut centred) = (BoxSides::default(), false);
    for word in text
        .split([' ', '_', '-', ','])
        .filter(|word| !word.is_empty())
    {
        if matches!(word, "centre" | "center") {
            centred = true;
        } else if let Some(&(_, axis, side)) = BoxSides::WORDS.iter().find(|each| each.0 == word) {
            if sides.0[axis].replace(side).is_some() {
                return fail(format!("\"{text:.60}\" names one axis twice"), HINT);
            }
        } else {
            let known = BoxSides::WORDS.iter().map(|each| each.0).chain(["centre"]);
            let mut error = Diagnostic::error(format!("`{word:.60}` is not a side"));
            error.hints.extend(did_you_mean(word, known));
            return Err(error.hint(HINT).into());
        }
    }
    match sides {
        _ if centred => Ok(BoxSides(sides.0.map(|side| side.or(Some(0))))),
        BoxSides([None, None, None]) => fail("this names no side", HINT),
        _ => Ok(sides),
    }
}
