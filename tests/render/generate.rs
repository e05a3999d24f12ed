//! Seeded random scripts.

use fastrand::Rng;

/// `MARCHA_SEEDS` asks for a longer run: it replaces a count of 8, and scales the others alike.
pub fn seeds(count: u64) -> impl Iterator<Item = Rng> {
    let eighths = std::env::var("MARCHA_SEEDS").map_or(8, |asked| asked.parse().unwrap());
    (0..count * eighths / 8).map(Rng::with_seed)
}

/// Primitives under the modifiers whose faces brute force can follow.
pub fn shape(random: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        let (a, b) = (number(random, 0.3, 0.6), number(random, 0.6, 1.1));
        let primitive = match random.u32(..8) {
            0 => format!("sphere({a})"),
            1 => format!("box({})", triple(random, 0.4, 1.1)),
            2 => format!("cylinder({a}, {b})"),
            3 => format!("cone({a}, {b})"),
            4 => format!("pyramid({b}, {b})"),
            5 => format!("torus({a}, 0.15)"),
            6 => format!("capsule((0, 0, 0), ({}), 0.2)", triple(random, -0.6, 0.6)),
            _ => format!("tetrahedron({b})"),
        };
        return format!(
            "{primitive}.rotate(({}), {b}).translate({})",
            triple(random, 0.1, 1.0),
            triple(random, -0.6, 0.6)
        );
    }
    let inner = shape(random, depth - 1);
    let smooth = ["0", "0.2"][random.usize(..2)];
    match random.u32(..13) {
        0 => format!("{inner}.scale({})", triple(random, 0.6, 1.3)),
        1 => format!("{inner}.shear({})", triple(random, -0.4, 0.4)),
        2 => format!("{inner}.twist({})", number(random, -2.0, 2.0)),
        3 => format!("{inner}.offset({})", number(random, -0.03, 0.1)),
        4 => format!(
            "({inner}.shell(0.08) & plane(({}), 0.2))",
            triple(random, 0.1, 1.0)
        ),
        5 => format!("{inner}.scale(0.5).repeat((0.7, 0.8, 0), count: (2, 3, 1))"),
        6 => format!(
            "intersection({inner}, {}.scale(1.8), smooth: {smooth})",
            shape(random, 0)
        ),
        7 | 8 => format!(
            "difference({inner}, {}, smooth: {smooth})",
            shape(random, depth - 1)
        ),
        _ => format!(
            "union({inner}, {}, {}, smooth: {smooth})",
            shape(random, depth - 1),
            shape(random, 0)
        ),
    }
}

/// A formula with no endless detail.
pub fn expression(random: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return format!(
            "({} * {} + {})",
            ["x", "y", "z"][random.usize(..3)],
            number(random, 0.5, 2.0),
            number(random, -0.5, 0.5)
        );
    }
    let [a, b] = [(); 2].map(|()| expression(random, depth - 1));
    // Something periodic in something unbounded has detail without end, which no two methods share.
    let choice = std::iter::repeat_with(|| random.u32(..14))
        .find(|choice| depth == 1 || ![3, 9, 10, 13].contains(choice));
    match choice.unwrap() {
        0 | 1 => format!("({a} * {b})"),
        2 => format!("({a} / {b})"),
        3 => format!("(sin(3 * {a}) + {b})"),
        4 => format!("(sqrt({a} + 1) - {b})"),
        5 => format!("(exp({a}) * {b})"),
        6 => format!("({a}^3 - {b}^2)"),
        7 => format!("min({a}, {b})"),
        8 => format!("(abs({a}) + {b})"),
        9 => format!("(floor(2 * {a}) / 2 + {b})"),
        10 => format!("({a} % 0.9 + {b})"),
        11 => format!("atan2({a}, {b})"),
        12 => format!("(log({a} + 1) + tanh({b}))"),
        _ => format!("(tan({a}) - {b})"),
    }
}

/// Dozens of plain parts under booleans of every sort, which gives pruning much to do.
pub fn assembly(random: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return format!("{}.scale(0.8)", shape(random, 0));
    }
    let operands: Vec<String> = (0..random.u32(2..6))
        .map(|_| {
            format!(
                "{}.translate({})",
                assembly(random, depth - 1),
                triple(random, -0.4, 0.4)
            )
        })
        .collect();
    let smooth = ["0", "0.05", "0.25"][random.usize(..3)];
    match random.u32(..6) {
        0 => format!(
            "difference({}.offset(0.1), {}, smooth: {smooth})",
            operands[0], operands[1]
        ),
        1 => format!(
            "intersection(union({}), sphere(1.1), smooth: {smooth})",
            operands.join(", ")
        ),
        _ => format!("union({}, smooth: {smooth})", operands.join(", ")),
    }
}

/// Any solid that the library can make. It need not be bounded, and a limit may refuse it.
pub fn any_solid(random: &mut Rng, depth: u32) -> String {
    filled(random, "S", depth)
}

/// Any formula of position.
pub fn any_formula(random: &mut Rng, depth: u32) -> String {
    filled(random, "E", depth)
}

/// Replaces each capital of a template: `S` by a solid, `F` by a flat shape, `E` by a formula, `L`
/// by a length, `T` by a thickness, `N` by a number of either sign, `C` by a count, and `V` and `W`
/// by vectors of three and of two.
fn filled(random: &mut Rng, template: &str, depth: u32) -> String {
    let piece = |letter: char| {
        let mut choose = |leaves: &str, branches: &str| {
            let choices: Vec<&str> = (if depth == 0 { leaves } else { branches })
                .split(';')
                .collect();
            let choice = choices[random.usize(..choices.len())].trim();
            format!("({})", filled(random, choice, depth.saturating_sub(1)))
        };
        match letter {
            'S' => choose(SOLIDS, SOLID_MODIFIERS),
            'F' => choose(FLATS, FLAT_MODIFIERS),
            'E' => choose(TERMS, OPERATIONS),
            'L' => number(random, 0.4, 1.5),
            'T' => number(random, 0.05, 0.35),
            'N' => format!("({})", number(random, -1.0, 1.0)),
            'C' => random.u32(3..7).to_string(),
            'V' => format!("({})", triple(random, -1.0, 1.0)),
            'W' => filled(random, "(N, N)", 0),
            other => other.to_string(),
        }
    };
    template.chars().map(piece).collect()
}

const SOLIDS: &str =
    "sphere(L); ellipsoid(L, L, T); box(L, L, L); box(L, round: T); box_frame(L, T);
    cylinder(L, L, round: T); prism(C, L, L); cone(L, L); frustum(L, T, L); round_cone(V, V, T, L);
    pyramid(L, L); torus(L, T); link(L, T, L); helix(L, T, L, N); tube([V, V, V], T);
    capsule(V, V, T); tetrahedron(L); octahedron(L); dodecahedron(L); icosahedron(L);
    gyroid(L, T) & sphere(L); slab(T); plane(V, N); sphere(T).translate(V); box(L).translate(V)";

const SOLID_MODIFIERS: &str = "union(S, S, S); union(S, S, S, S, smooth: T); union(S, S, chamfer: T);
    intersection(S, S, smooth: T); intersection(S, S, chamfer: T); S & S; S - S;
    difference(S, S, S, smooth: T); difference(S, S, chamfer: T); complement(S) & box(3); xor(S, S);
    complement(intersection(complement(S), complement(S), smooth: T));
    morph(S, S, T + T); engrave(S, F, T); emboss(S, F, T); groove(S, S, T, T);
    S.translate(V); S.rotate(V, 3 * N); S.aim(V); S.scale(-L); S.scale(L, L, -L); S.mirror(V);
    S.shear(N, N, N); S.offset(T); S.offset(-T / 2); S.shell(T); S.twist(3 * N); S.taper(N);
    S.bend(N); S.elongate((L, 0, T)); S.displace(T * sin(4 * x + y)); S.displace(T * tanh(E));
    S.warp(fn(q) => q + (T * sin(3 * q.z), 0, T * cos(q.x))); S.warp(fn(q) => (q.y, q.x + N * q.z^2, q.z), box(3));
    S.repeat((L, 0, L), count: (2, 1, 3)); S.repeat((2 * L, 0, 0)) & sphere(3); S.radial(3, smooth: T);
    S.symmetric(V, smooth: T); S.color(\"red\"); solid(E < N, within: S); solid(E > N || E < N, within: box(2));
    solid(x^2 * L + y^4 + z^2 + T * tanh(E) < L); solid(length(p - V) < L && dot(p, V) < N);
    sdf(length(p - V) - L); F.extrude(L); F.extrude(L, round: T); F.revolve(); F.revolve(5 * N);
    loft(F, F, L); F.scale(T).sweep([V, V, V])";

const FLATS: &str = "circle(L); rect(L, L); rect(L, round: T); ellipse(L, T); ngon(C, L);
    polygon([W, W, W, W]); star(C, L, T); ring(L, T); arc(L, 6 * N, T); pie(L, 6 * N); segment(W, W, T);
    polyline([W, W, W], T); text(\"g\")";

const FLAT_MODIFIERS: &str = "F | F; F - F; F & F; union(F, F, smooth: T); F.translate(N, N);
    F.rotate(3 * N); F.scale(L, L); F.offset(T); F.shell(T); F.bend(N); S.slice(N / 4)";

const TERMS: &str = "x; y; z; x * N + y; z - N; dot(p, V); length(p - V); x * y";

const OPERATIONS: &str = "E + E; E - E; E * E; E / E; E % E; E % L; E^2; E^3; E^-2; E^L; pow(E, E);
    -E; abs(E); sqrt(E); exp(E); log(E); log10(E); sin(3 * E); cos(3 * E); tan(E); asin(E); acos(E);
    atan(E); atan2(E, E); sinh(E); cosh(E); tanh(E); floor(3 * E); ceil(E); round(E); fract(E); sign(E);
    min(E, E); max(E, E); clamp(E, -L, L); mix(E, E, E); smoothstep(-L, L, E); noise((E, y, E));
    worley((E, y, z)); if E < N { E } else { E }; iterate(E, 3, fn(v) => sin(v) * x + N)";

fn number(random: &mut Rng, low: f64, high: f64) -> String {
    format!("{:.3}", low + (high - low) * random.f64())
}

fn triple(random: &mut Rng, low: f64, high: f64) -> String {
    [(); 3].map(|()| number(random, low, high)).join(", ")
}
