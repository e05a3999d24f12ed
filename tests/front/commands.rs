//! The commands that run once.

use serde_json::json;

use crate::common::{Folder, ProcessOutput};
use crate::support::{TOP_MASK, slab};

#[test]
fn render_writes_a_png_beside_the_script() {
    let folder = Folder::with(&format!("print(\"hello\", 2)\n{}", slab(30)));
    let output = folder.run(&format!("render a.sdf {TOP_MASK}")).succeeded();
    assert_eq!(output.stdout, "hello 2\n");
    assert!(!output.stderr.contains("error"), "{}", output.stderr);
    assert_eq!(folder.image("a.png").white_pixels(), 30 * 20);
    assert_eq!(folder.names(), ["a.png", "a.sdf"]);
}

#[test]
fn time_and_parameters_reach_the_script() {
    let folder = Folder::with("param width = 1 in 0..5\nbox(width, -time, 1)");
    let arguments = format!("render a.sdf -o b.png --set width=4 --time -3 {TOP_MASK}");
    folder.run(&arguments).succeeded();
    assert_eq!(folder.image("b.png").white_pixels(), 40 * 30);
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
        ("rendr a.sdf", "marcha render"),
        ("--size 8x8 render a.sdf", "a command comes first"),
        ("render a.sdf --size 0x5", "at least 1"),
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
    for command in [
        "",
        "render",
        "render --watch",
        "check",
        "wgsl",
        "bench",
        "mesh",
        "voxels",
    ] {
        (folder.run(&format!("{command} no/such.sdf"))).failed(1, "cannot read no/such.sdf");
    }
}

#[test]
fn a_job_beyond_a_limit_is_refused_with_its_name_and_an_estimate() {
    let folder = Folder::with("sphere(1)");
    let cells = "render a.sdf --cells solid --counts";
    for (arguments, code, limit, estimate) in [
        (
            "render a.sdf --size 32768x16384",
            2,
            "picture size",
            "2.0 GiB",
        ),
        ("render a.sdf --samples 5000", 2, "sample", "5,000 rays"),
        (
            "render a.sdf --duration 1e9",
            1,
            "frame",
            "30,000,000,000 frames",
        ),
        (
            "mesh a.sdf --cell 0.0001",
            1,
            "mesh size",
            "million triangles",
        ),
        ("voxels a.sdf --counts 16384", 1, "lattice file", "4.0 TiB"),
        ("voxels a.sdf --cell 1e-300", 1, "lattice file", "TiB"),
        (
            "voxels a.sdf --counts 1,5000,5000",
            1,
            "lattice layer",
            "25,000,000 cells",
        ),
        (
            &format!("{cells} 2000"),
            1,
            "drawn lattice",
            "8,000,000,000 cells",
        ),
        (
            &format!("{cells} 700,700,1"),
            1,
            "drawn box",
            "490,000 cells",
        ),
    ] {
        let output = folder.run(arguments).failed(code, estimate);
        output.failed(code, &format!("over the {limit} limit of"));
    }
    assert_eq!(folder.names(), ["a.sdf"]);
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
    let output = folder.run("wgsl a.sdf").succeeded();
    let module = naga::front::wgsl::parse_str(&output.stdout).unwrap();
    assert!(!module.entry_points.is_empty());
    assert_eq!(output.stderr, "hello\n");
}

#[test]
fn bench_gives_each_time() {
    // A lone primitive has nothing to refine.
    let folder = Folder::with("print(1)\nsolid(x^4 + y^4 + z^4 < 1)");
    let times = folder.run(&format!("bench a.sdf --json {TOP_MASK}"));
    let times = times.succeeded().json();
    for key in [
        "eval_ms",
        "prepare_ms",
        "refine_ms",
        "compile_ms",
        "frame_ms",
    ] {
        assert!(times[key].as_f64().unwrap() > 0.0, "{times}");
    }
    assert!(!times["adapter"].as_str().unwrap().is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn only_pictures_need_an_adapter() {
    let folder = Folder::with("sphere(1)");
    let run = |arguments| ProcessOutput::of(folder.command(arguments).env("WGPU_BACKEND", "metal"));
    for arguments in [
        "check a.sdf",
        "wgsl a.sdf",
        "measure a.sdf",
        "mesh a.sdf --cell 0.2",
        "voxels a.sdf",
        "repl a.sdf",
    ] {
        run(arguments).succeeded();
    }
    for arguments in [
        "a.sdf",
        "render a.sdf",
        "render a.sdf --watch",
        "render a.sdf --turntable",
        "bench a.sdf",
        "repl -o a.png",
    ] {
        let stderr = run(arguments).failed(1, "mesa-vulkan-drivers").stderr;
        let said = stderr.lines().filter(|line| !line.starts_with("No window"));
        assert_eq!(said.count(), 1, "{stderr}");
    }
    assert_eq!(folder.names(), ["a.npy", "a.sdf", "a.stl"]);
}

#[test]
fn software_drawing_is_flagged() {
    let folder = Folder::with("sphere(1)");
    let is_software = marcha::Renderer::new().unwrap().is_software();
    for command in [
        "render",
        "render --turntable --fps 1",
        "repl -o a.png",
        "bench",
    ] {
        let stderr = (folder
            .run(&format!("{command} a.sdf {TOP_MASK}"))
            .succeeded())
        .stderr;
        let notes = stderr.matches("drawing in software").count();
        assert_eq!(notes, usize::from(is_software), "{command}: {stderr}");
    }
}

/// The arguments of `marcha` in a line of shell, if it is there.
fn arguments_in(line: &str) -> Option<Vec<&str>> {
    let call = line.trim().trim_start_matches("eval \"$(");
    let mut words = call.split(['#', '>', '|', ')']).next()?.split_whitespace();
    (words.next()? == "marcha").then(|| words.collect())
}

#[test]
fn each_help_has_examples_and_they_run() {
    let folder = Folder::with("");
    folder.save(
        "rooms.scripty",
        include_str!("../../examples/notations/rooms.scripty"),
    );
    let program = marcha::cli::command();
    let names = program.get_subcommands().map(|command| command.get_name());
    for name in [""].into_iter().chain(names) {
        let help = folder.run(&format!("{name} --help")).succeeded().stdout;
        let (_, examples) = help.split_once("Examples:").unwrap();
        let examples: Vec<_> = examples.lines().filter_map(arguments_in).collect();
        assert!(!examples.is_empty(), "{name}");
        for mut words in examples {
            assert!(name.is_empty() || words[0] == name, "{words:?}");
            assert_parses(&words);
            match words[..] {
                // These run until they are stopped.
                [] | ["part.sdf"] | ["lsp"] => continue,
                _ if words.contains(&"--watch") => continue,
                ["new", _] => _ = std::fs::remove_file(folder.path("part.sdf")),
                ["render" | "repl" | "bench", ..] => words.extend(["--view", "mask"]),
                _ => {}
            }
            folder.run(&words.join(" ")).succeeded();
        }
    }
}

#[test]
fn the_commands_in_the_docs_are_understood() {
    let project = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = project.join("docs").read_dir().unwrap();
    let mut count = 0;
    for page in (pages.map(|entry| entry.unwrap().path())).chain([project.join("README.md")]) {
        let text = std::fs::read_to_string(page).unwrap();
        for block in text.split("```sh").skip(1) {
            let lines = block.lines().take_while(|line| *line != "```");
            for words in lines.filter_map(arguments_in) {
                assert_parses(&words);
                count += 1;
            }
        }
    }
    assert!(count > 10, "{count}");
}

fn assert_parses(words: &[&str]) {
    let parsed = marcha::cli::command().try_get_matches_from(["marcha"].iter().chain(words));
    let fault = parsed.err().filter(clap::Error::use_stderr);
    assert!(fault.is_none(), "{words:?}: {}", fault.unwrap());
}

#[cfg(target_os = "linux")]
#[test]
fn bash_completes_commands_options_and_files() {
    let folder = Folder::with("");
    folder.save("rest.sdf", "");
    folder.save(
        "marcha.bash",
        folder.run("completions bash").succeeded().stdout,
    );
    let press_tab = r#". ./marcha.bash; COMP_WORDS=(marcha "$@"); COMP_CWORD=$#
        _marcha_or_files marcha "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}""#;
    for (typed, offered) in [
        ("re", "render repl rest.sdf"),
        ("render a.sdf --vi", "--view"),
        ("render a.sdf --view n", "normals"),
        ("mesh a.sdf -o re", "rest.sdf"),
        ("docs toru", "torus"),
        // With no offer, Bash completes files by itself.
        ("render ", ""),
    ] {
        let mut bash = std::process::Command::new("bash");
        bash.args(["-c", press_tab, "bash"]).args(typed.split(' '));
        let output = ProcessOutput::of(bash.current_dir(folder.root())).succeeded();
        assert_eq!(output.stdout.trim(), offered, "{typed}");
    }
}

#[test]
fn every_shell_gets_the_commands_and_their_options() {
    let folder = Folder::with("");
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = folder
            .run(&format!("completions {shell}"))
            .succeeded()
            .stdout;
        assert!(
            script.contains("voxels") && script.contains("turntable"),
            "{shell}"
        );
        assert_eq!(script.contains("_marcha_commands; _files"), shell == "zsh");
    }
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
    assert_eq!(folder.text("a.sdf"), "mine");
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
