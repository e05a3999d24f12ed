//! What a picture is asked to be, for both of the things that draw one: `gpu` and `draft`.
//!
//! `shot` has the request and the result. `uniform` turns a program and a shot into the `Frame`
//! that both read, with the `lights`. So they cannot disagree on the camera, the lights or the sky.

mod lights;
mod shot;
mod uniform;

pub use shot::{Picture, Progress, Shot, Tile, View};
pub use uniform::{frame, ray_eye};
