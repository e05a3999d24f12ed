//! Formulas mean what the same text means for plain numbers.

use glam::DVec3;
use marcha::field::Formula;
use marcha::scene::Shape;

use crate::{messages, run};

const FORMULAS: &[&str] = &[
    "sin(x) + cos(y) * tan(z / 3)",
    "asin(x / 3) - acos(y / 3) + atan(z) + atan2(y, x)",
    "sinh(x) + cosh(y) / 3 - tanh(z) + exp(x)",
    "log(abs(x)) + log10(abs(y)) + sqrt(abs(z))",
    "x^2 - y^3 + pow(z, -2) + 2^x + abs(y)^0.3",
    "x % 0.7 + y % -0.7 + 3 % z",
    "sign(x) + floor(y) * 2 + ceil(z) * 4 + round(x * 3) + fract(y)",
    "min(x, y, 0.5) - max([z, x]) + max(p) + clamp(x, -0.5, 1)",
    "mix(x, y, z) + smoothstep(-1, 1, x) + smoothstep(1, -1, y)",
    "length(p.zx - 1) + dot(p, (1, 2, 3)) + distance(p, (1, 0, z))",
    "dot(cross(p, (1, y, 3)), normalize(p * p + (0, 1, 0)))",
    "(-p / (2, 3, 4)).y + abs(p)[2] + length(p^2)",
    "if x < y { z } else if x > 1 || !(z >= 0) { 5 } else { x * y }",
    "(if x <= 0 && true { p } else { (1, 2, z) }).x",
    "if (if x > 0 { y > 0 } else { false }) { 1 } else { 2 }",
    "if floor(x) == 0 || floor(y) != 1 { 1 } else { 2 }",
    "distance(box(1).rotate_z(1) - sphere(0.6), p.yzx * 2)",
];

fn shown(text: &str) -> Shape {
    let outcome = run(text);
    let said = messages(&outcome).join("\n");
    outcome.scene.expect(&said).whole().clone()
}

#[test]
fn formulas_agree_with_numbers() {
    let mut random = fastrand::Rng::with_seed(7);
    for formula in FORMULAS {
        for _ in 0..20 {
            let [x, y, z] = [(); 3].map(|()| 4.0 * random.f64() - 2.0);
            let plain = run(&format!(
                "p = ({x}, {y}, {z}); x = p.x; y = p.y; z = p.z; print({formula})"
            ));
            let expected: f64 = plain.prints[0].parse().unwrap();
            let shape = shown(&format!("sdf({formula}, within: box(1000000))"));
            let found = shape.distance(DVec3::new(x, y, z));
            let tolerance = 1e-9 * expected.abs().max(1.0);
            assert!(
                (found - expected).abs() < tolerance,
                "{formula}: {found}, not {expected}"
            );
        }
    }
}

#[test]
fn a_scripts_numbers_never_change_the_structure_of_a_formula() {
    let tape = |k: f64| {
        let shape = shown(&format!(
            "k = {k}; sdf((x * k + k)^k + y^2 - mix(z, k, k), within: box(9))"
        ));
        Formula::new(&[shape.field(&marcha::field::Expr::position())]).tape
    };
    for k in [0.0, 1.0, 2.0, -1.0] {
        assert!(tape(k) == tape(0.37), "{k}");
    }
}

#[test]
fn statements_show_shapes_only_outside_functions() {
    let count = |text| run(text).scene.unwrap().shapes().len();
    assert_eq!(count("sphere(1); a = box(1); [a, [a]]"), 3);
    assert_eq!(
        count("for i in 0..3 { if i > 0 { sphere(i) } else { box(1) } }"),
        3
    );
    assert_eq!(count("a = if true { sphere(1) } else { box(1) }"), 0);
    assert_eq!(
        count("fn f() { box(1); show(sphere(1), [box(2)]); 0 }\nf()"),
        2
    );
    assert_eq!(
        messages(&run("a = sphere(1)")),
        ["the script shows nothing"]
    );
    assert_eq!(messages(&run("")), ["the script shows nothing"]);
}

#[test]
fn the_camera_and_colours_reach_the_scene() {
    let text = "sphere(1).color(\"#ff8000\"); camera(eye: (1, 2, 3)); camera(fov: 90deg)";
    let scene = run(text).scene.unwrap();
    assert_eq!(scene.camera.eye, Some(DVec3::new(1.0, 2.0, 3.0)));
    assert_eq!(scene.camera.target, None);
    assert_eq!(scene.camera.fov, Some(std::f64::consts::FRAC_PI_2));

    let color = |shape: &Shape| {
        let point = marcha::field::vector::numbers(DVec3::new(0.25, 0.5, 0.0));
        shape.surface(&point).paint.as_constant().unwrap()[..3].to_vec()
    };
    assert_eq!(color(scene.whole()), [1.0, 128.0 / 255.0, 0.0]);
    assert_eq!(
        color(&shown("box(1).color(\"tomato\")")),
        [1.0, 99.0 / 255.0, 71.0 / 255.0]
    );
    assert_eq!(color(&shown("box(1).color((y, 1, x))")), [0.5, 1.0, 0.25]);
}
