// The layout of the tree of cells. `compile::data::cells` writes it, and `march/cell_walk.wesl`
// reads it.
//
// The tree is built by halving, and stored with wide nodes so that a look-up takes few reads: a
// root of up to 32^3 nodes, then bricks of 4^3. A node is one word. From its low end it holds
// - its tag;
// - the base-2 logarithm of its side in finest cells, or for a brick that of its children's;
// - the index of its list in the table, or of its brick's first node.

// The cube's side is two to this power finest cells.
const CELL_LEVELS = 12u;

// A brick has two to this power nodes along each axis.
const BRICK_BITS = 2u;

const NODE_TAG_BITS = 2u;
const NODE_SIZE_BITS = 4u;

// The tags. Empty and full cells have lists too, which give a constant.
const NODE_EMPTY = 0u;
const NODE_FULL = 1u;
const NODE_LISTED = 2u;
const NODE_BRICK = 3u;
