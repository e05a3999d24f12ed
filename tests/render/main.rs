//! The GPU's pictures and numbers, held against the CPU's, against closed forms, and against each
//! other. With no adapter these fail.

mod accuracy;
mod backends;
mod bare_device;
mod brute;
mod cells;
mod conformance;
mod drafts;
mod formulas;
mod generate;
mod look;
mod pictures;
mod properties;
mod random;
mod series;
mod standalone;
mod support;
