//! Tidies sampled points where a function stops being defined, or goes to infinity.

use glam::DVec4;

use super::sample;
use crate::field::Formula;

/// The steps of bisection in [`extend_to_boundary`]. Each evaluates the formula once for each pair.
pub const HALVINGS: usize = 24;

/// The index of each undefined point that has a defined neighbour, with that neighbour's. Points
/// come in rows of `columns`.
pub fn boundary_pairs(values: &[DVec4], columns: usize) -> Vec<(usize, usize)> {
    let neighbour = |index: usize| {
        let around = [
            (-1, 0),
            (1, 0),
            (0, -1),
            (0, 1),
            (-1, -1),
            (1, 1),
            (1, -1),
            (-1, 1),
        ];
        let step = |(right, up): (isize, isize)| {
            let column = (index % columns)
                .checked_add_signed(right)
                .filter(|&column| column < columns)?;
            Some((index / columns).checked_add_signed(up)? * columns + column)
        };
        (around.into_iter().filter_map(step))
            .find(|&other| values.get(other).is_some_and(|value| value.is_finite()))
    };
    let undefined = (0..values.len()).filter(|&index| !values[index].is_finite());
    undefined
        .filter_map(|index| Some((index, neighbour(index)?)))
        .collect()
}

/// Moves the undefined point of each of the [`boundary_pairs`] to the edge of the formula's domain,
/// if the formula has a limit there. Otherwise a hemisphere would have a jagged rim.
pub fn extend_to_boundary<const N: usize>(
    formula: &Formula,
    places: &[[f64; N]],
    pairs: &[(usize, usize)],
    values: &mut [DVec4],
) {
    let mut ends: Vec<_> = pairs
        .iter()
        .map(|&(out, inside)| [places[out], places[inside]])
        .collect();
    let mut found: Vec<DVec4> = pairs.iter().map(|&(_, inside)| values[inside]).collect();
    let mut halfway = Vec::new();
    for round in 0..HALVINGS {
        if round == HALVINGS / 2 {
            halfway.clone_from(&found);
        }
        let middle = |[a, b]: &[[f64; N]; 2]| std::array::from_fn(|axis| a[axis].midpoint(b[axis]));
        let middles: Vec<[f64; N]> = ends.iter().map(middle).collect();
        for (index, value) in sample(formula, &middles).into_iter().enumerate() {
            ends[index][usize::from(value.is_finite())] = middles[index];
            if value.is_finite() {
                found[index] = value;
            }
        }
    }
    // The formula has a limit if the second half of the bisection moved the point far less than all
    // of it did. A point that began on the edge hardly moved at all, so a tiny move passes too.
    let anchor = pairs
        .first()
        .map_or(DVec4::ZERO, |&(_, inside)| values[inside]);
    let distances = values.iter().map(|value| value.distance(anchor));
    let negligible = 1e-4 * distances.filter(|far| far.is_finite()).fold(0.0, f64::max);
    for ((&(out, inside), found), halfway) in pairs.iter().zip(found).zip(halfway) {
        if found.distance(halfway) <= negligible + 0.1 * found.distance(values[inside]) {
            values[out] = found;
        }
    }
}

/// Cuts off a graph's spikes, so that an asymptote does not shrink the rest to nothing. Heights lie
/// along `axis`, and `width` is that of the domain.
pub fn cut_spikes(values: &mut [DVec4], axis: usize, width: f64) {
    // A graph has spikes if its extreme is so many times farther out than nine tenths of it.
    const SPIKE: f64 = 12.0;
    let sorted = |measure: &dyn Fn(f64) -> f64| {
        let heights = values.iter().map(|value| measure(value[axis]));
        let mut all: Vec<f64> = heights.filter(|height| height.is_finite()).collect();
        all.sort_unstable_by(f64::total_cmp);
        move |share: f64| {
            all.get(((all.len() as f64 - 1.0) * share) as usize)
                .copied()
                .unwrap_or(0.0)
        }
    };
    let median = sorted(&|height| height)(0.5);
    let spread = sorted(&|height| (height - median).abs());
    if spread(1.0) > SPIKE * spread(0.9).max(width) {
        let most = (3.0 * spread(0.75)).max(width);
        for value in values
            .iter_mut()
            .filter(|value| (value[axis] - median).abs() > most)
        {
            *value = DVec4::NAN;
        }
    }
}
