//! Prints the tables of `docs/performance.md`.
//!
//! `cargo bench --features fidget --bench speed -- [FOLDER]`

mod measure;
mod models;
#[cfg(feature = "fidget")]
mod peer;
mod scenes;

use std::error::Error;
use std::path::Path;

use marcha::compile::Method;
use marcha::gpu::Gpu;
use measure::{Framing, Subject};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn main() -> Outcome {
    // SAFETY: no other thread is running yet.
    unsafe { std::env::set_var("MESA_SHADER_CACHE_DISABLE", "true") };
    let gpu = Gpu::open()?;
    let cores = std::thread::available_parallelism()?;
    println!(
        "{}, {cores} cores. Times are in ms, at 512×512 with one sample.\n",
        gpu.adapter_name()
    );
    // First, so that the peak memory is its own.
    growth(&gpu)?;
    small_scenes(&gpu)?;
    match std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with("--"))
    {
        Some(folder) => models::table(&gpu, Path::new(&folder)),
        None => Ok(()),
    }
}

fn growth(gpu: &Gpu) -> Outcome {
    heading(&[
        "Parts in one volume",
        "Evaluate and prepare",
        "Compile",
        "Shaded frame",
        "Same shader",
        "Peak memory",
    ]);
    let mut first = None;
    for parts in [1_000, 10_000, 100_000] {
        let subject = Subject::new(gpu, &scenes::cloud(parts), Method::Auto, Framing::Shaded)?;
        let figures = [
            subject.rebuild_ms(),
            subject.compile_ms,
            subject.frame_ms()?,
        ];
        let (base, shaders) = first.get_or_insert((figures, subject.shaders()));
        let [rebuild, compile, frame] = [0, 1, 2].map(|index| {
            format!(
                "{:.1} (×{:.1})",
                figures[index],
                figures[index] / base[index]
            )
        });
        let same = if *shaders == subject.shaders() {
            "yes"
        } else {
            "no"
        };
        println!(
            "| {parts} | {rebuild} | {compile} | {frame} | {same} | {} |",
            peak_memory().unwrap_or("-".into())
        );
    }
    Ok(())
}

fn small_scenes(gpu: &Gpu) -> Outcome {
    heading(&[
        "Parts, shaded",
        "Frame",
        "Plain",
        "Times plain",
        "Frame while numbers change",
    ]);
    for parts in [1, 5, 20] {
        let [auto, plain] = [Method::Auto, Method::Plain]
            .map(|method| Subject::new(gpu, &scenes::still_life(parts), method, Framing::Shaded));
        let (auto, plain) = (auto?, plain?);
        let [frame, plain] = measure::in_turns([&mut auto.frames(), &mut plain.frames()])?;
        println!(
            "| {parts} | {frame:.1} | {plain:.1} | {:.2} | {:.1} |",
            plain / frame,
            auto.general_frame_ms()?
        );
    }
    Ok(())
}

fn heading(columns: &[&str]) {
    println!(
        "\n| {} |\n|{}",
        columns.join(" | "),
        " --- |".repeat(columns.len())
    );
}

/// Where the system reports it, as Linux does.
fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: u64 = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()?;
    Some(format!("{} MiB", kibibytes / 1024))
}
