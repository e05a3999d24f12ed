//! `marcha measure`: volume, area, centroid and bounds.

use serde_json::json;

use crate::analysis::{Fault, MeasureReport, Measures, TOLERANCE, TOLERANCES, Work};
use crate::cli::Failure;
use crate::cli::options::{Region, ScriptOptions, parse_finite};
use crate::cli::terminal::{console, with_progress};

/// Print a script's volume, area, centroid and bounds
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    script: ScriptOptions,
    /// The relative error allowed in the volume; the area's may be five times that
    #[arg(long, value_name = "SHARE", default_value_t = TOLERANCE)]
    #[arg(value_parser = parse_tolerance, allow_hyphen_values = true)]
    tolerance: f64,
    #[command(flatten)]
    region: Region,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let scene = args.script.solids(&args.script.load(), args.json)?;
    let shape = args.region.shape(&scene);
    let survey = with_progress(|report| {
        MeasureReport::of(&shape, args.tolerance, &Work::default().watched(report))
    });
    if survey.as_ref().is_ok_and(|survey| !survey.measures.settled) {
        console::note(format_args!("warning: {}", Measures::UNSETTLED));
    }
    match survey {
        Err(Fault::Empty) if args.json => {
            console::result(json!({
                "volume": 0.0,
                "area": 0.0,
                "centroid": null,
                "bounds": null,
                "settled": true,
            }));
        }
        Err(Fault::Empty) => console::result("volume    0\narea      0"),
        Err(fault) => return Err(fault.into()),
        Ok(MeasureReport {
            measures, bounds, ..
        }) if args.json => console::result(json!({
            "volume": measures.volume,
            "area": measures.area,
            "centroid": measures.centroid.to_array(),
            "bounds": [bounds.min.to_array(), bounds.max.to_array()],
            "settled": measures.settled,
        })),
        Ok(survey) => console::result(survey),
    }
    Ok(())
}

fn parse_tolerance(text: &str) -> Result<f64, String> {
    let share = match text.strip_suffix('%') {
        Some(percent) => parse_finite(percent)? / 100.0,
        None => parse_finite(text)?,
    };
    let (least, most) = TOLERANCES.into_inner();
    (TOLERANCES.contains(&share).then_some(share))
        .ok_or_else(|| format!("it must lie between {least} and {most}"))
}
