//! How the surface passes through a cell, for each of the 256 ways that its corners can be inside.
//!
//! Corner `n` is as in `Bounds::corner`. Edge `4 * axis + u + 2 * v` runs along `axis`, at `u` and
//! `v` on the next two axes. Face `2 * axis + side` lies across `axis`.

use std::array::from_fn;
use std::sync::LazyLock;

/// The surface in one cell.
#[derive(Clone, Copy)]
pub struct Case {
    /// The number of separate pieces of surface. Each gets a vertex.
    pub sheets: u8,
    /// The sheet that crosses each edge, if any does.
    pub sheet_of_edge: [Option<u8>; 12],
    /// A bit for each face that one sheet passes through twice.
    pub faces_passed_twice: u8,
}

/// Indexed by a bit for each corner that is inside.
pub static CASES: LazyLock<[Case; 256]> = LazyLock::new(|| from_fn(Case::new));

/// The corners of an edge, the lower first.
pub fn ends(edge: usize) -> [usize; 2] {
    let axis = edge / 4;
    let low = (edge & 1) << ((axis + 1) % 3) | (edge >> 1 & 1) << ((axis + 2) % 3);
    [low, low | 1 << axis]
}

impl Case {
    fn new(corners: usize) -> Self {
        let is_inside = |corner: &usize| corners >> corner & 1 != 0;
        let crossed = |edge: &usize| ends(*edge).into_iter().filter(is_inside).count() == 1;
        let inner_end = |edge: usize| ends(edge).into_iter().find(is_inside);
        let faces: [Vec<usize>; 6] = from_fn(|face| {
            let on_face =
                |edge: &usize| ends(*edge).iter().all(|n| n >> (face / 2) & 1 == face % 2);
            (0..12).filter(on_face).filter(crossed).collect()
        });
        // Edges that the surface joins across a face get one label. The two cells of a face must
        // join its edges alike, so if all four are crossed, each inside corner is cut off by
        // itself.
        let mut labels: [usize; 12] = from_fn(|edge| edge);
        for edges in &faces {
            for (&a, &b) in edges.iter().flat_map(|a| edges.iter().map(move |b| (a, b))) {
                if edges.len() == 2 || inner_end(a) == inner_end(b) {
                    let (kept, merged) = (labels[a], labels[b]);
                    labels = labels.map(|label| if label == merged { kept } else { label });
                }
            }
        }
        let sheets: Vec<_> = (0..12)
            .filter(crossed)
            .filter(|&n| labels[n] == n)
            .collect();
        let twice = |face: &usize| {
            let edges = &faces[*face];
            edges.len() == 4 && edges.iter().all(|&edge| labels[edge] == labels[edges[0]])
        };
        Self {
            sheets: sheets.len() as u8,
            sheet_of_edge: labels.map(|label| Some(sheets.binary_search(&label).ok()? as u8)),
            faces_passed_twice: (0..6).filter(twice).map(|face| 1 << face).sum(),
        }
    }
}
