//! `marcha repl`, fed through a pipe.

use crate::common::{Folder, ProcessOutput};

fn typed(input: &str) -> ProcessOutput {
    Folder::empty().run_with_stdin("repl", input)
}

#[test]
fn values_follow_changes_and_undo() {
    let input =
        "area is w * h\nw = 2\nh is w +\n 1\narea\nw = 3\nprint(area)\n:undo\narea\n:deps h\n";
    let ProcessOutput { stdout, stderr, .. } = typed(input).succeeded();
    assert_eq!(
        stdout, "6\n12\n6\nh depends on: w\ndepending on h: area\n",
        "{stderr}"
    );
    assert_eq!(stderr, "waiting for `h`, `w`\n");
}

#[test]
fn a_bad_entry_changes_nothing() {
    let ProcessOutput { stdout, stderr, .. } =
        typed("a = 1\nb is a\na is b\na = 1 / 0\na = )\n:undoo\n:deps q\nb\n").exited_with(1);
    assert_eq!(stdout, "1\n");
    for words in [
        "cycle: a → b → a",
        "input:1:7",
        "`:undo`?",
        "unknown name `q`",
    ] {
        assert!(stderr.contains(words), "{words} in {stderr}");
    }
}

#[test]
fn the_picture_and_the_saved_script_hold_the_state() {
    let start = "r = 1\nball is sphere(r)\nball";
    let folder = Folder::with(start);
    let draw = |command: &str, input| {
        let arguments = format!("{command} --size 32x32 --view mask --ortho 8 -o out.png");
        folder.run_with_stdin(&arguments, input).succeeded();
        image::open(folder.path("out.png")).unwrap().into_rgba8()
    };
    let changed = draw("repl a.sdf", "when r > 2 {\n r = 2\n}\nr = 3\n:save b\n");
    assert!(changed == draw("render b.sdf", ""));
    assert!(changed != draw("render a.sdf", ""));
    folder
        .run_with_stdin("repl", ":save a.sdf\n")
        .exited_with(1);
    assert_eq!(folder.text("a.sdf"), start);
}
