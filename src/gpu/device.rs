//! Opens a device, and turns its faults into errors.

use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GpuError {
    NoAdapter,
    /// The device is gone. Another may be opened.
    Lost,
    Failed(String),
    Cancelled,
    /// The geodesic view has nothing to trace.
    NoSurface,
}

/// A device and its queue. Cloning shares them.
#[derive(Clone)]
pub struct Gpu {
    adapter: wgpu::Adapter,
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    fault: Arc<Mutex<Option<GpuError>>>,
}

impl Gpu {
    /// Prefers a fast adapter. `WGPU_BACKEND` and `WGPU_POWER_PREF` choose another.
    pub fn open() -> Result<Self, GpuError> {
        let adapter_among = |backends: wgpu::Backends| {
            let base = wgpu::InstanceDescriptor::new_without_display_handle();
            let descriptor = wgpu::InstanceDescriptor {
                backends,
                flags: wgpu::InstanceFlags::empty(),
                ..base
            };
            let power_preference =
                wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
            let options = wgpu::RequestAdapterOptions {
                power_preference,
                ..Default::default()
            };
            pollster::block_on(wgpu::Instance::new(descriptor.with_env()).request_adapter(&options))
                .ok()
        };
        // Merely starting OpenGL is slow and can print warnings, so it comes last.
        let adapter =
            adapter_among(wgpu::Backends::PRIMARY).or_else(|| adapter_among(wgpu::Backends::GL));
        Self::on(adapter.ok_or(GpuError::NoAdapter)?)
    }

    pub fn adapter_name(&self) -> String {
        let info = self.adapter.get_info();
        format!("{} ({:?})", info.name, info.backend)
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    /// Another device on the same adapter, with a queue of its own.
    pub(super) fn sibling(&self) -> Result<Self, GpuError> {
        Self::on(self.adapter.clone())
    }

    /// Waits for all submitted work.
    pub(super) fn finish(&self) -> Result<(), GpuError> {
        let polled = self.device.poll(wgpu::PollType::wait_indefinitely());
        let mut fault = self.fault.lock().unwrap_or_else(PoisonError::into_inner);
        match fault.take() {
            Some(GpuError::Lost) => Err(fault.insert(GpuError::Lost).clone()),
            Some(error) => Err(error),
            None => polled.map(drop).map_err(|_| GpuError::Lost),
        }
    }

    /// Runs `work`, and gives its first fault to this thread and to no other.
    pub(super) fn guarded<T>(&self, work: impl FnOnce() -> T) -> Result<T, GpuError> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        let scopes =
            [OutOfMemory, Internal, Validation].map(|filter| self.device.push_error_scope(filter));
        let result = work();
        let errors: Vec<_> = scopes
            .into_iter()
            .rev()
            .filter_map(|scope| pollster::block_on(scope.pop()))
            .collect();
        errors
            .first()
            .map_or(Ok(result), |error| Err(GpuError::Failed(error.to_string())))
    }

    fn on(adapter: wgpu::Adapter) -> Result<Self, GpuError> {
        let required_limits = wgpu::Limits::default().or_worse_values_from(&adapter.limits());
        let descriptor = wgpu::DeviceDescriptor {
            required_limits,
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| GpuError::Failed(error.to_string()))?;
        let fault = Arc::new(Mutex::new(None));
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            on_error
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .get_or_insert(GpuError::Failed(error.to_string()));
        }));
        device.set_device_lost_callback(move |_, _| {
            *on_loss.lock().unwrap_or_else(PoisonError::into_inner) = Some(GpuError::Lost)
        });
        Ok(Self {
            adapter,
            device,
            queue,
            fault,
        })
    }
}

impl std::fmt::Display for GpuError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::NoAdapter => f.write_str(
                "no graphics adapter was found; install your graphics card's driver, or a software one \
                 (on Debian and Ubuntu: apt install mesa-vulkan-drivers libvulkan1)",
            ),
            Self::Lost => f.write_str("the graphics device was lost"),
            Self::Failed(reason) => write!(f, "the graphics driver failed: {reason}"),
            Self::NoSurface => f.write_str(
                "the geodesic view needs a `surface` or a `graph` whose function is one formula of \
                 moderate size, with no loop, index or `if` statement that depends on its arguments",
            ),
            Self::Cancelled => f.write_str("drawing was cancelled"),
        }
    }
}

impl std::error::Error for GpuError {}
