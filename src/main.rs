//! The `marcha` program. All but its examples is in the library.

/// The build script lists the files. They are embedded here and not in the library, so that an edit
/// of an example rebuilds only this file, which takes seconds and not minutes.
const EXAMPLES: marcha::cli::Examples = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

fn main() {
    marcha::cli::main(EXAMPLES)
}
