//! Definitions, the REPL, and the published notations.

mod choosing;
#[path = "../common/mod.rs"]
mod common;
mod definitions;
mod geodesic;
mod holloray;
mod lattice;
mod repl;
mod scripty;
mod slips;

use std::path::Path;

use glam::DVec3;
use marcha::diagnostic::Diagnostic;
use marcha::eval::{Inputs, Script};
use marcha::scene::Scene;

/// A notation, named by its files' extension. Its methods run and check programs written in it.
#[derive(Clone, Copy)]
struct TestNotation(&'static str);

impl TestNotation {
    fn script(self, text: &str) -> Script {
        Script::from_text(&Path::new("test").with_extension(self.0), text)
    }

    #[track_caller]
    fn run(self, text: &str) -> (Scene, Vec<String>) {
        run_and_convert(&self.script(text))
    }

    #[track_caller]
    fn prints(self, text: &str, expected: &[&str]) {
        assert_eq!(self.run(text).1, expected, "{text}");
    }

    /// Checks which points lie in what the program shows.
    #[track_caller]
    fn fills(self, text: &str, inside: &[[f64; 3]], outside: &[[f64; 3]]) {
        let scene = self.run(text).0;
        for (points, expected) in [(inside, true), (outside, false)] {
            for &point in points {
                let found = scene.whole().distance(DVec3::from(point)) < 0.0;
                assert_eq!(found, expected, "{point:?} in {text}");
            }
        }
    }

    /// Checks the text that the first error marks, and some of its words.
    #[track_caller]
    fn fails(self, text: &str, marked: &str, words: &str) {
        self.reports(text, marked, words, Diagnostic::is_error);
    }

    /// Checks the same of the first diagnostic that is `wanted`.
    #[track_caller]
    fn reports(self, text: &str, marked: &str, words: &str, wanted: fn(&Diagnostic) -> bool) {
        let script = self.script(text);
        let outcome = script.run(&Inputs::default());
        let found = outcome.diagnostics.into_iter().find(wanted);
        let found = found.unwrap_or_else(|| panic!("nothing is reported for {text}"));
        let report = script.sources().render(&found, false);
        let said = format!("{} {}", found.message, found.hints.join(" "));
        assert!(said.contains(words), "{report}");
        assert_eq!(
            script.sources().snippet(found.span.unwrap()),
            marked,
            "{report}"
        );
    }
}

/// Runs a program, and checks that its conversion gives the same prints, solids and drawings.
#[track_caller]
fn run_and_convert(script: &Script) -> (Scene, Vec<String>) {
    let (scene, prints) = run(script);
    let native = script.native_text().unwrap();
    let path = script.files()[0].0.with_extension("sdf");
    let (twin, its_prints) = run(&Script::from_text(&path, &native));
    assert_eq!(prints, its_prints, "{native}");
    assert_eq!(scene.framed_bounds(), twin.framed_bounds(), "{native}");
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..if scene.shapes().is_empty() { 0 } else { 50 } {
        let point = DVec3::from([(); 3].map(|()| 12.0 * random.f64() - 6.0));
        let [own, its] = [&scene, &twin].map(|scene| scene.whole().distance(point));
        assert_eq!(own.to_bits(), its.to_bits(), "{native}");
    }
    (scene, prints)
}

#[track_caller]
fn run(script: &Script) -> (Scene, Vec<String>) {
    let outcome = script.run(&Inputs::default());
    let render = |each| script.sources().render(each, false);
    let report: String = outcome.diagnostics.iter().map(render).collect();
    let scene = outcome.scene.unwrap_or_else(|| panic!("{report}"));
    (scene, outcome.prints)
}
