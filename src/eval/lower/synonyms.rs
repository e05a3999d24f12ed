//! The names that people bring from other tools.

/// Our word for what other tools call `name`.
pub fn synonym_hint(name: &str) -> Option<String> {
    let ours = match name {
        "cube" | "cuboid" => "box",
        "ball" => "sphere",
        "move" => "translate",
        "subtract" => "difference",
        "colour" | "paint" => "color",
        "ln" => "log",
        "lerp" => "mix",
        "mod" | "fmod" => "a % b",
        "echo" | "println" => "print",
        "vec2" | "vec3" | "vec4" | "vector" => "(x, y, z)",
        "range" => "start..end",
        "append" | "push" => "list += [item]",
        "radians" | "deg" => "90deg",
        "True" => "true",
        "False" => "false",
        "π" => "pi",
        "t" => "time",
        _ => return None,
    };
    Some(format!("did you mean `{ours}`?"))
}
