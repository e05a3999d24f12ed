//! What holds for every command that writes a file.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::common::{Folder, ProcessOutput};

const SMALL: &str = "--size 16x16 --view mask";

/// A command that writes `file`.
pub struct Export {
    pub file: String,
    /// What `-o` is given.
    output: String,
    command: String,
}

impl Export {
    /// One for each command and format.
    pub fn all() -> Vec<Self> {
        let (still, turn) = (
            format!("render {SMALL}"),
            format!("render {SMALL} --turntable --fps 1"),
        );
        let kinds = [
            (still.as_str(), "png"),
            (&format!("repl {SMALL}"), "png"),
            (&turn, "apng gif mp4"),
            ("mesh --cell 0.2", "stl obj ply glb"),
            ("voxels --counts 4", "npy vti csv"),
        ];
        let mut all = vec![Self {
            file: "out-0000.png".into(),
            ..Self::new(&turn, "out.png")
        }];
        for (command, formats) in kinds {
            all.extend(
                (formats.split(' ')).map(|format| Self::new(command, &format!("out.{format}"))),
            );
        }
        all
    }

    /// Those and `render --watch`, which never ends by itself, and so suits only tests of refusal.
    pub fn all_that_check() -> Vec<Self> {
        let mut all = Self::all();
        all.push(Self::new("render --watch", "out.png"));
        all
    }

    /// The arguments that export `script`. `prefix` goes before the output's name.
    pub fn of(&self, script: &str, prefix: &str) -> String {
        format!("{} {script} -o {prefix}{}", self.command, self.output)
    }

    fn new(command: &str, output: &str) -> Self {
        Self {
            file: output.into(),
            output: output.into(),
            command: command.into(),
        }
    }
}

/// Checks that the job fails before it runs its script. The script must print, for that to show.
pub fn assert_refused(command: &mut std::process::Command, words: &str) {
    let output = ProcessOutput::of(command).failed(1, words);
    assert_eq!(output.stdout, "", "{command:?}");
}

#[test]
fn the_destination_is_checked_before_the_work() {
    for export in Export::all_that_check() {
        let folder = Folder::with("print(1); box(1)");
        let refused = |prefix: &str, words| {
            assert_refused(&mut folder.command(&export.of("a.sdf", prefix)), words);
        };
        let path = folder.path(&export.file);
        refused("nowhere/", "its folder does not exist");
        refused("a.sdf/", "cannot write");
        refused(&"long".repeat(100), "cannot write");

        fs::create_dir(&path).unwrap();
        refused("", "it is a folder");
        fs::remove_dir(&path).unwrap();

        symlink(&export.file, &path).unwrap();
        refused("", "cannot write");
        fs::remove_file(&path).unwrap();

        folder.save(&export.file, "earlier");
        fs::set_permissions(&path, PermissionsExt::from_mode(0o444)).unwrap();
        refused("", "read-only");
        assert_eq!(folder.names().len(), 2);
    }
    let folder = Folder::with("print(1); box(1)");
    assert_refused(
        &mut folder.command("render a.sdf -o new/"),
        "name of a folder",
    );
    fs::create_dir(folder.path("a-0099.png")).unwrap();
    assert_refused(
        &mut folder.command("render a.sdf --turntable"),
        "a-0099.png",
    );
}

#[test]
fn no_output_takes_the_place_of_a_script_by_any_name() {
    const SCRIPT: &str = "print(1); box(1)";
    for export in Export::all_that_check() {
        let folder = Folder::with(SCRIPT);
        let (name, path) = (&export.file, folder.path(&export.file));
        folder.save(
            "importer.sdf",
            format!("import \"{name}\" as part; print(1)"),
        );
        folder.save("other.SCRIPTY", SCRIPT);
        fs::create_dir(folder.path("inner")).unwrap();
        symlink(".", folder.path("here")).unwrap();
        let refused = |script: &str| {
            for prefix in ["", "inner/../", "here/"] {
                assert_refused(&mut folder.command(&export.of(script, prefix)), "script");
            }
            assert_eq!(fs::read_to_string(&path).unwrap(), SCRIPT);
        };
        folder.save(name, SCRIPT);
        refused(name);
        refused("importer.sdf");
        for target in ["a.sdf", "other.SCRIPTY"] {
            fs::remove_file(&path).unwrap();
            symlink(target, &path).unwrap();
            refused("a.sdf");
        }
        fs::remove_file(&path).unwrap();
        fs::hard_link(folder.path("a.sdf"), &path).unwrap();
        refused("a.sdf");
    }
}

#[test]
fn no_picture_takes_the_place_of_a_texture() {
    let folder = Folder::with("graph(x * y, -1..1, -1..1, texture: \"a.png\")");
    folder.save("a.png", "a texture");
    for command in ["render", "render --watch", "repl -o a.png", ""] {
        folder
            .run(&format!("{command} a.sdf"))
            .failed(1, "a file that the script names");
    }
    assert_eq!(folder.bytes("a.png"), b"a texture");
}

#[test]
fn only_success_replaces_an_earlier_file_and_that_keeps_its_permissions() {
    for export in Export::all() {
        let folder = Folder::with("box(1)\n  spere(2)");
        let (path, job) = (folder.path(&export.file), export.of("a.sdf", ""));
        folder.save(&export.file, "earlier");
        fs::set_permissions(&path, PermissionsExt::from_mode(0o604)).unwrap();
        folder.run(&job).failed(1, "a.sdf:2:3");
        assert_eq!(
            (folder.bytes(&export.file), folder.names().len()),
            (b"earlier".into(), 2)
        );

        folder.save("a.sdf", "box(1)");
        folder.run(&job).succeeded();
        assert!(folder.bytes(&export.file).len() > 50, "{job}");
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o604);
    }
}
