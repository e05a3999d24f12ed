//! Shapes against textbook volumes, and against distances worked out another way.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};
use marcha::field::Expr;
use marcha::scene::Bounds;

use crate::{scatter, shape};

#[test]
fn volumes_are_the_textbook_ones() {
    let root5 = 5f64.sqrt();
    let ball = |radius: f64| 4.0 / 3.0 * PI * radius.powi(3);
    let cases = [
        ("ellipsoid(1, 2, 3)", 6.0 * ball(1.0)),
        ("box(2, round: 0.5)", 1.0 + 3.0 + 0.75 * PI + ball(0.5)),
        ("cylinder(1, 2, round: 5)", ball(1.0)),
        ("box_frame(2, 0.5)", 8.0 - 1.0 - 3.0),
        ("octahedron(1)", 2f64.sqrt() / 3.0),
        ("dodecahedron(1)", (15.0 + 7.0 * root5) / 4.0),
        ("icosahedron(1)", 5.0 * (3.0 + root5) / 12.0),
        ("prism(6, 1, 2)", 3.0 * 3f64.sqrt()),
        ("frustum(2, 1, 3)", 7.0 * PI),
        (
            "round_cone((1, 0, 0), (1, 2, 0), 1, 1)",
            2.0 * PI + ball(1.0),
        ),
        ("round_cone((0, 0, 0), (0.1, 0, 0), 0.2, 1)", ball(1.0)),
        ("link(1, 0.5, 2)", PI * 0.25 * (TAU + 4.0)),
        (
            "helix(1, 0.4, 3, 2)",
            PI * 0.16 * (2.0 * TAU).hypot(3.0) + ball(0.4),
        ),
        (
            "tube(fn(t) => (cos(t * tau), sin(t * tau)), 0.5, arcs: 3)",
            PI * 0.25 * TAU,
        ),
        ("ellipse(2, 1).extrude(1)", TAU),
        ("rect(3, 2, round: 1).extrude(1)", 2.0 + PI),
        ("star(5, 2, 1).extrude(1)", 10.0 * (PI / 5.0).sin()),
        ("ring(1, 0.5).extrude(1)", PI),
        ("pie(1, 4).extrude(1)", 2.0),
        ("arc(1, 2, 0.6).extrude(1)", 1.2 + PI * 0.09),
        (
            "polygon([(0, 0), (0, 2), (1, 2), (1, 1), (2, 1), (2, 0)]).extrude(1)",
            3.0,
        ),
        ("xor(rect(2), rect(2).translate(1, 0)).extrude(1)", 4.0),
        ("union(rect(4, 1), rect(1, 4), chamfer: 1).extrude(1)", 9.0),
        (
            "intersection(rect(9, 2), rect(2, 9), chamfer: 0.5).extrude(1)",
            3.5,
        ),
        ("rect(1).translate(2, 0).revolve(angle: 2)", 4.0),
        ("loft(circle(2), circle(1), 3)", 7.0 * PI),
        (
            "rect(1, 0.5).sweep([(0, 0), (2, 0), (2, 2), (0, 2), (0, 0)])",
            4.0,
        ),
        ("sphere(5).slice(4).extrude(1)", 9.0 * PI),
        ("morph(sphere(1), sphere(3), 0.25)", ball(1.5)),
        (
            "sphere(1).engrave(plane((1, 0, 0)), 0.5)",
            (ball(1.0) + ball(0.5)) / 2.0,
        ),
        (
            "sphere(1).emboss(rect(9), 0.5)",
            (ball(1.0) + ball(1.5)) / 2.0,
        ),
        ("box(2).groove(plane((0, 0, 1)), 1, 0.5)", 5.0),
        ("box(4, 1, 1).bend(0.8)", 4.0),
        ("box(4, 1, 1).translate(0, 1, 0).bend(-0.5)", 6.0),
        ("box(2).taper(0.5)", 8.0 + 2.0 / 3.0),
        ("box(2, 2, 4).taper(-1)", 36.0),
        ("sphere(1).elongate((0, 0, 2))", 2.0 * PI + ball(1.0)),
        ("sphere(1).displace(0.5)", ball(1.5)),
        ("box(2).warp(fn(q) => q + (0, 0, q.x^2))", 8.0),
        (
            "box(1).transform([(2, 1, 0, 5), (0, 3, 0, 0), (0, 0, 1, 0)])",
            6.0,
        ),
        ("repeat(fn(i) => box(1, 1, 1 + i.x), 2, count: (3, 1))", 6.0),
    ];
    for (text, expected) in cases {
        const SAMPLES: u32 = 20_000;
        let shape = shape(text);
        let bounds = shape.bounds();
        let region = Bounds::around(bounds.centre(), 0.53 * bounds.size());
        // Steps that are powers of this root of x⁴ = x + 1 fill a cube far more evenly than chance.
        let stride = DVec3::from([1, 2, 3].map(|power| 1.220_744_084_605_76f64.powi(-power)));
        let point = |index: u32| region.min + region.size() * (stride * f64::from(index)).fract();
        let inside = (0..SAMPLES)
            .filter(|&index| shape.distance(point(index)) < 0.0)
            .count();
        let volume = region.size().element_product() * inside as f64 / f64::from(SAMPLES);
        assert!(
            (volume / expected - 1.0).abs() < 0.02,
            "{text}: {volume}, not {expected}"
        );
    }
}

/// A field of slope at most 1 is the distance if a step of its value, downhill, ends on the surface.
#[test]
fn exact_fields_lead_straight_to_the_surface() {
    let cases = [
        "box(2, 1, 3, round: 0.2)",
        "box_frame((2, 1, 3), 0.2)",
        "octahedron(1)",
        "dodecahedron(1)",
        "icosahedron(1)",
        "prism(5, 1, 1, round: 0.1)",
        "frustum(0.3, 1.5, 1)",
        "round_cone((0, 1, 0), (1, 0, 1), 0.7, 0.2)",
        "link(1, 0.2, 1)",
        "star(5, 1, 0.4).extrude(1)",
        "pie(1, 1).extrude(1)",
        "pie(1, -5).extrude(1)",
        "arc(1, 4, 0.2).extrude(1)",
        "ngon(3, 0.5).translate(1, 0).revolve()",
    ];
    for text in cases {
        let shape = shape(text);
        for point in
            scatter(shape.bounds().grown(1.5), 500).filter(|&point| shape.distance(point) > 0.0)
        {
            let slope =
                DVec3::AXES.map(|axis| shape.distance(point + 1e-7 * axis) - shape.distance(point));
            let landing = point - shape.distance(point) * DVec3::from(slope).normalize();
            assert!(shape.distance(landing).abs() < 1e-4, "{text} from {point}");
        }
    }
}

#[test]
fn a_profile_that_ends_on_the_axis_leaves_no_pinhole() {
    assert!(shape("rect(1).translate(0.5, 0).revolve()").distance(DVec3::ZERO) < 0.0);
}

#[test]
fn strokes_follow_their_curves() {
    let (helix, bezier) = (
        shape("helix(2, 0.1, 3, -1.5)"),
        shape("bezier([(-1, 1), (0, -1), (1, 1)], 0.2).extrude(9)"),
    );
    for t in (0..=100).map(|step| f64::from(step) / 100.0) {
        let on_helix = (2.0 * DVec2::from_angle(-1.5 * TAU * t)).extend(3.0 * t - 1.5);
        assert!((helix.distance(on_helix) + 0.1).abs() < 2e-3, "{t}");
        let x = 2.0 * t - 1.0;
        assert!(
            (bezier.distance(DVec3::new(x, x * x, 0.0)) + 0.1).abs() < 1e-4,
            "{t}"
        );
    }
}

#[test]
fn marked_points_go_where_they_should() {
    let cases = [
        ("rotate_z(90deg, about: (1, 0))", [-1.0, 0.0, 3.0]),
        ("scale(2, about: (1, 1, 1))", [1.0, 3.0, 5.0]),
        ("mirror((1, 0, 0), about: (2, 0, 0))", [3.0, 2.0, 3.0]),
        ("aim((1, 0, 0))", [3.0, 2.0, -1.0]),
        (
            "transform([(0, 1, 0, 10), (0, 0, 1, 0), (1, 0, 0, 0)])",
            [12.0, 3.0, 1.0],
        ),
        ("symmetric()", [-1.0, 2.0, 3.0]),
        ("radial(4)", [2.0, -1.0, 3.0]),
        ("taper(1)", [4.0, 8.0, 3.0]),
        ("bend(-90deg)", [2.0 + 2.0 / PI, -2.0 / PI, 3.0]),
        ("warp(fn(q) => q - (1, 0, 0))", [2.0, 2.0, 3.0]),
    ];
    for (change, point) in cases {
        let mark = shape(&format!("sphere(0.01).translate(1, 2, 3).{change}"));
        assert!(mark.distance(point.into()) < 0.0, "{change}");
    }
}

#[test]
fn colours_land_where_they_should() {
    let (red, blue) = ([1.0, 0.0, 0.0], [0.0, 0.0, 1.0]);
    let cases = [
        ("box(2).color(\"red\") - sphere(1.2)", [0.7, 0.7, 0.7], red),
        (
            "box(2).color(\"red\") - sphere(1.2).color(\"blue\")",
            [0.7, 0.7, 0.7],
            blue,
        ),
        (
            "box(2).color(\"red\").engrave(circle(0.5).color(\"blue\"), 0.2)",
            [0.0, 0.0, 0.8],
            blue,
        ),
        (
            "box(2).color(\"red\").emboss(circle(0.5), 0.2)",
            [0.0, 0.0, 1.2],
            red,
        ),
        (
            "box(2).color(\"red\").emboss(circle(0.5).color(\"blue\"), 0.2)",
            [0.0, 0.0, 1.2],
            blue,
        ),
        (
            "(circle(1).color(\"red\") - rect(0.2)).extrude(1)",
            [0.5, 0.0, 0.5],
            red,
        ),
        (
            "morph(box(1).color(\"red\"), sphere(1).color(\"blue\"), 0.5)",
            [0.0; 3],
            [0.5, 0.0, 0.5],
        ),
        (
            "box(9).color(checker(\"red\", \"blue\", 2))",
            [1.0, 1.0, 1.0],
            red,
        ),
        (
            "box(9).color(checker(\"red\", \"blue\", 2))",
            [1.0, -1.0, 1.0],
            blue,
        ),
        (
            "box(9).color(stripes(\"red\", \"blue\", along: (1, 0)))",
            [1.5, 0.0, 0.5],
            blue,
        ),
    ];
    for (text, point, expected) in cases {
        let channels = shape(text).surface(&Expr::position()).paint.channels();
        assert_eq!(
            [0, 1, 2].map(|index| channels[index].value_at(point.into())),
            expected,
            "{text}"
        );
    }
}
