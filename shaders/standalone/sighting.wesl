// What a ray met, if anything.
struct Sighting {
    is_hit: bool,
    normal: vec3f,
    color: vec3f,
}
