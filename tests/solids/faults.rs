//! The commands with a full disk, a read-only folder, dead streams and a failing driver.

use std::fs::{self, File};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::common::{Folder, ProcessOutput, vulkan_stand_in};
use crate::destinations::{Export, assert_refused};

/// Each command that ends by itself and has results for stdout, if its script prints.
const PRINTERS: [&str; 18] = [
    "--help",
    "--version",
    "help mesh",
    "docs",
    "docs --markdown",
    "completions bash",
    "check a.sdf",
    "check a.sdf --json",
    "convert a.sdf",
    "wgsl a.sdf",
    "measure a.sdf --tolerance 0.1",
    "mesh a.sdf --cell 0.2",
    "voxels a.sdf --counts 4",
    "repl a.sdf",
    "bench a.sdf --size 8x8 --view mask",
    "render a.sdf --size 8x8 --view mask",
    "render a.sdf --size 8x8 --view mask --turntable --fps 1",
    // It ends when its first event cannot be written.
    "render a.sdf --size 8x8 --view mask --watch --events",
];

/// Stands in for a full disk: the command can make no file of more than a few bytes.
fn on_full_disk(mut command: Command) -> Command {
    let most = libc::rlimit {
        rlim_cur: 20,
        rlim_max: 20,
    };
    // SAFETY: the call is safe to make between `fork` and `exec`.
    unsafe { command.pre_exec(move || Ok(_ = libc::setrlimit(libc::RLIMIT_FSIZE, &most))) };
    command
}

/// Makes root heed file modes. For other users the call fails, and is not needed.
fn unprivileged(mut command: Command) -> Command {
    let no_root = libc::SECBIT_NOROOT as libc::c_ulong;
    // SAFETY: as above.
    unsafe { command.pre_exec(move || Ok(_ = libc::prctl(libc::PR_SET_SECUREBITS, no_root))) };
    command
}

#[test]
fn a_full_disk_leaves_the_earlier_file_and_nothing_else() {
    for export in Export::all() {
        let (folder, job) = (Folder::with("box(1)"), export.of("a.sdf", ""));
        symlink("/dev/full", folder.path(&export.file)).unwrap();
        folder.run(&job).failed(1, "No space left");

        fs::remove_file(folder.path(&export.file)).unwrap();
        folder.save(&export.file, "earlier");
        let complaint = format!("cannot write {}", export.file);
        ProcessOutput::of(&mut on_full_disk(folder.command(&job))).failed(1, &complaint);
        assert_eq!(folder.bytes(&export.file), b"earlier");
        assert_eq!(folder.names().len(), 2, "{job}");
    }
    let folder = Folder::with("");
    for (job, words) in [
        ("new b", "cannot write b.sdf"),
        ("", "cannot unpack the examples"),
    ] {
        ProcessOutput::of(&mut on_full_disk(folder.command(job))).failed(1, words);
    }
    assert_eq!(folder.names().len(), 1);
}

#[test]
fn a_read_only_folder_is_found_before_the_work() {
    let folder = Folder::with("print(1); box(1)");
    let set_mode = |mode| fs::set_permissions(folder.root(), PermissionsExt::from_mode(mode));
    set_mode(0o555).unwrap();
    let exports = Export::all_that_check().into_iter();
    let others = ["new b", "a.sdf", ""].map(String::from);
    for job in exports.map(|export| export.of("a.sdf", "")).chain(others) {
        assert_refused(&mut unprivileged(folder.command(&job)), "Permission denied");
    }
    set_mode(0o755).unwrap();
}

#[test]
fn a_closed_pipe_changes_no_exit_code() {
    let folder = Folder::with("print(1); box(1)");
    folder.save("bad.sdf", "print(1); spere(1)");
    let others = [
        ("new b", 0),
        ("lsp", 1),
        ("", 1),
        ("check bad.sdf", 1),
        ("mesh --what", 2),
    ];
    for (job, code) in PRINTERS.map(|job| (job, 0)).into_iter().chain(others) {
        let (_, closed) = std::io::pipe().unwrap();
        let mut command = folder.command(job);
        ProcessOutput::of(command.stdout(closed.try_clone().unwrap()).stderr(closed))
            .exited_with(code);
    }
    for name in ["a.stl", "a.npy", "a.png", "a-0003.png", "b.sdf"] {
        assert!(folder.path(name).exists(), "{name}");
    }
}

#[test]
fn results_that_stdout_cannot_take_are_a_failure() {
    let folder = Folder::with("print(1); box(1)");
    for job in PRINTERS {
        let full = File::options().write(true).open("/dev/full").unwrap();
        ProcessOutput::of(folder.command(job).stdout(full)).failed(1, "cannot write to stdout");
    }
}

#[test]
fn a_lost_device_is_replaced_and_a_lasting_fault_leaves_the_earlier_file() {
    let driver = vulkan_stand_in();
    let folder = Folder::with("box(1, 0.5, 1).translate(time / 10, 0, 0)");
    let with_fault = |job: &str, fault: &str| through(&driver, fault, folder.command(job));
    let is_tried = |export: &Export| ["out.png", "out.mp4"].contains(&&*export.file);
    for export in Export::all().into_iter().filter(is_tried) {
        let job = export.of("a.sdf", "");
        folder.save(&export.file, "earlier");
        let files = folder.names().len();
        // wgpu gives up a device that runs out of memory for a pipeline.
        for fault in ["pipeline 0 999", "device 1 999", "draw 0 999"] {
            ProcessOutput::of(&mut with_fault(&job, fault))
                .failed(1, "the graphics device was lost");
        }
        assert_eq!(
            (folder.bytes(&export.file), folder.names().len()),
            (b"earlier".into(), files)
        );
    }

    // The second frame has a new kind of part, and so needs a pipeline of its own.
    folder.save("a.sdf", "if time < 0.5 { box(1) } else { sphere(0.5) }");
    let job = "render a.sdf --size 16x16 --view mask --duration 2 --fps 1 -o a.apng";
    ProcessOutput::of(&mut with_fault(job, "none")).succeeded();
    let whole = folder.bytes("a.apng");
    ProcessOutput::of(&mut with_fault(job, "pipeline 1 999"))
        .failed(1, "the graphics device was lost");
    assert!(folder.bytes("a.apng") == whole);
    // The device is lost at each submission in turn, until the job has no more of them.
    let is_lost = |at: &usize| {
        let mut command = with_fault(job, &format!("device {at} {}", at + 1));
        let said = ProcessOutput::of(&mut command).succeeded().stderr;
        assert!(
            folder.bytes("a.apng") == whole && !said.contains("panic"),
            "{at}: {said}"
        );
        said.contains("the stand-in fails")
    };
    assert!((0..100).take_while(is_lost).count() >= 4);
}

#[test]
fn a_pass_that_the_driver_silently_cuts_short_never_reaches_a_file() {
    let driver = vulkan_stand_in();
    // Passes with a depth buffer, with one target and with two.
    let folder = Folder::with("box(1)\nsurface(fn(u, v) => (u, v, 1), -1..1, -1..1)");
    let job = "render a.sdf --size 20x20 --view normals --samples 2";
    let said_with = |fault: &str| {
        let mut command = through(&driver, fault, folder.command(job));
        ProcessOutput::of(&mut command).succeeded().stderr
    };
    said_with("none");
    let whole = folder.bytes("a.png");
    // Each draw is skipped in turn, until the job has no more of them.
    let is_skipped = |at: &usize| {
        let said = said_with(&format!("draw {at} {}", at + 1));
        assert!(folder.bytes("a.png") == whole, "{at}");
        said.contains("the stand-in fails")
    };
    assert!((0..200).take_while(is_skipped).count() >= 12);
}

/// Makes `command` use the stand-in for Vulkan that is in `driver`.
fn through(driver: &Folder, fault: &str, mut command: Command) -> Command {
    command.env("LD_LIBRARY_PATH", driver.root());
    command.env("WGPU_BACKEND", "vulkan").env("FAULT", fault);
    command
}
