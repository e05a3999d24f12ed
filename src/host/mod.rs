//! All that the language, the compiler and the analysis ask of the operating system.
//!
//! They reach files, threads and the stack only through this module, and read no clock: a caller
//! passes `time` in, and stops a run with a `Cancel`. A port to another platform, such as a browser,
//! replaces these files and nothing else in the core.

pub mod files;
pub mod parallel;
pub mod stack;
