//! Removes the vertices that add nothing: those within a flat face, or along a straight edge.

use glam::DVec3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::contour::Triangle;
use super::triangles::height;
use super::vertex::Vertex;
use crate::host::parallel;

/// Marks a triangle that has collapsed.
const GONE: [u32; 3] = [u32::MAX; 3];

/// No step moves the surface by more than `tolerance`, or leaves a new triangle lower than that.
pub fn simplify(vertices: &[Vertex], patches: Vec<Vec<Triangle>>, tolerance: f64) -> Vec<[u32; 3]> {
    // Most of the work is done within patches, on all cores. Their borders come after.
    let triangles = parallel::flat_map(patches, |patch| simplify_patch(vertices, patch, tolerance));
    let whole = Surface::new(vertices, triangles, tolerance).simplified(false);
    whole.into_iter().map(|triangle| triangle.corners).collect()
}

fn simplify_patch(vertices: &[Vertex], mut patch: Vec<Triangle>, tolerance: f64) -> Vec<Triangle> {
    let removable = |each: &&Triangle| vertices[each.corners[0] as usize].removable;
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
    let mut patch = Surface::new(&own, patch, tolerance).simplified(true);
    for corner in patch.iter_mut().flat_map(|triangle| &mut triangle.corners) {
        *corner = originals[*corner as usize];
    }
    patch
}

struct Surface<'a> {
    vertices: &'a [Vertex],
    triangles: Vec<Triangle>,
    /// The triangles at each vertex.
    fans: Vec<SmallVec<[u32; 8]>>,
    tolerance: f64,
}

/// A triangle as one of its vertices sees it: the other two in order, and its normal.
type Blade = (u32, u32, DVec3);

impl<'a> Surface<'a> {
    fn new(vertices: &'a [Vertex], triangles: Vec<Triangle>, tolerance: f64) -> Self {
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
        let on_border = |vertex| {
            let ends = |sums, (next, last, _): Blade| sums ^ scatter(next) ^ scatter(last);
            has_border && self.blades(vertex).fold(0, ends) != 0
        };
        let border: Vec<bool> = all.clone().map(on_border).collect();
        let may_go =
            |vertex: &u32| self.vertices[*vertex as usize].removable && !border[*vertex as usize];
        let mut pending: Vec<u32> = all.filter(may_go).collect();
        let mut queued_for = vec![0u32; border.len()];
        // A vertex takes part in one collapse a round, which keeps the triangles even and few.
        let mut grown_in = vec![0u32; border.len()];
        let (mut round, mut blades) = (0, Vec::new());
        while !pending.is_empty() {
            round += 1;
            for vertex in std::mem::take(&mut pending) {
                if grown_in[vertex as usize] == round {
                    continue;
                }
                blades.clear();
                blades.extend(self.blades(vertex));
                let is_free = |n: u32| !border[n as usize] && grown_in[n as usize] != round;
                let Some(target) = self.target(vertex, &blades, is_free) else {
                    continue;
                };
                self.collapse(vertex, target);
                grown_in[target as usize] = round;
                // A target's neighbours may have been waiting for it.
                for (neighbour, ..) in self.blades(target).chain([(target, 0, DVec3::ZERO)]) {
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
    fn target(&self, vertex: u32, blades: &[Blade], is_free: impl Fn(u32) -> bool) -> Option<u32> {
        let Vertex {
            position, color, ..
        } = self.vertices[vertex as usize];
        let mut candidates: SmallVec<[(f64, u32); 12]> = SmallVec::new();
        for &(neighbour, ..) in blades {
            let other = &self.vertices[neighbour as usize];
            let step = other.position - position;
            if other.color != color {
                return None;
            }
            let keeps_plane = |(.., normal): &Blade| normal.dot(step).abs() <= self.tolerance;
            if is_free(neighbour) && blades.iter().all(keeps_plane) {
                candidates.push((step.length_squared(), neighbour));
            }
        }
        candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut targets = candidates.into_iter().map(|(_, target)| target);
        targets.find(|&target| {
            self.stays_unfolded(vertex, target, blades) && self.stays_manifold(target, blades)
        })
    }

    /// A triangle that was flat or folded over already need only be no worse.
    fn stays_unfolded(&self, vertex: u32, target: u32, blades: &[Blade]) -> bool {
        blades.iter().all(|&(next, last, normal)| {
            let height_from = |apex: u32| {
                let corners = [apex, next, last].map(|n| self.vertices[n as usize].position);
                height(corners, normal)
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

    /// The two vertices may share only the neighbours across their edge, and be no tetrahedron's.
    fn stays_manifold(&self, target: u32, blades: &[Blade]) -> bool {
        let is_shared = |(neighbour, ..): &Blade| blades.iter().any(|each| each.0 == *neighbour);
        blades.len() + self.fans[target as usize].len() > 6
            && self.blades(target).filter(is_shared).count() == 2
    }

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

    fn blades(&self, vertex: u32) -> impl Iterator<Item = Blade> {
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

/// Spreads a number over 64 bits, so that different sets of them have different sums.
pub fn scatter(number: u32) -> u64 {
    let mixed = (u64::from(number) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}
