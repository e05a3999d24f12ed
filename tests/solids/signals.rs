//! Long jobs: they show their progress, and a signal ends them cleanly.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::os::fd::FromRawFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};
use std::ptr::{null, null_mut};
use std::thread;

use crate::common::Folder;

const BALL: &str = "sphere(1)";
const FOAM: &str = "solid(sin(90 * x) + sin(90 * y) + sin(90 * z) < 0, within: box(2))";
const STILL: &str = "render a.sdf --size 2000x2000 --samples 4096 --view mask";
const MOVIE: &str = "render a.sdf --size 128x128 --view mask --turntable --duration 3000";

/// A process that is killed when this is dropped, so that a failed test leaves none behind.
struct Job(Child);

impl Job {
    fn pid(&self) -> i32 {
        self.0.id().cast_signed()
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// Sends a signal, and says whether the process exists. A negative `pid` names a process group.
fn send(signal: i32, pid: i32) -> bool {
    // SAFETY: it takes no pointers.
    unsafe { libc::kill(pid, signal) == 0 }
}

/// The two ends of a new terminal: the screen's and the program's.
fn terminal() -> [File; 2] {
    let [mut screen, mut program] = [0; 2];
    // SAFETY: it fills in two new descriptors, which nothing else owns.
    unsafe {
        assert_eq!(
            libc::openpty(&mut screen, &mut program, null_mut(), null(), null()),
            0
        );
        [screen, program].map(|end| File::from_raw_fd(end).try_clone().unwrap())
    }
}

/// Reads up to the first percentage.
fn await_progress(said: impl Read) {
    let mut text = Vec::new();
    _ = BufReader::new(said).read_until(b'%', &mut text);
    assert!(text.ends_with(b"%"), "{}", String::from_utf8_lossy(&text));
}

/// Runs each kind of job on a terminal until it shows progress, and then has `stop` signal it.
fn assert_all_stop_cleanly(stop: fn(&Job) -> bool) {
    let jobs = [
        (BALL, STILL, "a.png"),
        (BALL, &format!("{MOVIE} -o a.apng"), "a.apng"),
        (BALL, &format!("{MOVIE} -o a.gif"), "a.gif"),
        (BALL, &format!("{MOVIE} -o a.mp4"), "a.mp4"),
        (BALL, MOVIE, "a-89999.png"),
        (BALL, "mesh a.sdf --cell 0.001", "a.stl"),
        (FOAM, "voxels a.sdf --counts 99999,99,99", "a.npy"),
        (BALL, "measure a.sdf --tolerance 0.000001", "a.txt"),
    ];
    let check = |(script, arguments, earlier): (&str, &str, &str)| {
        let (folder, [screen, program]) = (Folder::with(script), terminal());
        folder.save(earlier, "earlier");
        let started = (folder.command(arguments).env("TERM", "xterm"))
            .stderr(program)
            .process_group(0)
            .spawn();
        let mut job = Job(started.unwrap());
        await_progress(&screen);
        thread::spawn(move || std::io::copy(&mut &screen, &mut std::io::sink()));
        assert!(stop(&job));
        assert_eq!(job.0.wait().unwrap().code(), Some(130), "{arguments}");
        assert!(!send(0, -job.pid()), "{arguments} leaves a process");
        assert_eq!(folder.bytes(earlier), b"earlier");
        for entry in folder.root().read_dir().unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            let is_whole_frame =
                name.starts_with("a-") && folder.bytes(&name).ends_with(b"IEND\xaeB`\x82");
            assert!(
                ["a.sdf", earlier].contains(&&*name) || is_whole_frame,
                "{arguments} leaves {name}"
            );
        }
    };
    thread::scope(|scope| _ = jobs.map(|job| scope.spawn(move || check(job))));
}

#[test]
fn ctrl_c_leaves_the_earlier_file_and_nothing_else() {
    assert_all_stop_cleanly(|job| send(libc::SIGINT, -job.pid()));
}

#[test]
fn sigterm_leaves_the_earlier_file_and_nothing_else() {
    assert_all_stop_cleanly(|job| send(libc::SIGTERM, job.pid()));
}

#[test]
fn under_nohup_a_job_outlives_its_terminal_and_logs_its_progress() {
    let folder = Folder::with(&format!("print(\"begun\")\n{FOAM}"));
    let mut command = folder.command("measure a.sdf --tolerance 0.000001");
    // The job must run until its first line of progress is due, after ten seconds. One thread
    // makes sure of that on any machine, and leaves the other cores to the other tests.
    command.env("RAYON_NUM_THREADS", "1");
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    // SAFETY: the call is safe to make between `fork` and `exec`.
    unsafe { command.pre_exec(|| Ok(_ = libc::signal(libc::SIGHUP, libc::SIG_IGN))) };
    let mut job = Job(command.spawn().unwrap());
    // The program sets up its signal handlers before it runs the script.
    let mut prints = BufReader::new(job.0.stdout.take().unwrap()).lines();
    assert_eq!(prints.next().unwrap().unwrap(), "begun");
    assert!(send(libc::SIGHUP, job.pid()));
    await_progress(job.0.stderr.take().unwrap());
}
