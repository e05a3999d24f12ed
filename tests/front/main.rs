//! Marcha as its users meet it: the commands, saving, and the window.

mod commands;
mod engine;
mod saving;
mod support;
#[cfg(target_os = "linux")]
mod window;
#[cfg(target_os = "linux")]
mod xvfb;
