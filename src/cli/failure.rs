//! The error type of every command.

use std::fmt;

use crate::analysis::Fault;
use crate::gpu::GpuError;
use crate::output::WriteError;

/// Why a command ends early.
pub enum Failure {
    /// The script has errors, which have been printed already.
    Script,
    /// The work could not be done, for this reason.
    Job(String),
    /// The arguments are wrong, in this way.
    Usage(String),
}

impl Failure {
    pub fn job(error: impl fmt::Display) -> Self {
        Self::Job(error.to_string())
    }

    /// Wrong arguments give 2, as they do when clap finds them.
    pub fn exit_code(&self) -> i32 {
        if matches!(self, Self::Usage(_)) { 2 } else { 1 }
    }
}

impl From<GpuError> for Failure {
    fn from(error: GpuError) -> Self {
        Self::job(error)
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        Self::job(error)
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Endless => Self::Job(format!(
                "{fault}; give its bounds, as in `--bounds -5,-5,-5,5,5,5`"
            )),
            _ => Self::job(fault),
        }
    }
}
