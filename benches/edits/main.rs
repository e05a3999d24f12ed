//! How long a user waits: for an edit in the real window, for the first picture, for a short film
//! and for a long formula. It needs Linux and a display.
//!
//! `xvfb-run cargo bench --bench edits -- [--baseline OTHER_MARCHA] [SECTION...]`

mod series;
mod window;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::Instant;

use window::{Window, command};

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Section = fn(&[PathBuf]) -> Result<()>;

fn main() -> Result<()> {
    let (mut binaries, mut wanted) = (
        vec![PathBuf::from(env!("CARGO_BIN_EXE_marcha"))],
        Vec::new(),
    );
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--baseline" => {
                binaries.push(arguments.next().ok_or("--baseline needs a program")?.into())
            }
            "--bench" => {}
            _ => wanted.push(argument),
        }
    }
    let sections: [(&str, Section); 4] = [
        ("edits", edits),
        ("start", start),
        ("films", films),
        ("formulas", formulas),
    ];
    for (name, section) in sections {
        if wanted.is_empty() || wanted.iter().any(|it| it == name) {
            println!("\n## {name}: milliseconds, for this build and then for the baseline\n");
            section(&binaries)?;
        }
    }
    Ok(())
}

/// Each step of a series needs a new shader. After it, one number of the same scene is edited.
fn edits(binaries: &[PathBuf]) -> Result<()> {
    let mut waits = vec![Vec::new(); binaries.len()];
    for (name, steps) in series::all(&examples_folder())? {
        for (binary, waits) in binaries.iter().zip(&mut waits) {
            let folder = tempfile::tempdir()?;
            let mut window = Window::on_text(binary, &folder.path().join("a.sdf"), &steps[0].text)?;
            let mut own = Vec::new();
            for step in &steps[1..] {
                own.push([
                    window.save(&step.text)?,
                    window.save(&step.with_other_number)?,
                ]);
            }
            let pairs = own
                .iter()
                .map(|[structure, number]| format!("{structure:.0}/{number:.0}"));
            println!(
                "{name}, structure/number: {}",
                Vec::from_iter(pairs).join(" ")
            );
            waits.extend(own);
        }
    }
    println!(
        "\n| Edits | Structural | Number | Median ratio | Worst ratio |\n| --- | --- | --- | --- | --- |"
    );
    for waits in waits {
        let ratios = || waits.iter().map(|[structure, number]| structure / number);
        let [structure, number] = [0, 1].map(|sort| median(waits.iter().map(|pair| pair[sort])));
        let (count, usual, worst) = (waits.len(), median(ratios()), ratios().fold(0.0, f64::max));
        println!("| {count} | {structure:.0} | {number:.0} | {usual:.2} | {worst:.2} |");
    }
    Ok(())
}

/// From the start of the process to the first picture in the window.
fn start(binaries: &[PathBuf]) -> Result<()> {
    let mut rows = Vec::new();
    for entry in examples_folder().read_dir()? {
        let path = entry?.path();
        if path.extension().is_some_and(|end| end == "sdf") {
            let waits = binaries
                .iter()
                .map(|binary| Ok(Window::open(binary, &path)?.1));
            let waits: Vec<f64> = waits.collect::<Result<_>>()?;
            println!(
                "{}: {waits:.0?}",
                path.file_stem().unwrap_or_default().display()
            );
            rows.push(waits);
        }
    }
    for index in 0..binaries.len() {
        let wait = median(rows.iter().map(|row| row[index]));
        let ratio = median(rows.iter().map(|row| row[index] / row[0]));
        println!("Median {wait:.0}, and a median of {ratio:.1} times this build's");
    }
    Ok(())
}

fn films(binaries: &[PathBuf]) -> Result<()> {
    const MOVING: &str =
        "union(sphere(1).translate(sin(time), 0, 0), box(1.5).rotate_z(time), smooth: 0.3)";
    for binary in binaries {
        let one = render(binary, MOVING, "-o a.png")?;
        let twelve = render(binary, MOVING, "-o a.gif --duration 1 --fps 12")?;
        println!(
            "One frame {one:.0}, twelve {twelve:.0}: {:.1} times",
            twelve / one
        );
    }
    Ok(())
}

/// The picture is so small that its time is the compile's. A baseline could take an hour, so only
/// this build is timed.
fn formulas(binaries: &[PathBuf]) -> Result<()> {
    type Term = fn(&mut fastrand::Rng) -> String;
    let like: Term = |random| format!("sin({} * x + 1) * cos({} * y)", random.f32(), random.f32());
    for (name, term) in [("Like", like), ("Unlike", |random| random_term(random, 2))] {
        let with_terms = |terms: usize| {
            let mut random = fastrand::Rng::with_seed(1);
            let lines = (0..terms).map(|_| format!("h += {} / 30\n", term(&mut random)));
            let text = format!(
                "h = 0\n{}solid(z < h, within: box(3))",
                String::from_iter(lines)
            );
            render(&binaries[0], &text, "-o a.png --size 8x8")
        };
        let (few, many) = (with_terms(20)?, with_terms(200)?);
        println!(
            "{name} terms: 20 take {few:.0}, and 200 take {many:.0}: {:.1} times",
            many / few
        );
    }
    Ok(())
}

fn random_term(random: &mut fastrand::Rng, depth: u32) -> String {
    let (factor, axis) = (0.3 + random.f32(), ["x", "y"][random.usize(..2)]);
    let linear = format!("({factor} * {axis} + {})", random.f32());
    if depth == 0 {
        return linear;
    }
    let inner = random_term(random, depth - 1);
    match random.usize(..5) {
        0 => format!("({inner} * {linear})"),
        1 => format!("max({inner}, {linear})"),
        choice => format!("{}({inner})", ["sin", "cos", "abs"][choice - 2]),
    }
}

fn render(binary: &Path, text: &str, options: &str) -> Result<f64> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("a.sdf"), text)?;
    let size = if options.contains("--size") {
        ""
    } else {
        "--size 160x120"
    };
    let arguments = format!("render a.sdf --samples 1 {size} {options}");
    let (mut command, started) = (command(binary, folder.path()), Instant::now());
    match command
        .args(arguments.split_whitespace())
        .status()?
        .success()
    {
        true => Ok(1e3 * started.elapsed().as_secs_f64()),
        false => Err(format!("{arguments} failed").into()),
    }
}

fn examples_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}
