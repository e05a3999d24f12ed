//! Removes by edge collapse the vertices that add nothing: those within a flat face, or along a
//! straight edge.

use glam::DVec3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::contour::Triangle;
use super::triangles::least_altitude;
use super::vertex::CellVertex;
use crate::host::parallel;

/// Marks a triangle that has collapsed.
const GONE: [u32; 3] = [u32::MAX; 3];

/// No step moves the surface by more than `tolerance`, or leaves a new triangle lower than that.
pub fn simplify(
    vertices: &[CellVertex],
    patches: Vec<Vec<Triangle>>,
    tolerance: f64,
) -> Vec<[u32; 3]> {
    // Most of the work is done within patches, on all cores. Their borders come after.
    let triangles = parallel::flat_map(patches, |patch| simplify_patch(vertices, patch, tolerance));
    let whole = Simplifier::new(vertices, triangles, tolerance).simplified(false);
    whole.into_iter().map(|triangle| triangle.corners).collect()
}

/// Simplifies a patch but for its border. Its vertices are renumbered meanwhile, so that the work
/// goes by the patch's size and not the mesh's.
fn simplify_patch(
    vertices: &[CellVertex],
    mut patch: Vec<Triangle>,
    tolerance: f64,
) -> Vec<Triangle> {
    let removable = |each: &&Triangle| vertices[each.corners[0] as usize].removable;
    // A patch that is mostly curved would gain too little.
    if 8 * patch.iter().filter(removable).count() < patch.len() {
        return patch;
    }
    let (mut numbers, mut originals) = (FxHashMap::default(), Vec::new());
    numbers.reserve(patch.len());
    for corner in patch.iter_mut().flat_map(|triangle| &mut triangle.corners) {
        *corner = *numbers.entry(*corner).or_insert_with(|| {
            originals.push(*corner);
            originals.len() as u32 - 1
        });
    }
    let own: Vec<_> = originals.iter().map(|&n| vertices[n as usize]).collect();
    let mut patch = Simplifier::new(&own, patch, tolerance).simplified(true);
    for corner in patch.iter_mut().flat_map(|triangle| &mut triangle.corners) {
        *corner = originals[*corner as usize];
    }
    patch
}

/// A mesh whose edges can be collapsed.
struct Simplifier<'a> {
    vertices: &'a [CellVertex],
    triangles: Vec<Triangle>,
    /// The triangles at each vertex.
    fans: Vec<SmallVec<[u32; 8]>>,
    tolerance: f64,
}

/// A triangle of the fan around a vertex: its other two corners in order, and its normal.
type FanTriangle = (u32, u32, DVec3);

impl<'a> Simplifier<'a> {
    fn new(vertices: &'a [CellVertex], triangles: Vec<Triangle>, tolerance: f64) -> Self {
        let mut fans = vec![SmallVec::new(); vertices.len()];
        for (triangle, number) in triangles.iter().zip(0..) {
            for corner in triangle.corners {
                fans[corner as usize].push(number);
            }
        }
        Self {
            vertices,
            triangles,
            fans,
            tolerance,
        }
    }

    fn simplified(mut self, has_border: bool) -> Vec<Triangle> {
        let all = 0..self.vertices.len() as u32;
        // In a closed fan each neighbour appears twice, so their hashes cancel.
        let on_border = |vertex| {
            let ends =
                |sums, (next, last, _): FanTriangle| sums ^ hash_index(next) ^ hash_index(last);
            has_border && self.fan(vertex).fold(0, ends) != 0
        };
        let border: Vec<bool> = all.clone().map(on_border).collect();
        let may_go =
            |vertex: &u32| self.vertices[*vertex as usize].removable && !border[*vertex as usize];
        let mut pending: Vec<u32> = all.filter(may_go).collect();
        let mut queued_for = vec![0u32; border.len()];
        // A vertex takes part in one collapse a round, which keeps the triangles even and few.
        let mut grown_in = vec![0u32; border.len()];
        let (mut round, mut fan) = (0, Vec::new());
        while !pending.is_empty() {
            round += 1;
            for vertex in std::mem::take(&mut pending) {
                if grown_in[vertex as usize] == round {
                    continue;
                }
                fan.clear();
                fan.extend(self.fan(vertex));
                let is_free = |n: u32| !border[n as usize] && grown_in[n as usize] != round;
                let Some(target) = self.target(vertex, &fan, is_free) else {
                    continue;
                };
                self.collapse(vertex, target);
                grown_in[target as usize] = round;
                // A target's neighbours may have been waiting for it.
                for (neighbour, ..) in self.fan(target).chain([(target, 0, DVec3::ZERO)]) {
                    let queued = &mut queued_for[neighbour as usize];
                    if *queued != round && may_go(&neighbour) {
                        *queued = round;
                        pending.push(neighbour);
                    }
                }
            }
        }
        self.triangles.retain(|triangle| triangle.corners != GONE);
        self.triangles
    }

    /// The nearest neighbour that `vertex` can be merged into with no change to the shape.
    fn target(
        &self,
        vertex: u32,
        fan: &[FanTriangle],
        is_free: impl Fn(u32) -> bool,
    ) -> Option<u32> {
        let CellVertex {
            position, color, ..
        } = self.vertices[vertex as usize];
        let mut candidates: SmallVec<[(f64, u32); 12]> = SmallVec::new();
        for &(neighbour, ..) in fan {
            let other = &self.vertices[neighbour as usize];
            let step = other.position - position;
            if other.color != color {
                return None;
            }
            let keeps_plane = |(.., normal): &FanTriangle| normal.dot(step).abs() <= self.tolerance;
            if is_free(neighbour) && fan.iter().all(keeps_plane) {
                candidates.push((step.length_squared(), neighbour));
            }
        }
        candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut targets = candidates.into_iter().map(|(_, target)| target);
        targets.find(|&target| {
            self.stays_unfolded(vertex, target, fan) && self.stays_manifold(target, fan)
        })
    }

    /// Whether no triangle becomes flat or folded over. One that was so already need only be no
    /// worse.
    fn stays_unfolded(&self, vertex: u32, target: u32, fan: &[FanTriangle]) -> bool {
        fan.iter().all(|&(next, last, normal)| {
            let height_from = |apex: u32| {
                let corners = [apex, next, last].map(|n| self.vertices[n as usize].position);
                least_altitude(corners, normal)
            };
            target == next || target == last || {
                let after = height_from(target);
                after >= self.tolerance || {
                    let before = height_from(vertex);
                    after >= before - 1e-3 * self.tolerance
                }
            }
        })
    }

    /// The link condition: the two vertices may share only the two neighbours across their edge,
    /// and must not belong to a tetrahedron.
    fn stays_manifold(&self, target: u32, fan: &[FanTriangle]) -> bool {
        let is_shared = |(neighbour, ..): &FanTriangle| fan.iter().any(|each| each.0 == *neighbour);
        fan.len() + self.fans[target as usize].len() > 6
            && self.fan(target).filter(is_shared).count() == 2
    }

    /// Merges `vertex` into `target`, which removes the two triangles that have both.
    fn collapse(&mut self, vertex: u32, target: u32) {
        for number in std::mem::take(&mut self.fans[vertex as usize]) {
            let corners = &mut self.triangles[number as usize].corners;
            if corners.contains(&target) {
                for corner in std::mem::replace(corners, GONE) {
                    let fan = &mut self.fans[corner as usize];
                    if let Some(place) = fan.iter().position(|&each| each == number) {
                        fan.swap_remove(place);
                    }
                }
            } else {
                *corners = corners.map(|corner| if corner == vertex { target } else { corner });
                self.fans[target as usize].push(number);
            }
        }
    }

    fn fan(&self, vertex: u32) -> impl Iterator<Item = FanTriangle> {
        self.fans[vertex as usize].iter().map(move |&number| {
            let Triangle { corners, normal } = self.triangles[number as usize];
            let (next, last) = match corners {
                [a, b, c] if a == vertex => (b, c),
                [a, b, c] if b == vertex => (c, a),
                [a, b, _] => (a, b),
            };
            (next, last, normal.as_dvec3())
        })
    }
}

/// Hashes a number to 64 bits, so that different sets of numbers are unlikely to cancel.
pub fn hash_index(number: u32) -> u64 {
    let mixed = (u64::from(number) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}
