//! `marcha FILE`: the live window.

use super::console::{self, Narrator};
use super::options::PictureOptions;
use super::script::{ScriptOptions, destination};
use super::{Failure, closest_command, watch};
use crate::app::{self, Display};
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
    let path = args.script.path();
    let word = path.to_string_lossy();
    if !path.exists()
        && let Some(command) = closest_command(&word)
    {
        return Err(Failure::Usage(format!(
            "`{word}` is neither a file nor a command; did you mean `marcha {command}`?"
        )));
    }
    let canvas = args.picture.canvas()?;
    let settings = args.script.live(&args.picture)?;
    let mut narrator = Narrator::new(path, args.events);
    match Display::connect() {
        Ok(display) => {
            let launch = app::Launch {
                gpu: console::open_gpu()?,
                settings: Settings {
                    clock: settings.clock.playing(true),
                    interactive: true,
                    ..settings
                },
                canvas,
                exact_size: args.picture.size.is_some(),
            };
            display.run(launch, &mut narrator).map_err(Failure::Job)
        }
        Err(reason) => {
            console::note(format_args!("No window: {reason}."));
            let output = path.with_extension("png");
            destination(&output, &args.script.load())?;
            watch::run(settings, canvas, &output, narrator)
        }
    }
}
