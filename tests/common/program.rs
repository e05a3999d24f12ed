//! Runs the `marcha` program in a [`Folder`], and checks how a process ended.

use std::io::{self, Write};
use std::process::Command;

use super::Folder;

impl Folder {
    /// The program, set to run in this folder with no display. `arguments` are split at spaces.
    ///
    /// Its temporary files go to this folder too, so that a test can notice any that are left.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_marcha"));
        command.args(arguments.split_whitespace());
        command.current_dir(self.root()).env("TMPDIR", self.root());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    pub fn run(&self, arguments: &str) -> ProcessOutput {
        ProcessOutput::of(&mut self.command(arguments))
    }

    /// Feeds `input` through a pipe. It must be short enough for the pipe to hold all of it.
    pub fn run_with_stdin(&self, arguments: &str, input: &str) -> ProcessOutput {
        let (stdin, mut writer) = io::pipe().unwrap();
        writer.write_all(input.as_bytes()).unwrap();
        drop(writer);
        ProcessOutput::of(self.command(arguments).stdin(stdin))
    }
}

/// What a process printed, and how it ended. Each check gives it back, for further checks.
pub struct ProcessOutput {
    /// The command line, for the message of a failed check.
    command: String,
    /// `None` if a signal killed the process.
    code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl ProcessOutput {
    /// Runs `command` to its end.
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            command: format!("{command:?}"),
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn exited_with(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}: {}", self.command, self.stderr);
        self
    }

    #[track_caller]
    pub fn succeeded(self) -> Self {
        self.exited_with(0)
    }

    /// Checks the exit code, and that stderr holds `words`.
    #[track_caller]
    pub fn failed(self, code: i32, words: &str) -> Self {
        let Self {
            command, stderr, ..
        } = &self;
        assert!(stderr.contains(words), "{command}: {stderr}");
        self.exited_with(code)
    }

    /// Parses stdout.
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}
