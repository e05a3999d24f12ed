//! The real window, judged by the pixels on screen.

use crate::support::{Folder, Image, QUIET, Running, wait_until};
use crate::xvfb::Xvfb;

const SIZE: [u32; 2] = [320, 240];
/// One unit is 40 pixels.
const RULED: &str = "--view mask --look front --target 0,0,0 --ortho 6";

struct Desk {
    marcha: Running,
    server: Xvfb,
    folder: Folder,
    window: String,
}

impl Desk {
    fn open(script: &str, options: &str, scale: &str) -> Self {
        let (folder, server) = (Folder::with(script), Xvfb::start(SIZE));
        let mut command = folder.command(&format!("a.sdf --size 320x240 {options}"));
        command.env("DISPLAY", &server.display);
        let marcha = Running::start(command.env("WINIT_X11_SCALE_FACTOR", scale));
        marcha.next("shown");
        let window = server.xdotool("search --name Marcha").trim().to_owned();
        // There is no window manager to do this.
        server.xdotool(&format!("windowfocus --sync {window}"));
        Self {
            marcha,
            server,
            folder,
            window,
        }
    }

    fn save(&self, script: &str, event: &str) {
        self.folder.save("a.sdf", script);
        self.marcha.next(event);
    }

    #[track_caller]
    fn see(&self, what: &str, holds: impl Fn(&Image) -> bool) {
        wait_until(what, || holds(&self.server.screen()));
    }

    /// Waits for a white rectangle, with nothing else on screen.
    #[track_caller]
    fn see_only(&self, xs: std::ops::Range<u32>, ys: std::ops::Range<u32>) {
        self.see(&format!("white in just {xs:?} by {ys:?}"), |screen| {
            (0..SIZE[1]).all(|y| {
                (0..SIZE[0]).all(|x| {
                    let inside = xs.contains(&x) && ys.contains(&y);
                    screen.at(x, y)[..3] == [if inside { 255 } else { 0 }; 3]
                })
            })
        });
    }

    fn drag(&self, button: u32, [x, y]: [u32; 2]) {
        let (press, release) = (format!("mousedown {button}"), format!("mouseup {button}"));
        let pause = "sleep 0.3";
        self.server.xdotool(&format!(
            "mousemove 100 100 {pause} {press} {pause} mousemove {x} {y} {pause} {release}"
        ));
    }
}

fn is_red(&[r, g, b, _]: &[u8; 4]) -> bool {
    r > g.saturating_add(60) && r > b.saturating_add(60)
}

#[test]
fn a_change_a_broken_change_and_a_repair_each_reach_the_screen() {
    let desk = Desk::open("box(2)", RULED, "1");
    desk.see_only(120..200, 80..160);
    desk.save("box(2, 2, 1).translate(0, 0, 2)", "shown");
    desk.see_only(120..200, 20..60);

    desk.save("bxo(1)", "error");
    desk.see("an error over the last good picture", |screen| {
        let kept = (120..200).all(|x| (20..60).all(|y| screen.at(x, y) == [255; 4]));
        kept && screen.pixels.iter().filter(|pixel| is_red(pixel)).count() > 100
    });
    assert!(desk.marcha.stderr().contains("a.sdf:1:1"));

    desk.save("box(4, 1, 1)", "shown");
    desk.see_only(80..240, 100..140);
}

#[test]
fn the_mouse_moves_a_camera_that_survives_saves() {
    let desk = Desk::open("box(2, 4, 2)", RULED, "1");
    desk.drag(3, [140, 120]);
    desk.see_only(160..240, 100..180);
    desk.save("box(1, 4, 2)", "shown");
    desk.see_only(180..220, 100..180);
    desk.server.xdotool("key f");
    desk.see_only(140..180, 80..160);
    // Half the window's height is a quarter turn.
    desk.drag(1, [220, 100]);
    desk.see_only(80..240, 80..160);
    desk.server.xdotool("click 4");
    desk.see("a nearer view", |screen| screen.white() > 160 * 80 * 5 / 4);
}

#[test]
fn keys_save_the_very_pixels_on_screen_and_list_themselves() {
    let desk = Desk::open("sphere(1).color(\"#808080\")", "--samples 2", "1.25");
    desk.folder.save("a-1.png", "earlier");
    desk.server.xdotool("key s");
    wait_until("a new PNG", || desk.folder.path("a-2.png").exists());
    assert_eq!(desk.folder.read("a-1.png"), "earlier");
    let saved = desk.folder.image("a-2.png");
    desk.see("the PNG's pixels", |screen| *screen == saved);
    desk.server.xdotool("key h");
    desk.see("the keys", |screen| *screen != saved);
    desk.server.xdotool("key h");
    desk.see("no keys", |screen| *screen == saved);
}

#[test]
fn space_stops_and_starts_time() {
    let desk = Desk::open("box(2 + sin(time))", RULED, "1");
    let is_moving = || {
        let before = desk.server.screen();
        std::thread::sleep(QUIET);
        before != desk.server.screen()
    };
    wait_until("motion", is_moving);
    desk.server.xdotool("key space");
    wait_until("rest", || !is_moving());
    desk.server.xdotool("key space");
    wait_until("motion", || is_moving() && is_moving());
}

#[test]
fn reloads_go_on_at_any_size_and_while_hidden() {
    let desk = Desk::open("box(1)", RULED, "1.5");
    let window = &desk.window;
    for (edge, change) in [
        (3, format!("windowsize {window} 1 1")),
        (4, format!("windowsize {window} 20000 2")),
        (
            2,
            format!("windowsize {window} 320 240 windowunmap {window}"),
        ),
    ] {
        desk.server.xdotool(&format!("{change} sleep 0.3"));
        desk.save(&format!("box({edge})"), "shown");
    }
    desk.server.xdotool(&format!("windowmap {window}"));
    desk.see_only(120..200, 80..160);
}
