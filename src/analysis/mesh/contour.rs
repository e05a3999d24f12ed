//! Dual contouring: from the signs of a grid to vertices, and a polygon around each edge that the
//! surface crosses.

use std::array::from_fn;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DVec3, I64Vec3, Vec3};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bricks::{Brick, Bricks, PROGRESS_SHARE, SIDE};
use super::cases::{CASES, ends};
use super::colors::SurfaceColors;
use super::triangles::least_altitude;
use super::vertex::CellVertex;
use crate::analysis::octree::{corner_offset, place_in_cube};
use crate::analysis::sampler::{Bracket, Crossing, FieldSampler};
use crate::analysis::{Result, Work};
use crate::host::parallel;
use crate::scene::Bounds;
use crate::scene::parts::Parts;

const CELLS: usize = SIDE.pow(3);
/// A patch is the triangles of so many bricks in a row. One thread joins it, and later simplifies
/// it.
const BRICKS_PER_PATCH: usize = 512;

/// A triangle of the mesh while it is being made.
#[derive(Clone, Copy)]
pub struct Triangle {
    pub corners: [u32; 3],
    /// The shape's normal at the crossing that the triangle was made for.
    pub normal: Vec3,
}

/// The vertices, and the triangles in patches of neighbours.
pub fn contour(
    grid: &Bricks,
    parts: &Parts,
    colors: Option<&SurfaceColors>,
    work: &Work,
) -> Result<(Vec<CellVertex>, Vec<Vec<Triangle>>)> {
    let (bricks, done) = (&grid.bricks, AtomicUsize::new(0));
    let sampler = || FieldSampler::new(parts, work);
    let edges = parallel::try_map_with(bricks, sampler, |sampler, brick| {
        let count = done.fetch_add(1, Ordering::Relaxed);
        if count % BRICKS_PER_PATCH == 0 {
            (work.progress)(PROGRESS_SHARE * (1.0 + count as f64 / bricks.len() as f64));
        }
        EdgeCrossings::of(brick, grid, sampler)
    })?;
    let cells = parallel::try_map_with(bricks, sampler, |sampler, brick| {
        cell_vertices(brick, grid, &edges, sampler, colors)
    })?;
    let (mut vertices, mut firsts) = (Vec::new(), Vec::new());
    for (own, first) in cells {
        firsts.push(first.map(|first| vertices.len() as u32 + u32::from(first)));
        vertices.extend(own);
    }
    let builder = QuadBuilder {
        grid,
        firsts: &firsts,
        vertices: &vertices,
    };
    let patches = (bricks.chunks(BRICKS_PER_PATCH)).zip(edges.chunks(BRICKS_PER_PATCH));
    let patches = parallel::map(patches, |(bricks, edges)| builder.patch(bricks, edges));
    let (mut patches, pinches): (Vec<_>, Vec<_>) = patches.into_iter().unzip();
    patches.push(split_pinched_sides(pinches.iter().flatten(), &mut vertices));
    Ok((vertices, patches))
}

/// The crossings on the three edges that start at the lowest corner of each cell of a brick.
struct EdgeCrossings {
    /// For each axis, a bit for each cell whose edge is crossed.
    crossed: [u64; 3],
    /// By axis, then by cell.
    crossings: Vec<Crossing>,
}

impl EdgeCrossings {
    fn of(brick: &Brick, grid: &Bricks, sampler: &mut FieldSampler) -> Result<Self> {
        let (mut crossed, mut brackets) = ([0; 3], Vec::new());
        let cases: [usize; CELLS] = from_fn(|cell| brick.case(cell));
        for (axis, cells) in crossed.iter_mut().enumerate() {
            for (cell, case) in cases.into_iter().enumerate() {
                if (case ^ case >> (1 << axis)) & 1 != 0 {
                    *cells |= 1 << cell;
                    let low = place_in_cube(cell, SIDE);
                    let [low, high] =
                        [low, low + I64Vec3::AXES[axis]].map(|end| grid.point(brick.place, end));
                    let [inside, outside] = if case & 1 != 0 {
                        [low, high]
                    } else {
                        [high, low]
                    };
                    brackets.push(Bracket {
                        inside,
                        outside,
                        axis,
                    });
                }
            }
        }
        let crossings = sampler.crossings(&brick.list, &brackets, grid.cell)?;
        Ok(Self { crossed, crossings })
    }

    /// The crossing on an edge, which must be crossed.
    fn at(&self, axis: usize, cell: usize) -> &Crossing {
        let earlier_axes: u32 = self.crossed[..axis].iter().map(|n| n.count_ones()).sum();
        let earlier_cells = (self.crossed[axis] & ((1 << cell) - 1)).count_ones();
        &self.crossings[(earlier_axes + earlier_cells) as usize]
    }
}

/// A brick's vertices, and the index of each cell's first.
fn cell_vertices(
    brick: &Brick,
    grid: &Bricks,
    edges: &[EdgeCrossings],
    sampler: &mut FieldSampler,
    colors: Option<&SurfaceColors>,
) -> Result<(Vec<CellVertex>, [u8; CELLS])> {
    let (mut vertices, mut firsts) = (Vec::with_capacity(32), [0; CELLS]);
    let around = grid.around(brick.place, 1);
    for (cell, first) in firsts.iter_mut().enumerate() {
        let (case, place) = (&CASES[brick.case(cell)], place_in_cube(cell, SIDE));
        *first = vertices.len() as u8;
        for sheet in 0..case.sheets {
            let own = (0..12).filter(|&edge| case.sheet_of_edge[edge] == Some(sheet));
            let crossings: SmallVec<[_; 12]> = own
                .map(|edge| {
                    let (owner, cell) = locate(&around, place + corner_offset(ends(edge)[0]));
                    edges[owner].at(edge / 4, cell)
                })
                .collect();
            let [low, high] = [place, place + 1].map(|corner| grid.point(brick.place, corner));
            let mut vertex = CellVertex::place(&crossings, Bounds::new(low, high), |point| {
                sampler.value(&brick.list, point)
            })?;
            if let Some(colors) = colors {
                vertex.color = colors.color(&brick.list, vertex.position);
            }
            vertices.push(vertex);
        }
    }
    Ok((vertices, firsts))
}

/// The brick and the cell in it, for a place in or just beside the brick that `around` is for.
fn locate(around: &[Option<usize>; 8], place: I64Vec3) -> (usize, usize) {
    let [x, y, z] = place
        .to_array()
        .map(|n| (usize::from(n >> 2 != 0), (n & 3) as usize));
    let brick = around[x.0 + 2 * y.0 + 4 * z.0].expect("bricks follow the surface");
    (brick, x.1 + 4 * y.1 + 16 * z.1)
}

/// Joins the vertices of the four cells around each crossed edge.
struct QuadBuilder<'a> {
    grid: &'a Bricks,
    /// For each brick, the index of each cell's first vertex.
    firsts: &'a [[u32; CELLS]],
    vertices: &'a [CellVertex],
}

/// A quadrilateral with a pinched side: one whose two vertices are also joined elsewhere, so that
/// four faces would meet there.
struct PinchedQuad {
    /// Each vertex, and whether the side to the next one is pinched.
    ring: [(u32, bool); 4],
    crossing: Crossing,
    /// The end of the crossed edge that is inside. It tells the two joins apart.
    inner_end: I64Vec3,
    /// Whether the edge's axis points out of the shape.
    outwards: bool,
}

impl QuadBuilder<'_> {
    /// The triangles of some bricks, and the quadrilaterals that need more vertices first.
    fn patch(
        &self,
        bricks: &[Brick],
        edges: &[EdgeCrossings],
    ) -> (Vec<Triangle>, Vec<PinchedQuad>) {
        let (mut triangles, mut pinches) = (Vec::new(), Vec::new());
        for (brick, edges) in bricks.iter().zip(edges) {
            let around = self.grid.around(brick.place, -1);
            let crossed = (0..3).flat_map(|axis| {
                let cells = (0..CELLS).filter(move |cell| edges.crossed[axis] >> cell & 1 != 0);
                cells.map(move |cell| (axis, cell))
            });
            for ((axis, cell), &crossing) in crossed.zip(&edges.crossings) {
                let (place, outwards) = (place_in_cube(cell, SIDE), brick.case(cell) & 1 != 0);
                let ring = self.ring(&around, place, axis);
                if ring.iter().any(|&(_, pinched)| pinched) {
                    let along = I64Vec3::AXES[axis] * i64::from(!outwards);
                    pinches.push(PinchedQuad {
                        ring,
                        crossing,
                        inner_end: brick.place * SIDE as i64 + place + along,
                        outwards,
                    });
                } else {
                    let [a, b, c, d] = ring.map(|(vertex, _)| vertex);
                    let quad = if outwards { [a, b, c, d] } else { [d, c, b, a] };
                    triangles.extend(self.triangulate(quad, crossing.normal));
                }
            }
        }
        (triangles, pinches)
    }

    /// The vertices around an edge, anticlockwise about its axis.
    fn ring(&self, around: &[Option<usize>; 8], place: I64Vec3, axis: usize) -> [(u32, bool); 4] {
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        let cells = [(1, 1), (0, 1), (0, 0), (1, 0)].map(|(back_u, back_v)| {
            let back = I64Vec3::AXES[u] * back_u + I64Vec3::AXES[v] * back_v;
            let (brick, cell) = locate(around, place - back);
            let case = &CASES[self.grid.bricks[brick].case(cell)];
            let sheet = case.sheet_of_edge[4 * axis + (back_u + 2 * back_v) as usize];
            let vertex = self.firsts[brick][cell] + u32::from(sheet.unwrap_or_default());
            (vertex, case.faces_passed_twice)
        });
        let exits = [2 * u + 1, 2 * v + 1, 2 * u, 2 * v];
        from_fn(|index| {
            let ((vertex, here), (_, next)) = (cells[index], cells[(index + 1) % 4]);
            let exit = exits[index];
            (vertex, here >> exit & next >> (exit ^ 1) & 1 != 0)
        })
    }

    /// Cuts a quadrilateral so that neither half is flat or folded over, if that can be done.
    fn triangulate(&self, [a, b, c, d]: [u32; 4], normal: DVec3) -> [Triangle; 2] {
        let position = |vertex: u32| self.vertices[vertex as usize].position;
        let worst = |pair: [[u32; 3]; 2]| {
            let [first, second] = pair.map(|half| least_altitude(half.map(position), normal));
            first.min(second)
        };
        let (one, other) = ([[a, b, c], [a, c, d]], [[a, b, d], [b, c, d]]);
        let best = if worst(one) >= worst(other) {
            one
        } else {
            other
        };
        let normal = normal.as_vec3();
        best.map(|corners| Triangle { corners, normal })
    }
}

/// Keeps the mesh manifold: gives each of the two uses of a pinched side a vertex of its own
/// halfway, and makes each polygon a fan of triangles about its crossing.
fn split_pinched_sides<'a>(
    pinches: impl Iterator<Item = &'a PinchedQuad>,
    vertices: &mut Vec<CellVertex>,
) -> Vec<Triangle> {
    let (mut triangles, mut halfway) = (Vec::new(), FxHashMap::default());
    for pinch in pinches {
        let own = CellVertex {
            position: pinch.crossing.point,
            removable: true,
            ..vertices[pinch.ring[0].0 as usize]
        };
        let mut ring = Vec::new();
        for (index, &(vertex, pinched)) in pinch.ring.iter().enumerate() {
            ring.push(vertex);
            if pinched {
                let next = pinch.ring[(index + 1) % 4].0;
                let join = (vertex.min(next), vertex.max(next), pinch.inner_end);
                let number = *halfway.entry(join).or_insert_with(|| {
                    vertices.push(own);
                    vertices.len() - 1
                });
                vertices[number].position = vertices[number].position.midpoint(own.position);
                ring.push(number as u32);
            }
        }
        if !pinch.outwards {
            ring.reverse();
        }
        triangles.extend((0..ring.len()).map(|side| Triangle {
            corners: [
                vertices.len() as u32,
                ring[side],
                ring[(side + 1) % ring.len()],
            ],
            normal: pinch.crossing.normal.as_vec3(),
        }));
        vertices.push(own);
    }
    triangles
}
