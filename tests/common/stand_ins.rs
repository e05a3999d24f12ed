//! Builds the libraries in `stand_ins/`, which sit between the program and a graphics driver.
//!
//! Each function gives a folder for `LD_LIBRARY_PATH`.

use std::process::Command;

use super::{Folder, ProcessOutput};

/// See `stand_ins/vulkan.rs`.
pub fn vulkan_stand_in() -> Folder {
    let folder = Folder::empty();
    let mut rustc = rustc("vulkan.rs", &folder, "libvulkan.so.1");
    ProcessOutput::of(rustc.env("REAL_LIBRARY", system_library("libvulkan.so.1"))).succeeded();
    folder
}

/// See `stand_ins/egl.rs`.
pub fn egl_stand_in() -> Folder {
    // The stand-in depends on the real library for all other functions. It has taken that one's
    // name, so a copy gets another of the same length.
    let (folder, [name, alias]) = (Folder::empty(), ["libEGL.so.1", "libEGX.so.1"]);
    let mut bytes = std::fs::read(system_library(name)).unwrap();
    let at = (bytes.windows(name.len())).position(|it| it == name.as_bytes());
    bytes[at.unwrap()..][..name.len()].copy_from_slice(alias.as_bytes());
    folder.save(alias, bytes);
    let real = folder.path(alias);
    let mut rustc = rustc("egl.rs", &folder, name);
    rustc.arg(format!("-Clink-arg=-Wl,--no-as-needed,{}", real.display()));
    ProcessOutput::of(rustc.env("REAL_LIBRARY", real)).succeeded();
    folder
}

fn rustc(source: &str, folder: &Folder, name: &str) -> Command {
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2024", "--crate-type=cdylib", "-Dwarnings"]);
    rustc.arg(format!("tests/common/stand_ins/{source}"));
    rustc.arg("-o").arg(folder.path(name));
    rustc
}

fn system_library(name: &str) -> String {
    let found = ProcessOutput::of(Command::new("cc").arg(format!("-print-file-name={name}")));
    found.succeeded().stdout.trim().to_owned()
}
