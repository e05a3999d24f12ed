//! Each operation against its intervals, gradients and slope bounds; conditions and loops.

use glam::{DVec2, DVec3};

use super::*;

/// Each operation once, on operands that take both signs.
fn every_operation() -> Vec<Expr> {
    let [x, y, z] = Expr::position();
    let (a, b, c) = (&x * 0.7 + &y, &y - &z * 1.3, z.square());
    let triangle = [
        DVec2::new(-1.0, -1.0),
        DVec2::new(2.0, 0.0),
        DVec2::new(0.0, 1.5),
    ];
    let outline = Outline::new([&triangle[..]]).unwrap();
    let looped = Expr::iterate::<()>(3, vec![x.clone(), y], |state| {
        Ok(vec![
            state[0].sin() + &state[1] * Expr::number(0.5),
            &state[0] * &z,
        ])
    });
    let mut all: Vec<Expr> = Unary::ALL.iter().map(|&op| Expr::unary(op, &a)).collect();
    all.extend(Binary::ALL.map(|op| Expr::binary(op, &a, &b)));
    all.extend(Ternary::ALL.map(|op| Expr::ternary(op, &a, &b, &c)));
    all.extend([-3.0, -2.0, 0.0, 0.5, 3.0, 4.0].map(|power| a.pow(Expr::number(power))));
    all.extend([Expr::outline_distance(&outline, &a, &b), a.pow(b.floor())]);
    all.extend(looped.unwrap());
    all
}

fn random_point(random: &mut fastrand::Rng, reach: f64) -> DVec3 {
    DVec3::from([(); 3].map(|()| (random.f64() * 2.0 - 1.0) * reach))
}

#[test]
fn intervals_hold_the_values() {
    let mut random = fastrand::Rng::with_seed(1);
    for expr in every_operation() {
        let formula = Formula::new(std::slice::from_ref(&expr));
        for _ in 0..400 {
            let (middle, radius) = (random_point(&mut random, 3.0), 3.0 * random.f64().powi(4));
            let range = formula.value(&middle.to_array().map(|at| Interval::around(at, radius)));
            for _ in 0..10 {
                let value: f64 =
                    formula.value(&(middle + random_point(&mut random, radius)).to_array());
                let (value, slack) = (
                    value.clamp(-1e150, 1e150),
                    1e-9 * (1.0 + value.abs().min(1e150)),
                );
                assert!(
                    range.low - slack <= value && value <= range.high + slack,
                    "{expr:?}: {value} in {range:?}"
                );
            }
        }
    }
}

#[test]
fn gradients_match_finite_differences() {
    let mut random = fastrand::Rng::with_seed(2);
    for expr in every_operation() {
        let (formula, gradient) = (
            Formula::new(std::slice::from_ref(&expr)),
            Formula::new(&expr.gradient()),
        );
        let mut wrong = 0;
        for _ in 0..200 {
            // Here the first operand is inside every operation's domain.
            let point = random_point(&mut random, 0.25) + DVec3::new(0.3, 0.3, 0.8);
            let at = |point: DVec3| formula.value::<f64>(&point.to_array());
            let expected = DVec3::from(
                DVec3::AXES.map(|axis| (at(point + axis * 1e-6) - at(point - axis * 1e-6)) / 2e-6),
            );
            let actual = DVec3::from_slice(&gradient.values(&point.to_array()));
            wrong += usize::from(actual.distance(expected) > 2e-3 * (1.0 + expected.length()));
        }
        assert!(
            wrong <= 6,
            "{expr:?} is wrong at {wrong} points, more than creases explain"
        );
    }
}

#[test]
fn steepness_bounds_every_slope() {
    let mut random = fastrand::Rng::with_seed(3);
    let p = Expr::position();
    let mut all = every_operation();
    all.extend([
        vector::length(&p),
        vector::length(&[&p[0] * 3.0 + &p[1], p[2].clone()]),
        Expr::noise(&p),
    ]);
    for expr in all {
        let (formula, most) = (
            Formula::new(std::slice::from_ref(&expr)),
            expr.slope_bounds().most,
        );
        for _ in 0..2000 {
            let (from, step) = (
                random_point(&mut random, 9.0),
                random_point(&mut random, 0.01),
            );
            let rise = formula.value::<f64>(&(from + step).to_array())
                - formula.value::<f64>(&from.to_array());
            assert!(
                most.is_infinite() || rise.abs() <= most * step.length() + 1e-12,
                "{expr:?}"
            );
        }
    }
    let round = vector::length(&p).slope_bounds();
    assert_eq!((round.least, round.most), (1.0, 1.0));
}

#[test]
fn numbers_never_shape_the_code() {
    let code = |a: f64, b: f64| {
        let [x, y, _] = Expr::position();
        Formula::new(&[x * Expr::number(a) + y.pow(Expr::number(b)) + Expr::number(b)]).tape
    };
    assert_eq!(code(2.0, 3.0), code(1.0, 1.0));
    assert_eq!(code(2.0, 3.0), code(0.0, 0.0));
}

#[test]
fn undefined_is_neither_true_nor_false() {
    let [x, ..] = Expr::position();
    let holds = |condition: &Condition, x: f64| condition.field().value_at(DVec3::X * x) < 0.0;
    let small_root = Condition::compare(&x.sqrt(), Comparison::Less, &Expr::number(1.0));
    assert_eq!(
        [-1.0, 0.5, 2.0].map(|x| holds(&small_root, x)),
        [false, true, false]
    );
    assert_eq!(
        [-1.0, 0.5, 2.0].map(|x| holds(&small_root.negated(), x)),
        [false, false, true]
    );
    let or_far_left = small_root.or(&Condition::compare(
        &x,
        Comparison::Less,
        &Expr::number(-2.0),
    ));
    assert_eq!([-3.0, -1.0].map(|x| holds(&or_far_left, x)), [true, false]);
    let on_plateau = |comparison| {
        holds(
            &Condition::compare(&x.floor(), comparison, &Expr::number(1.0)),
            1.5,
        )
    };
    assert_eq!(
        [Comparison::Less, Comparison::LessOrEqual, Comparison::Equal].map(on_plateau),
        [false, true, true]
    );
}

#[test]
fn a_loop_equals_its_unrolling() {
    let [x, y, _] = Expr::position();
    let step = |value: &Expr| value.cos() + &y * Expr::number(0.3);
    let looped =
        Expr::iterate::<()>(5, vec![x.clone()], |state| Ok(vec![step(&state[0])])).unwrap();
    let unrolled = (0..5).fold(x, |value, _| step(&value));
    let point = DVec3::new(0.4, -1.1, 0.0);
    assert_eq!(looped[0].value_at(point), unrolled.value_at(point));
}

#[test]
fn a_very_deep_expression_lowers_and_drops() {
    let [x, ..] = Expr::position();
    let deep = (0..300_000).fold(x, |sum, _| sum + Expr::number(1.0));
    assert_eq!(deep.value_at(DVec3::ZERO), 300_000.0);
}
