// A pass ends by drawing a receipt for each square of pixels with this side. It is no larger than
// the tiles that a tiling GPU draws one by one, so each of those has a receipt of its own.
const RECEIPT_SPACING = 16u;

// The side of the viewport that receipts are drawn in. No target is larger.
const RECEIPT_VIEWPORT = 2048u;
