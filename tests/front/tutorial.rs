//! The pictures of the tutorial and of the window. To renew them:
//! `cargo test --test front -- --ignored renew_pictures`

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::desk::Desk;
use crate::support::{Folder, Image, wait_until};

/// A script of the tutorial, and the picture that follows it.
struct Lesson {
    script: &'static str,
    /// For a picture of the window: what xdotool does first.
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
            Some(input) => photograph(
                &Desk::start(folder, [800, 450], "a.sdf --samples 8", "1"),
                input,
            ),
            None => {
                folder.run("render a.sdf --size 480x270").succeeded();
                folder.image("a.png")
            }
        };
        write(&image, &picture);
    }
    let folder = Folder::with("");
    folder.save("lamp.sdf", include_str!("../../examples/lamp.sdf"));
    let desk = Desk::start(folder, [1280, 720], "lamp.sdf", "1");
    let input = "key e p m t g space sleep 2 mousemove 840 100 sleep 0.3 click 1";
    write(
        &photograph(&desk, input),
        &project("screenshots/window.png"),
    );
}

/// The screen, once it has stopped changing.
fn photograph(desk: &Desk, input: &str) -> Image {
    desk.server.xdotool(input);
    let (mut last, mut since) = (desk.server.screen(), Instant::now());
    wait_until("a finished picture", || {
        let screen = desk.server.screen();
        if screen != last {
            (last, since) = (screen, Instant::now());
        }
        since.elapsed() > Duration::from_secs(4)
    });
    last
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
