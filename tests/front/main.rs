//! Marcha as its users meet it: the commands, saving, and the window.

mod commands;
#[cfg(target_os = "linux")]
mod desk;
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
mod tutorial;
#[cfg(target_os = "linux")]
mod wayland;
#[cfg(target_os = "linux")]
mod window;
#[cfg(target_os = "linux")]
mod xvfb;
