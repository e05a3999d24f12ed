//! Prints how much faster this build draws each example than another build does.
//!
//! `cargo bench --bench examples -- OTHER_MARCHA [SCRIPT... | SCRIPT@SIDE...]`
//!
//! A script is shaded at 640×360. With a side, it is a model: its normals are drawn from above, at
//! 512×512, over a square of that side.

use std::error::Error;
use std::path::Path;
use std::process::Command;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// The two builds take this many turns each, so that a busy spell slows them alike.
const ROUNDS: usize = 3;

fn main() -> Outcome {
    let mut words = std::env::args().skip(1).filter(|word| word != "--bench");
    let baseline = words.next().ok_or("name another build of marcha")?;
    let mut scripts = Vec::from_iter(words);
    if scripts.is_empty() {
        for entry in Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("examples")
            .read_dir()?
        {
            scripts.push(entry?.path().display().to_string());
        }
        scripts.retain(|path| path.ends_with(".sdf"));
        scripts.sort();
    }
    println!(
        "| Script | Refine | Frame | Baseline | Times baseline |\n{}|",
        "| --- ".repeat(5)
    );
    let mut logarithms = 0.0;
    for script in &scripts {
        let mut rounds = Vec::new();
        for _ in 0..ROUNDS {
            let ours = bench(env!("CARGO_BIN_EXE_marcha"), script)?;
            rounds.push([ours[0], ours[1], bench(&baseline, script)?[1]]);
        }
        // Other work on a machine only ever adds time.
        let [refine, ours, theirs] =
            [0, 1, 2].map(|at| rounds.iter().map(|it| it[at]).fold(f64::INFINITY, f64::min));
        let name = Path::new(script)
            .file_name()
            .and_then(|it| it.to_str()?.split('.').next());
        let (name, ratio) = (name.unwrap_or(script), theirs / ours);
        println!("| {name} | {refine:.0} | {ours:.1} | {theirs:.1} | {ratio:.2} |");
        logarithms += ratio.ln();
    }
    println!(
        "\nGeometric mean: {:.2}",
        (logarithms / scripts.len() as f64).exp()
    );
    Ok(())
}

/// The milliseconds for refining, and for a frame.
fn bench(program: &str, script: &str) -> Outcome<[f64; 2]> {
    let mut command = Command::new(program);
    command.args(["bench", "--json", "--samples", "1"]);
    match script.rsplit_once(".sdf@") {
        None => command.args([script, "--size", "640x360"]),
        Some((stem, side)) => (command.arg(format!("{stem}.sdf")))
            .args(["--size", "512x512", "--view", "normals", "--look", "top"])
            .args(["--target", "0,0,0", "--ortho", side]),
    };
    let output = command.output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let times: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let frame = times["frame_ms"].as_f64().ok_or("no frame was timed")?;
    Ok([times["refine_ms"].as_f64().unwrap_or(0.0), frame])
}
