//! What the renderer relies on, checked on the CPU for seeded random scripts.

use fastrand::Rng;
use glam::DVec3;
use marcha::compile::{self, Method};
use marcha::diagnostic::Diagnostic;
use marcha::field::{Expr, Formula, Interval};
use marcha::scene::parts::{Occupancy, PartList, Parts, Pruner};
use marcha::scene::{Bounds, Scene};

use crate::generate::{any_formula, any_solid, seeds};
use crate::support::{scene, try_scene};

/// Holds most of what the generator makes.
const REGION: Bounds = Bounds {
    min: DVec3::splat(-3.0),
    max: DVec3::splat(3.0),
};

/// Checks each script, and lists all that fail. `check` says whether it had anything to check.
fn for_solids(count: u64, check: impl Fn(&Scene, &mut Rng) -> Result<bool, String>) {
    let (mut tried, mut checked, mut faults) = (0, 0, Vec::new());
    for (index, mut random) in seeds(count).enumerate() {
        let text = any_solid(&mut random, 1 + index as u32 % 3);
        tried += 1;
        match try_scene(&text).map(|scene| check(&scene, &mut random)) {
            Ok(Ok(had_anything)) => checked += u32::from(had_anything),
            Ok(Err(fault)) => faults.push(format!("{fault}:\n{text}\n")),
            Err(refusals) if refusals.iter().any(is_fair) => {}
            Err(refusals) => faults.push(format!("{refusals:?}:\n{text}\n")),
        }
    }
    faults.sort_by_key(String::len);
    assert!(faults.is_empty(), "{}", faults.concat());
    assert!(3 * checked > 2 * tried, "only {checked} of {tried}");
}

fn is_fair(refusal: &Diagnostic) -> bool {
    refusal.message.contains("limit") || refusal.message.contains("that is empty")
}

fn point_in(bounds: Bounds, random: &mut Rng) -> DVec3 {
    bounds.min + bounds.size() * DVec3::from([(); 3].map(|()| random.f64()))
}

fn field_of(scene: &Scene) -> impl Fn(DVec3) -> f64 + use<> {
    let formula = Formula::new(&[scene.whole().field(&Expr::position())]);
    move |point| formula.value(&point.to_array())
}

/// Points that are only just inside, where a mistake shows first.
fn near_surface(field: &impl Fn(DVec3) -> f64, random: &mut Rng) -> Vec<DVec3> {
    let points = (0..300).map(|index| point_in(REGION, random) / f64::from(1 + index % 3));
    let (inside, outside): (Vec<_>, Vec<_>) = points.partition(|&point| field(point) < 0.0);
    let crossing = |(&inside, &outside): (&DVec3, &DVec3)| {
        let mut ends = [outside, inside];
        for _ in 0..20 {
            let middle = ends[0].midpoint(ends[1]);
            ends[usize::from(field(middle) < 0.0)] = middle;
        }
        ends[1]
    };
    inside
        .iter()
        .cycle()
        .zip(&outside)
        .take(30)
        .map(crossing)
        .collect()
}

fn holds(bounds: Bounds, point: DVec3) -> bool {
    !bounds
        .grown(1e-9)
        .intersection(Bounds::new(point, point))
        .is_empty()
}

#[test]
fn bounds_contain_the_shape() {
    for_solids(240, |scene, random| {
        let points = near_surface(&field_of(scene), random);
        let searched = scene.whole().search_bounds();
        for &point in &points {
            if !scene.boxes().iter().any(|&bounds| holds(bounds, point)) {
                return Err(format!("no box holds {point}"));
            }
            if !holds(searched, point) {
                return Err(format!("{searched:?} leaves out {point}"));
            }
        }
        Ok(!points.is_empty())
    });
}

/// Far from a folded grid of stretched copies the field may jump, but never above the distance.
#[test]
fn distances_never_overstep() {
    for_solids(240, |scene, random| {
        let parts = Parts::new(scene.whole());
        let distances = parts
            .parts
            .iter()
            .filter(|part| part.leaf().trust.lipschitz);
        for part in distances.clone().take(6) {
            let value = |point: DVec3| part.evaluate(&point.to_array(), &mut Vec::new());
            for near in near_surface(&value, random) {
                for scale in [0.01, 0.1, 1.0] {
                    let step = point_in(REGION, random) * scale;
                    let slope = value(near + step).abs() / (step.length() + 1e-5);
                    if slope > 1.000_01 {
                        return Err(format!("a slope of {slope} from {near} by {step}"));
                    }
                }
            }
        }
        Ok(distances.count() > 0)
    });
}

fn check_intervals(formula: &Formula, random: &mut Rng) -> Result<bool, String> {
    for _ in 0..30 {
        let half_size = point_in(REGION, random).abs() * random.f64().powi(4);
        let cell = Bounds::around(point_in(REGION, random) / 2.0, half_size);
        let range =
            formula.value(&[0, 1, 2].map(|axis| Interval::new(cell.min[axis], cell.max[axis])));
        for point in [
            cell.min,
            cell.max,
            point_in(cell, random),
            point_in(cell, random),
        ] {
            let value: f64 = formula.value(&point.to_array());
            let gap = (range.low - value).max(value - range.high);
            // Larger values are beyond a shader's numbers, and intervals saturate.
            if value.abs() < 1e30 && gap > 1e-7 * (1.0 + value.abs()) {
                return Err(format!("{range:?} leaves out {value} at {point}"));
            }
        }
    }
    Ok(true)
}

#[test]
fn intervals_contain_the_values() {
    let formula = |scene: &Scene| Formula::new(&[scene.whole().field(&Expr::position())]);
    for_solids(120, |scene, random| {
        check_intervals(&formula(scene), random)
    });
    for mut random in seeds(400) {
        let text = format!("sdf({}, within: box(99))", any_formula(&mut random, 3));
        if let Err(fault) = check_intervals(&formula(&scene(&text)), &mut random) {
            panic!("{fault}:\n{text}");
        }
    }
}

/// The lists of ever smaller cells around a point, or nothing if one is called empty or full.
fn lists_around(parts: &Parts, point: DVec3) -> Option<Vec<PartList>> {
    let (mut cell, mut lists) = (REGION, vec![parts.list().to_vec()]);
    let mut pruner = Pruner::new(parts);
    for _ in 0..10 {
        let (wanted, mut kept) = (point.cmpgt(cell.centre()).bitmask() as usize, None);
        pruner.split(cell, 1e-5, lists.last()?, |octant, verdict| {
            if let (true, Occupancy::Mixed(list)) = (octant == wanted, verdict) {
                kept = Some(list.to_vec());
            }
        });
        lists.push(kept?);
        cell = cell.octant(wanted);
    }
    Some(lists)
}

/// The most that pruning changes the field at a point of the surface.
fn pruning_error(scene: &Scene, points: &[DVec3]) -> Result<f64, String> {
    let (parts, mut worst) = (Parts::new(scene.whole()), 0f64);
    for &point in points {
        let value = |list: &PartList| parts.evaluate(list, &point.to_array(), &mut Vec::new());
        let lists = lists_around(&parts, point).ok_or(format!("no cell has {point}"))?;
        let whole = value(&lists[0]);
        // At a step or a pole the field is far from zero, and only its sign is kept.
        let errors = lists.iter().map(|list| match whole > -1e-4 {
            true => (value(list) - whole).abs(),
            false => value(list).max(0.0),
        });
        worst = errors.fold(worst, f64::max);
    }
    Ok(worst)
}

#[test]
fn pruning_keeps_the_surface() {
    for_solids(240, |scene, random| {
        let points = near_surface(&field_of(scene), random);
        match pruning_error(scene, &points)? {
            error if error > 2e-5 => Err(format!("the field changes by {error}")),
            _ => Ok(!points.is_empty()),
        }
    });
}

/// A hard case for pruning: each ball carries a trace of the one before it towards the surface.
#[test]
fn a_smooth_chain_moves_by_less_than_a_thousandth_of_its_radius() {
    for spacing in [0.03, 0.08, 0.15, 0.3] {
        let scene = scene(&format!(
            "union(map(0..40, fn(i) => sphere(0.4).translate((i - 20) * {spacing}, 0, 0)), smooth: 0.3)"
        ));
        let mut random = Rng::with_seed(1);
        let points: Vec<DVec3> = (0..4)
            .flat_map(|_| near_surface(&field_of(&scene), &mut random))
            .collect();
        let error = pruning_error(&scene, &points).unwrap();
        assert!(
            points.len() > 50 && error < 0.001 * 0.3,
            "{error} at {spacing}"
        );
    }
}

#[test]
fn every_solid_gives_valid_shaders() {
    for_solids(60, |scene, _| {
        if scene.whole().operations() > 3000 {
            return Ok(false);
        }
        let programs = [Method::Auto, Method::Plain].map(|method| compile::prepare(scene, method));
        let checks = programs.iter().map(|program| program.validate());
        let mut checks = checks.chain([compile::validate(&compile::standalone_wgsl(scene, None))]);
        checks.try_for_each(|check| check.map_err(|fault| fault.message))?;
        Ok(true)
    });
}
