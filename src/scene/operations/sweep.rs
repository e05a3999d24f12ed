//! Carries a flat profile along a path of straight segments.

use glam::{DQuat, DVec3};

use crate::diagnostic::{Diagnostic, limits};
use crate::field::Expr;
use crate::field::vector::{dot, numbers, subtract};
use crate::scene::{Bounds, Shape, Surface, Trust};

impl Shape {
    /// Carries the shape along a path with mitred corners. No two neighbouring points are equal.
    /// The profile's y keeps as near to the unit vector `keep_up` as each segment allows.
    pub fn sweep(&self, path: &[DVec3], keep_up: Option<DVec3>) -> Result<Self, Box<Diagnostic>> {
        self.fits_in_a_part(1)?;
        limits::REBUILT.check((self.operations() as usize + 80).saturating_mul(path.len()))?;
        let headings: Vec<DVec3> = path
            .windows(2)
            .map(|ends| (ends[1] - ends[0]).normalize())
            .collect();
        let (Some(&first), Some(&last)) = (headings.first(), headings.last()) else {
            return Ok(Self::union(Vec::new()));
        };
        let closed = path[0].distance(path[path.len() - 1]) < 1e-9 * path[0].distance(path[1]);
        let (profile, mut pieces) = (self.bounds(), Vec::new());
        let mut up = match DVec3::Z.reject_from(first) {
            up if up.length() > 1e-6 => up.normalize(),
            _ => DVec3::Y,
        };
        let upright = |heading: DVec3| {
            let up = keep_up?.reject_from(heading);
            (up.length() > 1e-6).then(|| up.normalize())
        };
        // A path that sets out along `keep_up` takes its frame from where it first turns away.
        if let Some((later, its_up)) = headings.iter().find_map(|&it| Some((it, upright(it)?))) {
            up = DQuat::from_rotation_arc(later, first) * its_up;
        }
        for (index, &heading) in headings.iter().enumerate() {
            let before = index.checked_sub(1).map(|index| headings[index]);
            if let Some(before) = before {
                // Parallel transport, which keeps the profile from twisting.
                up = (DQuat::from_rotation_arc(before, heading) * up)
                    .reject_from(heading)
                    .normalize();
            }
            up = upright(heading).unwrap_or(up);
            let before = before.or(closed.then_some(last));
            let after = headings.get(index + 1).copied().or(closed.then_some(first));
            let segment = SweepSegment {
                heading,
                axes: [up.cross(heading), up],
                ends: [(path[index], before), (path[index + 1], after)],
            };
            pieces.push(segment.prism(self, profile));
        }
        Ok(Self::union(pieces))
    }
}

/// One straight part of a sweep.
struct SweepSegment {
    /// Its unit direction.
    heading: DVec3,
    /// Where the profile's x and y point.
    axes: [DVec3; 2],
    /// Each end, with the heading of the segment that meets it there.
    ends: [(DVec3, Option<DVec3>); 2],
}

impl SweepSegment {
    /// The prism of `shape`, cut off at the two mitres. `profile` holds the shape.
    fn prism(&self, shape: &Shape, profile: Bounds) -> Shape {
        let section = profile.at_height(0.0, 0.0);
        let position = Expr::position();
        let from_start = subtract(&position, &numbers(self.ends[0].0));
        let [u, v] = self.axes.map(|axis| dot(&from_start, &numbers(axis)));
        let Surface {
            mut distance,
            paint,
        } = shape.surface(&[u, v, 0.0.into()]);
        let (mut bounds, mut least_slant) = (Bounds::NOTHING, 1f64);
        for ((end, neighbour), outwards) in self.ends.into_iter().zip([-1.0, 1.0]) {
            // The bias keeps the mitre of a path that doubles back from being endless.
            let mitre = (1.001 * self.heading + neighbour.unwrap_or_default()).normalize();
            let slant = mitre.dot(self.heading);
            // Neighbours overlap a little, or the field would be zero on the plane between them.
            let overlap = neighbour.map_or(0.0, |_| 2e-3 * section.radius());
            let end = end + mitre * (outwards * overlap);
            let plane = dot(&position, &numbers(mitre * outwards))
                - Expr::number(outwards * mitre.dot(end));
            distance = distance.max(plane);
            for corner in &section.corners()[..4] {
                let point = self.ends[0].0 + self.axes[0] * corner.x + self.axes[1] * corner.y;
                let on_mitre = point + self.heading * (mitre.dot(end - point) / slant);
                bounds = bounds.hull(Bounds::new(on_mitre, on_mitre));
            }
            least_slant = least_slant.min(slant);
        }
        let trust = Trust {
            slack: 3.0 * shape.trust().slack / least_slant,
            ..shape.trust()
        };
        Shape::from_surface(Surface { distance, paint }, bounds, trust)
    }
}
