//! Starts wgpu's back ends, for the renderer and for the window.

use wgpu::{Backends, Instance, InstanceDescriptor};

/// Offers `choose` an instance of the native back ends and, if it takes nothing from that, one of
/// OpenGL. Merely starting OpenGL is slow and can print warnings, so it comes last.
///
/// `descriptor` says whether the instance is for a display. `WGPU_BACKEND` overrides the back ends.
pub fn search_backends<T>(
    descriptor: impl Fn() -> InstanceDescriptor,
    mut choose: impl FnMut(Instance) -> Option<T>,
) -> Option<T> {
    [Backends::PRIMARY, Backends::GL]
        .into_iter()
        .find_map(|backends| choose(create_instance(backends, descriptor())))
}

pub(super) fn create_instance(backends: Backends, descriptor: InstanceDescriptor) -> Instance {
    let descriptor = InstanceDescriptor {
        backends,
        // A debug build would otherwise turn on the driver's slow validation layers.
        flags: wgpu::InstanceFlags::empty(),
        ..descriptor
    };
    Instance::new(descriptor.with_env())
}
