//! Splits a large picture into tiles, which bounds the memory of the targets.

use std::ops::Range;

/// The longest side of a tile, apron included.
pub const MAX_TILE: u32 = 2040;
/// The shading filter reads this far beyond a pixel, so tiles overlap by as much.
const APRON: u32 = 2;

/// The side of the fewest equal tiles that cover a side of the picture.
pub fn tile_side(side: u32) -> u32 {
    if side <= MAX_TILE {
        side
    } else {
        side.div_ceil(side.div_ceil(MAX_TILE - 2 * APRON)) + 2 * APRON
    }
}

/// Along one side: where each tile starts, and the pixels of the picture that it provides.
pub fn tile_spans(side: u32) -> Vec<(u32, Range<u32>)> {
    let tile = tile_side(side);
    let stride = if tile == side { side } else { tile - 2 * APRON };
    let span = |start: u32| {
        (
            start.saturating_sub(APRON).min(side - tile),
            start..(start + stride).min(side),
        )
    };
    (0..side).step_by(stride as usize).map(span).collect()
}
