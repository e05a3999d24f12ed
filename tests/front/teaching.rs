//! Sliders, views, picking, history and slides, in the real window.

use std::fs;

use crate::common::Folder;
use crate::support::Image;
use crate::test_window::{FRONT_MASK, TOOL_PANEL, TestWindow, white_width};
use crate::waiting::wait_until;

fn count(screen: &Image, is_wanted: impl Fn([u8; 4]) -> bool) -> usize {
    screen
        .pixels
        .iter()
        .filter(|&&pixel| is_wanted(pixel))
        .count()
}

#[test]
fn a_slider_moves_the_picture_with_no_compile_and_writes_only_its_literal() {
    let script = |width| format!("# Größe 2\r\nparam w  =  {width} in 1..4  # 2\r\nbox(w, 2, 2)");
    let window = TestWindow::wide(&script(2));
    let (animate, reset, write) = ([454, 94], [523, 94], [582, 94]);
    window.open_panel("p", TOOL_PANEL);
    window.see_width(120);
    window.drag(1, [467, 67], [630, 67]);
    window.see_width(240);
    window.marcha.until(|event| {
        assert_eq!(
            (&event["event"], &event["compiled"]),
            (&"adjusted".into(), &false.into())
        );
        event["params"]["w"] == 4.0
    });
    assert_eq!(window.folder.text("a.sdf"), script(2));
    window.click(reset);
    window.see_width(120);

    window.drag(1, [467, 67], [400, 67]);
    window.see_width(60);
    window.click(write);
    window.marcha.until(|event| event["event"] == "shown");
    assert_eq!(window.folder.text("a.sdf"), script(1));
    window.click(animate);
    window.see("a wide box", |screen| white_width(screen) > 180);
    window.see("a narrow box", |screen| white_width(screen) < 100);
}

#[test]
fn a_click_names_the_line_that_made_the_surface() {
    let script = "import part\nbox(2).translate(-3, 0, 0)\n\nsolid(50 * dot(p, p) < 50)\npart.peg";
    let folder = Folder::with(script);
    folder.save("part.sdf", "\n\npeg = box(1).translate(3, 0, 1)");
    let window = TestWindow::start(folder, [640, 360], &format!("a.sdf {FRONT_MASK}"), "2");
    for (pixel, file, line, position) in [
        ([140, 150], "a.sdf", 2, [-3.0, -1.0, 0.5]),
        ([500, 120], "part.sdf", 3, [3.0, -0.5, 1.0]),
        ([356, 180], "a.sdf", 4, [0.6, -0.8, 0.0]),
    ] {
        window.click(pixel);
        let picked = window.marcha.next("picked");
        assert_eq!(
            (&picked["file"], &picked["line"]),
            (&file.into(), &line.into())
        );
        let is_near = |axis: usize| {
            (picked["position"][axis].as_f64().unwrap() - position[axis]).abs() < 0.02
        };
        assert!((0..3).all(is_near), "{picked}");
    }
    let is_lettering = |[r, g, b, _]: [u8; 4]| b > r.saturating_add(60) && g > r;
    window.see("the line", |screen| count(screen, is_lettering) > 50);
    window.press("Escape");
    window.see("no line", |screen| count(screen, is_lettering) == 0);
}

#[test]
fn the_geodesic_pane_follows_a_walk_and_the_marker_moves_with_it() {
    let window =
        TestWindow::wide("surface(fn(u, v) => (u, 0, v), -2..2, -2..2)\nobserver(reach: 1)");
    let is_marker = |pixel: [u8; 4]| pixel[..3] == [255, 200, 87];
    let marker_row =
        |screen: &Image| (0..360).find(|&y| (0..360).any(|x| is_marker(screen.at(x, y))));
    let is_square = |pixel: [u8; 4]| pixel[..3] == [244, 240, 230];
    window.press("j");
    window.see("squares", |screen| count(screen, is_square) > 20_000);
    window.see("the marker", |screen| {
        marker_row(screen).is_some_and(|y| y.abs_diff(176) < 3)
    });
    window.drag(1, [500, 60], [500, 350]);
    // That is further than the surface goes, so the upper half of the view is empty.
    window.see("the marker near the top", |screen| {
        marker_row(screen).is_some_and(|y| y < 100)
    });
    window.see("fewer squares", |screen| {
        (5_000..20_000).contains(&count(screen, is_square))
    });
}

#[test]
fn history_steps_through_good_saves_and_leaves_the_files_alone() {
    let folder = Folder::with("import part\nbox(part.size)");
    folder.save("part.sdf", "size = 1");
    let window = TestWindow::start(folder, [320, 240], &format!("a.sdf {FRONT_MASK}"), "1");
    window.folder.save("part.sdf", "size = 2");
    window.marcha.next("shown");
    window.save("bxo(1)", "error");
    window.save("box(3)", "shown");
    for (key, width) in [
        ("comma", 80),
        ("comma", 40),
        ("comma", 40),
        ("period", 80),
        ("period", 120),
        ("comma", 80),
    ] {
        window.press(key);
        window.see_width(width);
    }
    assert_eq!(
        [window.folder.text("a.sdf"), window.folder.text("part.sdf")],
        ["box(3)", "size = 2"]
    );
    window.folder.save("a.sdf", "box(4)");
    window.see_only(80..240, 40..200);
}

#[test]
fn views_and_teaching_tools_show_what_they_should() {
    let window = TestWindow::wide("box(2, 4, 1)");
    window.press("1");
    window.see_only(260..380, 60..300);
    window.press("3");
    window.see_only(200..440, 150..210);
    window.press("2");
    window.see_only(260..380, 150..210);
    window.press("o");
    window.see("a nearer face", |screen| white_width(screen) > 130);
    window.press("o n");
    let faces_us = |[r, g, b, _]: [u8; 4]| r.abs_diff(128) < 2 && g == 0 && b.abs_diff(128) < 2;
    window.see("normals", |screen| count(screen, faces_us) == 120 * 60);

    window.press("g");
    let is_x_axis = |[r, g, b, _]: [u8; 4]| r > 180 && g < 130 && b < 130;
    window.see("an axis that the box hides", |screen| {
        is_x_axis(screen.at(410, 180)) && faces_us(screen.at(350, 180))
    });
    // The axes have colours that could pass for contours, so they must be gone first.
    let is_outer_contour = |[r, g, b, _]: [u8; 4]| r > 150 && g > 90 && b < r / 2;
    window.press("g");
    window.see("no axes", |screen| count(screen, is_outer_contour) == 0);
    // The cut opens towards the camera, and takes away the near half.
    window.press("x");
    window.see("contours", |screen| count(screen, is_outer_contour) > 500);
    window.click([205, 180]);
    let picked = window.marcha.next("picked");
    assert!(
        picked["position"][1].as_f64().unwrap().abs() < 1e-6 && picked["line"] == 1,
        "{picked}"
    );

    window.press("Escape x r");
    window.see("the whole box beside the panel", |screen| {
        count(screen, is_outer_contour) < 100 && faces_us(screen.at(205, 180))
    });
    window.click([205, 180]);
    window.press("3");
    window.see("a ray from the left that ends at the box", |screen| {
        is_outer_contour(screen.at(50, 180)) && !is_outer_contour(screen.at(120, 180))
    });
}

#[test]
fn the_cells_of_a_lattice_can_take_the_shapes_place() {
    // The box covers the centres of two cells along x, each one unit wide.
    let window = TestWindow::wide("lattice((-2, -2, -2), (2, 2, 2), (4, 4, 4))\nbox(1.2)");
    window.open_panel("v", TOOL_PANEL);
    window.see_width(72);
    window.click([470, 66]);
    window.see_width(120);
    window.press("v");
    window.see_only(284..356, 144..216);
}

#[test]
fn the_time_bar_scrubs() {
    let window = TestWindow::wide("box(1 + min(time, 1), 1, 4)");
    window.see_width(120);
    window.open_panel("t", [636, 356]);
    window.drag(1, [150, 346], [5, 346]);
    // The bar has taken some of the picture's height.
    window.see("the box at time 0", |screen| {
        (52..60).contains(&white_width(screen))
    });
    window.click([36, 346]);
    window.see("the box after time 1", |screen| white_width(screen) > 104);
}

#[test]
fn a_folder_is_slides_in_natural_order() {
    let folder = Folder::with("");
    fs::create_dir(folder.path("talk")).unwrap();
    for (name, script) in [
        ("2 b", "box(2)"),
        ("10 c", "box(3)"),
        ("1 a", "box(1)"),
        (".hidden", "box(5)"),
    ] {
        folder.save(&format!("talk/{name}.sdf"), script);
    }
    let window = TestWindow::start(folder, [320, 240], &format!("talk {FRONT_MASK}"), "1");
    window.see_width(40);
    for (key, width) in [("Right", 80), ("Next", 120), ("Right", 120), ("Left", 80)] {
        window.press(key);
        window.see_width(width);
    }
    window.see_title("2 b.sdf (2 of 3)");
    window.press("F5");
    window.folder.save("talk/2 b.sdf", "box(1)");
    let is_mark = |pixel| pixel == [255, 200, 87, 255];
    window.see("the change marked", |screen| count(screen, is_mark) > 40);
    window.press("Escape");
    window.see_only(140..180, 100..140);
}

#[test]
fn alone_it_opens_the_examples_and_saves_them_as_copies() {
    let window = TestWindow::start(Folder::with(""), [640, 360], "--view mask", "1");
    window.see_title("lamp.sdf (1 of ");
    window.press("ctrl+s Return");
    wait_until("a copy", || window.folder.path("lamp.sdf").exists());
    assert_eq!(
        window.folder.text("lamp.sdf"),
        include_str!("../../examples/lamp.sdf")
    );
}
