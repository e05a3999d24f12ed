//! Distances, bounds, pruning and framing, against closed forms and on random shapes.

use std::f64::consts::FRAC_PI_2;

use glam::DVec3;

use super::parts::{Occupancy, Parts, Pruner};
use super::primitives::*;
use super::*;
use crate::field::{Comparison, Condition, Expr, vector};

fn random_point(random: &mut fastrand::Rng, reach: f64) -> DVec3 {
    DVec3::from([(); 3].map(|()| (random.f64() * 2.0 - 1.0) * reach))
}

fn below(field: Expr, level: f64) -> Shape {
    Shape::solid(
        &Condition::compare(&field, Comparison::Less, &Expr::number(level)),
        None,
    )
}

fn primitives() -> Vec<Shape> {
    vec![
        sphere(0.8),
        cuboid(DVec3::new(1.0, 1.5, 0.6)),
        cylinder(0.5, 1.4),
        cone(0.7, 1.2),
        pyramid(1.2, 0.9),
        tetrahedron(1.5),
        torus(0.7, 0.2),
        capsule(DVec3::new(0.1, 0.2, 0.3), DVec3::new(-0.5, 0.6, -0.4), 0.3),
    ]
}

fn random_shape(random: &mut fastrand::Rng, depth: u32) -> Shape {
    if depth == 0 {
        return primitives()
            .swap_remove(random.usize(..8))
            .translate(random_point(random, 1.0));
    }
    let inner = random_shape(random, depth - 1);
    let choice = random.u32(..12);
    let combine = [
        Shape::union,
        Shape::union,
        Shape::intersection,
        Shape::difference,
    ][random.usize(..4)];
    match choice {
        0 => Ok(inner.rotate(random_point(random, 1.0), 3.0 * random.f64())),
        1 => Ok(inner.scale_axes(random_point(random, 0.5) + 1.0)),
        2 => inner.offset(0.3 * random.f64() - 0.1),
        3 => inner.shell(0.1),
        4 => inner.twist(2.0 * random.f64()),
        5 => inner.repeat(DVec3::new(1.0, 0.0, 1.5), Some([3, 1, 2])),
        _ => {
            let others = (0..random.u32(1..4))
                .map(|_| random_shape(random, depth - 1))
                .collect::<Vec<_>>();
            Shape::blended(
                combine,
                [vec![inner], others].concat(),
                if choice < 9 { 0.3 } else { 0.0 },
            )
        }
    }
    .unwrap()
}

/// A field is the exact distance if one step against its gradient lands on the surface.
#[test]
fn primitives_are_exact_distances() {
    let mut random = fastrand::Rng::with_seed(1);
    for shape in primitives() {
        let gradient = crate::field::Formula::new(&shape.field(&Expr::position()).gradient());
        for _ in 0..2000 {
            let (point, step) = (
                random_point(&mut random, 2.0),
                random_point(&mut random, 0.05),
            );
            let (distance, slope) = (
                shape.distance(point),
                DVec3::from_slice(&gradient.values(&point.to_array())),
            );
            assert!((slope.length() - 1.0).abs() < 1e-9, "{shape:?} at {point}");
            assert!(
                shape.distance(point - slope * distance).abs() < 1e-9,
                "{shape:?} at {point}"
            );
            assert!((shape.distance(point + step) - distance).abs() <= step.length() + 1e-12);
        }
    }
}

#[test]
fn primitives_have_their_closed_form_volumes() {
    use std::f64::consts::PI;
    let cases = [
        (cone(0.7, 1.2), PI * 0.49 * 0.4),
        (pyramid(1.2, 0.9), 1.44 * 0.3),
        (tetrahedron(1.5), 1.5f64.powi(3) / 72f64.sqrt()),
    ];
    let mut random = fastrand::Rng::with_seed(2);
    for (shape, volume) in cases {
        let inside = (0..100_000)
            .filter(|_| shape.distance(random_point(&mut random, 1.0)) < 0.0)
            .count();
        assert!(
            (inside as f64 * 8.0 / 100_000.0 / volume - 1.0).abs() < 0.05,
            "{shape:?}"
        );
    }
}

#[test]
fn bounds_hold_the_shape_and_slopes_are_as_promised() {
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let shape = random_shape(&mut random, 3);
        let bounds = shape.bounds().intersection(shape.search_bounds());
        for _ in 0..500 {
            let (point, step) = (
                random_point(&mut random, 3.0),
                random_point(&mut random, 0.02),
            );
            let distance = shape.distance(point);
            assert!(
                distance >= 0.0 || point.clamp(bounds.min, bounds.max) == point,
                "seed {seed}"
            );
            let rise = (shape.distance(point + step) - distance).abs();
            assert!(
                !shape.trust().lipschitz || rise <= step.length() * 1.0001,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn pruning_keeps_the_sign_and_the_values_near_the_surface() {
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let shape = random_shape(&mut random, 3);
        let parts = Parts::new(&shape);
        let mut pruner = Pruner::new(&parts);
        for _ in 0..40 {
            let (mut cell, mut list) = (Bounds::centred(DVec3::splat(2.5)), parts.list().to_vec());
            for _ in 0..9 {
                let mut mixed = Vec::new();
                pruner.split(cell, 0.0, &list, |octant, occupancy| {
                    let octant = cell.octant(octant);
                    let point = octant.centre() + random_point(&mut random, 0.5) * octant.size();
                    let distance = shape.distance(point);
                    match occupancy {
                        Occupancy::Empty => assert!(distance > -1e-4, "seed {seed}"),
                        Occupancy::Full => assert!(distance < 1e-4, "seed {seed}"),
                        Occupancy::Mixed(list) => {
                            let pruned: f64 =
                                parts.evaluate(list, &point.to_array(), &mut Vec::new());
                            assert!(
                                pruned * distance > -1e-8,
                                "seed {seed}: {pruned} for {distance}"
                            );
                            mixed.push((octant, list.to_vec()));
                        }
                    }
                });
                let Some(next) = random.choice(mixed) else {
                    break;
                };
                (cell, list) = next;
            }
        }
    }
}

#[test]
fn repetition_equals_a_union_of_copies() {
    let mut random = fastrand::Rng::with_seed(3);
    let spacing = DVec3::new(0.9, 0.0, 1.1);
    for piece in primitives() {
        let piece = piece.translate(DVec3::new(0.3, 0.0, -2.0));
        let copy = |x: f64, z: f64| piece.translate(DVec3::new(x, 0.0, z) * spacing);
        let counted = Shape::union(
            (0..6)
                .map(|index| copy(f64::from(index % 3) - 1.0, f64::from(index / 3) - 0.5))
                .collect(),
        );
        let endless = Shape::union(
            (0..225)
                .map(|index| copy(f64::from(index % 15 - 7), f64::from(index / 15 - 7)))
                .collect(),
        );
        for (count, expected) in [(Some([3, 5, 2]), counted), (None, endless)] {
            let repeated = piece.repeat(spacing, count).unwrap();
            for _ in 0..200 {
                let point = random_point(&mut random, 3.0);
                assert!(
                    (repeated.distance(point).max(0.0) - expected.distance(point).max(0.0)).abs()
                        < 1e-9,
                    "{piece:?}"
                );
            }
        }
    }
}

#[test]
fn a_twist_turns_anticlockwise_as_it_rises() {
    let twisted = sphere(0.1)
        .translate(DVec3::new(1.0, 0.0, 1.0))
        .twist(FRAC_PI_2)
        .unwrap();
    assert!(twisted.distance(DVec3::new(0.0, 1.0, 1.0)) < 0.0);
    assert!(twisted.distance(DVec3::new(0.0, -1.0, 1.0)) > 0.0);
}

#[test]
fn search_finds_a_formula_at_any_scale() {
    for scale in [1e-3, 1.0, 1e3] {
        let quartic = |axis: &Expr| {
            let axis = axis / Expr::number(scale);
            axis.pow(Expr::number(4.0)) - axis.square() * 5.0
        };
        let bounds = below(vector::sum(Expr::position().iter().map(quartic)), -10.0).bounds();
        // The farthest point has t^4 - 5 t^2 = 2.5.
        let reach = scale * (2.5 + 8.75f64.sqrt()).sqrt();
        for side in [bounds.max.to_array(), (-bounds.min).to_array()].concat() {
            assert!(
                (reach..1.25 * reach).contains(&side),
                "{bounds:?} at scale {scale}"
            );
        }
    }
}

#[test]
fn search_leaves_endless_sides_open() {
    let [x, y, z] = Expr::position();
    let bowl = below(x.square() + y.square() - z, 0.0).bounds();
    assert!(
        bowl.max == DVec3::INFINITY && bowl.min.x == f64::NEG_INFINITY,
        "{bowl:?}"
    );
    let tube = below(x.square() + y.square(), 1.0).bounds();
    assert!(
        tube.max.z == f64::INFINITY && (1.0..1.2).contains(&tube.max.x),
        "{tube:?}"
    );
}

#[test]
fn a_shell_of_a_formula_has_the_thickness_asked_for() {
    let steep = below(
        vector::sum(Expr::position().iter().map(Expr::square)) * 50.0,
        50.0,
    );
    let stretched = sphere(0.25).scale_axes(DVec3::new(4.0, 1.0, 1.0));
    for shape in [steep, stretched] {
        let shell = shape.shell(0.1).unwrap();
        assert_eq!(
            [0.94, 0.96, 1.04, 1.06].map(|x| shell.distance(DVec3::X * x) < 0.0),
            [false, true, true, false]
        );
    }
}

#[test]
fn framing_shows_the_whole_shape_and_scales_with_it() {
    let shape = Shape::union(vec![
        torus(1.0, 0.2),
        sphere(0.3).translate(DVec3::new(2.0, 0.0, 1.0)),
    ]);
    let frame =
        |scale: f64| Scene::new(vec![shape.scale(scale)]).frame(&CameraRequest::default(), 1.5);
    let camera = frame(1.0);
    assert!(frame(1024.0).eye.distance(camera.eye * 1024.0) < 1e-6);
    let ((right, up, forward), mut random) = (camera.basis(), fastrand::Rng::with_seed(4));
    let inside = (0..200_000)
        .map(|_| random_point(&mut random, 2.5))
        .filter(|&point| shape.distance(point) < 0.0);
    let outermost = inside
        .map(|point| point - camera.eye)
        .map(|to| (to.dot(right).abs() / 1.5).max(to.dot(up).abs()) / to.dot(forward));
    let fill = outermost.fold(0.0, f64::max) / (Camera::DEFAULT_FOV / 2.0).tan();
    assert!((0.7..0.95).contains(&fill), "{fill}");
}

#[test]
fn a_very_deep_tree_is_taken_apart_and_dropped() {
    let ball = sphere(1.0);
    let chain = (0..100_000).fold(ball.clone(), |chain, index| {
        let combine = if index % 2 == 0 {
            Shape::union
        } else {
            Shape::difference
        };
        combine(vec![
            chain,
            ball.translate(DVec3::X * f64::from(index) * 3.0),
        ])
    });
    assert_eq!(Parts::new(&chain).parts.len(), 100_001);
    assert_eq!(chain.distance(DVec3::X * 6.0), -1.0);
}

#[test]
fn the_lowest_point_is_found_where_boxes_are_loose() {
    let tilted = |shape: Shape| shape.rotate(DVec3::X, 0.5).rotate(DVec3::Z, 0.3);
    let cases = [
        (tilted(sphere(1.0)), -1.0),
        (tilted(torus(1.0, 0.2)), -0.5f64.sin() - 0.2),
        (
            Shape::difference(vec![
                sphere(1.0),
                cuboid(DVec3::splat(2.0)).translate(DVec3::Z * -1.3),
            ]),
            -0.3,
        ),
        (
            Shape::union(vec![
                cuboid(DVec3::ONE),
                tilted(sphere(0.1)).translate(DVec3::new(2.0, 0.0, -0.41)),
            ]),
            -0.51,
        ),
    ];
    for (shape, lowest) in cases {
        let found = Scene::new(vec![shape]).lowest_point();
        assert!((found - lowest).abs() < 3e-3, "{found} for {lowest}");
    }
}

#[test]
fn a_boundary_is_inside_only_if_the_comparison_includes_it() {
    let [x, y, z] = Expr::position();
    let fields = [
        (x.clone(), 3.0),
        (&x * 4.0 - &y * 3.0, 0.0),
        (x.square() + y.square() + z.square(), 25.0),
        (x.abs(), 3.0),
    ];
    for (field, level) in fields {
        let holds = |comparison| {
            let solid = Shape::solid(
                &Condition::compare(&field, comparison, &Expr::number(level)),
                Some(&sphere(9.0)),
            );
            solid.distance(DVec3::new(3.0, 4.0, 0.0)) < 0.0
        };
        use Comparison::*;
        assert_eq!(
            [Less, LessOrEqual, Greater, GreaterOrEqual].map(holds),
            [false, true, false, true],
            "{field:?}"
        );
    }
}
