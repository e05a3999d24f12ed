//! Connects to the window system, in the way that each operating system needs.

use std::panic;

use winit::event_loop::{EventLoop, EventLoopBuilder};
use winit::window::{Window, WindowAttributes};

/// Creates the event loop. The error says why there can be no window, and what would help.
pub fn event_loop<T>() -> Result<EventLoop<T>, String> {
    // winit panics when it cannot load the keyboard library. The panic is silenced and caught, so
    // that the user sees only our message.
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let built = panic::catch_unwind(|| {
        let mut builder = EventLoop::with_user_event();
        prepare(&mut builder)?;
        builder.build().map_err(|error| match NEEDS_LIBRARIES {
            true => format!("the display does not answer, or a library is missing ({LIBRARIES})"),
            false => error.to_string(),
        })
    });
    panic::set_hook(hook);
    built.unwrap_or_else(|_| Err(format!("a display library is missing ({LIBRARIES})")))
}

pub fn window_attributes() -> WindowAttributes {
    let attributes = Window::default_attributes();
    // Wayland's app id and X11's class. Without one, a task bar says "Unknown".
    #[cfg(all(unix, not(target_os = "macos")))]
    let attributes = winit::platform::wayland::WindowAttributesExtWayland::with_name(
        attributes, "marcha", "marcha",
    );
    attributes
}

/// Whether winit loads X11 or Wayland libraries at run time, which may not be installed.
const NEEDS_LIBRARIES: bool = cfg!(all(unix, not(target_os = "macos")));
const LIBRARIES: &str = "on Debian, a window needs the packages libxkbcommon-x11-0, \
    libxcursor1, libxi6 and libx11-xcb1 under X11, or libwayland-client0 and \
    libxkbcommon0 under Wayland";

/// Chooses Wayland if its socket exists, and otherwise X11.
#[cfg(all(unix, not(target_os = "macos")))]
fn prepare<T>(builder: &mut EventLoopBuilder<T>) -> Result<(), String> {
    use std::path::PathBuf;
    use winit::platform::x11::EventLoopBuilderExtX11;

    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    let runtime = PathBuf::from(variable("XDG_RUNTIME_DIR").unwrap_or_default());
    let socket = variable("WAYLAND_DISPLAY").map(|name| runtime.join(name));
    if socket.is_some_and(|socket| socket.exists()) || variable("WAYLAND_SOCKET").is_some() {
        return Ok(());
    }
    variable("DISPLAY").ok_or("there is no display")?;
    // winit tries only Wayland if `WAYLAND_DISPLAY` is set, even if it is left over from an earlier
    // login.
    builder.with_x11();
    Ok(())
}

#[cfg(target_os = "macos")]
fn prepare<T>(builder: &mut EventLoopBuilder<T>) -> Result<(), String> {
    // The default menu takes Cmd+Q, and ends the process with no question about unsaved text.
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(builder, false);
    Ok(())
}

#[cfg(not(unix))]
fn prepare<T>(_: &mut EventLoopBuilder<T>) -> Result<(), String> {
    Ok(())
}
