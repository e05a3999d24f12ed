//! The few items that differ between drivers, and the check of a whole shader.
//!
//! A scene is prepared with no device at hand, so its shaders are linked without the items of
//! `shaders/driver/supplied.wesl`. The device appends those that suit it.

use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::library::{self, Module};
use crate::diagnostic::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Data is in sampled textures.
    Portable,
    /// For Mesa's software Vulkan driver. Data is in read-only storage textures.
    Lavapipe,
}

impl Dialect {
    /// A linked shader, made whole.
    pub fn complete(self, wgsl: &str) -> String {
        let module = match self {
            Self::Portable => Module::DriverPortable,
            Self::Lavapipe => Module::DriverLavapipe,
        };
        let items = library::items_of(module).map(|(_, item)| item.text);
        Vec::from_iter([wgsl].into_iter().chain(items)).join("\n")
    }
}

/// Checks a linked shader with naga. A failure is a fault in Marcha, not in the script.
pub fn validate(wgsl: &str) -> Result<(), Box<Diagnostic>> {
    let wgsl = &Dialect::Portable.complete(wgsl);
    let fault = |error: String| {
        Diagnostic::error(format!("this scene's shader is not valid: {error}"))
            .hint("this is a fault in Marcha; please report it with the script")
    };
    let module =
        naga::front::wgsl::parse_str(wgsl).map_err(|error| fault(error.emit_to_string(wgsl)))?;
    (Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module))
        .map_err(|error| fault(error.emit_to_string(wgsl)))?;
    Ok(())
}
