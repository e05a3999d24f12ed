//! `marcha repl`, fed through a pipe.

use std::fs;

use crate::marcha;

fn typed(input: &str) -> (i32, String, String) {
    marcha(tempfile::tempdir().unwrap().path(), &["repl"], input)
}

#[test]
fn values_follow_changes_and_undo() {
    let input =
        "area is w * h\nw = 2\nh is w +\n 1\narea\nw = 3\nprint(area)\n:undo\narea\n:deps h\n";
    let (code, out, notes) = typed(input);
    assert_eq!(
        out, "6\n12\n6\nh depends on: w\ndepending on h: area\n",
        "{notes}"
    );
    assert_eq!((code, &*notes), (0, "waiting for `h`, `w`\n"));
}

#[test]
fn a_bad_entry_changes_nothing() {
    let (code, out, errors) =
        typed("a = 1\nb is a\na is b\na = 1 / 0\na = )\n:undoo\n:deps q\nb\n");
    assert_eq!((code, &*out), (1, "1\n"));
    for words in [
        "cycle: a → b → a",
        "input:1:7",
        "`:undo`?",
        "unknown name `q`",
    ] {
        assert!(errors.contains(words), "{words} in {errors}");
    }
}

#[test]
fn the_picture_and_the_saved_script_hold_the_state() {
    let folder = tempfile::tempdir().unwrap();
    let (at, start) = (folder.path(), "r = 1\nball is sphere(r)\nball");
    fs::write(at.join("a.sdf"), start).unwrap();
    let view = ["--size", "32x32", "--view", "mask", "--ortho", "8"];
    let draw = |command: &[&str], input| {
        let (code, _, errors) = marcha(at, &[command, &view, &["-o", "out.png"]].concat(), input);
        assert_eq!(code, 0, "{errors}");
        image::open(at.join("out.png")).unwrap().into_rgba8()
    };
    let changed = draw(
        &["repl", "a.sdf"],
        "when r > 2 {\n r = 2\n}\nr = 3\n:save b\n",
    );
    assert!(changed == draw(&["render", "b.sdf"], ""));
    assert!(changed != draw(&["render", "a.sdf"], ""));
    assert_eq!(marcha(at, &["repl"], ":save a.sdf\n").0, 1);
    assert_eq!(fs::read_to_string(at.join("a.sdf")).unwrap(), start);
}
