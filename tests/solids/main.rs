//! Measures, placing, meshes, lattices and animations, judged by closed forms and by other
//! programs' readers.

mod animation;
mod lattices;
mod measures;
mod meshes;
mod placing;
mod support;
