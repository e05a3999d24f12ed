//! Opens a device, and turns its faults into errors.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex, PoisonError};

use super::disk_cache::DiskCache;
use super::error::GpuError;
use super::instance::{create_instance, search_backends};
use super::quirks::Quirks;

/// A device and its queue. Cloning shares them.
#[derive(Clone)]
pub struct Gpu {
    adapter: wgpu::Adapter,
    pub(in crate::gpu) device: wgpu::Device,
    pub(in crate::gpu) queue: wgpu::Queue,
    pub(in crate::gpu) quirks: Quirks,
    /// Held while a thread uses the device, where the quirks ask threads to take turns.
    turn: Option<Arc<Mutex<()>>>,
    /// The first error that no scope caught. A loss stays here for good.
    fault: Arc<Mutex<Option<GpuError>>>,
}

impl Gpu {
    /// Prefers a fast adapter. `WGPU_BACKEND` and `WGPU_POWER_PREF` choose another.
    pub fn open() -> Result<Self, GpuError> {
        let descriptor = wgpu::InstanceDescriptor::new_without_display_handle;
        let adapter = search_backends(descriptor, find_adapter);
        let adapter = adapter.ok_or(GpuError::NoAdapter)?;
        let info = adapter.get_info();
        Self::on(adapter, Quirks::of(info.backend, &info.name))
    }

    /// For tests of the paths that other machines take: a device of one of these backends, used as
    /// a graphics card would be.
    pub fn open_as_hardware(backends: wgpu::Backends) -> Result<Self, GpuError> {
        let descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        let adapter = find_adapter(create_instance(backends, descriptor));
        let adapter = adapter.ok_or(GpuError::NoAdapter)?;
        let quirks = Quirks::of_hardware(adapter.get_info().backend);
        Self::on(adapter, quirks)
    }

    pub fn adapter_name(&self) -> String {
        let info = self.adapter.get_info();
        format!("{} ({:?})", info.name, info.backend)
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    pub(in crate::gpu) fn open_disk_cache(&self) -> Option<DiskCache> {
        DiskCache::open(&self.device, &self.adapter.get_info())
    }

    /// Another device on the same adapter, with a queue of its own.
    pub(in crate::gpu) fn sibling(&self) -> Result<Self, GpuError> {
        Self::on(self.adapter.clone(), self.quirks)
    }

    pub(in crate::gpu) fn module(&self, text: &str) -> wgpu::ShaderModule {
        let text = self.quirks.dialect.complete(text).into();
        self.device
            .create_shader_module(wgpu::ShaderModuleDescriptor {
                label: None,
                source: wgpu::ShaderSource::Wgsl(text),
            })
    }

    /// Waits for all submitted work.
    pub(in crate::gpu) fn finish(&self) -> Result<(), GpuError> {
        // wgpu panics if the driver loses the device during the wait.
        let wait = AssertUnwindSafe(|| self.device.poll(wgpu::PollType::wait_indefinitely()));
        let polled = panic::catch_unwind(wait).map_err(|_| GpuError::Lost)?;
        let mut fault = self.fault.lock().unwrap_or_else(PoisonError::into_inner);
        match fault.take() {
            Some(GpuError::Lost) => Err(fault.insert(GpuError::Lost).clone()),
            Some(error) => Err(error),
            None => polled.map(drop).map_err(|_| GpuError::Lost),
        }
    }

    /// Runs `work`, and gives its first fault to this thread and to no other.
    pub(in crate::gpu) fn guarded<T>(&self, work: impl FnOnce() -> T) -> Result<T, GpuError> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        let _turn =
            (self.turn.as_ref()).map(|turn| turn.lock().unwrap_or_else(PoisonError::into_inner));
        let scopes =
            [OutOfMemory, Internal, Validation].map(|filter| self.device.push_error_scope(filter));
        let result = work();
        let errors: Vec<_> = scopes
            .into_iter()
            .rev()
            .filter_map(|scope| pollster::block_on(scope.pop()))
            .collect();
        match errors.first() {
            None => Ok(result),
            // All that is made on a lost device is invalid, so its use reads as our mistake.
            Some(_) if self.finish() == Err(GpuError::Lost) => Err(GpuError::Lost),
            Some(error) => Err(GpuError::Failed(error.to_string())),
        }
    }

    fn on(adapter: wgpu::Adapter, quirks: Quirks) -> Result<Self, GpuError> {
        let required_limits = wgpu::Limits::default().or_worse_values_from(&adapter.limits());
        let descriptor = wgpu::DeviceDescriptor {
            required_limits,
            required_features: adapter.features() & wgpu::Features::PIPELINE_CACHE,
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
            quirks,
            turn: quirks.has_one_context.then(Arc::default),
            adapter,
            device,
            queue,
            fault,
        })
    }
}

fn find_adapter(instance: wgpu::Instance) -> Option<wgpu::Adapter> {
    let options = wgpu::RequestAdapterOptions {
        power_preference: wgpu::PowerPreference::from_env()
            .unwrap_or(wgpu::PowerPreference::HighPerformance),
        ..Default::default()
    };
    let adapter = pollster::block_on(instance.request_adapter(&options)).ok()?;
    // Rays that give up are counted in a buffer, which OpenGL before 4.3 cannot do.
    let abilities = adapter.get_downlevel_capabilities().flags;
    (abilities.contains(wgpu::DownlevelFlags::FRAGMENT_WRITABLE_STORAGE)).then_some(adapter)
}
