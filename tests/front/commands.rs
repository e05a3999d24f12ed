//! The commands that run once.

use std::process::Stdio;

use serde_json::json;

use crate::support::{Ended, Folder, RULED, Running, slab, wait_until};

#[test]
fn render_writes_a_png_beside_the_script() {
    let folder = Folder::with(&format!("print(\"hello\", 2)\n{}", slab(30)));
    let ended = folder.run(&format!("render a.sdf {RULED}")).succeeded();
    assert_eq!(ended.stdout, "hello 2\n");
    assert!(!ended.stderr.contains("error"), "{}", ended.stderr);
    assert_eq!(folder.image("a.png").white(), 30 * 20);
    assert_eq!(folder.names(), ["a.png", "a.sdf"]);
}

#[test]
fn time_and_parameters_reach_the_script() {
    let folder = Folder::with("param width = 1 in 0..5\nbox(width, -time, 1)");
    let arguments = format!("render a.sdf -o b.png --set width=4 --time -3 {RULED}");
    folder.run(&arguments).succeeded();
    assert_eq!(folder.image("b.png").white(), 40 * 30);
    (folder.run("check a.sdf --time -1 --set widht=2")).failed(2, "did you mean `width`");
}

#[test]
fn the_camera_can_stand_at_negative_coordinates() {
    let folder = Folder::with("box(2)");
    let picture = "--size 63x1 --view normals --transparent";
    (folder.run(&format!(
        "render a.sdf --eye -9,0,0 --target -1,0,0 {picture}"
    )))
    .succeeded();
    let image = folder.image("a.png");
    assert_eq!(image.size, [63, 1]);
    let [x, y, z, alpha] = image.at(31, 0);
    assert!(x == 0 && y.abs_diff(128) <= 1 && z.abs_diff(128) <= 1 && alpha == 255);
    assert_eq!(image.at(0, 0)[3], 0);
}

#[test]
fn wrong_usage_exits_with_2() {
    let folder = Folder::with("sphere(1)");
    for (arguments, words) in [
        ("render", "FILE"),
        ("rendr", "marcha render"),
        ("render a.sdf --size 0x5", "at least 1"),
        ("render a.sdf --size 99999x99999", "GiB"),
        ("render a.sdf --samples 0", "--samples"),
        ("render a.sdf --eye 1,2", "three numbers"),
        ("render a.sdf --eye 1,2,3 --target 1,2,3", "same point"),
        ("render a.sdf --ortho -1", "greater than 0"),
        ("render a.sdf --time nan", "finite"),
        ("render a.sdf --set r", "a name and a value"),
        ("render a.sdf --watch --set r=1", "no param `r`"),
        ("render a.sdf -o a.jpg", ".png"),
    ] {
        folder.run(arguments).failed(2, words);
    }
    assert_eq!(folder.names(), ["a.sdf"]);
}

#[test]
fn a_missing_script_is_named() {
    let folder = Folder::with("");
    for command in ["", "render", "render --watch", "check", "wgsl", "bench"] {
        (folder.run(&format!("{command} missing.sdf"))).failed(1, "missing.sdf");
    }
}

#[test]
fn a_failure_leaves_earlier_files_whole() {
    let folder = Folder::with("sphere(1)\n  spere(2)\n");
    folder.save("a.png", "earlier");
    folder.save("script.png", "sphere(1)");
    folder.run("render a.sdf").failed(1, "a.sdf:2:3");
    folder.run("render script.png").failed(1, "script");
    folder.run("render script.png -o a.sdf").failed(1, "script");
    // The script's own error never comes, since the destination is checked first.
    let ended = folder.run("render a.sdf -o no/b.png").failed(1, "folder");
    assert!(!ended.stderr.contains("spere"));
    assert_eq!(folder.read("a.png"), "earlier");
    assert_eq!(folder.read("script.png"), "sphere(1)");
    assert_eq!(folder.names(), ["a.png", "a.sdf", "script.png"]);
}

#[test]
fn check_gives_its_verdict_as_json() {
    let folder = Folder::with("print(1 + 1)\nsphere(1)");
    let verdict = folder.run("check a.sdf --json").succeeded().json();
    assert_eq!(
        verdict,
        json!({"ok": true, "diagnostics": [], "prints": ["2"]})
    );
    let tree = folder.run("check a.sdf --ast").succeeded().stdout;
    assert!(tree.contains("sphere"), "{tree}");

    folder.save("a.sdf", "\n spere(1)");
    let verdict = folder.run("check a.sdf --json").failed(1, "spere").json();
    let found = &verdict["diagnostics"][0];
    assert_eq!(verdict["ok"], false);
    assert_eq!(
        json!([
            found["severity"],
            found["file"],
            found["line"],
            found["column"]
        ]),
        json!(["error", "a.sdf", 2, 2])
    );
}

#[test]
fn wgsl_prints_a_shader_and_nothing_else() {
    let folder = Folder::with("print(\"hello\")\nsphere(1) - box(1.5)");
    let ended = folder.run("wgsl a.sdf").succeeded();
    let module = naga::front::wgsl::parse_str(&ended.stdout).unwrap();
    assert!(!module.entry_points.is_empty());
    assert_eq!(ended.stderr, "hello\n");
}

#[test]
fn bench_gives_each_time() {
    let folder = Folder::with("print(1)\nsphere(1)");
    let times = folder.run(&format!("bench a.sdf --json {RULED}"));
    let times = times.succeeded().json();
    for key in ["eval_ms", "prepare_ms", "compile_ms", "frame_ms"] {
        assert!(times[key].as_f64().unwrap() > 0.0, "{times}");
    }
    assert!(!times["adapter"].as_str().unwrap().is_empty());
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = Folder::with("print(1)\nsphere(1)");
    for arguments in ["wgsl a.sdf", "check a.sdf", "check a.sdf --json"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(arguments);
        command.stdout(writer.try_clone().unwrap()).stderr(writer);
        assert!(command.stdin(Stdio::null()).status().unwrap().success());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn only_pictures_need_an_adapter() {
    let folder = Folder::with("sphere(1)");
    let run = |arguments| Ended::of(folder.command(arguments).env("WGPU_BACKEND", "metal"));
    run("check a.sdf").succeeded();
    run("wgsl a.sdf").succeeded();
    run("render a.sdf").failed(1, "mesa-vulkan-drivers");
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_no_litter() {
    let folder = Folder::with("print(\"begun\")\nsphere(1)");
    let command = &mut folder.command("render a.sdf --size 4000x4000 --samples 4096");
    let mut marcha = Running::start(command);
    wait_until("the script has run", || marcha.stderr().contains("begun"));
    let interrupt = format!("kill -INT {}", marcha.child.id());
    Ended::of(std::process::Command::new("sh").args(["-c", &interrupt])).succeeded();
    assert_eq!(marcha.child.wait().unwrap().code(), Some(130));
    assert_eq!(folder.names(), ["a.sdf"]);
}

#[test]
fn new_writes_a_script_that_runs_and_replaces_nothing() {
    let folder = Folder::with("mine");
    folder.run("new v1.2").succeeded();
    assert_eq!(folder.run("check v1.2.sdf").succeeded().stderr, "");
    folder.run("new a").failed(1, "exists already");
    folder.run("new a.sdf").failed(1, "exists already");
    folder
        .run("new nowhere/b")
        .failed(1, "its folder does not exist");
    folder.run("new ..").failed(2, "no name for a script");
    assert_eq!(folder.read("a.sdf"), "mine");
    assert_eq!(folder.names(), ["a.sdf", "v1.2.sdf"]);
}

#[test]
fn slides_and_examples_say_that_they_need_a_display() {
    let folder = Folder::with("box(1)");
    folder.run("").failed(1, "there is no display");
    folder.run(".").failed(1, "there is no display");
    std::fs::create_dir(folder.path("empty")).unwrap();
    folder.run("empty").failed(1, "there is no script in empty");
    folder.run("check").failed(2, "<FILE>");
}

#[test]
fn rays_that_run_out_of_steps_are_counted() {
    // Intervals cannot tell that the two waves cancel, so rays creep.
    let folder = Folder::with("solid(sin(1e4 * z) - sin(1e4 * z + 1e-6) < -1e-3, within: box(3))");
    let stderr = folder
        .run("render a.sdf --size 16x16 --view mask --look top --ortho 1e-4")
        .succeeded()
        .stderr;
    assert!(stderr.contains("ran out of steps"), "{stderr}");
}
