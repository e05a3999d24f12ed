//! The window's use of the display's rate, and of the graphics driver as a stand-in sees it.
//!
//! `scripts/test` runs these on lavapipe, and again on SwiftShader, which takes the path of a card.

use std::fs;
use std::process::Command;

use crate::common::{Folder, ProcessOutput, egl_stand_in, vulkan_stand_in};
use crate::test_window::{FRONT_MASK, TestWindow, white_width};
use crate::waiting::wait_until;

/// Shows `a.sdf` through the stand-in for Vulkan that is in `driver`.
fn open_through(driver: &Folder, script: &str, options: &str, fault: &str) -> TestWindow {
    let arguments = format!("a.sdf {options}");
    TestWindow::adjusted(Folder::with(script), [320, 240], &arguments, |command| {
        command.env("LD_LIBRARY_PATH", driver.root());
        command.env("WGPU_BACKEND", "vulkan").env("FAULT", fault);
    })
}

/// Waits until a box that swings between 40 and 120 pixels has been both narrow and wide.
#[track_caller]
fn see_a_swing(window: &TestWindow) {
    window.see("a narrow box", |it| (20..60).contains(&white_width(it)));
    window.see("a wide box", |it| white_width(it) > 90);
}

const SWINGING: &str = "box(2 + sin(3 * time), 1, 1)";

#[test]
fn a_steady_animation_uses_one_device_and_reads_nothing_back_but_on_lavapipe() {
    let driver = vulkan_stand_in();
    // With one sample, each frame is a finished picture.
    for samples in [1, 4] {
        let options = format!("{FRONT_MASK} --samples {samples}");
        let window = open_through(&driver, "box(1)", &options, "watch");
        let count = |words| window.marcha.stderr().matches(words).count();
        window.marcha.finished();
        window.folder.save("a.sdf", SWINGING);
        assert_eq!(window.marcha.next("shown")["draft"], false);
        see_a_swing(&window);
        let before = count("sees a read-back");
        (0..2).for_each(|_| see_a_swing(&window));
        let (devices, read_backs) = (count("sees a device"), count("sees a read-back") - before);
        match count("on llvmpipe") {
            0 => assert_eq!((devices, read_backs), (1, 0)),
            _ => assert!(devices > 1 && read_backs > 0),
        }
    }
}

#[test]
fn an_animation_runs_no_faster_than_the_monitor() {
    let (folder, arguments) = (Folder::with("print(time)\nbox(1)"), "a.sdf --view mask");
    let window = TestWindow::adjusted(folder, [40, 40], arguments, |command| {
        let display = command.get_envs().find(|(name, _)| *name == "DISPLAY");
        let display = display.unwrap().1.unwrap();
        // A clock of 0.04 MHz over 1,600 pixels is 25 Hz.
        for step in [
            "--newmode slow 0.04 40 40 40 40 40 40 40 40",
            "--addmode screen slow",
            "--output screen --mode slow",
        ] {
            let mut xrandr = Command::new("xrandr");
            ProcessOutput::of(xrandr.env("DISPLAY", display).args(step.split(' '))).succeeded();
        }
    });
    let times = || -> Vec<f64> {
        let stderr = window.marcha.stderr();
        stderr.lines().filter_map(|it| it.parse().ok()).collect()
    };
    let first = times().len();
    wait_until("a hundred frames", || times().len() > first + 102);
    // A busy machine can only make this longer.
    let seconds = times()[first + 101] - times()[first + 1];
    assert!(seconds > 98.0 / 25.0, "{seconds}");
}

#[test]
fn the_window_outlasts_the_loss_of_a_device_during_an_animation() {
    let driver = vulkan_stand_in();
    let window = open_through(&driver, SWINGING, FRONT_MASK, "device 150 151");
    window.marcha.wait_for_stderr("the stand-in fails", 1);
    see_a_swing(&window);
    window.save("box(2)", "shown");
    window.see_only(120..200, 80..160);
}

#[test]
fn on_opengl_the_picture_moves_on_while_shaders_compile() {
    let driver = egl_stand_in();
    let arguments = format!("a.sdf {FRONT_MASK}");
    let window = TestWindow::adjusted(Folder::with(SWINGING), [320, 240], &arguments, |command| {
        command.env("LD_LIBRARY_PATH", driver.root());
        command.env("WGPU_BACKEND", "gl");
    });
    window.save("box(1)", "shown");
    while window.marcha.finished()["revision"] != 2 {}

    // The general shader draws this, while a tuned one is compiled in the background.
    window.folder.save("hold", "");
    window.folder.save("a.sdf", SWINGING);
    assert_eq!(window.marcha.next("shown")["draft"], false);
    window.marcha.wait_for_stderr("holds a compile", 1);
    (0..2).for_each(|_| see_a_swing(&window));

    // This needs a new shader, so drafts are shown.
    let new_kind = format!("{SWINGING}\nsphere(0.3).translate(0, 0, 2)");
    window.folder.save("a.sdf", new_kind);
    assert_eq!(window.marcha.next("shown")["draft"], true);
    window.marcha.wait_for_stderr("holds a compile", 2);
    (0..2).for_each(|_| see_a_swing(&window));

    // An undo brings back the shader that there is.
    window.folder.save("a.sdf", "box(2)");
    assert_eq!(window.marcha.next("shown")["draft"], false);
    window.see_only(120..200, 80..160);
    fs::remove_file(window.folder.path("hold")).unwrap();
}
