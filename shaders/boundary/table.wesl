// The layout of the table that holds a scene's numbers. `compile::data::table` writes it, and
// `scene/table.wesl` reads it. The table is a row of quads, each of four 32-bit words.
//
// | Record  | Quads |
// | ------- | ----- |
// | Outline | An `OutlineGrid`, its `OutlineCell`s row by row, then each cell's edges. |
// | Paint   | A head of three words (its kind and two unused), then its numbers. |
// | Part    | A `PartPlacement`, a head of three words (its origin), then its numbers. |
// | List    | A `PackedEntry` for each part. |
//
// All outlines come first. A record's index is that of the quad with its head. A formula's numbers
// end with the first quad and the side of the grid of each of its outlines.

// Data textures are wrapped into rows of two to this power texels.
const DATA_ROW_BITS = 12u;

// The words of a record that come before its numbers.
const RECORD_HEAD_WORDS = 3u;

// The quads from a record's head on that are read for every kind, however few numbers it has.
const RECORD_SHARED_QUADS = 3u;

// A quad holds an edge's two ends. A cell's edges are padded to a multiple of this, with ones of no
// length, since fewer turns spare the loop budget.
const EDGES_PER_TURN = 2u;

// What a winding number is divided by, to share a float with a count.
const WINDING_STEPS = 1024.0;

struct OutlineGrid {
    origin: vec2f,
    cells_per_unit: vec2f,
}

// All are floats, so that a stand-alone shader can hold them in one array with the edges.
struct OutlineCell {
    // A point of the cell whose winding number is known.
    anchor: vec2f,
    // In quads from the outline's first.
    first_edge: f32,
    // The whole part counts the edges in turns. The rest is a half plus the anchor's winding.
    turns_and_winding: f32,
}

// The kind of a paint that is the same everywhere. Its numbers are its channels.
const CONSTANT_PAINT = 0u;

// The rows are those of the matrix from the world to the part's space. The part's field is its
// kind's, times `scale`, less `offset`.
struct PartPlacement {
    row_x: vec3f,
    scale: f32,
    row_y: vec3f,
    offset: f32,
    row_z: vec3f,
    // The index of its paint's record.
    paint: u32,
}

// One instruction of the stack machine that joins a cell's parts.
struct PackedEntry {
    // The index of the part's record.
    part: u32,
    // The flags below, and above them the part's kind.
    flags: u32,
    // The blend radius with which the part joins the top of the stack.
    join_radius: f32,
    // The blend radius with which the top two are then joined, if the entry closes a group.
    close_radius: f32,
}

// The part is pushed, and not joined to the top of the stack.
const ENTRY_PUSHES = 1u;
// The part joins by intersection, and not by union.
const ENTRY_INTERSECTS = 2u;
// Afterwards the top two of the stack are joined.
const ENTRY_CLOSES = 4u;
// That second join is an intersection.
const ENTRY_CLOSE_INTERSECTS = 8u;
// The entry stands for empty space, or if it is negated for full space, and not for its part.
const ENTRY_IDLE = 16u;
// The list ends here.
const ENTRY_LAST = 32u;
// The part is turned inside out.
const ENTRY_NEGATED = 64u;
// The part takes the paint of the shape that it cuts.
const ENTRY_BORROWS_PAINT = 128u;
// How far the kind is shifted in `PackedEntry.flags`.
const ENTRY_KIND_SHIFT = 8u;
