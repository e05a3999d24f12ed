//! The warning for a picture with nothing in it.

use std::path::Path;

use marcha::analysis::{why_blank, window_view};
use marcha::diagnostic::Cancel;
use marcha::eval::{Inputs, Script};
use marcha::scene::{CameraRequest, Scene};

use crate::common::Folder;
use crate::support::run;

fn reason(scene: &Scene) -> Option<String> {
    let view = (scene.frame(&CameraRequest::default(), 1.5), [600, 400]);
    why_blank(scene, Some(view), &Cancel::default()).map(|warning| warning.message)
}

#[test]
fn a_blank_picture_is_explained() {
    for (script, words) in [
        ("torus(2, 1) - torus(2, 1)", "empty"),
        ("box(1) & box(1).translate(3, 0, 0)", "empty"),
        ("circle(1) - rect(3)", "empty"),
        ("box(1).offset(-0.6)", "empty"),
        ("solid(dot(p, p) < -1)", "empty"),
        (
            "box(1); camera(eye: (0, -5, 0), target: (0, -9, 0))",
            "outside",
        ),
        (
            "box(1); camera(eye: (9, -5, 0), target: (9, 0, 0))",
            "outside",
        ),
        ("box(9); camera(eye: (0, -2, 0))", "inside"),
        (
            "box(1); box(1).translate(1e5, 0, 0)",
            "smaller than a pixel",
        ),
    ] {
        let scene = run(script).scene.unwrap();
        let said = reason(&scene).unwrap_or_default();
        let in_window = why_blank(&scene, window_view(&scene), &Cancel::default());
        assert_eq!(in_window.unwrap().message, said);
        assert!(said.contains(words), "{script}: {said}");
    }
}

#[test]
fn a_picture_with_anything_in_it_draws_no_warning() {
    for script in [
        "sphere(1) - sphere(0.999)",
        "box(1) - box(1); sphere(0.1)",
        "box(2) - box(2).translate(0.001, 0.001, 0.001)",
        "plane((0, 0, 1), -50) - sphere(1)",
        "ring(1, 0.1).repeat((3, 3))",
        "box(9) - box(8); camera(eye: (0, -2, 0))",
    ] {
        assert_eq!(reason(&run(script).scene.unwrap()), None, "{script}");
    }
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    for entry in examples.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|it| it == "sdf") {
            let scene = Script::load(&path).run(&Inputs::default()).scene.unwrap();
            assert_eq!(reason(&scene), None, "{}", path.display());
        }
    }
}

#[test]
fn render_warns_and_still_writes_the_picture() {
    let folder = Folder::with("box(1) - box(2)");
    let said = folder.run("render a.sdf --size 8x8").succeeded().stderr;
    assert!(
        said.contains("nothing to see: the shape is empty"),
        "{said}"
    );
    assert!(!folder.bytes("a.png").is_empty());
}
