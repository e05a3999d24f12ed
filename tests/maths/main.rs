//! Curves, surfaces and geodesics, against closed forms and finite differences.

mod calculus;
mod geodesics;
mod pictures;
mod refusals;
mod support;
