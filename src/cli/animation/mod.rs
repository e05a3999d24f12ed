//! `marcha render --duration` and `--turntable`: an animation, drawn one frame at a time.
//!
//! `timeline` turns the options into frame numbers. `job` runs the script and draws each frame when
//! `encoder` asks for it, so memory does not grow with the length. `encoder` has every format, and
//! hands MP4 to `ffmpeg`.
//!
//! A frame's picture depends only on its number. So `--frames` can split one animation among
//! several jobs, and their pictures fit together.

mod encoder;
mod ffmpeg;
mod job;
mod timeline;

pub use job::Animation;
pub use timeline::AnimationOptions;
