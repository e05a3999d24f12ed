//! The options that say what part of space a job covers, and how finely.

use glam::{DVec3, UVec3};

use super::numbers::{parse_finite, parse_positive};
use crate::analysis::voxels::LatticeRequest;
use crate::scene::{Bounds, Scene, Shape, primitives};

#[derive(clap::Args)]
pub struct Region {
    /// The lowest and the highest corner of the box to work in
    #[arg(long, value_name = "X,Y,Z,X,Y,Z")]
    #[arg(value_parser = parse_bounds, allow_hyphen_values = true)]
    bounds: Option<Bounds>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Lattice")]
pub struct LatticeOptions {
    #[command(flatten)]
    region: Region,
    /// The number of cells along each axis, or along all
    #[arg(long, value_name = "NX,NY,NZ", value_parser = parse_counts, allow_hyphen_values = true)]
    counts: Option<UVec3>,
    /// The side of cubic cells, in place of counts
    #[arg(long, value_name = "SIZE", conflicts_with = "counts")]
    #[arg(value_parser = parse_positive, allow_hyphen_values = true)]
    cell: Option<f64>,
}

impl Region {
    /// All that the scene shows, cut to the bounds.
    pub fn shape(&self, scene: &Scene) -> Shape {
        let whole = scene.whole().clone();
        let Some(bounds) = self.bounds else {
            return whole;
        };
        let limit = primitives::cuboid(bounds.size()).translate(bounds.centre());
        Shape::intersection(vec![whole, limit])
    }
}

impl LatticeOptions {
    pub fn request(&self) -> LatticeRequest {
        LatticeRequest {
            bounds: self.region.bounds,
            counts: self.counts,
            cell: self.cell,
        }
    }
}

fn parse_bounds(text: &str) -> Result<Bounds, String> {
    let numbers = text.split(',');
    let numbers =
        numbers.map(|number| parse_finite(number.trim_matches(['(', ')', '[', ']', ' '])));
    let [x0, y0, z0, x1, y1, z1] = numbers.collect::<Result<Vec<_>, _>>()?[..] else {
        return Err("give six numbers, such as -1,-1,0,1,1,2".into());
    };
    let bounds = Bounds::new(DVec3::new(x0, y0, z0), DVec3::new(x1, y1, z1));
    match bounds.size().min_element() > 0.0 {
        true if bounds.radius().is_finite() => Ok(bounds),
        true => Err("the corners are too far apart".into()),
        false => Err("the second corner must be above the first on every axis".into()),
    }
}

fn parse_counts(text: &str) -> Result<UVec3, String> {
    let count = |text: &str| text.trim().parse().ok().filter(|&count: &u32| count > 0);
    let counts: Option<Vec<_>> = text.split([',', 'x', '×']).map(count).collect();
    match counts.as_deref() {
        Some(&[all]) => Ok(UVec3::splat(all)),
        Some(&[x, y, z]) => Ok(UVec3::new(x, y, z)),
        _ => Err("give one or three whole numbers of at least 1, such as 64,64,32".into()),
    }
}
