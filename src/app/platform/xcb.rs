//! Work-around for Vulkan drivers, such as SwiftShader, that draw on X11 only through XCB. winit
//! names its windows in Xlib's terms.

use std::num::NonZeroU32;
use std::ptr::NonNull;

use winit::raw_window_handle::{
    HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle, XcbDisplayHandle,
    XcbWindowHandle,
};
use winit::window::Window;

/// A surface on `window`, if that is an X11 window.
///
/// # Safety
///
/// The surface must not outlive the window.
pub unsafe fn create_surface(
    instance: &wgpu::Instance,
    window: &Window,
) -> Option<wgpu::Surface<'static>> {
    let (RawDisplayHandle::Xlib(display), RawWindowHandle::Xlib(window)) = (
        window.display_handle().ok()?.as_raw(),
        window.window_handle().ok()?.as_raw(),
    ) else {
        return None;
    };
    let library = x11_dl::xlib_xcb::Xlib_xcb::open().ok()?;
    // SAFETY: winit keeps the display open for as long as it has a window.
    let connection = unsafe { (library.XGetXCBConnection)(display.display?.as_ptr().cast()) };
    let display = XcbDisplayHandle::new(Some(NonNull::new(connection)?), display.screen);
    let window = XcbWindowHandle::new(NonZeroU32::new(window.window as u32)?);
    let target = wgpu::SurfaceTargetUnsafe::RawHandle {
        raw_display_handle: Some(display.into()),
        raw_window_handle: window.into(),
    };
    // SAFETY: both handles last as long as the window.
    unsafe { instance.create_surface_unsafe(target) }.ok()
}
