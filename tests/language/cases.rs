//! Runs the scripts in `cases/`, which say inline what they should give.
//!
//! A line `#--- name` starts a case. Below a line of code, these comments may follow:
//!
//! - `#> text`: the next print.
//! - `#! [code] message`: an error on that line, whose span covers `code`. `#?` is a warning.
//! - `#= words`: a hint or a call of the diagnostic above holds these words.
//!
//! Anything that is not listed fails the case, except for the warning that nothing is shown.

use std::path::Path;

use marcha::eval::{Inputs, Script};

macro_rules! files {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            check_file(concat!("tests/language/cases/", stringify!($name), ".sdf"));
        }
    )*};
}

files!(
    arguments, control, library, functions, imports, limits, params, shapes, slips, values
);

fn check_file(path: &str) {
    let path = crate::project(path);
    let text = std::fs::read_to_string(&path)
        .unwrap()
        .replace("\r\n", "\n");
    let cases: Vec<_> = text.split("#--- ").skip(1).collect();
    assert!(!cases.is_empty());
    let failures: Vec<_> = cases
        .iter()
        .filter_map(|case| check_case(&path, case))
        .collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

fn check_case(path: &Path, case: &str) -> Option<String> {
    let (name, text) = case.split_once('\n').unwrap();
    let script = Script::from_text(path, text);
    let outcome = script.run(&Inputs::default());
    let sources = script.sources();

    let (mut prints, mut expected) = (Vec::new(), Vec::<(String, Vec<&str>)>::new());
    let mut code_line = 0;
    for (number, line) in (1..).zip(text.lines()) {
        match line.split_at_checked(3) {
            Some(("#> ", print)) => prints.push(print),
            Some(("#! " | "#? ", _)) => expected.push((format!("{code_line} {line}"), Vec::new())),
            Some(("#= ", words)) => expected.last_mut().unwrap().1.push(words),
            _ => code_line = number,
        }
    }

    let mut found = Vec::new();
    for each in &outcome.diagnostics {
        let span = each.span.unwrap_or_default();
        let mark = if each.is_error() { "#!" } else { "#?" };
        let (line, code) = (sources.locate(span).line, sources.snippet(span));
        // Which instruction uses the last step is not worth pinning down.
        let code = if each.message.contains("step limit") {
            ""
        } else {
            code
        };
        if each.message != "the script shows nothing" {
            let head = format!("{line} {mark} [{code}] {}", each.message);
            found.push((head, sources.render(each, false)));
        }
    }

    let fits = |((head, words), (found, rendered)): (&(String, Vec<&str>), &(String, String))| {
        let notes: String = rendered
            .lines()
            .filter(|line| line.trim_start().starts_with('='))
            .collect();
        head == found && words.iter().all(|words| notes.contains(words))
    };
    let failed = outcome.diagnostics.iter().any(|each| each.is_error());
    let passes = prints == outcome.prints
        && expected.len() == found.len()
        && expected.iter().zip(&found).all(fits)
        && outcome.scene.is_none() == failed;
    let found: String = found
        .iter()
        .map(|(head, rendered)| format!("{head}\n{rendered}"))
        .collect();
    (!passes).then(|| format!("--- {name}\nprints: {:?}\n{found}", outcome.prints))
}
