//! Text, and font files.

use glam::DVec3;
use marcha::eval::{Inputs, Script};
use marcha::scene::Bounds;

use crate::common::Folder;
use crate::shape;

fn extent(arguments: &str) -> Bounds {
    shape(&format!("text({arguments}).extrude(1)")).bounds()
}

#[test]
fn capitals_have_the_stated_height_and_lines_are_aligned() {
    let one = extent("\"H\", size: 2");
    assert!((one.min.y + 1.0).abs() < 1e-9 && (one.max.y - 1.0).abs() < 1e-9);
    let two = extent("\"H\\nH\", size: 2");
    assert!(two.size().y > 4.0 && two.centre().y.abs() < 1e-9 && two.size().x == one.size().x);
    assert!((0.0..0.3).contains(&extent("\"Hi\", align: \"left\"").min.x));
    assert!((-0.3..0.0).contains(&extent("\"Hi\", align: \"right\"").max.x));
}

#[test]
fn letters_have_holes() {
    let letter = shape("text(\"O\").extrude(1)");
    assert!(letter.distance(DVec3::ZERO) > 0.2);
    assert!(letter.distance(DVec3::Y * 0.48) < 0.0);
}

#[test]
fn pairs_are_kerned() {
    let right = |text: &str| extent(&format!("\"{text}\", align: \"left\"")).max.x;
    let advance_of_a = right("AH") - right("H");
    assert!(right("AV") < advance_of_a + right("V") - 0.02);
}

#[test]
fn accents_work_however_they_are_typed() {
    assert_eq!(extent("\"e\u{301}\""), extent("\"\u{e9}\""));
    assert!(extent("\"\u{e9}\"").max.y > extent("\"e\"").max.y + 0.2);
}

#[test]
fn a_font_file_is_watched_also_while_missing_or_damaged() {
    let folder = Folder::empty();
    let font = folder.path("my font.ttf");
    let run = || {
        let text = "face = \"my font.ttf\"\ntext(\"il\", font: face).extrude(1)";
        let script = Script::from_text(&folder.path("sign.sdf"), text);
        assert!(script.files().iter().any(|(path, _)| *path == font));
        script.run(&Inputs::default())
    };
    assert!(run().diagnostics[0].message.contains("no such file"));
    std::fs::write(&font, "not a font").unwrap();
    assert!(run().diagnostics[0].message.contains("as a font"));
    std::fs::write(&font, epaint_default_fonts::HACK_REGULAR).unwrap();
    assert_eq!(
        run().scene.unwrap().whole().bounds(),
        extent("\"il\", font: \"mono\"")
    );
}
