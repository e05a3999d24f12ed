//! What a thousand reloads leave behind.

use std::fs;
use std::ops::Range;

use crate::common::Folder;
use crate::support::Running;
use crate::test_window::{FRONT_MASK, TestWindow};
use crate::waiting::{IDLE_PERIOD, wait_until_steady};

/// The resident memory, threads and open files of a process.
#[derive(Debug, PartialEq)]
struct Usage {
    kibibytes: u64,
    threads: u64,
    handles: usize,
}

impl Usage {
    /// Waits until the program is at rest, and measures it then.
    fn of(marcha: &Running) -> Self {
        let read = || Self {
            kibibytes: status(marcha, "VmRSS:"),
            threads: status(marcha, "Threads:"),
            handles: fs::read_dir(format!("/proc/{}/fd", marcha.child.id()))
                .unwrap()
                .count(),
        };
        wait_until_steady("rest", IDLE_PERIOD, read)
    }

    /// Checks that little has been added since `early`. Threads get some slack, since a software
    /// adapter may yet open one more device, with threads of its own.
    #[track_caller]
    fn assert_level_with(&self, early: &Self, mebibytes: u64) {
        let told = format!("from {early:?} to {self:?}");
        println!("{told}");
        assert!(
            self.kibibytes < early.kibibytes + mebibytes * 1024,
            "{told}"
        );
        assert!(self.threads <= early.threads + early.threads / 2, "{told}");
        assert!(self.handles <= early.handles + 4, "{told}");
    }
}

/// A number from `/proc/PID/status`.
fn status(marcha: &Running, key: &str) -> u64 {
    let status = fs::read_to_string(format!("/proc/{}/status", marcha.child.id())).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(key));
    line.unwrap()
        .split_whitespace()
        .next()
        .unwrap()
        .parse()
        .unwrap()
}

/// A script with one of 64 kinds of part. Each kind needs its own shader, whatever its `size`.
fn kind(number: usize, size: f64) -> String {
    let [a, b, c] = [1, 4, 16].map(|place| ["sin", "cos", "abs", "floor"][number / place % 4]);
    format!("sdf(length(p) - {size} + 0.01 * ({a}(x) + 2 * {b}(y) + 3 * {c}(z)), within: box(9))")
}

#[test]
fn memory_levels_off_over_a_thousand_edits_broken_saves_and_new_kinds() {
    let folder = Folder::with("box(1)");
    let command = &mut folder.command("render a.sdf --watch --size 48x48 --view mask");
    let marcha = Running::start(command);
    marcha.next("shown");
    // Any revision that was kept would show, with this much text in it.
    let save = |script: &str, event| {
        folder.save("a.sdf", format!("# {}\n{script}", "x".repeat(100_000)));
        marcha.next(event)
    };
    let usage_after = |kinds: Range<usize>| {
        for number in kinds {
            assert_eq!(
                save(&kind(number, 1.1), "shown")["compiled"],
                true,
                "{number}"
            );
            for edit in 1..25 {
                save(&kind(number, 1.1 + f64::from(edit) / 100.0), "shown");
            }
            if number % 8 == 0 {
                save("box(", "error");
            }
        }
        Usage::of(&marcha)
    };
    // The first kinds fill the pipeline cache.
    let (early, late) = (usage_after(0..25), usage_after(25..40));
    late.assert_level_with(&early, 32);
    let first_again = save(&kind(0, 1.1), "shown");
    assert_eq!(first_again["compiled"], true, "the cache has turned over");
}

#[test]
fn a_still_scene_draws_no_frames_and_the_windows_memory_levels_off() {
    let window = TestWindow::start(
        Folder::with("box(1)"),
        [48, 48],
        &format!("a.sdf {FRONT_MASK}"),
        "1",
    );
    wait_until_steady("a window thread that never wakes", IDLE_PERIOD, || {
        status(&window.marcha, "voluntary_ctxt_switches:")
    });
    let usage_after = |saves: Range<u32>| {
        saves.for_each(|save| window.save(&format!("box(1 + {save} / 1000)"), "shown"));
        Usage::of(&window.marcha)
    };
    let (early, late) = (usage_after(0..300), usage_after(300..1000));
    late.assert_level_with(&early, 8);
}
