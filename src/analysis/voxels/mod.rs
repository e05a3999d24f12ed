//! Voxels: a scene sampled at the centres of a lattice's cells.
//!
//! Each cell holds the number of the last shape that contains its centre, counted from 1, or 0 for
//! none. Its properties follow from that number. Cells are made a few layers at a time and handed
//! on, so the whole lattice is never in memory.
//!
//! `request` chooses the lattice, and `layers` samples it. `formats` writes the layers to files,
//! and `boxes` makes a scene of them to look at.

mod boxes;
mod formats;
mod layers;
mod request;

pub use formats::LatticeFormat;
pub use layers::Voxels;
pub use request::LatticeRequest;
