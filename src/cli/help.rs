//! The examples at the end of each command's help.

use clap::Command;

/// A command's name, what an example does, and the example. Those of `marcha` go in the main help.
const EXAMPLES: &[(&str, &str, &str)] = &[
    ("marcha", "Step through the built-in examples", "marcha"),
    ("marcha", "Write a starter script", "marcha new part"),
    ("marcha", "See it change at each save", "marcha part.sdf"),
    ("marcha", "Export a picture", "marcha render part.sdf"),
    ("marcha", "See a command's options", "marcha help render"),
    ("render", "Write part.png", "marcha render part.sdf"),
    (
        "render",
        "Choose the size, the side and a param's value",
        "marcha render part.sdf -o top.png --size 800x800 --look top --set radius=0.6",
    ),
    (
        "render",
        "Renew part.png at each save",
        "marcha render part.sdf --watch --samples 1",
    ),
    (
        "render",
        "Go once around the scene",
        "marcha render part.sdf -o turn.gif --turntable --fps 10 --size 320x240",
    ),
    ("check", "Find its errors", "marcha check part.sdf"),
    ("check", "As JSON", "marcha check part.sdf --json"),
    (
        "convert",
        "Turn a Scripty program into a native script",
        "marcha convert rooms.scripty > rooms.sdf",
    ),
    ("repl", "Start with nothing", "marcha repl"),
    (
        "repl",
        "Start from a script, and keep a picture of it",
        "marcha repl part.sdf -o part.png --size 640x480",
    ),
    (
        "wgsl",
        "Save the shader",
        "marcha wgsl part.sdf > part.wgsl",
    ),
    ("measure", "Measure it all", "marcha measure part.sdf"),
    (
        "measure",
        "Measure what lies above z = 0, as JSON",
        "marcha measure part.sdf --bounds -1,-1,0,1,1,1 --json",
    ),
    ("mesh", "Write part.stl", "marcha mesh part.sdf"),
    (
        "mesh",
        "Keep the colours, and choose the detail",
        "marcha mesh part.sdf -o part.glb --cell 0.01",
    ),
    ("voxels", "Write part.npy", "marcha voxels part.sdf"),
    (
        "voxels",
        "For ParaView, with 100 cells a side",
        "marcha voxels part.sdf -o part.vti --counts 100",
    ),
    (
        "bench",
        "Time a small, quick picture",
        "marcha bench part.sdf --size 512x512 --samples 1",
    ),
    ("docs", "List the built-ins", "marcha docs"),
    ("docs", "Read about one", "marcha docs torus"),
    ("new", "Write part.sdf", "marcha new part"),
    ("lsp", "The command to give your editor", "marcha lsp"),
    (
        "completions",
        "Bash: put this in ~/.bashrc",
        "eval \"$(marcha completions bash)\"",
    ),
    (
        "completions",
        "Zsh: put this in ~/.zshrc, after compinit",
        "eval \"$(marcha completions zsh)\"",
    ),
    (
        "completions",
        "Fish: put this in ~/.config/fish/config.fish",
        "marcha completions fish | source",
    ),
];

/// Adds the examples to the help of `command`, and of all commands under it.
pub fn with_examples(command: Command) -> Command {
    let heading = *command.get_styles().get_header();
    let mut text = format!("{heading}Examples:{heading:#}");
    for (name, purpose, example) in EXAMPLES {
        if *name == command.get_name() {
            text += &format!("\n  # {purpose}\n  {example}");
        }
    }
    command.after_help(text).mut_subcommands(with_examples)
}
