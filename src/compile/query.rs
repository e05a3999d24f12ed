//! The questions that shaders ask of a scene. `join.wgsl` says how booleans join the answers.

/// The function `scene_NAME(list, p, ...)`.
pub struct Query {
    pub name: &'static str,
    pub parameters: &'static str,
    pub arguments: &'static str,
    /// What `join_NAME` takes after its operands, radius and order.
    pub join_arguments: &'static str,
    pub result: &'static str,
    /// The answer of a constant field, with `#` for its value.
    constant: &'static str,
}

impl Query {
    pub const ALL: [Self; 4] = [Self::VALUE, Self::RANGE, Self::LEAD, Self::SURFACE];

    pub const VALUE: Self = Self {
        name: "value",
        parameters: "",
        arguments: "",
        join_arguments: "",
        result: "f32",
        constant: "#",
    };
    pub const RANGE: Self = Self {
        name: "range",
        parameters: ", half_size: vec3f, radius: f32",
        arguments: ", half_size, radius",
        result: "vec2f",
        constant: "vec2f(#)",
        ..Self::VALUE
    };
    pub const LEAD: Self = Self {
        name: "lead",
        parameters: ", d: vec3f, horizon: f32",
        arguments: ", d, horizon",
        join_arguments: ", horizon",
        result: "vec3f",
        constant: "vec3f(#, #, select(1e18, 0.0, # > 0.0))",
    };
    pub const SURFACE: Self = Self {
        name: "surface",
        result: "Surface",
        constant: "Surface(vec4f(0.0, 0.0, 0.0, #), Paint(), true)",
        ..Self::VALUE
    };

    pub fn constant(&self, value: &str) -> String {
        self.constant.replace('#', value)
    }
}
