//! `marcha FILE`, `marcha FOLDER` and `marcha` alone: the live window.

use std::path::Path;

use super::watch;
use crate::app::{self, Display, Slides};
use crate::cli::options::{PictureOptions, ScriptOptions, destination};
use crate::cli::terminal::console;
use crate::cli::{Examples, Failure, examples, exit};
use crate::live::Settings;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    script: ScriptOptions,
    /// Print a line of JSON for each new picture and each error
    #[arg(long)]
    events: bool,
    #[command(flatten)]
    picture: PictureOptions,
}

impl Args {
    /// The script or folder to open, if one was named.
    pub fn given_path(&self) -> Option<&Path> {
        Some(self.script.path()).filter(|path| *path != Path::new(""))
    }
}

pub fn run(args: Args, examples: Examples) -> Result<(), Failure> {
    let Some(given) = args.given_path().map(Path::to_owned) else {
        let folder = examples::unpack(examples)?;
        let mut slides = Slides::new(folder.path());
        slides.built_in = true;
        return open_slides(args, slides);
    };
    if given.is_dir() {
        return open_slides(args, Slides::new(&given));
    }
    open(args, None)
}

fn open_slides(args: Args, slides: Slides) -> Result<(), Failure> {
    let Some(first) = slides.first() else {
        let folder = args.script.path().display();
        return Err(Failure::Job(format!(
            "there is no script in {folder}; `marcha new NAME` writes one"
        )));
    };
    let script = args.script.with_path(first);
    open(Args { script, ..args }, Some(slides))
}

/// Opens the window. With no display, a single script is drawn to a PNG at each save instead.
fn open(mut args: Args, slides: Option<Slides>) -> Result<(), Failure> {
    let own_size = || args.script.load().picture_size(&args.script.inputs());
    args.picture.size = args.picture.size.or_else(own_size);
    let path = args.script.path();
    let canvas = args.picture.request()?.into();
    let settings = args.script.live_settings(&args.picture)?;
    let reporter = args.script.reporter(args.events);
    match Display::connect() {
        Ok(display) => {
            exit::on_interrupt(display.rescuer());
            let launch = app::LaunchOptions {
                gpu: console::open_gpu()?,
                settings: Settings {
                    clock: settings.clock.playing(true),
                    interactive: true,
                    ..settings
                },
                canvas,
                exact_size: args.picture.size.is_some(),
                samples: args.picture.samples,
                slides,
            };
            display
                .run(launch, &mut reporter.for_window())
                .map_err(Failure::Job)
        }
        Err(reason) if slides.is_some() => Err(Failure::Job(format!(
            "no window: {reason}. `marcha new NAME` and `marcha render FILE` need none; \
             `marcha --help` lists all the commands"
        ))),
        Err(reason) => {
            console::note(format_args!("No window: {reason}."));
            let output = path.with_extension("png");
            destination(&output, &args.script.load())?;
            watch::run(settings, canvas, &output, reporter)
        }
    }
}
