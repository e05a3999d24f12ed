//! `marcha repl`: statements from the keyboard or a pipe, against a scene.

use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use crate::cli::Failure;
use crate::cli::options::{PictureOptions, ScriptOptions, destination};
use crate::cli::terminal::console;
use crate::diagnostic::{decode, limits};
use crate::eval::Script;
use crate::live::{BaseScript, Session};
use crate::still::{PngMetadata, StillRenderer};

/// Type statements against a scene, and keep a PNG of it up to date
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    script: ScriptOptions,
    /// Renew this picture after each change
    #[arg(short, long, value_name = "OUT.png")]
    output: Option<PathBuf>,
    #[command(flatten)]
    picture: PictureOptions,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    if let Some(output) = &args.output {
        args.picture.request()?;
        destination(output, &args.script.load())?;
    }
    let (path, text) = starting_script(&args.script)?;
    let base = BaseScript {
        path: &path,
        text: &text,
        inputs: &args.script.inputs(),
    };
    let mut picture_output = match &args.output {
        Some(output) => Some(PictureOutput {
            output,
            options: &args.picture,
            renderer: StillRenderer::new(console::open_gpu()?),
        }),
        None => None,
    };
    let mut session = Session::default();
    let is_interactive = io::stdin().is_terminal();
    if is_interactive {
        console::note("Type statements. :help lists the commands, and :quit or Ctrl-D ends.");
    }
    let (mut changed, mut failed) = (true, false);
    loop {
        if changed && let Some(picture_output) = &mut picture_output {
            // A picture that fails does not end the session, or the statements would be lost.
            if let Err(failure) = picture_output.draw(&session, &base) {
                console::failure(&failure);
                failed = true;
            }
        }
        let Some(entry) = read_entry(is_interactive)?.filter(|entry| entry.trim() != ":quit")
        else {
            // Only piped input fails for its errors, since someone who types has seen them.
            return (is_interactive || !failed)
                .then_some(())
                .ok_or(Failure::Script);
        };
        let reply = session.enter(&base, &entry);
        reply.prints.iter().for_each(console::result);
        for message in reply.notes.iter().chain(&reply.errors) {
            console::note(message.trim_end());
        }
        (changed, failed) = (reply.changed, failed || !reply.errors.is_empty());
    }
}

/// The path and the text of the script to start from, which must run.
fn starting_script(options: &ScriptOptions) -> Result<(PathBuf, String), Failure> {
    if options.path() == Path::new("") {
        return Ok(("repl.sdf".into(), String::new()));
    }
    let script = options.load();
    options.scene(&script, false)?;
    let text = script.native_text().ok_or(Failure::Script)?;
    Ok((options.path().to_owned(), text))
}

/// Lines up to the end of a statement, or nothing at the end of the input.
fn read_entry(prompts: bool) -> Result<Option<String>, Failure> {
    let mut entry = String::new();
    loop {
        if prompts {
            _ = write!(
                io::stderr(),
                "{} ",
                if entry.is_empty() { ">" } else { "…" }
            );
        }
        let mut line = Vec::new();
        let read = (io::stdin().lock().take(limits::FILE_SIZE.max as u64 + 1))
            .read_until(b'\n', &mut line);
        if read.map_err(|error| Failure::Job(format!("cannot read stdin: {error}")))? == 0 {
            return Ok(Some(entry).filter(|entry| !entry.is_empty()));
        }
        (limits::FILE_SIZE.check(entry.len() + line.len())).map_err(Failure::job)?;
        entry += &decode(&line).0;
        if !Session::is_unfinished(&entry) {
            return Ok(Some(entry));
        }
    }
}

/// The PNG that is drawn again after each change.
struct PictureOutput<'a> {
    output: &'a Path,
    options: &'a PictureOptions,
    renderer: StillRenderer,
}

impl PictureOutput<'_> {
    fn draw(&mut self, session: &Session, base: &BaseScript) -> Result<(), Failure> {
        let script = Script::native_at(base.path, &session.text(base.text));
        let outcome = script.run(base.inputs);
        let scene = outcome.scene.ok_or(Failure::Script)?;
        let shot = self.options.shot(&scene)?;
        let program = self.renderer.prepare(&scene, self.options.method(), &shot);
        let picture = self.renderer.draw(&program, &shot, &|_| {})?;
        let metadata = PngMetadata::new(&shot.camera, base.inputs.time, &outcome.params);
        let destination = destination(self.output, &script)?.fleeting();
        Ok(destination.write_png(&picture, &metadata)?)
    }
}
