//! A window with its surface and its egui context, which are made anew when the device is lost.

use std::sync::Arc;
use std::thread;
use std::time::Duration;

use egui::ViewportId;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use crate::app::message::{MessageSender, WindowMessage};
use crate::app::platform::input::InputSplitter;
use crate::app::platform::refresh_rate::RefreshRate;
use crate::app::platform::surface::{PresentOutcome, WindowSurface};
use crate::app::ui::style;
use crate::app::viewer::Viewer;
use crate::gpu::{Gpu, StoredPicture};

/// Fields are dropped in order. `window` is last, since the surface and the clipboard in `input`
/// must not outlive it.
pub struct OpenWindow {
    pub surface: WindowSurface,
    pub input: egui_winit::State,
    splitter: InputSplitter,
    refresh_rate: RefreshRate,
    /// Whether the window was full screen in the last frame.
    was_full: bool,
    pub window: Arc<Window>,
}

impl OpenWindow {
    pub fn new(
        event_loop: &ActiveEventLoop,
        window: &Arc<Window>,
        engine_gpu: &Gpu,
        send: &MessageSender,
    ) -> Result<Self, String> {
        let surface = WindowSurface::new(
            event_loop.owned_display_handle(),
            window.clone(),
            engine_gpu,
        )
        .map_err(|reason| format!("cannot draw in a window: {reason}"))?;
        let context = style::new_context();
        // Only other threads need to wake the loop. This thread's requests for a repaint come back
        // with each frame's output.
        let (send, own) = (send.clone(), thread::current().id());
        context.set_request_repaint_callback(move |_| {
            if thread::current().id() != own {
                send(WindowMessage::Repaint);
            }
        });
        let mut input = egui_winit::State::new(
            context,
            ViewportId::ROOT,
            window,
            Some(window.scale_factor() as f32),
            None,
            Some(surface.largest_side() as usize),
        );
        input.egui_input_mut().focused = window.has_focus();
        Ok(Self {
            surface,
            input,
            splitter: InputSplitter::default(),
            refresh_rate: RefreshRate::default(),
            was_full: window.fullscreen().is_some(),
            window: window.clone(),
        })
    }

    /// On Windows, a minimised window has a size of zero.
    pub fn has_area(&self) -> bool {
        let size = self.window.inner_size();
        size.width > 0 && size.height > 0
    }

    /// Draws one frame. Returns what became of it, and how soon egui wants the next.
    pub fn draw(&mut self, viewer: &mut Viewer) -> (PresentOutcome, Duration) {
        let is_full = self.window.fullscreen().is_some();
        if std::mem::replace(&mut self.was_full, is_full) != is_full {
            viewer.set_full_screen(is_full);
        }
        (viewer.engine()).set_refresh_interval(self.refresh_rate.interval(&self.window));
        let texture = match viewer.frame().map(|frame| &frame.picture) {
            Some(StoredPicture::Gpu(picture)) => self.surface.register(picture),
            _ => None,
        };
        viewer.set_surface(self.surface.storage, texture);
        let context = self.input.egui_ctx().clone();
        let input = self.input.take_egui_input(&self.window);
        let mut output = self.splitter.run(&context, input, |ui| viewer.show(ui));
        (self.input).handle_platform_output(&self.window, output.platform_output);
        let mut delay = Duration::MAX;
        if let Some(viewport) = output.viewport_output.remove(&ViewportId::ROOT) {
            delay = viewport.repaint_delay;
            let (info, actions) = &mut Default::default();
            egui_winit::process_viewport_commands(
                &context,
                info,
                viewport.commands,
                &self.window,
                actions,
            );
        }
        let scale = output.pixels_per_point;
        let meshes = context.tessellate(output.shapes, scale);
        (
            self.surface.present(&meshes, output.textures_delta, scale),
            delay,
        )
    }
}
