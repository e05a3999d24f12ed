//! Handles winit's events: decides when the window is drawn, and passes messages to the viewer.

use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::window::{UserAttentionType, WindowId};

use super::open_window::OpenWindow;
use super::recovery::Recovery;
use crate::app::documents::UnsavedTexts;
use crate::app::message::{MessageSender, WindowMessage};
use crate::app::platform::surface::PresentOutcome;
use crate::app::platform::window_system;
use crate::app::viewer::Viewer;
use crate::app::{LaunchOptions, WindowListener};
use crate::gpu::Gpu;
use crate::live::{DeviceLosses, Event};

/// Work-around for Wayland, which never says that a window is hidden, and only withholds its
/// redraws. If a redraw is this late, the window counts as hidden.
const REDRAW_TIMEOUT: Duration = Duration::from_millis(500);
/// How soon to draw again after the surface has refused a frame.
const RETRY_DELAY: Duration = Duration::from_millis(50);

pub struct EventHandler<'a> {
    listener: &'a mut dyn WindowListener,
    viewer: Viewer,
    send: MessageSender,
    first_size: Size,
    /// The engine's first device, until the window has been opened with it.
    first_gpu: Option<Gpu>,
    /// `None` until the event loop has started, during a recovery, and after the loop has ended.
    pub(super) open: Option<OpenWindow>,
    recovery: Option<Recovery>,
    /// Whether the window system has said that the window is covered.
    occluded: bool,
    /// When to ask for the next redraw.
    refresh_at: Option<Instant>,
    /// By when the redraw that was asked for should have come.
    redraw_due: Option<Instant>,
    /// Whether `redraw_due` has passed with no redraw.
    withheld: bool,
    /// Recent losses of the surface, or of a device that is its own. The engine counts the others.
    losses: DeviceLosses,
    /// Why the loop was ended, if it was by an error.
    pub(super) failure: Option<String>,
}

impl<'a> EventHandler<'a> {
    pub fn new(
        options: LaunchOptions,
        proxy: EventLoopProxy<WindowMessage>,
        unsaved: UnsavedTexts,
        listener: &'a mut dyn WindowListener,
    ) -> Self {
        let first_size = match options.exact_size {
            true => PhysicalSize::<u32>::from(options.canvas.request.size).into(),
            false => LogicalSize::<u32>::from(options.canvas.request.size).into(),
        };
        let send: MessageSender = Arc::new(move |message| _ = proxy.send_event(message));
        Self {
            listener,
            first_gpu: Some(options.gpu.clone()),
            viewer: Viewer::new(options, send.clone(), unsaved),
            send,
            first_size,
            open: None,
            recovery: None,
            occluded: false,
            refresh_at: None,
            redraw_due: None,
            withheld: false,
            losses: DeviceLosses::default(),
            failure: None,
        }
    }

    /// The outcome, once the loop has ended.
    pub fn finish(self) -> Result<(), String> {
        self.failure.map_or(Ok(()), Err)
    }

    fn fail(&mut self, event_loop: &ActiveEventLoop, message: String) {
        self.failure = Some(message);
        event_loop.exit();
    }

    fn is_hidden(&self) -> bool {
        let is_out_of_sight =
            |open: &OpenWindow| !open.has_area() || open.window.is_minimized() == Some(true);
        self.occluded || self.withheld || self.open.as_ref().is_none_or(is_out_of_sight)
    }

    /// Asks for a redraw. A hidden window gets none, so its newest frame is reported at once: the
    /// listener must still hear of reloads.
    fn refresh(&mut self) {
        let hidden = self.is_hidden();
        self.viewer.set_hidden(hidden);
        if hidden {
            self.report_frame();
        } else {
            self.ask_for_redraw();
        }
    }

    pub(super) fn ask_for_redraw(&mut self) {
        if let Some(open) = &self.open {
            open.window.request_redraw();
            (self.redraw_due).get_or_insert(Instant::now() + REDRAW_TIMEOUT);
        }
    }

    fn report_frame(&mut self) {
        if let Some(frame) = self.viewer.frame() {
            self.listener.on_present(frame);
        }
    }

    fn redraw(&mut self, event_loop: &ActiveEventLoop) {
        (self.redraw_due, self.withheld) = (None, false);
        let hidden = self.is_hidden();
        self.viewer.set_hidden(hidden);
        let Some(open) = self.open.as_mut().filter(|open| open.has_area()) else {
            return;
        };
        let started = Instant::now();
        let (presented, mut delay) = open.draw(&mut self.viewer);
        if self.viewer.has_quit() {
            return event_loop.exit();
        }
        match presented {
            PresentOutcome::Done | PresentOutcome::Hidden => self.report_frame(),
            PresentOutcome::TryAgain => delay = delay.min(RETRY_DELAY),
            PresentOutcome::Lost => return self.on_surface_lost(event_loop),
        }
        // Work-around for X11, which may ask for a redraw before it says that the window is no
        // longer minimised. Without a later look, the window would go on counting as hidden.
        if hidden {
            delay = delay.min(REDRAW_TIMEOUT);
        }
        self.viewer.engine().record_present_time(started.elapsed());
        self.refresh_at = Instant::now().checked_add(delay);
    }

    /// Begins a recovery, or fails if there have been too many.
    fn on_surface_lost(&mut self, event_loop: &ActiveEventLoop) {
        let Some(lost) = self.open.take() else { return };
        if lost.surface.has_lost_shared_device() || self.losses.count(Instant::now()) {
            self.recovery = Some(Recovery::new(lost));
        } else {
            self.fail(event_loop, "the window keeps losing its GPU".into());
        }
    }

    /// Tries for a new surface and egui context, if that is due.
    fn recover(&mut self, event_loop: &ActiveEventLoop) {
        let Some(mut recovery) = self.recovery.take_if(|it| it.due <= Instant::now()) else {
            return;
        };
        match recovery.attempt(event_loop, self.viewer.engine(), &self.send) {
            None => self.recovery = Some(recovery),
            Some(Ok(open)) => {
                self.open = Some(open);
                self.viewer.forget_textures();
                // Work-around for Wayland, which sends no redraw until another frame is presented.
                self.redraw(event_loop);
            }
            Some(Err(reason)) => self.fail(event_loop, reason),
        }
    }
}

impl ApplicationHandler<WindowMessage> for EventHandler<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let Some(gpu) = self.first_gpu.take() else {
            return;
        };
        let attributes = window_system::window_attributes()
            .with_title(self.viewer.title())
            .with_inner_size(self.first_size);
        let opened = (event_loop.create_window(attributes))
            .map_err(|error| format!("cannot open a window: {error}"))
            .and_then(|window| OpenWindow::new(event_loop, &Arc::new(window), &gpu, &self.send));
        match opened {
            Ok(open) => self.open = Some(open),
            Err(reason) => self.fail(event_loop, reason),
        }
        self.ask_for_redraw();
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, message: WindowMessage) {
        match message {
            WindowMessage::Engine(Event::Stopped(error)) => {
                self.fail(event_loop, error.to_string())
            }
            WindowMessage::Engine(event) => {
                self.listener.on_event(&event);
                self.viewer.handle_event(event);
            }
            WindowMessage::Notice(notice) => {
                self.listener.on_notice(&notice);
                self.viewer.notify(notice);
            }
            WindowMessage::Picked(pick) => self.listener.on_pick(&pick),
            WindowMessage::Repaint => {}
            WindowMessage::FilesChanged => self.viewer.reread_files(),
        }
        self.refresh();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if event == WindowEvent::CloseRequested {
            self.viewer.quit();
            if self.viewer.has_quit() {
                return event_loop.exit();
            }
        }
        let Some(open) = &mut self.open else { return };
        let response = open.input.on_window_event(&open.window, &event);
        match event {
            WindowEvent::CloseRequested => {
                // Bring the question about unsaved text into view. Of these three ways, Wayland
                // allows only the request for attention.
                open.window.set_minimized(false);
                open.window.focus_window();
                if !open.window.has_focus() {
                    (open.window).request_user_attention(Some(UserAttentionType::Informational));
                }
                self.ask_for_redraw();
            }
            WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::RedrawRequested => self.redraw(event_loop),
            WindowEvent::Occluded(occluded) => {
                self.occluded = occluded;
                self.refresh();
            }
            // Work-around for Wayland, which tells the scale only once the window is up. A size
            // that was asked for in pixels has by then been taken as points, so ask again.
            WindowEvent::ScaleFactorChanged {
                scale_factor,
                mut inner_size_writer,
            } => {
                let points = open.window.inner_size().to_logical::<u32>(scale_factor);
                if let Size::Physical(pixels) = self.first_size
                    && (points.width, points.height) == (pixels.width, pixels.height)
                {
                    _ = inner_size_writer.request_inner_size(pixels);
                }
                self.ask_for_redraw();
            }
            _ if response.repaint => self.ask_for_redraw(),
            _ => {}
        }
    }

    /// Acts on the deadlines that have passed, and sleeps until the next.
    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.recover(event_loop);
        let is_past = |moment: &mut Instant| *moment <= Instant::now();
        let is_late = self.redraw_due.take_if(is_past).is_some();
        self.withheld |= is_late;
        if self.refresh_at.take_if(is_past).is_some() || is_late {
            self.refresh();
        }
        let recovery_due = self.recovery.as_ref().map(|recovery| recovery.due);
        let deadlines = [self.refresh_at, self.redraw_due, recovery_due];
        let next = deadlines.into_iter().flatten().min();
        event_loop.set_control_flow(next.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    /// Cleans up here and not after the loop: the clipboard must not outlive the display, and on
    /// macOS the loop may never return.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        (self.open, self.recovery) = (None, None);
        self.viewer.finish();
    }
}
