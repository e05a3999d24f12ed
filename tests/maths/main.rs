//! Curves, surfaces and geodesics, against closed forms and finite differences.

mod calculus;
#[path = "../common/mod.rs"]
mod common;
mod geodesics;
mod pictures;
mod refusals;
mod support;
