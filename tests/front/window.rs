//! The real window, judged by the pixels on screen.

use crate::common::{Folder, ProcessOutput};
use crate::support::{Image, Running};
use crate::test_window::{FRONT_MASK, TestWindow, white_width};
use crate::waiting::{IDLE_PERIOD, wait_until, wait_until_steady};
use crate::xvfb::Xvfb;

fn is_red(&[r, g, b, _]: &[u8; 4]) -> bool {
    r > g.saturating_add(60) && r > b.saturating_add(60)
}

#[test]
fn a_new_kind_is_shown_as_a_draft_and_then_finished_and_a_number_is_no_draft() {
    let window = TestWindow::open("sphere(1)", FRONT_MASK, "1");
    assert_eq!(window.marcha.finished()["revision"], 1);
    for (revision, script, is_draft) in [(2, "box(1)", true), (3, "box(2)", false)] {
        window.folder.save("a.sdf", script);
        let shown = window.marcha.next("shown");
        assert_eq!(
            (&shown["revision"], &shown["draft"]),
            (&revision.into(), &is_draft.into())
        );
        assert_eq!(window.marcha.finished()["revision"], revision);
    }
    window.see_only(120..200, 80..160);
}

#[test]
fn a_change_a_broken_change_and_a_repair_each_reach_the_screen() {
    let window = TestWindow::open("box(2)", FRONT_MASK, "1");
    window.see_only(120..200, 80..160);
    window.save("box(2, 2, 1).translate(0, 0, 2)", "shown");
    window.see_only(120..200, 20..60);

    window.save("bxo(1)", "error");
    window.see("an error over the last good picture", |screen| {
        let kept = (120..200).all(|x| (20..60).all(|y| screen.at(x, y) == [255; 4]));
        kept && screen.pixels.iter().filter(|pixel| is_red(pixel)).count() > 100
    });
    assert!(window.marcha.stderr().contains("a.sdf:1:1"));

    window.save("box(4, 1, 1)", "shown");
    window.see_only(80..240, 100..140);
}

#[test]
fn the_mouse_moves_a_camera_that_survives_saves() {
    let window = TestWindow::open("box(2, 4, 2)", FRONT_MASK, "1");
    window.drag(3, [100, 100], [140, 120]);
    window.see_only(160..240, 100..180);
    window.save("box(1, 4, 2)", "shown");
    window.see_only(180..220, 100..180);
    window.press("f");
    window.see_only(140..180, 80..160);
    // Half the window's height is a quarter turn.
    window.drag(1, [100, 100], [220, 100]);
    window.see_only(80..240, 80..160);
    window.server.xdotool("click 4");
    window.see("a nearer view", |screen| {
        screen.white_pixels() > 160 * 80 * 5 / 4
    });
}

#[test]
fn keys_save_the_very_pixels_on_screen_and_list_themselves() {
    let window = TestWindow::open("sphere(1).color(\"#808080\")", "--samples 2", "1.25");
    window.folder.save("a-1.png", "earlier");
    window.press("s");
    wait_until("a new PNG", || window.folder.path("a-2.png").exists());
    assert_eq!(window.folder.text("a-1.png"), "earlier");
    let saved = window.folder.image("a-2.png");
    window.see("the PNG's pixels", |screen| *screen == saved);
    window.press("h");
    window.see("the keys", |screen| *screen != saved);
    window.press("h");
    window.see("no keys", |screen| *screen == saved);
}

#[test]
fn space_stops_and_starts_time() {
    let window = TestWindow::open("box(2 + sin(time))", FRONT_MASK, "1");
    // A draft is blurred, so a few pixels of difference are no proof of motion.
    let see_motion_from = |width: usize| {
        window.see("motion", |screen| white_width(screen).abs_diff(width) > 10);
    };
    window.see("the box", |screen| white_width(screen) > 0);
    see_motion_from(white_width(&window.server.screen()));
    window.press("space");
    let at_rest = wait_until_steady("rest", IDLE_PERIOD, || window.server.screen());
    window.press("space");
    see_motion_from(white_width(&at_rest));
}

#[test]
fn reloads_go_on_at_any_size_and_while_hidden() {
    let window = TestWindow::open("box(1)", FRONT_MASK, "1.5");
    let id = &window.id;
    for (edge, change) in [
        (3, format!("windowsize {id} 1 1")),
        (4, format!("windowsize {id} 20000 2")),
        (2, format!("windowsize {id} 320 240 windowunmap {id}")),
    ] {
        window.server.xdotool(&change);
        // The window learns of the change before it reports this save, so the next is drawn after.
        window.save("box(5)", "shown");
        window.save(&format!("box({edge})"), "shown");
    }
    window.server.xdotool(&format!("windowmap {id}"));
    window.see_only(120..200, 80..160);
}

#[test]
fn an_unlit_grey_keeps_its_value_on_screen_and_in_a_png() {
    let script = "background(\"#808080\")\nbox(2).color(\"#808080\").material(emission: 1)";
    let options = "--look front --ortho 6 --samples 1";
    let window = TestWindow::open(script, options, "1");
    window
        .folder
        .run(&format!("render a.sdf --size 320x240 {options}"))
        .succeeded();
    let is_grey =
        |image: &Image| [image.at(160, 120), image.at(5, 230)] == [[128, 128, 128, 255]; 2];
    assert!(is_grey(&window.folder.image("a.png")));
    window.see("128", is_grey);
}

#[test]
fn a_window_of_several_tiles_shows_the_pixels_of_an_export() {
    let script = "box(60, 1, 1).rotate_y(1deg).color((0.5 + x / 60, 0.4, 0.3))";
    let options = "--look front --target 0,0,0 --ortho 4 --samples 2";
    let window = TestWindow::start(
        Folder::with(script),
        [2200, 128],
        &format!("a.sdf {options}"),
        "1",
    );
    let export = format!("render a.sdf --size 2200x128 {options}");
    window.folder.run(&export).succeeded();
    let exported = window.folder.image("a.png");
    assert!(exported.at(400, 54) != exported.at(1800, 74));
    // Away from the top edge, where it would bring up the menus.
    window.server.xdotool("mousemove 0 127");
    // The two may use different tiers, which round differently.
    let is_near = |(a, b): (&[u8; 4], &[u8; 4])| (0..3).all(|i| a[i].abs_diff(b[i]) <= 2);
    window.see("the export", |screen| {
        let pairs = screen.pixels.iter().zip(&exported.pixels);
        pairs.filter(|&pair| !is_near(pair)).count() < 64
    });
}

#[test]
fn a_transparent_picture_lets_the_windows_backdrop_through() {
    let script = "background(\"white\")\nbox(2).color(\"#c04080\").material(emission: 1)";
    let options = "--look front --ortho 6 --samples 1 --transparent";
    let window = TestWindow::open(script, options, "1");
    window.marcha.finished();
    window.see("a box on the backdrop", |screen| {
        screen.at(160, 120) == [192, 64, 128, 255] && screen.at(5, 230) == [28, 28, 31, 255]
    });
}

#[test]
fn software_is_flagged_and_no_adapter_is_one_plain_message() {
    let window = TestWindow::open("box(1)", FRONT_MASK, "1");
    let is_software = marcha::gpu::Gpu::open().unwrap().is_software();
    let title = window
        .server
        .xdotool(&format!("getwindowname {}", window.id));
    assert_eq!(title.contains("in software"), is_software);
    assert_eq!(window.marcha.stderr().contains("in software"), is_software);

    let mut command = window.folder.command("a.sdf");
    command
        .env("DISPLAY", &window.server.display)
        .env("WGPU_BACKEND", "metal");
    let output = ProcessOutput::of(&mut command).failed(1, "mesa-vulkan-drivers");
    assert_eq!(output.stderr.lines().count(), 1, "{}", output.stderr);
}

#[test]
fn opengl_puts_the_same_pixels_on_screen() {
    let script = "background(\"#808080\")\nbox(2).translate(0, 0, 1).color(\"#c04080\").material(emission: 1)";
    let arguments = "a.sdf --look front --target 0,0,0 --ortho 6 --samples 1";
    let window = TestWindow::adjusted(Folder::with(script), [320, 240], arguments, |command| {
        command.env("WGPU_BACKEND", "gl");
    });
    window.see("a cube above the middle", |screen| {
        [screen.at(160, 80), screen.at(160, 160)] == [[192, 64, 128, 255], [128, 128, 128, 255]]
    });
    window
        .server
        .xdotool(&format!("windowsize {} 160 120", window.id));
    window.save("background(\"#204060\")\nbox(1)", "shown");
    window.see("the next save", |screen| {
        screen.at(5, 5) == [32, 64, 96, 255]
    });
}

#[test]
fn a_wayland_display_that_is_gone_gives_way_to_x11() {
    let arguments = format!("a.sdf {FRONT_MASK}");
    let window = TestWindow::adjusted(Folder::with("box(2)"), [320, 240], &arguments, |command| {
        command.env("WAYLAND_DISPLAY", "gone");
    });
    window.see_only(120..200, 80..160);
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
        .env("LD_LIBRARY_PATH", folder.root());
    let marcha = Running::start(&mut command);
    marcha.next("shown");
    let stderr = marcha.stderr();
    assert!(
        stderr.contains("libxkbcommon-x11-0") && !stderr.contains("panicked"),
        "{stderr}"
    );
    assert!(folder.image("a.png").white_pixels() > 0);
}
