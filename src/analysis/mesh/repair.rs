//! Separates vertices that coincide, and gives some height to triangles that have none. An STL file
//! has only positions, so its reader would weld the former, and many readers drop the latter.

use glam::DVec3;

use super::simplify::hash_index;
use super::triangles::{Mesh, least_altitude};
use crate::analysis::{Fault, Result};
use crate::host::parallel;

/// Moves the few vertices at fault at random by a few times `step`, and farther in each round,
/// until none is at fault. The sequence is fixed, so the result is the same each time.
pub fn repair(mesh: &mut Mesh, step: f64) -> Result<()> {
    const MOST_ROUNDS: u32 = 64;
    let mut random = (0..).map(|n| (hash_index(n) >> 11) as f64 / (1u64 << 52) as f64 - 1.0);
    for round in 0..MOST_ROUNDS {
        let faulty = faulty_vertices(mesh, step / 16.0);
        if faulty.is_empty() {
            return Ok(());
        }
        for vertex in faulty {
            let shift = DVec3::from([(); 3].map(|()| random.next().unwrap_or_default()));
            let reach = step * f64::from(2 + round);
            mesh.positions[vertex as usize] += (shift * reach).as_vec3();
        }
    }
    let reason = "the mesh has detail too fine for the 7 digits of its file; use larger cells";
    Err(Fault::Refused(reason.into()))
}

/// The widest corner of each triangle that is too flat, and all but one of the vertices at any one
/// position.
fn faulty_vertices(mesh: &Mesh, least_height: f64) -> Vec<u32> {
    const TRIANGLES_PER_TASK: usize = 4096;
    let flat_corner = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize].as_dvec3());
        let normal = (b - a).cross(c - a).normalize_or_zero();
        (least_altitude([a, b, c], normal) < least_height).then(|| {
            let opposite = [b.distance(c), c.distance(a), a.distance(b)];
            let widest = (0..3).max_by(|&i, &j| opposite[i].total_cmp(&opposite[j]));
            triangle[widest.unwrap_or_default()]
        })
    };
    let chunks = mesh.triangles.chunks(TRIANGLES_PER_TASK);
    let mut faulty = parallel::flat_map(chunks, |chunk| chunk.iter().filter_map(flat_corner));
    let key = |(vertex, position): (usize, &glam::Vec3)| {
        // Adding zero makes the two zeros one.
        let bits = position.to_array().map(|n| u128::from((n + 0.0).to_bits()));
        bits[0] << 96 | bits[1] << 64 | bits[2] << 32 | vertex as u128
    };
    let mut keys: Vec<u128> = mesh.positions.iter().enumerate().map(key).collect();
    parallel::sort_unstable(&mut keys);
    let twins = keys
        .windows(2)
        .filter(|pair| pair[0] >> 32 == pair[1] >> 32);
    faulty.extend(twins.map(|pair| pair[1] as u32));
    faulty
}
