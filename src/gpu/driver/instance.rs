//! Starts wgpu's back ends and chooses an adapter, for the renderer and for the window.

use wgpu::{Adapter, Backends, Instance, InstanceDescriptor, PowerPreference, Surface};

/// Offers `choose` an instance of the native back ends and, if it takes nothing from that, one of
/// OpenGL. Merely starting OpenGL is slow and can print warnings, so it comes last.
///
/// `descriptor` says whether the instance is for a display. `WGPU_BACKEND` overrides the back ends.
pub(super) fn search_backends<T>(
    descriptor: impl Fn() -> InstanceDescriptor,
    mut choose: impl FnMut(Instance) -> Option<T>,
) -> Option<T> {
    [Backends::PRIMARY, Backends::GL]
        .into_iter()
        .find_map(|backends| choose(create_instance(backends, descriptor())))
}

/// On DX12, wgpu's default takes DXC if it is linked in or `dxcompiler.dll` is found, and else FXC.
pub(super) fn create_instance(backends: Backends, descriptor: InstanceDescriptor) -> Instance {
    let descriptor = InstanceDescriptor {
        backends,
        // A debug build would otherwise turn on the driver's slow validation layers.
        flags: wgpu::InstanceFlags::empty(),
        ..descriptor
    };
    Instance::new(descriptor.with_env())
}

/// The fastest one that can draw on `surface`, unless `WGPU_POWER_PREF` says otherwise.
pub(super) fn request_adapter(instance: &Instance, surface: Option<&Surface>) -> Option<Adapter> {
    let options = wgpu::RequestAdapterOptions {
        power_preference: PowerPreference::from_env().unwrap_or(PowerPreference::HighPerformance),
        compatible_surface: surface,
        ..Default::default()
    };
    pollster::block_on(instance.request_adapter(&options)).ok()
}
