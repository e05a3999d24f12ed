//! What an engine starts with.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::clock::Clock;
use crate::compile::Method;
use crate::eval::ParamValue;
use crate::gpu::View;
use crate::syntax::Notation;

/// The engine's first script and options. The front can later change the script, the view, the
/// clock and the parameters.
#[derive(Clone)]
pub struct Settings {
    pub path: PathBuf,
    /// The notation of the file at `path`, if the user has chosen one.
    pub notation: Option<Notation>,
    pub method: Method,
    pub view: View,
    pub clock: Clock,
    /// Values that override the defaults of the script's `param`s.
    pub params: BTreeMap<String, ParamValue>,
    /// Whether there is a window. If so, quick previews come before each finished picture, and
    /// editing a parameter's default in the script drops the value that overrode it.
    pub interactive: bool,
}

#[cfg(test)]
impl Settings {
    pub fn for_tests(path: PathBuf) -> Self {
        Self {
            path,
            notation: None,
            method: Method::Auto,
            view: View::Mask,
            clock: Clock::paused_at(0.0).playing(true),
            params: BTreeMap::new(),
            interactive: true,
        }
    }
}
