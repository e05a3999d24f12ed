//! Runs scripts, and the Python programs that read exports back.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use marcha::eval::{Inputs, Outcome, Script};
use marcha::scene::Shape;
use serde_json::Value;

use crate::common::{Folder, ProcessOutput};

pub fn run(script: &str) -> Outcome {
    Script::from_text(Path::new("a.sdf"), script).run(&Inputs::default())
}

/// The union of all that `script` shows.
pub fn shape(script: &str) -> Shape {
    let outcome = run(script);
    let scene = (outcome.scene).unwrap_or_else(|| panic!("{script}\n{:?}", outcome.diagnostics));
    scene.whole().clone()
}

/// Each script must give an error that has a location, and these words in its message or hints.
pub fn assert_errors(cases: &[(&str, &str)]) {
    for (script, words) in cases {
        let outcome = run(script);
        let error = outcome.diagnostics.iter().find(|each| each.is_error());
        let error = error.unwrap_or_else(|| panic!("no error in {script}"));
        let said = format!("{} {}", error.message, error.hints.join(" "));
        assert!(said.contains(words), "{script}: {said}");
        assert!(error.span.is_some(), "{script}");
    }
}

/// What other programs' readers find in each of the files, as `read.py` describes it.
pub fn read_back(folder: &Folder, names: &[impl AsRef<OsStr>]) -> Vec<Value> {
    serde_json::from_str(&python(folder, "read.py", names)).unwrap()
}

/// Runs one of this suite's Python programs in `folder`, and gives its stdout.
pub fn python(folder: &Folder, program: &str, arguments: &[impl AsRef<OsStr>]) -> String {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let python = ["bin/python", "Scripts/python.exe"]
        .map(|name| project.join("target/python").join(name))
        .into_iter()
        .find(|path| path.exists());
    let mut command = Command::new(python.expect("run scripts/test, which installs the readers"));
    command.arg(project.join("tests/solids").join(program));
    command.args(arguments).current_dir(folder.root());
    ProcessOutput::of(&mut command).succeeded().stdout
}

/// Compares numbers, or lists of them to any depth.
#[track_caller]
pub fn assert_near(found: &Value, expected: impl Into<Value>, tolerance: f64) {
    fn flat(value: &Value) -> Vec<f64> {
        match value {
            Value::Array(items) => items.iter().flat_map(flat).collect(),
            _ => vec![value.as_f64().unwrap()],
        }
    }
    let expected = expected.into();
    let (ours, theirs) = (flat(found), flat(&expected));
    let near = (ours.iter().zip(&theirs)).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(
        near && ours.len() == theirs.len(),
        "{found} is not {expected}"
    );
}
