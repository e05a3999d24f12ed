//! An X server of the test's own, whose screen can be read and whose input can be simulated.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::common::{Folder, ProcessOutput};
use crate::support::{Image, terminate};

pub struct Xvfb {
    server: Child,
    /// The value for `DISPLAY`.
    pub display: String,
    /// Holds the frame buffer.
    folder: Folder,
}

impl Xvfb {
    pub fn start([width, height]: [u32; 2]) -> Self {
        let folder = Folder::empty();
        let mut server = Command::new("Xvfb")
            .args([
                "-displayfd",
                "1",
                "-nolisten",
                "tcp",
                "-noreset",
                "-nocursor",
            ])
            .args(["-screen", "0", &format!("{width}x{height}x24"), "-fbdir"])
            .arg(folder.root())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("Xvfb is needed; scripts/test installs it");
        // With `-displayfd`, the server picks a free display, and prints its number when ready.
        let mut number = String::new();
        let mut stdout = BufReader::new(server.stdout.as_mut().unwrap());
        stdout.read_line(&mut number).unwrap();
        let display = format!(":{}", number.trim().parse::<u32>().unwrap());
        Self {
            server,
            display,
            folder,
        }
    }

    pub fn stop(&mut self) {
        terminate(&mut self.server);
    }

    /// Runs `xdotool` on this server, and gives its stdout.
    pub fn xdotool(&self, arguments: &str) -> String {
        let mut command = Command::new("xdotool");
        command.args(arguments.split_whitespace());
        (ProcessOutput::of(command.env("DISPLAY", &self.display)).succeeded()).stdout
    }

    /// Reads the frame buffer, which the server keeps as a file in `xwd`'s format.
    pub fn screen(&self) -> Image {
        let bytes = self.folder.bytes("Xvfb_screen0");
        // The header is of big-endian words. After it come colours of 12 bytes, then BGRX pixels.
        let field = |index: usize| u32::from_be_bytes(bytes.as_chunks().0[index]);
        let (header, colours, size) = (field(0), field(19), [field(4), field(5)]);
        assert_eq!(field(12), size[0] * 4, "bytes in a row");
        let pixels = bytes[(header + colours * 12) as usize..].as_chunks().0;
        let pixels = pixels.iter().take((size[0] * size[1]) as usize);
        Image {
            size,
            pixels: pixels.map(|&[b, g, r, _]| [r, g, b, 255]).collect(),
        }
    }
}

impl Drop for Xvfb {
    fn drop(&mut self) {
        self.stop();
    }
}
