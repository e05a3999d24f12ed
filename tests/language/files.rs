//! Scripts as they lie on disk.

use std::fs::create_dir;
use std::path::Path;

use marcha::eval::{Inputs, Outcome, Script};

use crate::common::Folder;
use crate::messages;

fn run_file(path: &Path) -> (Script, Outcome) {
    let script = Script::load(path);
    let outcome = script.run(&Inputs::default());
    (script, outcome)
}

#[test]
fn imports_are_found_beside_their_importer_and_listed_even_when_missing() {
    let folder = Folder::empty();
    let at = |name: &str| folder.path(name);
    create_dir(at("pièces 部品")).unwrap();
    let (main, gear) = (
        "import \"pièces 部品/gear.sdf\" as g\nprint(g.n)",
        "import tooth\nn = tooth.n + 1",
    );
    folder.save("main.sdf", main);
    folder.save("pièces 部品/gear.sdf", gear);

    let (script, outcome) = run_file(&at("main.sdf"));
    let expected = [
        (at("main.sdf"), Some(main.as_bytes().into())),
        (at("pièces 部品/gear.sdf"), Some(gear.as_bytes().into())),
        (at("pièces 部品/tooth.sdf"), None),
    ];
    assert_eq!(script.files(), expected);
    let [error] = &outcome.diagnostics[..] else {
        panic!("{:?}", messages(&outcome))
    };
    assert!(error.message.ends_with("tooth.sdf: there is no such file"));
    assert!(
        script
            .sources()
            .locate(error.span.unwrap())
            .to_string()
            .ends_with("gear.sdf:1:1")
    );

    folder.save("pièces 部品/tooth.sdf", "n = 6");
    assert_eq!(run_file(&at("main.sdf")).1.prints, ["7"]);

    folder.save("pièces 部品/tooth.sdf", "n = 1 / 0");
    let (script, outcome) = run_file(&at("main.sdf"));
    let report = script.sources().render(&outcome.diagnostics[0], false);
    for place in ["tooth.sdf:1:7", "gear.sdf:1:1", "main.sdf:1:1"] {
        assert!(report.contains(place), "{report}");
    }

    folder.save("pièces 部品/tooth.sdf", "import \"../main.sdf\"\nn = 1");
    let (_, outcome) = run_file(&at("main.sdf"));
    assert!(
        matches!(messages(&outcome)[..], [only] if only.contains("cycle") && only.contains("gear.sdf"))
    );
}

#[test]
fn an_import_adds_nothing_to_the_scene_until_it_is_called() {
    let folder = Folder::empty();
    let part = "param r = 1 in 0..2; fn put() { show(box(r)) }; put(); sphere(r); camera(fov: 1)";
    folder.save("part.sdf", part);
    let script = Script::from_text(&folder.path("main.sdf"), "import part; part.put()");
    let outcome = script.run(&Inputs::default());
    let scene = outcome.scene.unwrap();
    assert_eq!(
        (scene.shapes().len(), scene.camera.fov, outcome.params.len()),
        (1, None, 0)
    );
}

#[test]
fn what_is_no_script_is_refused_by_name() {
    let folder = Folder::empty();
    let refusal = |name: &str| {
        let (_, outcome) = run_file(&folder.path(name));
        assert!(outcome.scene.is_none());
        messages(&outcome).join("\n")
    };
    assert!(refusal("absent.sdf").contains("no such file"));
    assert!(refusal("").contains("not a file"));
    folder.save("picture.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    assert!(refusal("picture.png").contains("control character"));
}

#[test]
fn an_import_that_is_no_script_is_named_and_not_quoted() {
    let folder = Folder::empty();
    folder.save(
        "main.sdf",
        "import \"notes\" as a\nimport \"notes.txt\" as b",
    );
    for contents in ["private: words, here!", "private", "fn f() => private"] {
        folder.save("notes", contents);
        folder.save("notes.txt", contents);
        let (script, outcome) = run_file(&folder.path("main.sdf"));
        assert_eq!(outcome.diagnostics.len(), 2, "{:?}", messages(&outcome));
        for (error, name) in outcome.diagnostics.iter().zip(["notes", "notes.txt"]) {
            let report = script.sources().render(error, false);
            assert!(
                report.contains(&format!("{name}: it is not a script")),
                "{report}"
            );
            assert!(
                report.contains("main.sdf:") && !report.contains(contents),
                "{report}"
            );
        }
    }
}

#[cfg(unix)]
#[test]
fn a_linked_script_finds_imports_beside_the_link_and_then_beside_its_target() {
    let folder = Folder::empty();
    create_dir(folder.path("real")).unwrap();
    folder.save("real/main.sdf", "import part\nprint(part.n)");
    folder.save("real/part.sdf", "n = 1");
    let link = folder.path("link.sdf");
    std::os::unix::fs::symlink("real/main.sdf", &link).unwrap();
    let (script, outcome) = run_file(&link);
    assert_eq!(outcome.prints, ["1"]);
    assert!(script.files().contains(&(folder.path("part.sdf"), None)));

    folder.save("part.sdf", "n = 2");
    assert_eq!(run_file(&link).1.prints, ["2"]);
    let replayed = Script::from_files(script.files(), None);
    assert_eq!(replayed.run(&Inputs::default()).prints, ["1"]);
}
