// A point of a surface, with its first and second derivatives by the parameters u and v.
struct Jet {
    point: vec4f,
    u: vec4f,
    v: vec4f,
    uu: vec4f,
    uv: vec4f,
    vv: vec4f,
}
