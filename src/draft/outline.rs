//! The distance to an outline from its grid of edges, as in `shaders/math/outline.wesl`.

use glam::{UVec2, Vec2};

use super::lanes::{HUGE, TINY, larger, smaller};
use crate::compile::boundary::table::{EDGES_PER_TURN, OutlineCell, OutlineGrid, WINDING_STEPS};

/// The direction in which the distance grows, and that signed distance. `record` starts with the
/// outline's first quad, and its grid has `side` cells along each axis.
#[inline(always)]
pub fn nearest(record: &[[u32; 4]], side: u32, point: Vec2) -> (Vec2, f32) {
    let grid: OutlineGrid = bytemuck::cast(record[0]);
    let place = ((point - grid.origin) * grid.cells_per_unit).as_uvec2();
    let place = place.min(UVec2::splat(side - 1));
    let cell: OutlineCell = bytemuck::cast(record[(1 + place.x + place.y * side) as usize]);
    let turns = cell.turns_and_winding as u32;
    let mut winding = (cell.turns_and_winding - turns as f32 - 0.5) * WINDING_STEPS as f32;
    let (path, mut least, mut away) = (point - cell.anchor, HUGE, Vec2::X);
    for quad in &record[cell.first_edge as usize..][..(turns * EDGES_PER_TURN) as usize] {
        let [from, to]: [Vec2; 2] = bytemuck::cast(*quad);
        let (edge, offset) = (to - from, point - from);
        let share = offset.dot(edge) / larger(edge.length_squared(), TINY);
        let gap = offset - edge * smaller(larger(share, 0.0), 1.0);
        if gap.length_squared() < least {
            (least, away) = (gap.length_squared(), gap);
        }
        let is_left = |end: Vec2| f32::from(path.perp_dot(end - cell.anchor) > 0.0);
        let turn = is_left(to) - is_left(from);
        let is_ahead = turn * (from - cell.anchor).perp_dot(edge) > 0.0;
        winding -= turn * f32::from(is_ahead & (turn * edge.perp_dot(offset) < 0.0));
    }
    let distance = least.sqrt() * if winding.abs() < 0.5 { 1.0 } else { -1.0 };
    (
        if least > 0.0 {
            away / distance
        } else {
            Vec2::ZERO
        },
        distance,
    )
}

#[cfg(test)]
mod tests {
    use glam::DVec2;

    use super::*;
    use crate::compile::outline_record;
    use crate::field::Outline;

    /// Corners on a coarse lattice give edges that cross, overlap, and run along the grid's lines.
    #[test]
    fn a_grid_gives_the_distance_that_all_the_edges_do() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..300 {
            let (centre, size) = (DVec2::new(3.0, -1.0) * random.f64(), 0.5 + random.f64());
            let mut corner = |index: usize, count: usize| match round % 3 {
                0 => DVec2::new(random.f64(), 0.1 * random.f64()),
                1 => DVec2::new(random.u8(..5).into(), random.u8(..5).into()) / 4.0,
                _ => {
                    DVec2::from_angle(6.2 * index as f64 / count as f64)
                        * (0.9 + 0.1 * random.f64())
                }
            };
            let loops = [3 + round % 60, 3].map(|count| {
                Vec::from_iter((0..count).map(|index| centre + size * corner(index, count)))
            });
            let outline = Outline::new(loops.iter().map(Vec::as_slice)).unwrap();
            let side = [1, 4, 8, 32][random.usize(..4)];
            let record: Vec<[u32; 4]> =
                bytemuck::cast_slice(&outline_record(&outline, side)).into();
            for probe in 0..400 {
                let reach = [1.2, 1.2, 5.0, 1e5][probe % 4];
                let mut offset = DVec2::new(random.f64(), random.f64()) * 2.0 - 1.0;
                if probe % 3 == 0 {
                    offset = (offset * 8.0).round() / 9.6;
                }
                let point = (centre + size * reach * offset).as_vec2();
                let (found, exact) = (
                    nearest(&record, side, point).1,
                    outline.distance(point.as_dvec2()),
                );
                let error = (f64::from(found) - exact).abs();
                assert!(
                    error < 3e-6 * (1.0 + exact.abs()),
                    "{round} at {point}: {found}, not {exact}"
                );
            }
        }
    }
}
