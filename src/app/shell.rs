//! The event loop: joins the window system, egui, the screen and the viewer.

use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::thread;
use std::time::{Duration, Instant};

use egui::ViewportId;
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::window::{Window, WindowId};

use super::screen::{Presented, Screen};
use super::viewer::Viewer;
use super::{Launch, Observer, Pick, style};
use crate::live::Event;

const MOST_LOST_SCREENS: u32 = 3;

/// What other threads tell the window.
pub enum Message {
    Engine(Event),
    Notice(String),
    Picked(Pick),
    /// A file that is open in the editor has changed.
    FilesChanged,
    Repaint,
    /// The process is about to end, once this is answered.
    Rescue(Sender<()>),
}

pub type Post = Arc<dyn Fn(Message) + Send + Sync>;

pub struct Shell<'a> {
    observer: &'a mut dyn Observer,
    viewer: Viewer,
    post: Post,
    first_size: Size,
    open: Option<Open>,
    occluded: bool,
    lost_screens: u32,
    failure: Option<String>,
}

impl<'a> Shell<'a> {
    pub fn new(
        launch: Launch,
        proxy: EventLoopProxy<Message>,
        observer: &'a mut dyn Observer,
    ) -> Self {
        let first_size = match launch.exact_size {
            true => PhysicalSize::<u32>::from(launch.canvas.size).into(),
            false => LogicalSize::<u32>::from(launch.canvas.size).into(),
        };
        let post: Post = Arc::new(move |message| _ = proxy.send_event(message));
        Self {
            observer,
            viewer: Viewer::new(launch, post.clone()),
            post,
            first_size,
            open: None,
            occluded: false,
            lost_screens: 0,
            failure: None,
        }
    }

    pub fn finish(mut self) -> Result<(), String> {
        self.rescue();
        drop(self.open);
        self.viewer.finish();
        self.failure.map_or(Ok(()), Err)
    }

    fn rescue(&mut self) {
        for notice in self.viewer.rescue() {
            self.observer.noted(&notice);
        }
    }

    fn fail(&mut self, event_loop: &ActiveEventLoop, message: String) {
        self.failure = Some(message);
        event_loop.exit();
    }

    fn attach(&mut self, event_loop: &ActiveEventLoop, window: Arc<Window>) {
        // A window has room for one surface only.
        self.open = None;
        match Open::new(event_loop, window) {
            Ok(open) => {
                self.viewer.forget_textures();
                // Requests from this thread come back with each frame's output.
                let (post, own) = (self.post.clone(), thread::current().id());
                open.input
                    .egui_ctx()
                    .set_request_repaint_callback(move |_| {
                        if thread::current().id() != own {
                            post(Message::Repaint);
                        }
                    });
                open.window.request_redraw();
                self.open = Some(open);
            }
            Err(reason) => self.fail(event_loop, format!("cannot draw in a window: {reason}")),
        }
    }

    fn is_hidden(&self) -> bool {
        self.open.as_ref().is_none_or(|open| {
            let size = open.window.inner_size();
            let no_area = size.width == 0 || size.height == 0;
            self.occluded || no_area || open.window.is_minimized() == Some(true)
        })
    }

    /// A hidden window gets no redraws, but its reloads go on and are reported.
    fn refresh(&mut self) {
        let hidden = self.is_hidden();
        self.viewer.set_hidden(hidden);
        if hidden {
            self.report_frame();
        } else if let Some(open) = &self.open {
            open.window.request_redraw();
        }
    }

    fn report_frame(&mut self) {
        if let Some(frame) = self.viewer.frame() {
            self.observer.presented(frame);
        }
    }

    fn redraw(&mut self, event_loop: &ActiveEventLoop) {
        let hidden = self.is_hidden();
        self.viewer.set_hidden(hidden);
        let Some(open) = self.open.as_mut().filter(|_| !hidden) else {
            return;
        };
        let started = Instant::now();
        let context = open.input.egui_ctx().clone();
        let input = open.input.take_egui_input(&open.window);
        let mut output = context.run_ui(input, |ui| self.viewer.show(ui));
        (open.input).handle_platform_output(&open.window, output.platform_output);
        let meshes = context.tessellate(output.shapes, output.pixels_per_point);
        let mut delay = Duration::MAX;
        if let Some(viewport) = output.viewport_output.remove(&ViewportId::ROOT) {
            delay = viewport.repaint_delay;
            let (info, actions) = &mut Default::default();
            egui_winit::process_viewport_commands(
                &context,
                info,
                viewport.commands,
                &open.window,
                actions,
            );
        }
        if self.viewer.has_quit() {
            event_loop.exit();
        }

        match (open.screen).present(&meshes, output.textures_delta, output.pixels_per_point) {
            Presented::Done | Presented::Hidden => self.report_frame(),
            Presented::TryAgain => delay = delay.min(Duration::from_millis(50)),
            Presented::Lost if self.lost_screens < MOST_LOST_SCREENS => {
                self.lost_screens += 1;
                let window = open.window.clone();
                self.attach(event_loop, window);
            }
            Presented::Lost => self.fail(event_loop, "the window keeps losing its GPU".into()),
        }
        self.viewer.engine().showing_took(started.elapsed());
        let due = Instant::now().checked_add(delay);
        event_loop.set_control_flow(due.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }
}

impl ApplicationHandler<Message> for Shell<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.open.is_some() {
            return;
        }
        let attributes = Window::default_attributes()
            .with_title(self.viewer.title())
            .with_inner_size(self.first_size);
        match event_loop.create_window(attributes) {
            Ok(window) => self.attach(event_loop, Arc::new(window)),
            Err(error) => self.fail(event_loop, format!("cannot open a window: {error}")),
        }
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        if matches!(cause, StartCause::ResumeTimeReached { .. }) {
            event_loop.set_control_flow(ControlFlow::Wait);
            self.refresh();
        }
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, message: Message) {
        match message {
            Message::Engine(Event::Stopped(error)) => self.fail(event_loop, error.to_string()),
            Message::Engine(event) => {
                self.observer.heard(&event);
                self.viewer.hear(event);
            }
            Message::Notice(notice) => {
                self.observer.noted(&notice);
                self.viewer.notify(notice);
            }
            Message::Picked(pick) => self.observer.picked(&pick),
            Message::Repaint => {}
            Message::Rescue(done) => {
                self.rescue();
                _ = done.send(());
            }
            Message::FilesChanged => self.viewer.reread_files(),
        }
        self.refresh();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else { return };
        let response = open.input.on_window_event(&open.window, &event);
        match event {
            WindowEvent::CloseRequested => {
                self.viewer.quit();
                if self.viewer.has_quit() {
                    event_loop.exit();
                } else {
                    // The question about unsaved text must be seen.
                    open.window.set_minimized(false);
                    open.window.request_redraw();
                }
            }
            WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::RedrawRequested => self.redraw(event_loop),
            WindowEvent::Occluded(occluded) => {
                self.occluded = occluded;
                self.refresh();
            }
            _ if response.repaint => open.window.request_redraw(),
            _ => {}
        }
    }
}

/// All that must be made anew when the window's device is lost.
struct Open {
    screen: Screen,
    input: egui_winit::State,
    window: Arc<Window>,
}

impl Open {
    fn new(event_loop: &ActiveEventLoop, window: Arc<Window>) -> Result<Self, String> {
        let screen = Screen::new(event_loop.owned_display_handle(), window.clone())?;
        let input = egui_winit::State::new(
            style::new_context(),
            ViewportId::ROOT,
            &window,
            Some(window.scale_factor() as f32),
            None,
            Some(screen.largest_side() as usize),
        );
        Ok(Self {
            screen,
            input,
            window,
        })
    }
}
