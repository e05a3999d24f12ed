//! Fills a glyph's outline with triangles, by trapezoidal decomposition.

use glam::DVec2;

/// Cuts closed loops into level strips at each corner, and fills each strip by the non-zero winding
/// rule.
pub fn fill_outline(loops: &[Vec<DVec2>]) -> Vec<[DVec2; 3]> {
    let ends = |points: &Vec<DVec2>| {
        let next = points.iter().cycle().skip(1);
        points
            .iter()
            .copied()
            .zip(next.copied())
            .collect::<Vec<_>>()
    };
    let edges: Vec<(DVec2, DVec2)> = loops.iter().flat_map(ends).collect();
    let mut heights: Vec<f64> = edges.iter().map(|(from, _)| from.y).collect();
    heights.sort_unstable_by(f64::total_cmp);
    heights.dedup();
    let mut triangles = Vec::new();
    for strip in heights.windows(2) {
        let crossing = |&(from, to): &(DVec2, DVec2)| {
            let at = |y: f64| from.lerp(to, (y - from.y) / (to.y - from.y)).with_y(y);
            let spans = from.y.min(to.y) <= strip[0] && from.y.max(to.y) >= strip[1];
            spans.then(|| {
                (
                    at(strip[0]),
                    at(strip[1]),
                    if to.y > from.y { 1 } else { -1 },
                )
            })
        };
        let mut crossings: Vec<_> = edges.iter().filter_map(crossing).collect();
        crossings.sort_unstable_by(|a, b| (a.0.x + a.1.x).total_cmp(&(b.0.x + b.1.x)));
        let mut winding = 0;
        for (left, right) in crossings.iter().zip(crossings.iter().skip(1)) {
            winding += left.2;
            if winding != 0 {
                triangles.extend([[left.0, right.0, right.1], [left.0, right.1, left.1]]);
            }
        }
    }
    triangles
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hole_stays_empty() {
        let points = |all: &[(f64, f64)]| all.iter().map(|&point| point.into()).collect();
        let square = points(&[(0.0, 0.0), (4.0, 0.0), (4.0, 4.0), (0.0, 4.0)]);
        let hole = points(&[(1.0, 1.0), (2.0, 3.0), (3.0, 1.0)]);
        let area = |[a, b, c]: [DVec2; 3]| (b - a).perp_dot(c - a).abs() / 2.0;
        let filled: f64 = fill_outline(&[square, hole]).into_iter().map(area).sum();
        assert!((filled - 14.0).abs() < 1e-12);
    }
}
