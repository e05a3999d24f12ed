//! Anchors, and the built-ins that place one shape by another.

use crate::support::{assert_errors, run};

fn assert_holds(script: &str) {
    let near = "fn near(a, b) { assert(length(a - b) < 1e-6, str(a, \" is not \", b)) }";
    assert_eq!(run(&format!("{script}\n{near}\nbox(1)")).diagnostics, []);
}

#[test]
fn anchors_follow_transforms() {
    assert_holds(
        r#"a = box(2, 4, 6).color("red").scale(2).rotate_z(90deg).color("blue").translate(10, 0, 0)
        near(a.anchor("centre"), (10, 0, 0))
        near(a.anchor("right"), (10, 2, 0))
        near(a.anchor("top front left"), (14, -2, 6))
        near(a.anchor("x") - a.anchor("origin"), (0, 2, 0))
        near(a.offset(1).translate(0, 0, 1).anchor("top"), (10, 0, 8))
        near(a.mirror((0, 0, 1)).anchor("top"), (10, 0, -6))
        pair = (box(1) | box(1).translate(3, 0, 0)).rotate_y(-90deg)
        near(pair.anchor("right"), (0, 0, 3.5))
        near(pair.anchor("origin"), (0, 0, 0))"#,
    );
}

#[test]
fn one_call_places_aligns_or_turns() {
    assert_holds(
        r#"table = box(4, 2, 1).translate(1, 2, 3)
        tilted = box(2).rotate_x(45deg)
        near(tilted.place(on: table).anchor("centre"), (1, 2, 3.5 + sqrt(2)))
        near(sphere(1).place(table, "left", gap: 0.5).anchor("centre"), (-2.5, 2, 3))
        near(box(1).align(table, "right bottom").anchor("centre"), (2.5, 0, 3))
        near(box(1).align(table, "top y").anchor("centre"), (0, 2, 3))
        near(box(1).align(table, "left centre").anchor("centre"), (-0.5, 2, 3))
        near(tilted.attach("top", to: (1, 1, 1)).anchor("top"), (1, 1, 1))
        near(table.rotate_about("back top", -90deg).anchor("front top"), (1, 3, 5.5))
        near(box(1).rotate_about((1, 0, 0), (1, 0, 1), 90deg).anchor("centre"), (1, -1, 0))
        near(partway((1, 1), (3, 5)), (2, 3))
        near(angle((1, 0), (-1, 1)), 135deg)"#,
    );
}

#[test]
fn slips_are_named() {
    assert_errors(&[
        (r#"box(1).anchor("botom")"#, "did you mean `bottom`"),
        (r#"box(1).anchor("top bottom")"#, "one axis twice"),
        (r#"box(1).anchor("")"#, "no side"),
        (r#"box(1).rotate_about("top", 1)"#, "two sides"),
        ("box(1).rotate_about((1, 1, 1), (1, 1, 1), 1)", "same point"),
        ("angle((0, 0, 0), (1, 0, 0))", "direction"),
        ("partway((0, 0), (1, 0, 0))", "one size"),
    ]);
}
