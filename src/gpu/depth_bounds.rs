//! Projects a program's occupied cells onto a tile, to find where rays can meet anything at all.
//! Blocks of pixels with nothing in them are not drawn, and the others' rays skip empty depths.

use std::ops::Range;

use glam::{DVec2, DVec3, UVec2, Vec2};

use crate::compile::Program;
use crate::compile::boundary::frame::{DEPTH_BLOCK_BITS, DepthRange};
use crate::picture::Shot;
use crate::picture::Tile;
use crate::picture::ray_eye;
use crate::scene::{Bounds, Projection};

/// The side of a block, in pixels.
pub const BLOCK: u32 = 1 << DEPTH_BLOCK_BITS;
/// Each rectangle is a draw, so a tile has at most this many rows of them.
const MOST_BANDS: usize = 16;

const NOTHING: DepthRange = range(f32::MAX, 0.0);
const EVERYTHING: DepthRange = range(0.0, 1e30);

/// The pixels in which a pass has anything to do.
#[derive(Clone, Copy)]
pub enum Coverage {
    Shapes,
    ShapesAndGround,
    Mirrors,
}

/// Columns and rows of pixels.
type Rectangle = [Range<u32>; 2];

pub struct DepthBounds {
    /// For each block, row by row.
    pub depths: Vec<DepthRange>,
    /// For each [`Coverage`], rectangles that cover its blocks.
    rectangles: [Vec<Rectangle>; 3],
}

impl DepthBounds {
    pub fn new(program: &Program, shot: &Shot, tile: Tile) -> Self {
        let size = tile.size;
        let [columns, rows] = size.map(|side| side.div_ceil(BLOCK) as usize);
        let Some(occupied) = &program.cells.occupied else {
            return Self {
                depths: vec![EVERYTHING; columns * rows],
                rectangles: [(); 3].map(|()| vec![size.map(|side| 0..side)]),
            };
        };
        let projector = Projector::new(program, shot, tile);
        let mut depths = vec![NOTHING; columns * rows];
        let mut mirrors = vec![false; columns * rows];
        let drawings = program.setting.drawings.all_boxes().map(|it| (it, true));
        for (bounds, has_mirrors) in
            (occupied.iter().map(|it| (it.bounds, it.has_mirrors))).chain(drawings)
        {
            let Some(([low, high], [near, far])) = projector.project(bounds) else {
                continue;
            };
            // Casts saturate, which cuts a box to the tile.
            let across = low.x as usize..((high.x + 1.0) as usize).min(columns);
            for row in
                (low.y as usize..((high.y + 1.0) as usize).min(rows)).filter(|_| !across.is_empty())
            {
                for block in &mut depths[row * columns..][across.clone()] {
                    *block = range(block.near.min(near), block.far.max(far));
                }
                if has_mirrors {
                    mirrors[row * columns..][across.clone()].fill(true);
                }
            }
        }
        let shapes = Vec::from_iter(depths.iter().map(|block| block.near <= block.far));
        let setting = &program.setting;
        let has_ground = setting.look.ground.is_some();
        let with_ground = Vec::from_iter(shapes.iter().enumerate().map(|(index, &has_shapes)| {
            let block = DVec2::new((index % columns) as f64, (index / columns) as f64);
            has_shapes || (has_ground && projector.looks_down(block))
        }));
        Self {
            rectangles: [shapes, with_ground, mirrors].map(|it| rectangles(&it, columns, size)),
            depths,
        }
    }

    pub fn rectangles(&self, coverage: Coverage) -> &[Rectangle] {
        &self.rectangles[coverage as usize]
    }
}

const fn range(near: f32, far: f32) -> DepthRange {
    DepthRange {
        near,
        far,
        unused: Vec2::ZERO,
    }
}

/// Covers the blocks that are `wanted` with a few rectangles. Small gaps are bridged.
fn rectangles(wanted: &[bool], columns: usize, [width, height]: [u32; 2]) -> Vec<Rectangle> {
    let band_rows = (wanted.len() / columns).div_ceil(MOST_BANDS);
    let pixels = |block: usize, limit: u32| (block as u32 * BLOCK).min(limit);
    let mut rectangles: Vec<Rectangle> = Vec::new();
    for (band, blocks) in wanted.chunks(band_rows * columns).enumerate() {
        let down = pixels(band * band_rows, height)..pixels((band + 1) * band_rows, height);
        let reached = |column: &usize| {
            blocks[*column..]
                .iter()
                .step_by(columns)
                .any(|&is_wanted| is_wanted)
        };
        for column in (0..columns).filter(reached) {
            let across = pixels(column, width)..pixels(column + 1, width);
            match rectangles.last_mut() {
                Some([last, rows]) if *rows == down && across.start <= last.end + 2 * BLOCK => {
                    last.end = across.end
                }
                _ => rectangles.push([across, down.clone()]),
            }
        }
    }
    // Where little is saved, one draw is quicker than many.
    let drawn: usize = rectangles
        .iter()
        .map(|[across, down]| across.len() * down.len())
        .sum();
    if 8 * drawn > 7 * (width * height) as usize {
        vec![[0..width, 0..height]]
    } else {
        rectangles
    }
}

/// Takes the world to blocks of a tile.
struct Projector {
    eye: DVec3,
    /// Right, down and forwards.
    axes: [DVec3; 3],
    perspective: bool,
    scale: f64,
    centre: DVec2,
}

impl Projector {
    fn new(program: &Program, shot: &Shot, tile: Tile) -> Self {
        let (right, up, forward) = shot.camera.basis();
        let (perspective, height) = match shot.camera.projection {
            Projection::Perspective { fov } => (true, 2.0 * (fov / 2.0).tan()),
            Projection::Orthographic { height } => (false, height),
        };
        let (size, corner) = (
            DVec2::from(shot.size.map(f64::from)),
            UVec2::from(tile.origin).as_dvec2(),
        );
        let block = f64::from(BLOCK);
        let eye = ray_eye(&program.setting, &shot.camera);
        Self {
            eye,
            axes: [right, -up, forward],
            perspective,
            scale: size.y / height / block,
            centre: (size / 2.0 - corner) / block,
        }
    }

    /// Whether any ray through a block may descend, as it must to meet the ground.
    fn looks_down(&self, block: DVec2) -> bool {
        let [right, down, forward] = self.axes.map(|axis| axis.z);
        let spread = if self.perspective {
            self.scale.recip()
        } else {
            0.0
        };
        let tilt = DVec2::new(right, down) * spread;
        // A whole block's width beyond its middle leaves room for rounding.
        forward + tilt.dot(block + 0.5 - self.centre) - tilt.abs().element_sum() < 1e-6
    }

    /// The corners of a rectangle that holds the box's image, and its depths, unless it is behind.
    fn project(&self, bounds: Bounds) -> Option<([DVec2; 2], [f32; 2])> {
        // For the GPU's rounding.
        const MARGIN: f64 = 0.1 / BLOCK as f64;
        let (offset, half_size) = (bounds.centre() - self.eye, bounds.size() / 2.0);
        let middle = DVec3::from(self.axes.map(|axis| axis.dot(offset)));
        let spread = DVec3::from(self.axes.map(|axis| axis.abs().dot(half_size)));
        let (least, most) = (middle - spread, middle + spread);
        let (mut low, mut high) = (least.truncate(), most.truncate());
        if self.perspective {
            let near = least.z.max(1e-9 * most.z);
            (low, high) = (
                (low / near).min(low / most.z),
                (high / near).max(high / most.z),
            );
        }
        let corners = [
            low * self.scale + self.centre - MARGIN,
            high * self.scale + self.centre + MARGIN,
        ];
        (most.z > 0.0).then_some((
            corners,
            [
                (least.z.max(0.0) * 0.999_999) as f32,
                (most.z * 1.000_001) as f32,
            ],
        ))
    }
}
