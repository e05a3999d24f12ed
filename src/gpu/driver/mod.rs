//! Finds an adapter, opens a device on it, and turns the driver's faults into errors. All that is
//! done for the sake of one driver is switched on by its `Quirks`.

mod device;
mod disk_cache;
mod error;
mod instance;
mod quirks;

pub use device::{Gpu, Submission};
pub use disk_cache::DiskCache;
pub use error::GpuError;
