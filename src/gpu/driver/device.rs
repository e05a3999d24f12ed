//! Opens a device, waits for its work, and turns its faults into errors.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use wgpu::{Backends, InstanceDescriptor, PollType};

use super::disk_cache::DiskCache;
use super::error::GpuError;
use super::instance::{create_instance, request_adapter, search_backends};
use super::quirks::Quirks;

/// The pause between two looks at work under way is a sixteenth of the wait so far, within these.
const SHORTEST_NAP: Duration = Duration::from_micros(100);
const LONGEST_NAP: Duration = Duration::from_millis(2);

/// A device and its queue. Cloning shares them.
#[derive(Clone)]
pub struct Gpu {
    instance: wgpu::Instance,
    pub(crate) adapter: wgpu::Adapter,
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) quirks: Quirks,
    /// Held while a thread uses the device, where the quirks ask threads to take turns.
    turn: Option<Arc<Mutex<()>>>,
    /// Held during each submission. See [`Self::without_submissions`].
    submitting: Arc<Mutex<()>>,
    /// The first error that no scope caught. A loss stays here for good.
    fault: Arc<Mutex<Option<GpuError>>>,
}

/// Work that has been handed to the queue.
pub struct Submission {
    /// With none, it stands for all that was submitted before.
    index: Option<wgpu::SubmissionIndex>,
    pub started: Instant,
    /// When any thread first saw that it had ended.
    ended: Arc<OnceLock<Instant>>,
}

impl Submission {
    pub fn ended(&self) -> Option<Instant> {
        self.ended.get().copied()
    }
}

impl Gpu {
    /// Prefers a fast adapter. `WGPU_BACKEND` and `WGPU_POWER_PREF` choose another.
    pub fn open() -> Result<Self, GpuError> {
        let found = search_backends(InstanceDescriptor::new_without_display_handle, find_adapter);
        let (instance, adapter) = found.ok_or(GpuError::NoAdapter)?;
        Self::on(instance, adapter)
    }

    /// For tests of the paths that other machines take: a device of one of these backends, used as
    /// a graphics card would be.
    pub fn open_as_hardware(backends: Backends) -> Result<Self, GpuError> {
        let (instance, adapter) = find_adapter_among(backends)?;
        let quirks = Quirks::of_hardware(adapter.get_info().backend);
        Self::with_quirks(instance, adapter, quirks)
    }

    /// A device that is only for a window, with a surface that `create_surface` has made for it.
    /// `descriptor` names the display.
    pub fn open_for_window<'a>(
        descriptor: impl Fn() -> InstanceDescriptor,
        create_surface: impl Fn(&wgpu::Instance) -> Option<wgpu::Surface<'a>>,
    ) -> Result<(Self, wgpu::Surface<'a>), GpuError> {
        let found = search_backends(descriptor, |instance| {
            let surface = create_surface(&instance)?;
            let adapter = request_adapter(&instance, Some(&surface))?;
            Some((instance, adapter, surface))
        });
        let (instance, adapter, surface) = found.ok_or(GpuError::NoAdapter)?;
        Ok((Self::on(instance, adapter)?, surface))
    }

    /// A surface from `create_surface`, if this device can show pictures on it as well as draw
    /// them. It cannot if it does not reach that display, or if a compile would freeze the window.
    pub fn share_with_window<'a>(
        &self,
        create_surface: impl Fn(&wgpu::Instance) -> Option<wgpu::Surface<'a>>,
    ) -> Option<wgpu::Surface<'a>> {
        if self.quirks.compile_blocks_device {
            return None;
        }
        create_surface(&self.instance).filter(|surface| self.adapter.is_surface_supported(surface))
    }

    pub fn adapter_name(&self) -> String {
        let info = self.adapter.get_info();
        format!("{} ({:?})", info.name, info.backend)
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    /// Whether both are handles of one device.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.fault, &other.fault)
    }

    /// It asks the driver, and does not wait for any work.
    pub fn is_lost(&self) -> bool {
        self.poll(PollType::Poll).is_err() || *lock(&self.fault) == Some(GpuError::Lost)
    }

    /// Runs `work`, and gives its first fault to this thread and to no other.
    pub fn guarded<T>(&self, work: impl FnOnce() -> T) -> Result<T, GpuError> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        let _turn = self.turn.as_deref().map(lock);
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

    /// Holds back the renderers' submissions during `work`. wgpu refuses to configure a surface
    /// unless the queue runs empty.
    pub fn without_submissions<T>(&self, work: impl FnOnce() -> T) -> T {
        let _submitting = lock(&self.submitting);
        work()
    }

    pub(in crate::gpu) fn open_disk_cache(&self) -> Option<DiskCache> {
        DiskCache::open(&self.device, &self.adapter.get_info())
    }

    /// Another device, which goes on while this one is held up.
    pub(in crate::gpu) fn sibling(&self) -> Result<Self, GpuError> {
        // With OpenGL, all the devices of an instance share its context.
        let (instance, adapter) = match self.quirks.has_one_context {
            true => find_adapter_among(Backends::GL)?,
            false => (self.instance.clone(), self.adapter.clone()),
        };
        Self::with_quirks(instance, adapter, self.quirks)
    }

    pub(in crate::gpu) fn module(&self, text: &str) -> wgpu::ShaderModule {
        let text = self.quirks.dialect.complete(text).into();
        self.device
            .create_shader_module(wgpu::ShaderModuleDescriptor {
                label: None,
                source: wgpu::ShaderSource::Wgsl(text),
            })
    }

    pub(in crate::gpu) fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    pub(in crate::gpu) fn submit(&self, encoder: wgpu::CommandEncoder) -> Submission {
        self.track(Some(encoder.finish()))
    }

    /// Waits for all submitted work.
    pub(in crate::gpu) fn finish(&self) -> Result<(), GpuError> {
        self.wait(&self.track(None), &|| false)
    }

    /// Waits until `submission` has ended. On a device that a window may share, it also stops once
    /// `give_up` holds.
    pub(in crate::gpu) fn wait(
        &self,
        submission: &Submission,
        give_up: &dyn Fn() -> bool,
    ) -> Result<(), GpuError> {
        if self.quirks.compile_blocks_device {
            let waited = self.poll(PollType::Wait {
                submission_index: submission.index.clone(),
                timeout: None,
            });
            submission.ended.get_or_init(Instant::now);
            return self.take_fault().and(waited);
        }
        // wgpu's own wait holds a lock that presenting needs, so it would stall the window.
        let started = Instant::now();
        loop {
            let polled = self.poll(PollType::Poll);
            self.take_fault().and(polled)?;
            if submission.ended().is_some() || give_up() {
                return Ok(());
            }
            thread::sleep((started.elapsed() / 16).clamp(SHORTEST_NAP, LONGEST_NAP));
        }
    }

    fn track(&self, commands: Option<wgpu::CommandBuffer>) -> Submission {
        let _submitting = lock(&self.submitting);
        let submission = Submission {
            started: Instant::now(),
            index: commands.map(|commands| self.queue.submit([commands])),
            ended: Arc::default(),
        };
        let ended = submission.ended.clone();
        (self.queue).on_submitted_work_done(move || _ = ended.set(Instant::now()));
        submission
    }

    fn poll(&self, how: PollType) -> Result<(), GpuError> {
        // wgpu panics if the driver loses the device meanwhile.
        let polled = panic::catch_unwind(AssertUnwindSafe(|| self.device.poll(how)));
        (polled.ok().and_then(Result::ok).map(drop)).ok_or(GpuError::Lost)
    }

    fn take_fault(&self) -> Result<(), GpuError> {
        let mut fault = lock(&self.fault);
        match *fault {
            Some(GpuError::Lost) => Err(GpuError::Lost),
            _ => fault.take().map_or(Ok(()), Err),
        }
    }

    fn on(instance: wgpu::Instance, adapter: wgpu::Adapter) -> Result<Self, GpuError> {
        let info = adapter.get_info();
        Self::with_quirks(instance, adapter, Quirks::of(info.backend, &info.name))
    }

    fn with_quirks(
        instance: wgpu::Instance,
        adapter: wgpu::Adapter,
        quirks: Quirks,
    ) -> Result<Self, GpuError> {
        let limits = wgpu::Limits::default().or_worse_values_from(&adapter.limits());
        let descriptor = wgpu::DeviceDescriptor {
            // A window can be wider than the default limit on textures.
            required_limits: limits.using_resolution(adapter.limits()),
            required_features: adapter.features() & wgpu::Features::PIPELINE_CACHE,
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| GpuError::Failed(error.to_string()))?;
        let fault = Arc::new(Mutex::new(None));
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            lock(&on_error).get_or_insert(GpuError::Failed(error.to_string()));
        }));
        device.set_device_lost_callback(move |_, _| *lock(&on_loss) = Some(GpuError::Lost));
        Ok(Self {
            quirks,
            turn: quirks.has_one_context.then(Arc::default),
            submitting: Arc::default(),
            instance,
            adapter,
            device,
            queue,
            fault,
        })
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn find_adapter_among(backends: Backends) -> Result<(wgpu::Instance, wgpu::Adapter), GpuError> {
    let descriptor = InstanceDescriptor::new_without_display_handle();
    find_adapter(create_instance(backends, descriptor)).ok_or(GpuError::NoAdapter)
}

fn find_adapter(instance: wgpu::Instance) -> Option<(wgpu::Instance, wgpu::Adapter)> {
    let adapter = request_adapter(&instance, None)?;
    // Rays that give up are counted in a buffer, which OpenGL before 4.3 cannot do.
    let abilities = adapter.get_downlevel_capabilities().flags;
    let can_count = abilities.contains(wgpu::DownlevelFlags::FRAGMENT_WRITABLE_STORAGE);
    can_count.then_some((instance, adapter))
}
