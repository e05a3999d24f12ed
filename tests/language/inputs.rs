//! Time, params and cancelling.

use marcha::eval::{Inputs, ParamValue};

use crate::{messages, run, script};

const SLIDERS: &str = "param size = -1.50 in -2..4 step 0.5\nparam lid = true\nparam tint = \"red\"
print(size, lid, tint); box(1)";

fn set(settings: &[(&str, &str)]) -> Inputs {
    let parsed = settings
        .iter()
        .map(|(name, text)| (name.to_string(), ParamValue::parse(text).unwrap()));
    Inputs {
        params: parsed.collect(),
        ..Inputs::default()
    }
}

#[test]
fn params_are_listed_and_can_be_set() {
    let script = script(SLIDERS);
    let outcome = script.run(&set(&[
        ("size", "4"),
        ("lid", "false"),
        ("tint", "#00f"),
        ("other", "1"),
    ]));
    assert_eq!(outcome.prints, ["4 false (0, 0, 1)"]);
    assert!(outcome.diagnostics.is_empty());
    let size = &outcome.params[0];
    assert_eq!(
        (size.default, size.value),
        (ParamValue::Number(-1.5), ParamValue::Number(4.0))
    );
    assert_eq!((size.range, size.step), (Some((-2.0, 4.0)), Some(0.5)));
    let written = outcome
        .params
        .iter()
        .map(|param| script.sources().snippet(param.default_span));
    assert_eq!(written.collect::<Vec<_>>(), ["-1.50", "true", "\"red\""]);
    assert_eq!(
        script.run(&Inputs::default()).prints,
        ["-1.5 true (1, 0, 0)"]
    );
}

#[test]
fn a_value_that_does_not_fit_warns_and_keeps_the_picture() {
    let outcome = script(SLIDERS).run(&set(&[("size", "9"), ("lid", "2")]));
    assert_eq!(outcome.prints, ["4 true (1, 0, 0)"]);
    let warnings = [
        "`size` cannot be 9, outside -2..4, so it is 4",
        "`lid` is a boolean, not a number, so it keeps its default",
    ];
    assert_eq!(messages(&outcome), warnings);
    assert!(outcome.scene.is_some());
}

#[test]
fn settings_are_read_as_scripts_write_them() {
    assert_eq!(ParamValue::parse("-1e2"), Ok(ParamValue::Number(-100.0)));
    assert_eq!(
        ParamValue::parse("180deg"),
        Ok(ParamValue::Number(std::f64::consts::PI))
    );
    assert_eq!(
        ParamValue::parse("(1, .5, 0)"),
        Ok(ParamValue::Color([1.0, 0.5, 0.0]))
    );
    assert!(ParamValue::parse("1,5").unwrap_err().contains("point"));
    for bad in ["", "nan", "inf", "1e999", "bad", "255,0,0"] {
        assert!(ParamValue::parse(bad).is_err(), "{bad}");
    }
}

#[test]
fn time_is_a_number_and_its_use_is_reported() {
    let inputs = Inputs {
        time: 30.0,
        ..Inputs::default()
    };
    let outcome = script("print(time); box(1).rotate_z(time)").run(&inputs);
    assert_eq!(outcome.prints, ["30"]);
    assert!(outcome.uses_time && outcome.diagnostics.is_empty());
    assert!(!run("time = 1; print(time)").uses_time);
}

#[test]
fn a_cancelled_run_stops() {
    let inputs = Inputs::default();
    inputs.cancel.cancel();
    let endless = script("while true {}");
    let outcome =
        std::thread::scope(|threads| threads.spawn(|| endless.run(&inputs)).join().unwrap());
    assert_eq!(messages(&outcome), ["the run was cancelled"]);
}
