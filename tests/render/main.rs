//! The GPU's pictures and numbers, held against the CPU's, against closed forms, and against each
//! other. With no adapter these fail.

mod brute;
mod conformance;
mod formulas;
mod look;
mod pictures;
mod random;
mod support;
