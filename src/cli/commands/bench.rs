//! `marcha bench`: times each step from a script to its picture.

use std::hint::black_box;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::json;

use crate::cli::Failure;
use crate::cli::options::{PictureOptions, ScriptOptions};
use crate::cli::terminal::console;
use crate::diagnostic::Cancel;
use crate::{compile, gpu};

/// Enough runs for the median to ignore a cold start.
const MAX_RUNS: usize = 5;
/// A step is not repeated once its runs have taken this long.
const TIME_BUDGET: Duration = Duration::from_secs(1);

/// Time each step from a script to its picture
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    script: ScriptOptions,
    /// Print the times as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    picture: PictureOptions,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let scene = args.script.scene(&args.script.load(), true)?;
    let (request, shot) = (args.picture.request()?, args.picture.shot(&scene)?);
    let gpu = console::open_gpu()?;

    let inputs = args.script.inputs();
    let (eval_ms, _) = median_ms(|| args.script.load().run(&inputs));
    let (prepare_ms, (program, _)) = median_ms(|| {
        let program = compile::prepare(&scene, args.picture.method());
        (program, request.camera_for(&scene))
    });
    let (refine_ms, refined) = median_ms(|| program.refined(&scene, &Cancel::default()));
    let timing = gpu::bench(&gpu, &Arc::new(refined.unwrap_or(program)), &shot)?;
    let (compile_ms, frame_ms, adapter) = (timing.compile_ms, timing.frame_ms, gpu.adapter_name());

    if args.json {
        console::result(json!({
            "eval_ms": eval_ms,
            "prepare_ms": prepare_ms,
            "refine_ms": refine_ms,
            "compile_ms": compile_ms,
            "frame_ms": frame_ms,
            "adapter": adapter,
            "size": shot.size,
            "samples": shot.samples,
        }));
        return Ok(());
    }
    let ([width, height], samples) = (shot.size, shot.samples);
    console::result(format_args!(
        "eval    {eval_ms:10.2} ms\n\
         prepare {prepare_ms:10.2} ms\n\
         refine  {refine_ms:10.2} ms\n\
         compile {compile_ms:10.2} ms\n\
         frame   {frame_ms:10.2} ms ({width}x{height}, samples: {samples})\n\
         adapter {adapter}"
    ));
    Ok(())
}

/// The median time of several runs of `work`, and the result of the last.
fn median_ms<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let mut times = Vec::new();
    loop {
        let started = Instant::now();
        let result = black_box(work());
        times.push(started.elapsed());
        if times.len() == MAX_RUNS || times.iter().sum::<Duration>() > TIME_BUDGET {
            times.sort();
            return (console::milliseconds(times[times.len() / 2]), result);
        }
    }
}
