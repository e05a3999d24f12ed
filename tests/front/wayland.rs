//! The real window under Weston, which has no mouse or keyboard here.

use std::process::{Child, Command, Stdio};

use crate::common::{Folder, ProcessOutput};
use crate::support::{Running, terminate};
use crate::waiting::wait_until;

/// A Wayland compositor of the test's own, with its socket in `folder`.
struct Weston {
    server: Child,
    folder: Folder,
}

impl Weston {
    fn start(shell: &str, script: &str) -> Self {
        let folder = Folder::with(script);
        let server = Command::new("weston")
            .args([
                "--backend=headless-backend.so",
                "--use-pixman",
                "--no-config",
            ])
            .args([
                "--socket=socket",
                "--width=640",
                "--height=480",
                "--idle-time=0",
            ])
            // `--debug` allows screenshots.
            .args(["--debug", &format!("--shell={shell}-shell.so")])
            .env("XDG_RUNTIME_DIR", folder.root())
            .stderr(Stdio::null())
            .spawn()
            .expect("weston is needed; scripts/test installs it");
        let weston = Self { server, folder };
        wait_until("a socket", || weston.folder.path("socket").exists());
        weston
    }

    fn connect<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command
            .env("XDG_RUNTIME_DIR", self.folder.root())
            .env("WAYLAND_DISPLAY", "socket")
    }

    fn open_window(&self) -> Running {
        let arguments = "a.sdf --size 240x180 --samples 1 --look front --ortho 6";
        Running::start(self.connect(&mut self.folder.command(arguments)))
    }

    fn count_on_screen(&self, colour: [u8; 3]) -> usize {
        let shots = Folder::empty();
        let mut shooter = Command::new("weston-screenshooter");
        shooter
            .current_dir(shots.root())
            .env("XDG_PICTURES_DIR", shots.root());
        ProcessOutput::of(self.connect(&mut shooter)).succeeded();
        let screen = image::open(shots.path(&shots.names()[0]))
            .unwrap()
            .into_rgb8();
        screen.pixels().filter(|pixel| pixel.0 == colour).count()
    }
}

impl Drop for Weston {
    fn drop(&mut self) {
        terminate(&mut self.server);
    }
}

/// 30 pixels to a unit, in a colour that the desktop lacks.
fn cube(edge: usize) -> String {
    format!("box({edge}).color(\"#c04080\").material(emission: 1)")
}

#[test]
fn saves_reach_a_wayland_screen_in_their_exact_colours() {
    let mut weston = Weston::start("desktop", &cube(2));
    let mut marcha = weston.open_window();
    for edge in [2, 4] {
        weston.folder.save("a.sdf", cube(edge));
        marcha.next("shown");
        wait_until("the cube", || {
            weston.count_on_screen([192, 64, 128]) == (30 * edge).pow(2)
        });
    }
    terminate(&mut weston.server);
    assert_eq!(
        marcha.child.wait().unwrap().code(),
        Some(1),
        "{}",
        marcha.stderr()
    );
}

/// With no keyboard to give it, the kiosk shell never shows the window or lets it redraw.
#[test]
fn reloads_go_on_while_wayland_withholds_redraws() {
    let weston = Weston::start("kiosk", &cube(1));
    let marcha = weston.open_window();
    for edge in 1..4 {
        weston.folder.save("a.sdf", cube(edge));
        marcha.next("shown");
    }
}
