//! Measures, placing and every kind of export, judged by closed forms and by other programs'
//! readers, and under real faults.

mod animation;
mod blank;
#[path = "../common/mod.rs"]
mod common;
#[cfg(unix)]
mod destinations;
#[cfg(target_os = "linux")]
mod faults;
mod lattices;
mod library;
mod measures;
mod meshes;
mod operations;
mod placing;
#[cfg(target_os = "linux")]
mod signals;
mod support;
