//! The viewer.

mod bars;
mod layout;
mod perform;
mod png_saver;
mod show;
mod state;
mod statements;
#[cfg(test)]
mod tests;

pub use state::Viewer;
