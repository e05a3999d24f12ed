//! Where a shape lies: the methods of `Shape` that give bounding boxes.
//!
//! `structural` reads boxes from the tree. It is fast, but knows nothing of a user's formula.
//! `search` finds boxes for any field, by the interval subdivision in `subdivision` and its
//! `queue`. Both are conservative: a box may be loose, but holds the shape. Both are cheap enough
//! to run for each frame of an animation. For the smallest box, at a far higher cost, see
//! `analysis::tight_bounds`. `pattern` chooses how much to show of a flat shape with no bounds.

mod pattern;
mod queue;
mod search;
mod structural;
mod subdivision;
