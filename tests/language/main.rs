//! The language, from text to scene. No GPU is needed.

mod access;
mod cases;
#[path = "../common/mod.rs"]
mod common;
mod documents;
mod fields;
mod files;
mod generated;
mod inputs;
mod robustness;

use std::path::{Path, PathBuf};

use marcha::eval::{Inputs, Outcome, Script};

fn script(text: &str) -> Script {
    Script::from_text(Path::new("test.sdf"), text)
}

fn run(text: &str) -> Outcome {
    script(text).run(&Inputs::default())
}

fn messages(outcome: &Outcome) -> Vec<&str> {
    outcome
        .diagnostics
        .iter()
        .map(|each| &*each.message)
        .collect()
}

/// How many random cases to try. `MARCHA_TEST_EFFORT` multiplies the usual number.
fn rounds(usual: usize) -> usize {
    usual * std::env::var("MARCHA_TEST_EFFORT").map_or(1, |effort| effort.parse().unwrap())
}

/// A path from the root of the repository.
fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files with this extension in a folder and below it.
fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in folder.read_dir().into_iter().flatten() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(files_under(&path, extension));
        } else if path.extension().is_some_and(|its| its == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}
