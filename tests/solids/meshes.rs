//! Meshes: that they are closed and true to their shapes, and that their files can be read.

use std::collections::{HashMap, HashSet};
use std::f64::consts::PI;

use marcha::analysis::mesh::{Mesh, MeshPlan};
use marcha::analysis::{Fault, Work, measure};
use serde_json::json;

use crate::common::{Folder, ProcessOutput};
use crate::support::{assert_near, read_back, shape};

fn mesh(script: &str, cell: f64) -> Result<Mesh, Fault> {
    let work = Work::default();
    let mesh = MeshPlan::new(&shape(script), Some(cell), &work)?.mesh(false, &work)?;
    assert_sound(&mesh, script);
    Ok(mesh)
}

/// Each side is used once in each direction, the triangles at each vertex make one ring, no two
/// vertices coincide, and no triangle is flat.
fn assert_sound(mesh: &Mesh, script: &str) {
    let mut rings = vec![HashMap::new(); mesh.positions.len()];
    for &[a, b, c] in &mesh.triangles {
        for [at, from, to] in [[a, b, c], [b, c, a], [c, a, b]] {
            assert!(
                rings[at as usize].insert(from, to).is_none(),
                "a side twice: {script}"
            );
        }
    }
    for ring in &rings {
        let start = *ring.keys().next().unwrap();
        let steps = std::iter::successors(Some(start), |at| ring.get(at).copied());
        let back_after = steps.skip(1).take(ring.len()).position(|at| at == start);
        assert!(
            ring.len() > 2 && back_after == Some(ring.len() - 1),
            "no ring: {script}"
        );
    }
    let places = mesh
        .positions
        .iter()
        .map(|at| (at + 0.0).to_array().map(f32::to_bits));
    assert_eq!(
        places.collect::<HashSet<_>>().len(),
        rings.len(),
        "{script}"
    );
    let has_area = |[a, b, c]: [glam::DVec3; 3]| (b - a).cross(c - a).length() > 0.0;
    assert!(mesh.corners().all(has_area), "{script}");
}

#[test]
fn polyhedra_come_out_exact_with_the_fewest_triangles() {
    let cases = [
        ("box(2)", 0.25, 12, 8.0, 24.0),
        ("box(1, 2, 3).rotate((1, 2, 3), 0.7)", 0.05, 12, 6.0, 22.0),
        ("box(0.001)", 0.0001, 12, 1e-9, 6e-6),
        ("box(1); box(1).translate(1, 0, 0)", 0.1, 12, 2.0, 10.0),
        ("box(2) - box(1, 1, 2)", 0.1, 32, 6.0, 30.0),
        ("pyramid(6, 4)", 0.2, 6, 48.0, 96.0),
        (
            "solid(abs(x) + abs(y) + abs(z) < 1)",
            0.07,
            8,
            4.0 / 3.0,
            48f64.sqrt(),
        ),
    ];
    let mut faults = Vec::new();
    for (script, cell, triangles, volume, area) in cases {
        let mesh = mesh(script, cell).unwrap();
        let errors = [mesh.volume() / volume - 1.0, mesh.area() / area - 1.0];
        if mesh.triangles.len() != triangles || errors.iter().any(|error| error.abs() > 1e-4) {
            faults.push(format!("{script}: {} {errors:?}", mesh.triangles.len()));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_cylinder_keeps_its_rims_and_has_no_vertex_between_them() {
    let mesh = mesh("cylinder(1, 2)", 0.05).unwrap();
    for at in &mesh.positions {
        let off_rim = (at.truncate().length() - 1.0).hypot(at.z.abs() - 1.0);
        assert!(off_rim < 1e-3, "{at}");
    }
    assert!((mesh.volume() / (2.0 * PI) - 1.0).abs() < 1e-3);
}

#[test]
fn seeded_random_scenes_mesh_closed() {
    let mut meshed = 0;
    for seed in 0..45 {
        let mut random = fastrand::Rng::with_seed(seed);
        let script = format!("({}) & box(5)", random_shape(&mut random, 3));
        let cell = [0.125, 0.1, 0.25][seed as usize % 3];
        match mesh(&script, cell) {
            Ok(mesh) => {
                let exact = measure(&shape(&script), 0.03, &Work::default()).unwrap();
                let error = (mesh.volume() - exact.volume).abs();
                let walls_are_thin = exact.volume / exact.area < 0.7 * cell;
                assert!(
                    walls_are_thin || error < 0.03 * exact.volume + 0.05 * cell * exact.area,
                    "{script}"
                );
                meshed += 1;
            }
            Err(fault) => assert!(fault == Fault::Empty || fault.to_string().contains("too small")),
        }
    }
    assert!(meshed > 35, "{meshed}");
}

/// Sizes and places are multiples of a quarter, so that faces often coincide.
fn random_shape(random: &mut fastrand::Rng, depth: u32) -> String {
    let [a, b, c] = [(); 3].map(|()| f64::from(random.u8(2..8)) / 4.0);
    if depth == 0 {
        let solid = match random.u8(0..6) {
            0 => format!("sphere({a})"),
            1 => format!("cone({a}, {b})"),
            2 => format!("torus({a}, {b} / 3)"),
            3 => format!("solid(sin(4 * x) * cos(3 * y) < z * {a}, within: box({b} * 2))"),
            _ => format!("box({a}, {b}, {c})"),
        };
        return format!("{solid}.translate({c} - 1, {a} - 1, {b} - 1)");
    }
    let [one, other] = [(); 2].map(|()| random_shape(random, depth - 1));
    match random.u8(0..7) {
        0 | 1 => format!("({one} | {other})"),
        2 | 3 => format!("({one} - {other})"),
        4 => format!("union({one}, {other}, smooth: 0.3)"),
        5 => format!("({one}.rotate(({a}, {b}, 1), {c}) | {other})"),
        _ => format!("({one} - {other}.scale(0.7)).shell(0.15)"),
    }
}

#[test]
fn wild_fields_mesh_closed() {
    for script in [
        "solid(sin(971 * x * y) + sin(613 * y * z + 57 * x) < 0, within: box(2))",
        "solid((floor(4 * x) + floor(4 * y) + floor(4 * z)) % 2 < 1, within: box(2))",
        "sdf(3 * (length(p) - 0.6), within: box(3)) | box(1)",
        "box(1).translate(300, 0, 0).rotate_z(1)",
    ] {
        assert!(mesh(script, 0.1).unwrap().volume() > 0.0, "{script}");
    }
}

#[test]
fn trimesh_reads_every_format() {
    let folder = Folder::with(
        r##"(box(2, 2, 1).color("#ff8000") - cylinder(0.5, 2)) | sphere(0.5).translate(2, 0, 1).color("blue")"##,
    );
    let names = ["a.stl", "a.obj", "a.ply", "a.glb"];
    for name in names {
        folder
            .run(&format!("mesh a.sdf -o {name} --cell 0.05"))
            .succeeded();
    }
    let found = read_back(&folder, &names);
    for mesh in &found {
        assert_eq!(
            [&mesh["closed"], &mesh["flat_faces"], &mesh["euler"]],
            [&json!(true), &json!(0), &json!(2)]
        );
        assert_near(&mesh["volume"], 4.0 - PI / 4.0 + PI / 6.0, 4e-3);
        assert_near(&mesh["area"], 16.0 + 1.5 * PI, 0.02);
    }
    assert_near(
        &found[0]["bounds"],
        json!([[-1, -1, -0.5], [2.5, 1, 1.5]]),
        3e-3,
    );
    assert_eq!(found[2]["end_colors"], json!([[255, 128, 0], [0, 0, 255]]));
    // In glTF, y is up and colours are linear.
    assert_near(
        &found[3]["bounds"],
        json!([[-1, -0.5, -1], [2.5, 1.5, 1]]),
        3e-3,
    );
    assert_near(
        &found[3]["end_colors"],
        json!([[1, 0.2158, 0], [0, 0, 1]]),
        1e-3,
    );
}

#[test]
fn faces_on_the_grid_are_read_back_closed() {
    // The first box fixes the corner of the grid, which `mesh/bricks.rs` shifts by these shares of
    // a cell. The others' faces then lie on the grid, and two of them meet only along an edge.
    let folder = Folder::with(
        "box(1).translate(0.5, 0.5, 0.5)
        on_grid = box(1).translate((2.5, 2.5, 2.5) - 0.25 * (0.4142, 0.3819, 0.5772))
        on_grid - on_grid.translate(0.5, 0.5, 0.5)
        on_grid.translate(1, -1, 0)",
    );
    let names = ["a.stl", "a.obj", "a.ply", "a.glb"];
    for name in names {
        folder
            .run(&format!("mesh a.sdf -o {name} --cell 0.25"))
            .succeeded();
    }
    for mesh in read_back(&folder, &names) {
        assert_eq!(
            json!([mesh["closed"], mesh["flat_faces"]]),
            json!([true, 0])
        );
        assert_near(&mesh["volume"], 2.875, 0.05);
    }
}

#[test]
fn automatic_bounds_cut_nothing_off() {
    let root2 = 2f64.sqrt();
    let cases = [
        ("box(2, 2, 1).twist(pi)", [root2, root2, 0.5]),
        ("solid(x^4 + y^4 / 16 + z^2 < 1)", [1.0, 2.0, 1.0]),
        ("box(1).offset(0.5)", [1.0; 3]),
        // Where two equal shapes are blended, the surface swells by a quarter of the radius.
        ("union(box(1), box(1), smooth: 0.8)", [0.7; 3]),
        ("box(0.2).repeat((1, 0, 0), count: 5)", [2.1, 0.1, 0.1]),
    ];
    let (folder, mut names) = (Folder::with(""), Vec::new());
    for (number, (script, _)) in cases.iter().enumerate() {
        folder.save("a.sdf", script);
        folder
            .run(&format!("mesh a.sdf --cell 0.04 -o {number}.stl"))
            .succeeded();
        folder
            .run(&format!("voxels a.sdf --counts 2 -o {number}.vti"))
            .succeeded();
        names.extend(["stl", "vti"].map(|format| format!("{number}.{format}")));
    }
    for (found, (_, half @ [x, y, z])) in read_back(&folder, &names).chunks(2).zip(cases) {
        assert_near(&found[0]["bounds"], json!([[-x, -y, -z], half]), 0.02);
        assert_near(&found[1]["bounds"], [-x, x, -y, y, -z, z], 1e-3);
    }
}

#[test]
fn threads_do_not_change_the_file() {
    let folder = Folder::with("torus(1, 0.4) - box(1, 3, 0.3)");
    for threads in ["1", "5"] {
        let mut command = folder.command(&format!("mesh a.sdf --cell 0.03 -o {threads}.stl"));
        ProcessOutput::of(command.env("RAYON_NUM_THREADS", threads)).succeeded();
    }
    assert!(folder.bytes("1.stl") == folder.bytes("5.stl"));
}

#[test]
fn a_job_that_cannot_be_done_leaves_the_earlier_file() {
    let folder = Folder::with("param at = 0 in 0..1e6; sphere(1).translate(at, 0, 0)");
    folder.save("a.stl", "earlier");
    folder
        .run("mesh a.sdf --cell 50")
        .failed(1, "too small or thin");
    folder.run("mesh a.sdf --set at=1e6").failed(1, "7 digits");
    folder
        .run("mesh a.sdf --bounds 5,5,5,6,6,6")
        .failed(1, "empty");
    folder.run("mesh a.sdf -o a.3ds").failed(2, ".stl, .obj");
    assert_eq!(
        (folder.bytes("a.stl"), folder.names().len()),
        (b"earlier".to_vec(), 2)
    );

    let folder = Folder::with("plane((0, 0, 1), 0) | box(1, 1, 0.001).translate(0, 0, 0.5)");
    folder.run("mesh a.sdf").failed(1, "--bounds");
    let said = folder
        .run("mesh a.sdf --bounds -1,-1,-0.5,1,1,1 --cell 0.1")
        .succeeded()
        .stderr;
    assert!(
        said.contains("12 triangles") && said.contains("thin parts"),
        "{said}"
    );
}

/// The number of connected pieces of surface.
fn shells(mesh: &Mesh) -> usize {
    let mut neighbours = vec![Vec::new(); mesh.positions.len()];
    for &[a, b, c] in &mesh.triangles {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            neighbours[from as usize].push(to as usize);
        }
    }
    let mut count = 0;
    for start in 0..neighbours.len() {
        count += usize::from(!neighbours[start].is_empty());
        let mut pending = vec![start];
        while let Some(vertex) = pending.pop() {
            pending.append(&mut neighbours[vertex]);
        }
    }
    count
}

#[test]
fn each_body_and_each_cavity_is_one_shell() {
    let mut faults = Vec::new();
    for (script, expected) in [
        ("polygon([(0, 0), (8, 0), (8, 0.6)]).extrude(3)", 1),
        ("star(7, 4, 0.9).extrude(1)", 1),
        ("cone(0.5, 8)", 1),
        (
            "box(6, 3, 2) - polygon([(-2, 0), (4, 0.3), (4, -0.3)]).extrude(3)",
            1,
        ),
        ("sphere(3) - sphere(3).translate(0.4, 0, 0)", 1),
        ("box(3) | sphere(0.08).translate(1.7, 0, 0)", 2),
        ("box(3) - sphere(0.08).translate(1.3, 0, 0)", 2),
    ] {
        for angle in [0.0, 0.5, 1.3, 2.9] {
            let turned = format!("({script}).rotate((3, 1, 2), {angle})");
            let found = shells(&mesh(&turned, 0.06).unwrap());
            faults.extend((found != expected).then(|| format!("{turned}: {found}")));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_thin_edge_keeps_its_volume_or_the_loss_is_told() {
    let folder =
        Folder::with("polygon([(0, 0), (8, 0), (8, 0.4)]).extrude(2).rotate((3, 1, 2), 1)");
    let said = folder.run("mesh a.sdf").succeeded().stderr;
    assert!(!said.contains("warning"), "{said}");
    let said = folder
        .run("mesh a.sdf -o b.stl --cell 0.08")
        .succeeded()
        .stderr;
    let found = read_back(&folder, &["a.stl", "b.stl"]);
    assert_near(&found[0]["volume"], 3.2, 0.032);
    let told = said
        .split_once("lacks ")
        .and_then(|it| it.1.split_once('%'));
    let told: f64 = told.expect(&said).0.parse().unwrap();
    assert_near(&found[1]["volume"], 3.2 * (1.0 - told / 100.0), 0.01);
}

#[test]
fn a_body_that_comes_apart_is_reported() {
    let script = "(sphere(1).repeat((4, 0, 0), count: 2) | cylinder(0.035, 3).rotate_y(90deg))
        .rotate((1, 2, 3), 1)";
    let said = Folder::with(script)
        .run("mesh a.sdf --cell 0.08")
        .succeeded()
        .stderr;
    assert!(said.contains("comes apart"), "{said}");
}
