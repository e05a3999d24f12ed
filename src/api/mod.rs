//! The supported library. Its types are opaque, so that all behind them is free to change.

mod error;
mod image;
mod scene;

pub use error::{Error, ErrorKind};
pub use image::{Image, ImageOptions, Renderer, check_samples, check_size};
pub use scene::{RunOptions, Scene, check_params};

// Callers may rely on these, so losing one must not go unnoticed.
const _: () = {
    const fn can_be_shared<T: Send + Sync>() {}
    const fn can_be_sent<T: Send>() {}
    can_be_shared::<(Error, Image, ImageOptions, RunOptions, Scene)>();
    can_be_sent::<Renderer>();
};
