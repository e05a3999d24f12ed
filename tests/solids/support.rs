//! Runs scripts, the program, and the readers in `read.py`.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use marcha::eval::{Inputs, Outcome, Script};
use marcha::scene::Shape;
use serde_json::Value;

pub fn run(script: &str) -> Outcome {
    Script::from_text(Path::new("a.sdf"), script).run(&Inputs::default())
}

pub fn shape(script: &str) -> Shape {
    let outcome = run(script);
    let scene = (outcome.scene).unwrap_or_else(|| panic!("{script}\n{:?}", outcome.diagnostics));
    scene.whole().clone()
}

/// Each script must fail at a place, with these words in its message or hints.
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

/// A folder that holds `a.sdf`.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(script: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.save("a.sdf", script);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn count(&self) -> usize {
        self.0.path().read_dir().unwrap().count()
    }

    pub fn save(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    /// The program's temporary files go to this folder too, so that none is left unnoticed.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_marcha"));
        command
            .args(arguments.split_whitespace())
            .current_dir(&self.0);
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command.env("TMPDIR", self.0.path());
        command
    }

    /// Gives stdout and stderr.
    pub fn marcha(&self, arguments: &str) -> [String; 2] {
        finish(&mut self.command(arguments), 0)
    }

    pub fn assert_fails(&self, arguments: &str, code: i32, words: &str) {
        assert_fails(&mut self.command(arguments), code, words);
    }

    /// What other programs find in each of the files.
    pub fn read(&self, names: &[impl AsRef<OsStr>]) -> Vec<Value> {
        serde_json::from_str(&self.python("read.py", names)).unwrap()
    }

    pub fn python(&self, program: &str, arguments: &[impl AsRef<OsStr>]) -> String {
        let project = Path::new(env!("CARGO_MANIFEST_DIR"));
        let python = ["bin/python", "Scripts/python.exe"]
            .map(|name| project.join("target/python").join(name))
            .into_iter()
            .find(|path| path.exists());
        let mut command =
            Command::new(python.expect("run scripts/test, which installs the readers"));
        command.arg(project.join("tests/solids").join(program));
        let [stdout, _] = finish(command.args(arguments).current_dir(&self.0), 0);
        stdout
    }
}

/// Gives stdout.
pub fn assert_fails(command: &mut Command, code: i32, words: &str) -> String {
    let [stdout, stderr] = finish(command, code);
    assert!(stderr.contains(words), "{command:?}: {stderr}");
    stdout
}

pub fn finish(command: &mut Command, code: i32) -> [String; 2] {
    let output = command.output().unwrap();
    let said = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(code), "{command:?}: {}", said[1]);
    said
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
