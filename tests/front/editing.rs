//! The editor pane, in the real window.

use std::process::Command;

use crate::common::ProcessOutput;
use crate::test_window::{TestWindow, white_width};
use crate::waiting::wait_until;

/// Below the last line of a short script.
const END_OF_TEXT: [u32; 2] = [150, 270];

/// A window with the editor open, and the cursor at the end of `script`.
fn editing(script: &str) -> TestWindow {
    let window = TestWindow::wide(script);
    window.open_panel("e", END_OF_TEXT);
    window.click(END_OF_TEXT);
    window
}

#[test]
fn typing_runs_at_once_and_only_saving_changes_the_file() {
    let window = editing("# é\r\nbox(1)");
    window.type_text(".scale(");
    window.marcha.until(|event| event["event"] == "error");
    window.see_width(60);
    window.type_text("2)");
    window.see_width(120);
    window.see_title("a.sdf*");
    assert_eq!(window.folder.text("a.sdf"), "# é\r\nbox(1)");
    window.press("ctrl+s");
    window.see_title("a.sdf -");
    assert_eq!(window.folder.text("a.sdf"), "# é\r\nbox(1).scale(2)");

    // With nothing unsaved, the editor follows the file.
    window.folder.save("a.sdf", "box(3)");
    window.see_width(180);
    window.press("ctrl+End");
    window.type_text(".scale(0.5)");
    window.see_width(90);
}

#[test]
fn an_outside_edit_meets_unsaved_text_and_both_survive() {
    let window = editing("box(1)");
    window.type_text(".scale(2)");
    window.see_width(120);
    window.folder.save("a.sdf", "box(3)");
    window.see("a warning", |screen| {
        screen.pixels.iter().any(|&[r, g, _, _]| r > 220 && g < 110)
    });
    window.press("ctrl+s");
    window
        .marcha
        .wait_for_stderr("Not saved: a.sdf has changed outside", 1);
    assert_eq!(window.folder.text("a.sdf"), "box(3)");

    window.press("ctrl+shift+s");
    window.type_text("mine");
    window.press("Return");
    window.see_title("mine.sdf -");
    assert_eq!(
        [window.folder.text("a.sdf"), window.folder.text("mine.sdf")],
        ["box(3)", "box(1).scale(2)"]
    );
    window.press("ctrl+o");
    window.type_text("a.sdf");
    window.press("Return");
    window.see_width(180);
}

#[test]
fn quitting_asks_about_unsaved_text() {
    let mut window = editing("box(1)");
    window.type_text(".scale(2)");
    window.see_width(120);
    window.press("ctrl+q");
    window.see("a dimmed picture", |screen| white_width(screen) < 60);
    window.press("Escape");
    window.see_width(120);
    assert_eq!(window.folder.text("a.sdf"), "box(1)");
    window.press("ctrl+q Return");
    wait_until("the end", || {
        window.marcha.child.try_wait().unwrap().is_some()
    });
    assert!(window.marcha.child.wait().unwrap().success());
    assert_eq!(window.folder.text("a.sdf"), "box(1).scale(2)");
    assert_eq!(window.folder.names(), ["a.sdf"]);
}

#[test]
fn ctrl_c_in_the_terminal_leaves_unsaved_text_beside_the_script() {
    let mut window = editing("box(1)");
    window.type_text(".scale(2)");
    window.see_width(120);
    let interrupt = format!("kill -INT {}", window.marcha.child.id());
    ProcessOutput::of(Command::new("sh").args(["-c", &interrupt])).succeeded();
    assert_eq!(window.marcha.child.wait().unwrap().code(), Some(130));
    assert_eq!(
        [window.folder.text("a.sdf"), window.folder.text("a-1.txt")],
        ["box(1)", "box(1).scale(2)"]
    );
}

#[test]
fn unsaved_text_outlives_the_display() {
    let mut window = editing("box(1)");
    window.type_text(".scale(2)");
    window.see_width(120);
    window.server.stop();
    assert!(!window.marcha.child.wait().unwrap().success());
    assert_eq!(window.folder.text("a-1.txt"), "box(1).scale(2)");
}

#[test]
fn the_script_runs_up_to_the_cursor() {
    let window = editing("a = box(1)\nb = a.scale(2)\nb.scale(1.5)");
    window.see_width(180);
    window.click([60, 95]);
    window.click(END_OF_TEXT);
    for (key, width) in [("Up", 120), ("Up", 60), ("Down", 120)] {
        window.press(key);
        window.see_width(width);
    }
}
