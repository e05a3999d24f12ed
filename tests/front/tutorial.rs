//! The pictures of the tutorial and of the window. To renew them:
//! `cargo test --test front -- --ignored renew_pictures`

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::common::Folder;
use crate::support::Image;
use crate::test_window::TestWindow;
use crate::waiting::wait_until_steady;

/// A script of the tutorial, and the picture that follows it.
struct Lesson {
    script: &'static str,
    /// For a picture of the window: the input that comes first, as [`screenshot`] takes it.
    input: Option<&'static str>,
    picture: PathBuf,
}

fn lessons() -> impl Iterator<Item = Lesson> {
    let between =
        |text: &'static str, start, end| Some(text.split_once(start)?.1.split_once(end)?.0);
    let blocks = include_str!("../../docs/tutorial.md")
        .split("```sdf\n")
        .skip(1);
    blocks.map(move |block| Lesson {
        script: block.split("```").next().unwrap(),
        input: between(block, "<!-- window:", "-->"),
        picture: project(between(block, "](../", ")").unwrap()),
    })
}

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn each_lesson_has_its_picture() {
    assert!(lessons().count() >= 10);
    for Lesson { picture, .. } in lessons() {
        assert!(picture.is_file(), "{}", picture.display());
    }
}

#[test]
#[ignore = "writes to screenshots/"]
fn renew_pictures() {
    for Lesson {
        script,
        input,
        picture,
    } in lessons()
    {
        let folder = Folder::with(script);
        let image = match input {
            Some(input) => screenshot(
                &TestWindow::start(folder, [800, 450], "a.sdf --samples 8", "1"),
                input,
            ),
            None => {
                folder.run("render a.sdf --size 480x270").succeeded();
                folder.image("a.png")
            }
        };
        write(&image, &picture);
    }
    let folder = Folder::empty();
    folder.save("lamp.sdf", include_str!("../../examples/lamp.sdf"));
    let window = TestWindow::start(folder, [1280, 720], "lamp.sdf", "1");
    let input = "key e p m t g space; mousemove 840 100 click 1";
    write(
        &screenshot(&window, input),
        &project("screenshots/window.png"),
    );
}

/// Sends `input`, and gives the screen once it has stopped changing.
///
/// `input` is xdotool's commands. At each `;` the picture is left to finish before the rest.
fn screenshot(window: &TestWindow, input: &str) -> Image {
    // A software driver can take seconds between two refinements of a picture.
    const FINISHED_AFTER: Duration = Duration::from_secs(4);
    for commands in input.split(';') {
        window.server.xdotool(commands);
        wait_until_steady("a finished picture", FINISHED_AFTER, || {
            window.server.screen()
        });
    }
    window.server.screen()
}

fn write(image: &Image, path: &Path) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    let mut encoder = png::Encoder::new(File::create(path).unwrap(), image.size[0], image.size[1]);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::High);
    let bytes: Vec<_> = image
        .pixels
        .iter()
        .flat_map(|&[r, g, b, _]| [r, g, b])
        .collect();
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&bytes)
        .unwrap();
}
