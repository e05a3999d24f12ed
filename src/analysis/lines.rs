//! Root isolation along lines: finds where each crosses the surface, also at two places that lie
//! very close together.

use glam::DVec3;

use super::Result;
use super::sampler::{Bracket, FieldSampler};
use crate::scene::parts::ListEntry;

/// The field at a point of a line, and its slope along the line.
#[derive(Clone, Copy)]
pub struct LineSample {
    pub point: DVec3,
    pub axis: usize,
    pub value: f64,
    pub slope: f64,
}

/// Cuts lines, each given by its start and axis, until the field is nearly straight or far from
/// zero on each piece. Gives the pieces that cross the surface, and the samples at each line's
/// start and end.
pub fn isolate(
    sampler: &mut FieldSampler,
    list: &[ListEntry],
    lines: &[(DVec3, usize)],
    length: f64,
) -> Result<(Vec<Bracket>, Vec<LineSample>)> {
    // These end the cutting on a field with endless detail.
    const MOST_PIECES: usize = 2048;
    const MOST_ROUNDS: usize = 32;
    const MOST_PROBES: usize = 5;
    // As a share of a line. Shorter pieces are not halved on mere suspicion.
    const FINEST_PROBE: f64 = 0.01;
    let step = 1e-7 * length;
    let mut sample = |places: &[(DVec3, usize)]| -> Result<Vec<LineSample>> {
        let pair = |&(point, axis): &(DVec3, usize)| [point, point + DVec3::AXES[axis] * step];
        let values = sampler.values(list, &places.iter().flat_map(pair).collect::<Vec<_>>())?;
        let samples = places.iter().zip(values.chunks(2));
        let samples = samples.map(|(&(point, axis), values)| LineSample {
            point,
            axis,
            value: values[0],
            slope: (values[1] - values[0]) / step,
        });
        Ok(samples.collect())
    };
    let both = |&(start, axis): &(DVec3, usize)| {
        [(start, axis), (start + DVec3::AXES[axis] * length, axis)]
    };
    let ends = sample(&lines.iter().flat_map(both).collect::<Vec<_>>())?;
    let mut pieces: Vec<_> = ends.chunks(2).map(|pair| [pair[0], pair[1]]).collect();
    let slope = ends.iter().map(|end| end.slope.abs()).fold(0.0, f64::max);
    let crosses = |[a, b]: &&[LineSample; 2]| (a.value < 0.0) != (b.value < 0.0);
    let (mut finished, mut known) = (Vec::new(), lines.len() * 2 / 3);
    for probe in 0..=MOST_PROBES {
        for round in 0..=MOST_ROUNDS {
            let may_cut = round < MOST_ROUNDS && pieces.len() < MOST_PIECES;
            let mut cuts = Vec::new();
            pieces.retain(|&[a, b]| {
                let cut = match probe > 0 && round == 0 {
                    true => Some(0.5),
                    false => cut(&a, &b, length, slope).filter(|_| may_cut),
                };
                match cut {
                    Some(share) => cuts.push((a.point + (b.point - a.point) * share, a.axis)),
                    None => finished.push([a, b]),
                }
                cut.is_some()
            });
            if pieces.is_empty() {
                break;
            }
            let halves = pieces.iter().zip(sample(&cuts)?);
            pieces = (halves.flat_map(|(&[a, b], middle)| [[a, middle], [middle, b]])).collect();
        }
        // More crossings than one sheet of surface gives are a sign of fine detail, which can hide
        // between the ends of a piece. So the pieces with room for it are halved, for as long as
        // that finds more.
        let found = finished.iter().filter(crosses).count();
        if found <= known || probe == MOST_PROBES {
            break;
        }
        known = found;
        let may_hide = |[a, b]: &mut [LineSample; 2]| {
            let own = (b.point - a.point)[a.axis];
            own > FINEST_PROBE * length && a.value.abs() + b.value.abs() < slope * own
        };
        pieces.extend(finished.extract_if(.., may_hide));
    }
    let bracket = |[a, b]: &[LineSample; 2]| {
        let [inside, outside] = if a.value < 0.0 { [a, b] } else { [b, a] };
        Bracket {
            inside: inside.point,
            outside: outside.point,
            axis: a.axis,
        }
    };
    Ok((finished.iter().filter(crosses).map(bracket).collect(), ends))
}

/// The share of a piece's length at which to cut it, or `None` if its ends show that it has one
/// crossing at most. `whole` is the length of its line, and `slope` the steepest that was seen
/// nearby.
fn cut(a: &LineSample, b: &LineSample, whole: f64, slope: f64) -> Option<f64> {
    let length = (b.point - a.point)[a.axis];
    let (rise, first, last) = (b.value - a.value, a.slope * length, b.slope * length);
    let straight = (first - rise).abs() + (last - rise).abs() <= 0.5 * rise.abs();
    let steepest = first.abs().max(last.abs()).max(rise.abs());
    let far = (a.value + b.value).abs() > 1.5 * steepest;
    // If the tangent at one end reaches zero, there may be a thin wall between two ends of the same
    // sign.
    let dips = [a.value + first, b.value - last].map(|reached| reached * a.value < 0.0);
    let suspect = a.value * b.value > 0.0 && dips.contains(&true);
    // Both ends of a long piece may be nearest to one face, and so miss a small feature between
    // them.
    let has_room = length > 0.3 * whole && a.value.abs() + b.value.abs() < 0.8 * slope * length;
    if ((straight || far) && !suspect && !has_room) || length < 2e-6 * whole {
        return None;
    }
    // The tangents at the ends meet in the middle of a thin wall.
    let meeting = (rise - last) / (first - last);
    Some(match first * last < 0.0 && (0.0..=1.0).contains(&meeting) {
        true => meeting.clamp(0.02, 0.98),
        false => 0.5,
    })
}
