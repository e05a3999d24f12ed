//! Disks that refuse and pipes that close, under the window and `render --watch`.

use std::ffi::c_int;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};

use crate::common::{Folder, ProcessOutput};
use crate::support::{Running, TOP_MASK, closed_pipe, slab, terminate};
use crate::test_window::{FRONT_MASK, TOOL_PANEL, TestWindow, white_width};
use crate::waiting::wait_until;
use crate::xvfb::Xvfb;

/// A way for writes to fail, which can be turned on and off while the program runs.
#[derive(Clone, Copy)]
enum Fault {
    /// Each write stops part of the way. Mounting a small disk would need rights that tests lack.
    Full,
    ReadOnly,
}

impl Fault {
    fn set(self, on: bool, marcha: &Running, folder: &Folder) {
        match self {
            Self::Full => {
                // The file that holds stderr needs room for three messages.
                let limit = match on {
                    true => format!("--fsize={}:", marcha.stderr().len() + 250),
                    false => "--fsize=unlimited:".into(),
                };
                let process = format!("--pid={}", marcha.child.id());
                ProcessOutput::of(Command::new("prlimit").args([limit, process])).succeeded();
            }
            Self::ReadOnly => {
                let mode = Permissions::from_mode(if on { 0o555 } else { 0o755 });
                fs::set_permissions(folder.root(), mode).unwrap();
            }
        }
    }

    fn cause(self) -> &'static str {
        match self {
            Self::Full => "File too large",
            Self::ReadOnly => "Permission denied",
        }
    }
}

/// Lets a [`Fault`] take effect: file modes then hold for root too, and a write beyond the size
/// limit fails rather than kills the program.
fn allow_faults(command: &mut Command) {
    unsafe extern "C" {
        fn signal(number: c_int, handler: usize) -> usize;
        fn prctl(option: c_int, ...) -> c_int;
    }
    const SIGXFSZ: c_int = 25;
    const SIG_IGN: usize = 1;
    const PR_CAPBSET_DROP: c_int = 24;
    const CAP_DAC_OVERRIDE: usize = 1;
    // SAFETY: both are plain system calls, which may be made between a fork and an exec.
    unsafe {
        command.pre_exec(|| {
            signal(SIGXFSZ, SIG_IGN);
            prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE);
            Ok(())
        });
    }
}

#[test]
fn a_png_that_cannot_be_renewed_stays_whole_until_it_can() {
    let folder = Folder::with("sphere(1)");
    let mut command =
        folder.command("render a.sdf --watch --size 200x200 --view normals --ortho 6");
    allow_faults(&mut command);
    let marcha = Running::start(&mut command);
    marcha.next("shown");
    for (fault, radius) in [(Fault::Full, 2.0), (Fault::ReadOnly, 1.5)] {
        let before = folder.image("a.png");
        let save = |comment| fs::write(folder.path("a.sdf"), format!("sphere({radius}) {comment}"));
        fault.set(true, &marcha, &folder);
        save("").unwrap();
        let said = marcha.next("error")["message"].to_string();
        assert!(
            said.contains("cannot write a.png") && said.contains(fault.cause()),
            "{said}"
        );
        assert!(folder.image("a.png") == before);
        assert_eq!(folder.names(), ["a.png", "a.sdf"]);

        fault.set(false, &marcha, &folder);
        save("# again").unwrap();
        marcha.next("shown");
        assert!(folder.image("a.png") != before);
    }
}

#[test]
fn the_window_loses_nothing_on_a_full_disk() {
    saving_fails_and_then_works(Fault::Full);
}

#[test]
fn the_window_loses_nothing_in_a_read_only_folder() {
    saving_fails_and_then_works(Fault::ReadOnly);
}

fn saving_fails_and_then_works(fault: Fault) {
    let script = |width| {
        format!(
            "param w = {width} in 1..4\nbox(w, 2, 2)\n{}",
            "#\n".repeat(2000)
        )
    };
    let arguments = format!("a.sdf {FRONT_MASK}");
    let window = TestWindow::adjusted(
        Folder::with(&script(2)),
        [640, 360],
        &arguments,
        allow_faults,
    );
    window.open_panel("p", TOOL_PANEL);
    window.drag(1, [467, 67], [400, 67]);
    window.see_width(60);

    fault.set(true, &window.marcha, &window.folder);
    let write = [582, 94];
    window.click(write);
    window
        .marcha
        .wait_for_stderr("Not saved: cannot write a.sdf", 1);
    window.press("ctrl+s");
    window
        .marcha
        .wait_for_stderr("Not saved: cannot write a.sdf", 2);
    window.press("s");
    window
        .marcha
        .wait_for_stderr("Not saved: cannot write a-1.png", 1);
    window.marcha.wait_for_stderr(fault.cause(), 3);
    window.see_title("a.sdf*");
    window.see_width(60);
    assert_eq!(window.folder.names(), ["a.sdf"]);
    assert_eq!(window.folder.text("a.sdf"), script(2));

    fault.set(false, &window.marcha, &window.folder);
    window.press("ctrl+s");
    window.see_title("a.sdf -");
    assert_eq!(window.folder.text("a.sdf"), script(1));
}

/// The program with nobody to read its stdout or stderr, until this is dropped.
struct WithClosedPipes(Child);

impl WithClosedPipes {
    fn start(command: &mut Command) -> Self {
        Self(
            command
                .stdout(closed_pipe())
                .stderr(closed_pipe())
                .spawn()
                .unwrap(),
        )
    }
}

impl Drop for WithClosedPipes {
    fn drop(&mut self) {
        terminate(&mut self.0);
    }
}

#[test]
fn watching_outlasts_closed_pipes_unless_the_events_were_its_purpose() {
    let script = |width| format!("print(1)\n{}", slab(width));
    let folder = Folder::with(&script(10));
    let watch = format!("render a.sdf --watch {TOP_MASK}");
    let mut marcha = WithClosedPipes::start(&mut folder.command(&format!("{watch} --events")));
    wait_until("the end", || marcha.0.try_wait().unwrap().is_some());
    assert!(marcha.0.wait().unwrap().success());

    let _marcha = WithClosedPipes::start(&mut folder.command(&watch));
    for width in [20, 30] {
        folder.save("a.sdf", script(width));
        wait_until("a new picture", || {
            folder.image("a.png").white_pixels() == width * 20
        });
    }
}

#[test]
fn the_window_outlasts_closed_pipes() {
    let (folder, server) = (Folder::with(""), Xvfb::start([320, 240]));
    let mut command = folder.command(&format!("a.sdf --events --size 320x240 {FRONT_MASK}"));
    let _marcha = WithClosedPipes::start(command.env("DISPLAY", &server.display));
    for edge in [1, 2] {
        folder.save("a.sdf", format!("print(1)\nbox({edge})"));
        wait_until("a new picture", || {
            white_width(&server.screen()) == edge * 40
        });
    }
}
