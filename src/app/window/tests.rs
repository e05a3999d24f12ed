//! Tests with a real window under Xvfb, whose device is destroyed.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use winit::event_loop::EventLoop;
use winit::platform::pump_events::EventLoopExtPumpEvents;
use winit::platform::x11::EventLoopBuilderExtX11;

use super::event_handler::EventHandler;
use crate::app::documents::UnsavedTexts;
use crate::app::{LaunchOptions, Pick, WindowListener};
use crate::gpu::StoredPicture;
use crate::live::{DeviceLosses, Event, Frame};

/// Signals each finished picture that is presented.
struct FrameListener(std::sync::mpsc::Sender<()>);

impl WindowListener for FrameListener {
    fn on_event(&mut self, _: &Event) {}
    fn on_pick(&mut self, _: &Pick) {}
    fn on_notice(&mut self, _: &str) {}

    fn on_present(&mut self, frame: &Frame) {
        let is_gone = matches!(&frame.picture, StoredPicture::Gpu(it) if it.gpu.is_lost());
        if frame.finished && !is_gone {
            _ = self.0.send(());
        }
    }
}

/// Runs the test that calls this in a process of its own, since winit reads the display's name
/// from the environment. Says whether this is that process.
fn is_under_xvfb() -> bool {
    const MARK: &str = "MARCHA_TEST_UNDER_XVFB";
    if std::env::var_os(MARK).is_some() {
        return true;
    }
    let mut server = Command::new("Xvfb")
        .args(["-displayfd", "1", "-nolisten", "tcp", "-noreset"])
        .stdout(Stdio::piped())
        .spawn()
        .expect("Xvfb is needed; scripts/test installs it");
    let number = BufReader::new(server.stdout.as_mut().unwrap())
        .lines()
        .next();
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", std::thread::current().name().unwrap()])
        .env(MARK, "")
        .env("DISPLAY", format!(":{}", number.unwrap().unwrap()))
        .output();
    _ = Command::new("sh")
        .args(["-c", &format!("kill {}", server.id())])
        .status();
    _ = server.wait();
    let said = String::from_utf8(output.unwrap().stdout).unwrap();
    assert!(said.contains("1 passed"), "{said}");
    false
}

#[test]
fn a_lost_surface_is_replaced_a_bounded_number_of_times() {
    if !is_under_xvfb() {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.sdf");
    std::fs::write(&path, "sphere(1)").unwrap();
    let mut builder = EventLoop::with_user_event();
    let mut event_loop = builder.with_x11().with_any_thread(true).build().unwrap();
    let (sender, presented) = std::sync::mpsc::channel();
    let (options, proxy, mut listener) = (
        LaunchOptions::for_tests(path),
        event_loop.create_proxy(),
        FrameListener(sender),
    );
    let mut handler = EventHandler::new(options, proxy, UnsavedTexts::default(), &mut listener);
    let mut draws = |handler: &mut EventHandler| {
        presented.try_iter().for_each(drop);
        let started = Instant::now();
        while handler.failure.is_none() {
            handler.ask_for_redraw();
            event_loop.pump_app_events(Some(Duration::from_millis(50)), handler);
            if presented.try_recv().is_ok() && handler.open.is_some() {
                return true;
            }
            assert!(started.elapsed() < Duration::from_secs(120));
        }
        false
    };
    for _ in 0..=DeviceLosses::MAX_RECENT {
        assert!(draws(&mut handler), "{:?}", handler.failure);
        handler.open.as_ref().unwrap().surface.destroy_device();
    }
    assert!(!draws(&mut handler));
    // The engine gives up on a device that is shared, and the window on its own.
    let is_shared = !crate::gpu::Gpu::open()
        .unwrap()
        .quirks
        .compile_blocks_device;
    let words = if is_shared {
        "device was lost"
    } else {
        "keeps losing"
    };
    assert!(handler.finish().unwrap_err().contains(words));
}
