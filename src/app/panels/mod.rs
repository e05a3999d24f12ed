//! Panels.

pub mod cards;
pub mod console;
pub mod dialog;
pub mod editor;
pub mod listing;
pub mod measures;
pub mod params;
pub mod picture;
