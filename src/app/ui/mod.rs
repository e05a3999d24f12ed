//! Shared pieces.

pub mod actions;
pub mod background;
pub mod card;
pub mod code;
pub mod navigate;
pub mod numbers;
pub mod style;
