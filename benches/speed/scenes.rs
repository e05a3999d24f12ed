//! The scripts that the benchmark writes for itself.

/// Spheres and turned boxes scattered in a cube. However many there are, they fill the same share
/// of it.
pub fn cloud(parts: u32) -> String {
    let size = 0.35 / f64::from(parts).cbrt();
    format!(
        "fn place(i) {{ (fract(i * 0.8191725134), fract(i * 0.6710436067), fract(i * 0.5497004779)) * 2 - (1, 1, 1) }}
parts = []
for i in 0..{parts} {{
    part = if i % 2 == 0 {{ sphere({size}) }} else {{ box({size} * 1.6).rotate_z(i) }}
    parts += [part.translate(place(i)).color((0.9, 0.4 + i % 3 / 5, 0.3))]
}}
union(parts)"
    )
}

/// Five kinds of primitive on a spiral, some of them touching.
pub fn still_life(parts: u32) -> String {
    format!(
        "kinds = [sphere(0.6), box(0.9), torus(0.5, 0.18), cylinder(0.4, 1.1), cone(0.55, 1.2)]
for i in 0..{parts} {{
    kinds[i % 5].rotate_x(i * 0.4).translate(0.7 * sqrt(i), 0, 0).rotate_z(i * 137.5deg).color((0.9, 0.4 + i % 3 / 5, 0.3))
}}"
    )
}
