//! Seeded random scripts. Each gives a located error, or a scene whose shaders are all valid.

use std::collections::HashSet;
use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use fastrand::Rng;
use marcha::compile::{self, Method, Tier};
use marcha::eval::builtins::{self, BuiltinForm, Need};
use marcha::eval::{Inputs, Script};
use marcha::scene::Scene;
use marcha::syntax::Notation;

use crate::{files_under, project, rounds};

const NUMBERS: &[&str] = &[
    "0", "1", "2", "3", "0.5", "0.25", "-1", "-0", "1e-9", "1e-300", "1e9", "-1e9", "1e39", "1e308",
];
const FORMULAS: &[&str] = &[
    "x",
    "z * 1e39",
    "1 / y",
    "sqrt(-x)",
    "floor(x) % y",
    "x^y",
    "length(p) - 1",
    "x * 1e-300",
    "iterate(x, 3, sin)",
];
const SHAPES: &[&str] = &[
    "sphere(1)",
    "box(0)",
    "union()",
    "intersection()",
    "plane((0, 0, 1))",
    "cone(1e9, 1e-9)",
    "box(1).scale(1e-9, 1, -1)",
    "(box(1) - sphere(0.6).color(p))",
    "solid(x * y < 1, within: box(2))",
    "sphere(1).repeat(3)",
    "point((1, 2))",
];
const FLAT: &[&str] = &[
    "circle(1)",
    "rect(0)",
    "text(\"\")",
    "complement(circle(1))",
    "polygon([(0, 0), (0, 0), (1, 1)])",
];
const FUNCTIONS: &[&str] = &[
    "sin",
    "sphere",
    "print",
    "fn(t) => t",
    "fn(t) => 0 * t",
    "fn(t) => 1 / t",
    "fn(t) => (t, t^2, 1e39 * t)",
    "fn(t) => t > 0",
    "fn(t) => (1, 1)",
    "fn(u, v) => u * v",
    "fn(u, v) => (u, u, u)",
    "fn(u, v) => (u, v, sqrt(u), 1e39 * v)",
    "derivative(abs)",
];
const STRINGS: &[&str] = &[
    "\"\"",
    "\"red\"",
    "\"top\"",
    "\"back top\"",
    "\"x\"",
    "\"mono\"",
    "\"left\"",
    "\"checker\"",
    "\"é\\n球 */\"",
];
const RANGES: &[&str] = &[
    "0..1",
    "0..3",
    "-1..1",
    "1..0",
    "0..0",
    "0..1e-300",
    "-1e9..1e9",
    "-1e308..1e308",
];
const CONDITIONS: &[&str] = &[
    "true",
    "false",
    "x < 1",
    "x == y",
    "!(log(z) > 1e39) || p.y != 0",
];
/// Words from the descriptions of all types of parameter.
const SORTS: &[&str] = &[
    "number",
    "angle",
    "formula",
    "vector of 2",
    "vector of 3",
    "vector",
    "a shape",
    "flat",
    "function",
    "string",
    "name",
    "range",
    "condition",
    "boolean",
    "points",
    "rows",
    "list or",
    "object",
];

#[test]
fn every_built_in_survives_awkward_arguments() {
    let mut random = Rng::with_seed(2);
    let mut shaders = Shaders::default();
    for group in builtins::GROUPS {
        let mut accepted = Vec::new();
        for builtin in group.builtins {
            for form in builtin.forms.iter().cycle().take(rounds(40)) {
                let call = format!("{}({})", builtin.name, arguments(form, &mut random));
                let text = shown(&call);
                if let Some(scene) = checked("sdf", &text) {
                    accepted.push((text, scene));
                }
            }
        }
        // Validating takes far longer than running, so only a sample goes on to it.
        accepted.retain(|(_, scene)| !scene.is_empty());
        random.shuffle(&mut accepted);
        for (text, scene) in accepted.iter().take(rounds(4)) {
            shaders.check(scene, text);
        }
    }
    assert!(shaders.0.len() > 100, "{}", shaders.0.len());
}

#[test]
fn damaged_scripts_in_every_notation_give_valid_shaders_or_a_located_error() {
    let mut random = Rng::with_seed(11);
    let mut shaders = Shaders::default();
    for notation in Notation::ALL {
        let originals = originals(notation);
        let (mut accepted, mut refused) = (0, 0);
        for original in originals.iter().cycle().take(rounds(600)) {
            let text = damaged(original, &mut random);
            let Some(scene) = checked(notation.name(), &text) else {
                refused += 1;
                continue;
            };
            accepted += 1;
            if accepted % 16 == 1 {
                shaders.check(&scene, &text);
            }
        }
        assert!(
            accepted > 10 && refused > 10,
            "{notation:?}: {accepted}, {refused}"
        );
    }
}

/// The shaders that have been found valid.
#[derive(Default)]
struct Shaders(HashSet<String>);

impl Shaders {
    fn check(&mut self, scene: &Scene, script: &str) {
        let [auto, plain] =
            [Method::Auto, Method::Plain].map(|method| compile::prepare(scene, method));
        let texts = [
            auto.wgsl(Tier::General),
            auto.wgsl(Tier::Tuned),
            plain.wgsl(Tier::Tuned),
        ];
        let texts = texts
            .into_iter()
            .chain(auto.geodesic_wgsl())
            .map(|text| text.to_string());
        for wgsl in texts.chain([compile::standalone_wgsl(scene, None)]) {
            if !self.0.contains(&wgsl) {
                compile::validate(&wgsl).unwrap_or_else(|fault| panic!("{script}\n{fault}"));
                self.0.insert(wgsl);
            }
        }
    }
}

/// Runs a script. Other tests follow long runs to their limits, so those are cancelled here.
fn checked(extension: &str, text: &str) -> Option<Scene> {
    let path = project("examples/notations").join(Path::new("test").with_extension(extension));
    let (inputs, (running, finished)) = (Inputs::default(), mpsc::channel::<()>());
    let cancel = inputs.cancel.clone();
    std::thread::spawn(move || {
        _ = finished.recv_timeout(Duration::from_millis(100));
        cancel.cancel();
    });
    let run = || {
        let script = Script::from_text(&path, text);
        (script.run(&inputs), script)
    };
    let (outcome, script) = std::panic::catch_unwind(run).unwrap_or_else(|_| panic!("{text}"));
    drop(running);
    let failed = outcome.diagnostics.iter().any(|each| each.is_error());
    assert_eq!(outcome.scene.is_none(), failed, "{text}");
    for each in &outcome.diagnostics {
        let report = script.sources().render(each, false);
        let is_located = (each.span).is_some_and(|span| !script.sources().is_prelude(span));
        // A cancelled run is never reported to anyone, and may stop where it has no place.
        assert!(
            is_located || report.contains("message limit") || report.contains("was cancelled"),
            "{text}\n{report}"
        );
    }
    outcome.scene
}

/// A script that gets the result of a call into a shader, where its type allows.
fn shown(call: &str) -> String {
    format!(
        "it = {call}
        if type_of(it) == \"vector\" {{ it = it.x + it.y }}
        if type_of(it) == \"shape\" {{ it }}
        if type_of(it) == \"formula\" || type_of(it) == \"number\" {{ sdf(it + z, within: box(2)) }}
        if type_of(it) == \"nothing\" {{ box(1) }}"
    )
}

fn arguments(form: &BuiltinForm, random: &mut Rng) -> String {
    let mut written = Vec::new();
    for parameter in form.parameters {
        let (count, label) = match parameter.need {
            Need::Required => (1, String::new()),
            Need::Many => (random.usize(..4), String::new()),
            _ => (random.usize(..3) / 2, format!("{}: ", parameter.name)),
        };
        let fits = |sort: &&str| parameter.expects.contains(sort);
        let fitting: Vec<_> = SORTS.iter().copied().filter(fits).collect();
        for _ in 0..count {
            let sort = match random.u8(..20) {
                luck if luck == 0 || fitting.is_empty() => pick(SORTS, random),
                1..10 => fitting[0],
                _ => pick(&fitting, random),
            };
            written.push(format!("{label}{}", value(sort, random)));
        }
    }
    written.join(", ")
}

fn value(sort: &str, random: &mut Rng) -> String {
    let mut several = |sort, count| {
        (0..count)
            .map(|_| value(sort, random))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let pool: &[&str] = match sort {
        "vector of 2" => return format!("({})", several("number", 2)),
        "vector of 3" => return format!("({})", several("number", 3)),
        "rows" => return format!("[{}]", several("vector of 3", 3)),
        "points" => return format!("[{}]", several("vector of 2", 3)),
        "list or" => return format!("[{}]", several("number", 2)),
        "vector" => &["p", "p.xy", "(1, 2, 3)", "(0, 0, 0)", "(x, 1e39, 0, 1)"],
        "object" => &["object(1)"],
        "a shape" if random.u8(..4) > 0 => SHAPES,
        "a shape" | "flat" => FLAT,
        "function" => FUNCTIONS,
        "string" | "name" => STRINGS,
        "range" => RANGES,
        "condition" | "boolean" => CONDITIONS,
        "formula" => FORMULAS,
        _ if random.u8(..12) == 0 => FORMULAS,
        _ if random.bool() => &NUMBERS[..6],
        _ => NUMBERS,
    };
    pick(pool, random).to_owned()
}

fn pick<'a>(pool: &[&'a str], random: &mut Rng) -> &'a str {
    pool[random.usize(..pool.len())]
}

/// The notation's examples without their comments, or for the native one the shorter test cases.
fn originals(notation: Notation) -> Vec<String> {
    let folder = match notation {
        Notation::Native => "tests/language/cases",
        _ => "examples/notations",
    };
    let mut originals = Vec::new();
    for path in files_under(&project(folder), notation.name()) {
        if !path.ends_with("limits.sdf") {
            for case in std::fs::read_to_string(path).unwrap().split("\n#--- ") {
                let code = case.lines().skip(usize::from(notation == Notation::Native));
                let code: Vec<_> = code.filter(|line| !line.starts_with('#')).collect();
                originals.push(code.join("\n"));
            }
        }
    }
    originals
}

/// Swaps numbers and words, which often leaves the text valid, or puts in marks, which seldom does.
fn damaged(text: &str, random: &mut Rng) -> String {
    const MARKS: &[&str] = &[
        "", "(", ")", "{", "}", "[", "]", ",", ";", "\n", "\"", "-", ".", "=", "^", "'", "é", "\0",
    ];
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut pieces: Vec<&str> = Vec::new();
    for piece in text.split_inclusive(|c| !is_word(c)) {
        let (word, mark) = piece.split_at(piece.trim_end_matches(|c| !is_word(c)).len());
        pieces.extend([word, mark].into_iter().filter(|it| !it.is_empty()));
    }
    pieces.push("\n");
    for _ in 0..random.usize(1..3) {
        let numbers = (0..pieces.len()).filter(|&at| pieces[at].parse::<u32>().is_ok());
        let (number, anywhere) = (
            random.choice(numbers.collect::<Vec<_>>()),
            random.usize(..pieces.len()),
        );
        match (random.u8(..3), number) {
            (0, Some(at)) => pieces[at] = pick(NUMBERS, random),
            (1, _) => pieces[anywhere] = pick(&pieces, random),
            _ => pieces[anywhere] = pick(MARKS, random),
        }
    }
    pieces.concat()
}
