//! Keeps a panic in the graphics library from ending one of the engine's threads.

use std::panic::{self, AssertUnwindSafe};

use crate::gpu::GpuError;

/// Turns a panic in wgpu or below it into an error, so that the last good scene runs on.
pub fn catch_gpu_panic<T>(work: impl FnOnce() -> Result<T, GpuError>) -> Result<T, GpuError> {
    let failed = |_| Err(GpuError::Failed("the graphics library panicked".into()));
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(failed)
}
