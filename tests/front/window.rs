//! The real window, judged by the pixels on screen.

use crate::desk::{Desk, RULED};
use crate::support::{Ended, Folder, QUIET, Running, wait_until};
use crate::xvfb::Xvfb;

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
    desk.drag(3, [100, 100], [140, 120]);
    desk.see_only(160..240, 100..180);
    desk.save("box(1, 4, 2)", "shown");
    desk.see_only(180..220, 100..180);
    desk.server.xdotool("key f");
    desk.see_only(140..180, 80..160);
    // Half the window's height is a quarter turn.
    desk.drag(1, [100, 100], [220, 100]);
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

#[test]
fn an_unlit_grey_keeps_its_value_on_screen_and_in_a_png() {
    let script = "background(\"#808080\")\nbox(2).color(\"#808080\").material(emission: 1)";
    let options = "--look front --ortho 6 --samples 1";
    let desk = Desk::open(script, options, "1");
    desk.folder
        .run(&format!("render a.sdf --size 320x240 {options}"))
        .succeeded();
    let is_grey = |image: &crate::support::Image| {
        [image.at(160, 120), image.at(5, 230)] == [[128, 128, 128, 255]; 2]
    };
    assert!(is_grey(&desk.folder.image("a.png")));
    desk.see("128", is_grey);
}

#[test]
fn software_is_flagged_and_no_adapter_is_one_plain_message() {
    let desk = Desk::open("box(1)", RULED, "1");
    let is_software = marcha::gpu::Gpu::open().unwrap().is_software();
    let title = desk
        .server
        .xdotool(&format!("getwindowname {}", desk.window));
    assert_eq!(title.contains("in software"), is_software);
    assert_eq!(desk.marcha.stderr().contains("in software"), is_software);

    let mut command = desk.folder.command("a.sdf");
    command
        .env("DISPLAY", &desk.server.display)
        .env("WGPU_BACKEND", "metal");
    let ended = Ended::of(&mut command).failed(1, "mesa-vulkan-drivers");
    assert_eq!(ended.stderr.lines().count(), 1, "{}", ended.stderr);
}

#[test]
fn opengl_puts_the_same_pixels_on_screen() {
    let script = "background(\"#808080\")\nbox(2).translate(0, 0, 1).color(\"#c04080\").material(emission: 1)";
    let arguments = "a.sdf --look front --target 0,0,0 --ortho 6 --samples 1";
    let desk = Desk::adjusted(Folder::with(script), [320, 240], arguments, |command| {
        command.env("WGPU_BACKEND", "gl");
    });
    desk.see("a cube above the middle", |screen| {
        [screen.at(160, 80), screen.at(160, 160)] == [[192, 64, 128, 255], [128, 128, 128, 255]]
    });
    desk.server
        .xdotool(&format!("windowsize {} 160 120", desk.window));
    desk.save("background(\"#204060\")\nbox(1)", "shown");
    desk.see("the next save", |screen| {
        screen.at(5, 5) == [32, 64, 96, 255]
    });
}

#[test]
fn a_wayland_display_that_is_gone_gives_way_to_x11() {
    let arguments = format!("a.sdf {RULED}");
    let desk = Desk::adjusted(Folder::with("box(2)"), [320, 240], &arguments, |command| {
        command.env("WAYLAND_DISPLAY", "gone");
    });
    desk.see_only(120..200, 80..160);
}

#[test]
fn a_missing_display_library_is_named_and_the_png_takes_over() {
    let (folder, server) = (Folder::with("box(1)"), Xvfb::start([64, 64]));
    // The loader takes the first file of the name, and gives up when that is no library.
    folder.save("libxkbcommon-x11.so.0", "");
    folder.save("libxkbcommon-x11.so", "");
    let mut command = folder.command("a.sdf --size 32x32 --view mask");
    command
        .env("DISPLAY", &server.display)
        .env("LD_LIBRARY_PATH", folder.path(""));
    let marcha = Running::start(&mut command);
    marcha.next("shown");
    let stderr = marcha.stderr();
    assert!(
        stderr.contains("libxkbcommon-x11-0") && !stderr.contains("panicked"),
        "{stderr}"
    );
    assert!(folder.image("a.png").white() > 0);
}
