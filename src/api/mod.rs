//! The supported library, which the crate's root re-exports.
//!
//! `scene` runs a script to a [`Scene`], `image` draws that through `still`, and both fail with the
//! type in `error`. The types are opaque and the options are `non_exhaustive`, so that all behind
//! them is free to change. The commands call the same `check_` functions, and so refuse the same
//! values in the same words. Only `image` needs the feature `gpu`.

mod error;
#[cfg(feature = "gpu")]
mod image;
mod scene;

pub use error::{Error, ErrorKind};
#[cfg(feature = "gpu")]
pub use image::{Image, ImageOptions, Renderer};
pub use scene::{RunOptions, Scene};
#[cfg(feature = "cli")]
pub use {image::check_samples, image::check_size, scene::check_params};

// Callers may rely on `Send` and `Sync`, so a new field that loses either must fail the build.
const _: () = {
    const fn can_be_shared<T: Send + Sync>() {}
    can_be_shared::<(Error, RunOptions, Scene)>();
    #[cfg(feature = "gpu")]
    {
        const fn can_be_sent<T: Send>() {}
        can_be_shared::<(Image, ImageOptions)>();
        can_be_sent::<Renderer>();
    }
};
