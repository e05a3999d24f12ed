//! The layer between egui and the window system. It knows nothing of scripts or scenes.
//!
//! - `window_system` chooses X11 or Wayland, and explains why there can be no window.
//! - `surface` owns the swap chain, and draws egui's meshes on it. `xcb` helps it on X11.
//! - `refresh_rate` follows the rate of the window's monitor.
//! - `input` feeds egui its events so that slow frames do not change their meaning.
//!
//! Only `app::window` uses these. Comments on faults of drivers and compositors say "Work-around".

pub mod input;
pub mod refresh_rate;
pub mod surface;
pub mod window_system;
#[cfg(target_os = "linux")]
mod xcb;
