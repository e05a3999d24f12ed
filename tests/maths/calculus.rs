//! Derivatives, lengths and curvatures, against closed forms and finite differences.

use std::f64::consts::{PI, TAU};

use crate::support::{SPHERE, TORUS, assert_near, numbers};

/// A smooth expression in `u` and `v` that is defined everywhere.
fn expression(random: &mut fastrand::Rng, depth: u32) -> String {
    if depth == 0 {
        return match random.u32(0..5) {
            0 => format!("{:.2}", 0.2 + random.f64()),
            odd if odd % 2 == 1 => "u".into(),
            _ => "v".into(),
        };
    }
    const FORMS: [&str; 18] = [
        "(A + B)",
        "(A - B)",
        "(A * B)",
        "(A / (2 + B^2))",
        "sin(A)",
        "cos(A * B)",
        "exp(sin(A))",
        "log(1 + A^2)",
        "sqrt(2 + A^2)",
        "atan(A)",
        "tanh(A)",
        "tan(sin(A))",
        "asin(sin(A) / 2)",
        "acos(cos(A) / 2)",
        "((2 + sin(A)) ^ cos(B))",
        "(sin(A)^3)",
        "atan2(A, 2 + cos(B))",
        "(sinh(sin(A)) * cosh(cos(B)))",
    ];
    let form = FORMS[random.usize(..FORMS.len())];
    let [a, b] = [(); 2].map(|()| expression(random, depth - 1));
    form.replace('A', &a).replace('B', &b)
}

#[test]
fn derivatives_match_finite_differences() {
    let random = &mut fastrand::Rng::with_seed(7);
    for _ in 0..300 {
        let [first, second] = [4, 2].map(|depth| expression(random, depth));
        let [u, v] = [(); 2].map(|()| 2.0 * random.f64() - 1.0);
        let printed = numbers(&format!(
            "fn f(u, v) => ({first}, {second})
            a = {u}; b = {v}; h = 1e-4
            print(derivative(f)(a, b), derivative(f, 1)(a, b))
            print(derivative(derivative(f), \"v\")(a, b), derivative(derivative(f))(a, b))
            print((f(a + h, b) - f(a - h, b)) / (2 * h), (f(a, b + h) - f(a, b - h)) / (2 * h))
            print((f(a + h, b + h) - f(a + h, b - h) - f(a - h, b + h) + f(a - h, b - h)) / (4 * h^2))
            print((f(a + h, b) - 2 * f(a, b) + f(a - h, b)) / h^2)"
        ));
        assert_near(&printed[..8], &printed[8..], 1e-5);
    }
}

#[test]
fn derivatives_nest_without_confusing_their_variables() {
    let script = "
        print(derivative(fn(a) => a * derivative(fn(b) => a + b)(1))(1))
        print(derivative(sin)(0), derivative(derivative(derivative(derivative(fn(t) => t^3))))(0))
        print(derivative(fn(t) => iterate(t, 3, fn(s) => s * s))(2), derivative(fn(t) => 4)(1))
        print(map([1, 2], derivative(fn(t) => if t < 1.5 { t } else { t^2 }))[1])";
    assert_near(&numbers(script), &[1.0, 1.0, 0.0, 1024.0, 0.0, 4.0], 1e-12);
}

#[test]
fn gradients_of_shapes_formulas_and_functions() {
    let script = "
        print(gradient(sphere(1).translate(1, 0, 0), (1, 3, 4)), gradient(x * y * z, (1, 2, 3)))
        print(gradient(fn(a, b) => a^2 * b)(3, 5), gradient(length)((3, 4)))
        print(distance(sdf(gradient(x^2 * z).x + derivative(y^2, y), within: box(99)), (1, 2, 3)))";
    let expected = [0.0, 0.6, 0.8, 6.0, 3.0, 2.0, 30.0, 9.0, 0.6, 0.8, 10.0];
    assert_near(&numbers(script), &expected, 1e-12);
}

#[test]
fn curvatures_of_the_sphere_and_the_torus() {
    for (u, v) in [(0.3, 0.4), (2.0, -1.2), (5.0, 1.5), (1.0, 0.0f64)] {
        let ask = format!(
            "print(gaussian_curvature(f, {u}, {v}), mean_curvature(f, {u}, {v}), normal(f, {u}, {v}).z)"
        );
        assert_near(
            &numbers(&format!("{SPHERE}{ask}")),
            &[0.25, -0.5, v.sin()],
            1e-10,
        );
        let around = v.cos() / (2.0 + 0.75 * v.cos());
        let expected = [around / 0.75, -(around + 1.0 / 0.75) / 2.0, v.sin()];
        assert_near(&numbers(&format!("{TORUS}{ask}")), &expected, 1e-10);
    }
    let flat = "print(gaussian_curvature(fn(u, v) => (cos(u), sin(u), cos(v), sin(v)), 1, 2))";
    assert_near(&numbers(flat), &[0.0], 1e-12);
}

#[test]
fn a_helix_has_its_length_curvature_and_torsion() {
    let script = "fn f(t) => (3 * cos(t), 3 * sin(t), 4 * t)
        print(arc_length(f, 0..tau), curvature(f, 1), torsion(f, 1))
        print(tangent(f, 0), normal(f, 0), binormal(f, 0), arc_length(cosh, 0..pi))";
    let expected = [
        5.0 * TAU,
        0.12,
        0.16,
        0.0,
        0.6,
        0.8,
        -1.0,
        0.0,
        0.0,
        0.0,
        -0.8,
        0.6,
        PI.sinh(),
    ];
    assert_near(&numbers(script), &expected, 1e-10);
}
