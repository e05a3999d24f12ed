//! `marcha render`: one picture or an animation, with no display.

use std::path::PathBuf;
use std::time::Instant;

use super::watch;
use crate::analysis::why_blank;
use crate::cli::Failure;
use crate::cli::animation::{Animation, AnimationOptions};
use crate::cli::options::{CellOptions, PictureOptions, ScriptOptions, destination};
use crate::cli::terminal::{console, with_progress};
use crate::diagnostic::Cancel;
use crate::picture::View;
use crate::still::{PngMetadata, StillRenderer};

/// Draw a script to a PNG, once or at each save, or to an animation
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    script: ScriptOptions,
    /// The PNG, or the animation, to write [default: the script's name with .png]
    #[arg(short, long, value_name = "OUT.png")]
    output: Option<PathBuf>,
    /// Keep running, and renew the picture at each save
    #[arg(long)]
    watch: bool,
    /// Print a line of JSON for each picture and each error
    #[arg(long)]
    events: bool,
    #[command(flatten)]
    picture: PictureOptions,
    #[command(flatten)]
    animation: AnimationOptions,
    #[command(flatten)]
    cells: CellOptions,
}

pub fn run(mut args: Args) -> Result<(), Failure> {
    let started = Instant::now();
    let path = args.script.path();
    let output = args.output.unwrap_or_else(|| path.with_extension("png"));
    let script = args.script.open(args.events)?;
    args.picture.size = (args.picture.size).or_else(|| script.picture_size(&args.script.inputs()));
    args.cells.check()?;
    if let Some(timeline) = args.animation.timeline()? {
        let animation = Animation {
            options: &args.script,
            script: &script,
            picture: &args.picture,
            cells: &args.cells,
            timeline,
        };
        return animation.run(&output);
    }
    let destination = destination(&output, &script)?;
    if (output.extension()).is_some_and(|extension| !extension.eq_ignore_ascii_case("png")) {
        let name = output.display();
        let message = format!(
            "`render` writes PNG, so {name} should end in .png; an animation needs --duration"
        );
        return Err(Failure::Usage(message));
    }
    let canvas = args.picture.request()?.into();
    let mut reporter = args.script.reporter(args.events);
    if args.watch {
        return watch::run(
            args.script.live_settings(&args.picture)?,
            canvas,
            &output,
            reporter,
        );
    }

    let evaluated = args.script.evaluate(&script, args.events, args.events)?;
    let scene = args.cells.apply(evaluated.scene)?;
    let shot = args.picture.shot(&scene)?;
    let mut renderer = StillRenderer::new(console::open_gpu()?);
    let program = renderer.prepare(&scene, args.picture.method(), &shot);
    let picture = with_progress(|report| renderer.draw(&program, &shot, report))?;
    let view = (shot.view != View::Geodesic).then_some((shot.camera, shot.size));
    let blank = why_blank(&scene, view, &Cancel::default());
    console::diagnostics(script.sources(), blank.as_slice());
    let metadata = PngMetadata::new(&shot.camera, args.script.inputs().time, &evaluated.params);
    destination.write_png(&picture, &metadata)?;
    // A single picture is revision 1, and has always waited for its shader.
    reporter.unfinished_rays(1, picture.unfinished);
    reporter.shown(1, true, false, started);
    Ok(())
}
