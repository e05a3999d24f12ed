//! What a script can reach outside itself, and files that are not what their names say.

use std::fs::{self, File};
use std::io::Cursor;
use std::path::Path;

use image::{ImageFormat, RgbImage};
use marcha::diagnostic::limits;
use marcha::eval::{Inputs, Script};

use crate::common::Folder;
use crate::{files_under, messages, project};

const FONT: &[u8] = epaint_default_fonts::HACK_REGULAR;

/// The three statements that read a file, each with an extension that suits it.
const USES: [(&str, &str); 3] = [
    ("import \"part.sdf\"; box(1)", "part.sdf"),
    ("text(\"Aé&\", font: \"face.ttf\")", "face.ttf"),
    (
        "graph(x, 0..1, 0..1, resolution: 2, texture: \"skin.png\")",
        "skin.png",
    ),
];

/// The errors and warnings of `text`, run as a script in `folder`.
fn messages_in(folder: &Folder, text: &str) -> String {
    let script = Script::from_text(&folder.path("main.sdf"), text);
    messages(&script.run(&Inputs::default())).join("\n")
}

fn picture([width, height]: [u32; 2], format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let pixel = |x, y| image::Rgb([(9 * x) as u8, (9 * y) as u8, 0]);
    RgbImage::from_fn(width, height, pixel)
        .write_to(&mut bytes, format)
        .unwrap();
    bytes.into_inner()
}

#[test]
fn a_script_reads_only_what_it_names() {
    let folder = Folder::empty();
    let at = |name: &str| folder.path(name);
    let png = picture([4, 4], ImageFormat::Png);
    for (name, bytes) in [
        ("part.sdf", &b"a = 1"[..]),
        ("face.ttf", FONT),
        ("skin.png", &png),
        ("other.ttf", FONT),
        ("notes.txt", FONT),
    ] {
        folder.save(name, bytes);
    }
    let text = USES.map(|each| each.0).join("\n") + "\nprint(\"notes.txt\")";
    let script = Script::from_text(&at("main.sdf"), &text);
    let read: Vec<_> = script.files().into_iter().map(|file| file.0).collect();
    assert_eq!(
        read,
        ["main.sdf", "part.sdf", "face.ttf", "skin.png"].map(at)
    );
    assert_eq!(messages_in(&folder, &text), "");

    for (text, words) in [
        ("text(\"a\", font: \"notes.txt\")", "unknown font"),
        ("text(\"a\", font: \"other.t\" + \"tf\")", "in one piece"),
        (
            "graph(x, 0..1, 0..1, texture: \"skin.p\" + \"ng\")",
            "unknown texture",
        ),
    ] {
        assert!(messages_in(&folder, text).contains(words), "{text}");
    }
}

#[test]
fn nothing_that_a_run_can_reach_writes_connects_or_starts_a_program() {
    let mut uses = Vec::new();
    for module in [
        "analysis",
        "diagnostic",
        "eval",
        "field",
        "host",
        "scene",
        "syntax",
    ] {
        for path in files_under(&project("src").join(module), "rs") {
            let source = fs::read_to_string(&path).unwrap();
            let marks = [
                "fs::",
                "File::",
                "process::",
                "net::",
                "env::",
                "crate::output",
                "unsafe ",
            ];
            let reaches_out = |line: &&str| marks.iter().any(|mark| line.contains(mark));
            let lines = source.lines().take_while(|line| *line != "mod tests {");
            uses.extend(lines.filter(reaches_out).map(|line| line.trim().to_owned()));
        }
    }
    let opens = |line: &String| line == "use std::fs::File;" || line.starts_with("File::open(");
    assert!(uses.len() == 2 && uses.iter().all(opens), "{uses:?}");
}

#[test]
fn what_is_no_plain_file_is_never_opened() {
    let makers: &[fn(&Path)] = &[
        |path| fs::create_dir(path).unwrap(),
        #[cfg(unix)]
        |path| std::os::unix::fs::symlink("/dev/zero", path).unwrap(),
        #[cfg(unix)]
        |path| {
            assert!(
                std::process::Command::new("mkfifo")
                    .arg(path)
                    .status()
                    .unwrap()
                    .success()
            )
        },
    ];
    for make in makers {
        let folder = Folder::empty();
        for (text, name) in USES {
            make(&folder.path(name));
            assert!(messages_in(&folder, text).ends_with(&format!("{name}: it is not a file")));
        }
    }
}

#[test]
fn large_files_work_up_to_their_limits() {
    let folder = Folder::empty();
    let resize = |name, size: usize| {
        let file = File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .open(folder.path(name));
        file.unwrap().set_len(size as u64).unwrap();
    };
    folder.save("face.ttf", FONT);
    resize("face.ttf", 2 * limits::FILE_SIZE.max);
    assert_eq!(messages_in(&folder, USES[1].0), "");

    let names = [
        "file size limit",
        "font and image size limit",
        "font and image size limit",
    ];
    for ((text, name), limit) in USES.into_iter().zip(names) {
        resize(name, limits::ASSET_SIZE.max + 1);
        assert!(messages_in(&folder, text).contains(limit), "{name}");
    }
}

#[test]
fn an_image_is_refused_by_its_header_if_it_would_be_vast() {
    let folder = Folder::empty();
    let file = File::create(folder.path("skin.png")).unwrap();
    let mut writer = png::Encoder::new(file, 50_000, 50_000)
        .write_header()
        .unwrap();
    writer.write_chunk(png::chunk::IDAT, &[0; 9]).unwrap();
    drop(writer);
    assert!(messages_in(&folder, USES[2].0).contains("decoded image limit"));

    let strip = picture([20_000, 1], ImageFormat::Png);
    folder.save("skin.png", strip);
    assert_eq!(messages_in(&folder, USES[2].0), "");
}

#[test]
fn a_damaged_font_or_image_gives_a_shape_or_an_error() {
    let mut random = fastrand::Rng::with_seed(3);
    let [png, jpeg] = [ImageFormat::Png, ImageFormat::Jpeg].map(|it| picture([24, 16], it));
    for ((text, name), whole) in [(USES[1], FONT), (USES[2], &png), (USES[2], &jpeg)] {
        let mut refused = 0;
        for round in 0..crate::rounds(100) {
            let mut bytes = whole.to_vec();
            match round % 4 {
                0 => bytes.truncate(random.usize(..whole.len())),
                // Headers come first, and matter most.
                1 => bytes[random.usize(..whole.len().min(400))] = random.u8(..),
                _ => (0..=whole.len() / 500)
                    .for_each(|_| bytes[random.usize(..whole.len())] = random.u8(..)),
            }
            let files = [("main.sdf", text.as_bytes()), (name, &bytes)];
            let files = files.map(|(name, bytes)| (name.into(), Some(bytes.into())));
            let outcome = Script::from_files(files.into(), None).run(&Inputs::default());
            let error = outcome.diagnostics.iter().find(|each| each.is_error());
            assert_eq!(
                outcome.scene.is_none(),
                error.is_some_and(|it| it.span.is_some())
            );
            refused += usize::from(error.is_some());
        }
        assert!(refused > 0, "{name}");
    }
}

#[test]
fn imports_are_limited_in_number() {
    let chain = |length: usize| {
        let file = |n| {
            let text = if n == length {
                "box(1)".into()
            } else {
                format!("import f{}", n + 1)
            };
            (format!("f{n}.sdf").into(), Some(text.as_bytes().into()))
        };
        Script::from_files((1..=length).map(file).collect(), None).run(&Inputs::default())
    };
    assert!(chain(1_000).scene.is_some());
    assert_eq!(
        messages(&chain(1_001)),
        ["over the import limit of 1,000 files"]
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_path_whose_accents_are_stored_in_another_form_is_explained() {
    let folder = Folder::empty();
    folder.save("pie\u{300}ce.sdf", "");
    let script = Script::from_text(&folder.path("main.sdf"), "import pi\u{e8}ce");
    assert!(script.faults()[0].hints[0].ends_with("pie\u{300}ce.sdf"));
}
