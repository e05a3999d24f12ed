//! Gradient (Perlin) noise and cellular (Worley) noise. The shaders compute the same values from
//! the same hash.

use glam::{DVec3, IVec3, Vec3Swizzles};

/// No slope of [`gradient_noise`] is steeper, whatever the lattice's gradients.
pub const NOISE_SLOPE: f64 = 3.25;
/// No value of [`worley`] is larger: a cell's diagonal.
pub const WORLEY_REACH: f64 = 1.74;

/// Stretches the noise to the range from -1 to 1. Unit gradients reach at most half a cell's
/// diagonal.
pub const NOISE_SCALE: f64 = 1.154;

/// Smooth noise from -1 to 1, with features about one unit across.
pub fn gradient_noise(point: DVec3) -> f64 {
    let cell = LatticeCell::around(point);
    let term = |corner: IVec3| {
        let (gradient, shares) = cell.corner(corner);
        shares.element_product() * gradient.dot(cell.within - corner.as_dvec3())
    };
    CORNERS.map(term).iter().sum::<f64>() * NOISE_SCALE
}

/// The gradient of [`gradient_noise`].
pub fn noise_slope(point: DVec3) -> DVec3 {
    let cell = LatticeCell::around(point);
    let bump = cell.within * (1.0 - cell.within);
    let term = |corner: IVec3| {
        let (gradient, shares) = cell.corner(corner);
        let rates = 30.0 * bump * bump * (2 * corner - 1).as_dvec3() * shares.yzx() * shares.zxy();
        shares.element_product() * gradient + rates * gradient.dot(cell.within - corner.as_dvec3())
    };
    CORNERS.map(term).iter().sum::<DVec3>() * NOISE_SCALE
}

const CORNERS: [IVec3; 8] = {
    let (mut corners, mut index) = ([IVec3::ZERO; 8], 0);
    while index < 8 {
        corners[index as usize] = IVec3::new(index & 1, (index >> 1) & 1, index >> 2);
        index += 1;
    }
    corners
};

/// The cell of the lattice that holds a point.
struct LatticeCell {
    least: IVec3,
    /// The point, from the cell's least corner.
    within: DVec3,
    fade: DVec3,
}

impl LatticeCell {
    #[inline(always)]
    fn around(point: DVec3) -> Self {
        let least = point.floor();
        let within = point - least;
        Self {
            least: least.as_ivec3(),
            within,
            // The quintic whose first and second derivatives vanish at 0 and 1.
            fade: within * within * within * (within * (within * 6.0 - 15.0) + 10.0),
        }
    }

    /// A corner's gradient, and along each axis the share that the corner has in the point.
    #[inline(always)]
    fn corner(&self, corner: IVec3) -> (DVec3, DVec3) {
        let gradient = (hash_to_cube(self.least.wrapping_add(corner)) - 0.5).normalize();
        let shares = DVec3::select(corner.cmpeq(IVec3::ONE), self.fade, 1.0 - self.fade);
        (gradient, shares)
    }
}

/// The distance to the nearest of a set of scattered points, one in each unit cell.
pub fn worley(point: DVec3) -> f64 {
    let cell = point.floor();
    (0..27)
        .map(|index| {
            let step = IVec3::new(index % 3, index / 3 % 3, index / 9) - 1;
            // Points keep away from the walls of their cells, which favours the 27 that are
            // searched.
            let seed = 0.15 + 0.7 * hash_to_cube(cell.as_ivec3().wrapping_add(step));
            (step.as_dvec3() + seed).distance(point - cell)
        })
        .fold(f64::INFINITY, f64::min)
}

/// A point of the open unit cube that depends chaotically on `cell`, and is never its centre.
#[inline(always)]
fn hash_to_cube(cell: IVec3) -> DVec3 {
    let [x, y, z] = cell.to_array().map(i32::cast_unsigned);
    let bits = hash(x, y, z);
    DVec3::from([0, 10, 20].map(|shift| (f64::from((bits >> shift) & 1023) + 0.5) / 1024.0))
}

/// Bits that depend chaotically on a cell of the lattice.
#[inline(always)]
pub fn hash(x: u32, y: u32, z: u32) -> u32 {
    let mut hash = x.wrapping_mul(0x9e37_79b1) ^ y.wrapping_mul(0x85eb_ca77);
    hash = (hash ^ (hash >> 15)).wrapping_add(z.wrapping_mul(0xc2b2_ae3d));
    hash = (hash ^ (hash >> 16))
        .wrapping_add(0x632b_e5ab)
        .wrapping_mul(0x7feb_352d);
    hash = (hash ^ (hash >> 15)).wrapping_mul(0x846c_a68b);
    hash ^ (hash >> 16)
}
