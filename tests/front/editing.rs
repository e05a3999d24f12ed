//! The editor pane, in the real window.

use std::process::Command;

use crate::desk::Desk;
use crate::support::{Ended, QUIET, wait_until};

/// Below the last line of a short script.
const END_OF_TEXT: [u32; 2] = [150, 270];

fn editing(script: &str) -> Desk {
    let desk = Desk::wide(script);
    desk.press("e");
    desk.click(END_OF_TEXT);
    desk
}

#[test]
fn typing_runs_at_once_and_only_saving_changes_the_file() {
    let desk = editing("# é\r\nbox(1)");
    desk.write(".scale(");
    desk.marcha.until(|event| event["event"] == "error");
    desk.see_width(60);
    desk.write("2)");
    desk.see_width(120);
    desk.see_title("a.sdf*");
    assert_eq!(desk.folder.read("a.sdf"), "# é\r\nbox(1)");
    desk.press("ctrl+s");
    desk.see_title("a.sdf -");
    assert_eq!(desk.folder.read("a.sdf"), "# é\r\nbox(1).scale(2)");

    // With nothing unsaved, the editor follows the file.
    desk.folder.save("a.sdf", "box(3)");
    desk.see_width(180);
    desk.press("ctrl+End");
    desk.write(".scale(0.5)");
    desk.see_width(90);
}

#[test]
fn an_outside_edit_meets_unsaved_text_and_both_survive() {
    let desk = editing("box(1)");
    desk.write(".scale(2)");
    desk.see_width(120);
    desk.folder.save("a.sdf", "box(3)");
    desk.see("a warning", |screen| {
        screen.pixels.iter().any(|&[r, g, _, _]| r > 220 && g < 110)
    });
    desk.press("ctrl+s");
    std::thread::sleep(QUIET);
    assert_eq!(desk.folder.read("a.sdf"), "box(3)");

    desk.press("ctrl+shift+s");
    desk.write("mine");
    desk.press("Return");
    desk.see_title("mine.sdf -");
    assert_eq!(
        [desk.folder.read("a.sdf"), desk.folder.read("mine.sdf")],
        ["box(3)", "box(1).scale(2)"]
    );
    desk.press("ctrl+o");
    desk.write("a.sdf");
    desk.press("Return");
    desk.see_width(180);
}

#[test]
fn quitting_asks_about_unsaved_text() {
    let mut desk = editing("box(1)");
    desk.write(".scale(2)");
    desk.see_width(120);
    desk.press("ctrl+q Escape");
    desk.see_width(120);
    assert_eq!(desk.folder.read("a.sdf"), "box(1)");
    desk.press("ctrl+q Return");
    wait_until("the end", || {
        desk.marcha.child.try_wait().unwrap().is_some()
    });
    assert!(desk.marcha.child.wait().unwrap().success());
    assert_eq!(desk.folder.read("a.sdf"), "box(1).scale(2)");
    assert_eq!(desk.folder.names(), ["a.sdf"]);
}

#[test]
fn ctrl_c_in_the_terminal_leaves_unsaved_text_beside_the_script() {
    let mut desk = editing("box(1)");
    desk.write(".scale(2)");
    desk.see_width(120);
    let interrupt = format!("kill -INT {}", desk.marcha.child.id());
    Ended::of(Command::new("sh").args(["-c", &interrupt])).succeeded();
    assert_eq!(desk.marcha.child.wait().unwrap().code(), Some(130));
    assert_eq!(
        [desk.folder.read("a.sdf"), desk.folder.read("a-1.txt")],
        ["box(1)", "box(1).scale(2)"]
    );
}

#[test]
fn unsaved_text_outlives_the_display() {
    let mut desk = editing("box(1)");
    desk.write(".scale(2)");
    desk.see_width(120);
    desk.server.stop();
    assert!(!desk.marcha.child.wait().unwrap().success());
    assert_eq!(desk.folder.read("a-1.txt"), "box(1).scale(2)");
}

#[test]
fn the_script_runs_up_to_the_cursor() {
    let desk = editing("a = box(1)\nb = a.scale(2)\nb.scale(1.5)");
    desk.see_width(180);
    desk.click([60, 95]);
    desk.click(END_OF_TEXT);
    for (key, width) in [("Up", 120), ("Up", 60), ("Down", 120)] {
        desk.press(key);
        desk.see_width(width);
    }
}
