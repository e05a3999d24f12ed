//! The builder's thread: a state machine that decides which revision is drawn, and runs it.
//!
//! A save is run at once. If that gives a scene, the build is *pending* until its pipelines exist,
//! and then *current*. If it fails, the failure is *unconfirmed* while the file may be half
//! written, and then *confirmed* and reported. The current build keeps animating through all this.
//!
//! Each file calls only those below it:
//!
//! - `event_loop` waits for a message or a timer, and dispatches.
//! - `saves` reads and runs new revisions. `gpu_results` handles compiles that end, pictures that
//!   fail and devices that are lost. `refining` makes finer cells for a scene that stays.
//! - `publishing` hands builds to the painter, and runs the current one again as its inputs change.
//! - `state` holds the [`Builder`], which all of those extend.
//! - `compiler` starts compiles, `reporter` tells the front of runs, and `build` makes one run.

mod build;
mod compiler;
mod event_loop;
mod gpu_results;
mod publishing;
mod refining;
mod reporter;
mod saves;
mod state;
#[cfg(test)]
mod tests;

pub use state::Builder;
