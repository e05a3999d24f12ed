//! Animations and large pictures, read back by other programs.

use std::process::Command;

use serde_json::{Value, json};

use crate::common::{Folder, ProcessOutput};
use crate::support::{assert_near, read_back};

/// One unit is ten pixels, and a shape is white.
const RULED: &str = "--size 64x32 --view mask --look top --target 0,0,0 --ortho 3.2";
const SLIDER: &str = "param side = 1 in 0..2; box(side).translate(time, 0, 0)";

fn boxes(pictures: &[Value]) -> Value {
    let frames = pictures
        .iter()
        .flat_map(|each| each["frames"].as_array().unwrap());
    frames.map(|frame| frame["box"].clone()).collect()
}

/// Mesa stores a file for each shader that it compiles, which counts them independently.
#[cfg(target_os = "linux")]
#[test]
fn more_frames_of_a_moving_scene_compile_no_more_shaders_unless_they_are_large() {
    fn files_under(folder: &std::path::Path) -> usize {
        let paths = folder.read_dir().unwrap().map(|it| it.unwrap().path());
        paths
            .map(|it| if it.is_dir() { files_under(&it) } else { 1 })
            .sum()
    }
    let compiled = |frames: u32, options: &str| {
        let (folder, cache) = (Folder::with(SLIDER), tempfile::tempdir().unwrap());
        let mut command = folder.command(&format!(
            "render a.sdf -o a.gif --duration 1 --fps {frames} {options}"
        ));
        command
            .env("MESA_SHADER_CACHE_DIR", cache.path())
            .env_remove("MESA_SHADER_CACHE_DISABLE");
        assert!(command.output().unwrap().status.success());
        files_under(cache.path())
    };
    // The driver stores them in the background, and may not get to the last before the end.
    let (few, many) = (compiled(2, RULED), compiled(12, RULED));
    assert!(few > 1 && many <= few + 2, "{few} and {many}");
    let large = compiled(8, "--view mask --size 256x256 --samples 16");
    assert!(large >= few + 6, "{few} and {large}");
}

#[test]
fn every_format_holds_the_same_frames() {
    let folder = Folder::with(SLIDER);
    for name in ["a.png", "a.apng", "a.gif", "./-a'b.mp4"] {
        folder
            .run(&format!(
                "render a.sdf -o {name} --time -1 --duration 1.5 --fps 2 {RULED}"
            ))
            .succeeded();
    }
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.arg("-i").arg(folder.path("-a'b.mp4"));
    ProcessOutput::of(ffmpeg.arg(folder.path("mp4.apng"))).succeeded();
    let found = read_back(
        &folder,
        &[
            "a.apng",
            "a.gif",
            "mp4.apng",
            "a-0000.png",
            "a-0001.png",
            "a-0002.png",
        ],
    );
    let expected = json!([[17, 11, 27, 21], [22, 11, 32, 21], [27, 11, 37, 21]]);
    for frames in [&found[..1], &found[1..2], &found[2..3], &found[3..]] {
        assert_eq!(boxes(frames), expected);
    }
    for movie in &found[..3] {
        assert_near(&movie["frames"][1]["ms"], 500, 0.01);
    }
    assert_eq!(found[4]["record"]["time"], -0.5);
    assert_eq!(folder.names().len(), 8);
}

#[test]
fn a_split_job_gives_the_same_files_and_keeps_the_scene_in_view() {
    let folder = Folder::with("box(1, 2, 1).translate(3 * time, 0, 0)");
    let job = "render a.sdf --duration 1 --fps 4 --turntable --size 48x48 --view mask";
    folder.run(&format!("{job} -o whole.png")).succeeded();
    folder
        .run(&format!("{job} -o part.png --frames 2..4"))
        .succeeded();
    assert_eq!(folder.names().len(), 7);
    for frame in 2..4 {
        let [whole, part] =
            ["whole", "part"].map(|name| folder.bytes(&format!("{name}-000{frame}.png")));
        assert!(whole == part);
    }
    let found = read_back(
        &folder,
        &[
            "whole-0000.png",
            "whole-0001.png",
            "whole-0002.png",
            "whole-0003.png",
        ],
    );
    assert_near(&boxes(&found), vec![24; 16], 23.0);
}

#[test]
fn a_turntable_goes_once_around() {
    let folder = Folder::with("box(0.4).translate(1, 0, 0)");
    folder
        .run(&format!(
            "render a.sdf --turntable --fps 1 -o a.apng {RULED}"
        ))
        .succeeded();
    let expected = json!([
        [40, 14, 44, 18],
        [30, 24, 34, 28],
        [20, 14, 24, 18],
        [30, 4, 34, 8]
    ]);
    assert_eq!(boxes(&read_back(&folder, &["a.apng"])), expected);
}

#[test]
fn a_png_records_what_it_shows() {
    let folder = Folder::with(SLIDER);
    folder.run("render a.sdf --size 8x8 --view mask --time 0.25 --set side=2 --eye 1,-4,2 --target 0,0,0 --ortho 5").succeeded();
    let camera = json!({"eye": [1.0, -4.0, 2.0], "target": [0.0, 0.0, 0.0], "up": [0.0, 0.0, 1.0], "ortho": 5.0});
    let record = json!({"camera": camera, "time": 0.25, "params": {"side": 2.0}});
    assert_eq!(read_back(&folder, &["a.png"])[0]["record"], record);
}

#[test]
fn any_width_comes_out_exact_with_no_seams() {
    let folder = Folder::with("box(20000, 2, 1)");
    for width in [1, 63, 1001, 17000] {
        let view = "--view mask --look top --target 0,0,0 --ortho 4";
        folder
            .run(&format!(
                "render a.sdf -o {width}.png --size {width}x4 {view}"
            ))
            .succeeded();
    }
    let found = read_back(&folder, &["1.png", "63.png", "1001.png", "17000.png"]);
    for (picture, width) in found.iter().zip([1, 63, 1001, 17000]) {
        assert_eq!(picture["size"], json!([width, 4]));
        assert_eq!(picture["frames"][0]["bright"], 2 * width);
    }
}

#[test]
fn movies_of_odd_widths_come_out_exact() {
    let folder = Folder::with("box(20000, 2, 1)");
    let job = "render a.sdf --duration 1 --fps 2 --view mask --look top --target 0,0,0 --ortho 4";
    let mut names = Vec::new();
    for width in [1, 63, 1001] {
        for format in ["apng", "gif", "mp4"] {
            folder
                .run(&format!("{job} -o {width}.{format} --size {width}x4"))
                .succeeded();
        }
        let mut ffmpeg = Command::new("ffmpeg");
        ffmpeg.arg("-i").arg(folder.path(&format!("{width}.mp4")));
        ProcessOutput::of(ffmpeg.arg(folder.path(&format!("{width}.mp4.apng")))).succeeded();
        names.extend(["apng", "gif", "mp4.apng"].map(|format| format!("{width}.{format}")));
    }
    let found = read_back(&folder, &names);
    for (movies, width) in found.chunks(3).zip([1, 63, 1001]) {
        assert_eq!(boxes(movies), json!(vec![[0, 1, width, 3]; 6]));
    }
}

#[test]
fn a_failure_leaves_the_earlier_file() {
    let folder = Folder::with("assert(time < 0.9 || time > 1.1); box(1)");
    for name in ["a.gif", "a.mp4"] {
        folder.save(name, "earlier");
        // Finding the camera passes over this frame, so it fails only when it is to be drawn.
        let job = format!("render a.sdf -o {name} --duration 100 --fps 1 {RULED}");
        folder.run(&job).failed(1, "frame 1, at time 1");
        assert_eq!(folder.bytes(name), b"earlier");
    }
    folder
        .run("render a.sdf --duration 1 --frames 30..40")
        .failed(2, "0..30");
    folder
        .run("render a.sdf --duration 1 -o a.avi")
        .failed(2, ".gif");
    folder
        .run("render a.sdf --duration 1 --watch")
        .failed(2, "--watch");
    folder.run("render a.sdf --fps 10").failed(2, "--duration");
    let mut bare = folder.command("render a.sdf --turntable -o a.mp4");
    ProcessOutput::of(bare.env("PATH", folder.path("nowhere"))).failed(1, "needs ffmpeg");
    let wide = "render a.sdf --duration 1 --fps 1 -o a.mp4 --size 17000x2 --view mask";
    folder.run(wide).failed(1, "ffmpeg failed");
    assert_eq!(folder.names().len(), 3);
}
