//! Series of edits, in which each step needs a shader that no earlier one did.

use std::path::Path;
use std::sync::Arc;

use marcha::compile::{self, Method, Tier};
use marcha::eval::{Inputs, Script};

use crate::Result;

/// These are built up line by line. None of them moves.
const EXAMPLES: [&str; 6] = ["lamp", "chess", "temple", "penguin", "bracket", "island"];

/// What someone might try in a first session.
const SESSION: [&str; 8] = [
    "sphere(1.0)",
    "sphere(1.0) | cylinder(0.4, 3)",
    "(sphere(1.0) | cylinder(0.4, 3)) - box(1).translate(1, 0, 0)",
    "union(sphere(1.0), torus(1.2, 0.2), cylinder(0.4, 3), smooth: 0.3)",
    "box(1.0, 1, 3).twist(0.8)",
    "box(1.0, 1, 3).twist(0.8).color(checker(\"tomato\", \"white\", 0.4))",
    "solid(x^4 + y^4 + z^4 - 2.0 * dot(p, p) + 1.4 < 0, within: box(4))",
    "sphere(1.0).displace(0.1 * noise(4 * p))",
];

pub struct Step {
    pub text: String,
    /// The same script but for one number, which needs no other shader.
    pub with_other_number: String,
}

pub fn all(examples: &Path) -> Result<Vec<(&'static str, Vec<Step>)>> {
    let mut all = vec![("session", steps(SESSION.map(String::from)))];
    for name in EXAMPLES {
        let text = std::fs::read_to_string(examples.join(name).with_extension("sdf"))?;
        let lines: Vec<_> = text.lines().collect();
        // A line that only names a shape would show nothing, so its author would show it.
        let so_far = (1..=lines.len()).flat_map(|count| {
            let (text, last) = (lines[..count].join("\n"), lines[count - 1]);
            let named = last
                .split_once(" = ")
                .map(|(name, _)| format!("{text}\n{name}"));
            named.into_iter().chain([text])
        });
        all.push((name, steps(so_far)));
    }
    Ok(all)
}

/// Keeps the scripts that show something, and that need a new shader.
fn steps(texts: impl IntoIterator<Item = String>) -> Vec<Step> {
    let mut seen = Vec::new();
    let step = |text: String| {
        let own = shader(&text).filter(|own| !seen.contains(own))?;
        seen.push(own.clone());
        let decimals = text.match_indices('.').map(|(at, _)| at + 2);
        let edited =
            decimals.filter_map(|at| Some(format!("{}1{}", text.get(..at)?, text.get(at..)?)));
        let with_other_number = edited
            .into_iter()
            .find(|it| shader(it).as_ref() == Some(&own))?;
        Some(Step {
            text,
            with_other_number,
        })
    };
    texts.into_iter().filter_map(step).collect()
}

fn shader(text: &str) -> Option<Arc<str>> {
    let outcome = Script::from_text(Path::new("a.sdf"), text).run(&Inputs::default());
    let scene = outcome
        .scene
        .filter(|it| !it.is_empty() && !outcome.uses_time)?;
    Some(
        compile::prepare(&scene, Method::Auto)
            .wgsl(Tier::General)
            .clone(),
    )
}
