//! `marcha FILE`, `marcha FOLDER` and `marcha` alone: the live window.

use std::path::Path;

use super::options::PictureOptions;
use super::script::{ScriptOptions, destination};
use super::{Failure, console, ending, examples, misspelt_command, watch};
use crate::app::{self, Display, Slides};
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

pub fn run(args: Args) -> Result<(), Failure> {
    let given = args.script.path().to_owned();
    if given == Path::new("") {
        let folder = examples::unpack()?;
        let mut slides = Slides::new(folder.path());
        slides.built_in = true;
        return open_slides(args, slides);
    }
    if given.is_dir() {
        return open_slides(args, Slides::new(&given));
    }
    misspelt_command(&given).map_or_else(|| open(args, None), Err)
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

fn open(mut args: Args, slides: Option<Slides>) -> Result<(), Failure> {
    let own_size = || args.script.load().picture_size(&args.script.inputs());
    args.picture.size = args.picture.size.or_else(own_size);
    let path = args.script.path();
    let canvas = args.picture.request()?.into();
    let settings = args.script.live(&args.picture)?;
    let mut narrator = args.script.narrator(args.events);
    match Display::connect() {
        Ok(display) => {
            ending::before_interrupt(display.rescuer());
            let launch = app::Launch {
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
            display.run(launch, &mut narrator).map_err(Failure::Job)
        }
        Err(reason) if slides.is_some() => Err(Failure::Job(format!(
            "no window: {reason}. `marcha new NAME` and `marcha render FILE` need none; \
             `marcha --help` lists all the commands"
        ))),
        Err(reason) => {
            console::note(format_args!("No window: {reason}."));
            let output = path.with_extension("png");
            destination(&output, &args.script.load())?;
            watch::run(settings, canvas, &output, narrator)
        }
    }
}
