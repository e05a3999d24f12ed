//! Marcha as its users meet it: the commands, saving, and the window.
//!
//! `support`, `waiting`, `xvfb` and `test_window` hold helpers. The other files hold tests.

mod commands;
#[path = "../common/mod.rs"]
mod common;
#[cfg(target_os = "linux")]
mod drivers;
#[cfg(target_os = "linux")]
mod editing;
mod engine;
#[cfg(target_os = "linux")]
mod faults;
mod lsp;
#[cfg(target_os = "linux")]
mod memory;
mod saving;
mod support;
#[cfg(target_os = "linux")]
mod teaching;
#[cfg(target_os = "linux")]
mod test_window;
#[cfg(target_os = "linux")]
mod tutorial;
mod waiting;
#[cfg(target_os = "linux")]
mod wayland;
#[cfg(target_os = "linux")]
mod window;
#[cfg(target_os = "linux")]
mod xvfb;
