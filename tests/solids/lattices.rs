//! Lattices of cells: their properties, their files and their pictures.

use glam::DVec3;
use serde_json::json;

use crate::common::Folder;
use crate::support::{assert_errors, assert_near, read_back, run};

const MAGNET: &str = "lattice((-2, -1, 0), (2, 1, 3), (21, 10, 6))
property spin = 0
property θ = 0.5
property fixed = false
show(sphere(1.3).translate(0, 0, 1), spin: -1, θ: x + 10 * z)
box(0.7, 9, 9).translate(-1, 0, 0)
show(plane((0, 0, 1), 1), spin: 70000, fixed: y > 0)";

/// The cell's centre, then its `solid`, `spin`, `θ` and `fixed`.
fn magnet(cell: [usize; 3]) -> (DVec3, [f64; 4]) {
    let steps = DVec3::from(cell.map(|index| index as f64 + 0.5));
    let at = DVec3::new(-2.0, -1.0, 0.0) + steps * DVec3::new(4.0 / 21.0, 0.2, 0.5);
    let values = match at {
        _ if at.z < 1.0 => [3.0, 70000.0, 0.5, f64::from(at.y > 0.0)],
        _ if (at.x + 1.0).abs() < 0.35 => [2.0, 0.0, 0.5, 0.0],
        _ if at.distance(DVec3::Z) < 1.3 => [1.0, -1.0, at.x + 10.0 * at.z, 0.0],
        _ => [0.0, 0.0, 0.5, 0.0],
    };
    (at, values)
}

#[test]
fn numpy_vtk_and_csv_readers_find_each_cell() {
    let (folder, names) = (Folder::with(MAGNET), ["a.npy", "a.vti", "a.csv"]);
    for name in names {
        folder.run(&format!("voxels a.sdf -o {name}")).succeeded();
    }
    let [npy, vti, csv] = &read_back(&folder, &names)[..] else {
        panic!()
    };
    let types = json!({"solid": "uint8", "spin": "int32", "θ": "float64", "fixed": "bool"});
    assert_eq!(npy["types"], types);
    assert_near(&vti["bounds"], json!([-2, 2, -1, 1, 0, 3]), 1e-12);
    let mut rows = Vec::new();
    for cell @ [x, y, z] in (0..21 * 60).map(|n| [n / 60, n / 6 % 10, n % 6]) {
        let (centre, values) = magnet(cell);
        for (name, value) in ["solid", "spin", "θ", "fixed"].into_iter().zip(values) {
            assert_near(&npy["fields"][name][x][y][z], value, 1e-12);
            assert_near(&vti["fields"][name][x][y][z], value, 1e-12);
        }
        rows.extend((values[0] > 0.0).then(|| json!([cell, centre.to_array(), values])));
    }
    let header = [
        "ix", "iy", "iz", "x", "y", "z", "solid", "spin", "θ", "fixed",
    ];
    assert_eq!(csv["header"], json!(header));
    assert_near(&csv["rows"], rows, 1e-12);
}

#[test]
fn flags_give_or_override_the_lattice() {
    let row = "for i in 0..300 { box(1).translate(i + 0.5, 0, 0) }";
    let folder = Folder::with(row);
    folder.run("voxels a.sdf --cell 1 -o a.npy").succeeded();
    folder.save(
        "a.sdf",
        format!("lattice((0, 0, 0), (4, 0.1, 0.1), 4); {row}"),
    );
    folder
        .run("voxels a.sdf --counts 8,1,1 -o b.npy")
        .succeeded();
    folder
        .run("voxels a.sdf --counts 3,1,1 --bounds -1,0,0,2,0.1,0.1 -o c.npy")
        .succeeded();
    let found = read_back(&folder, &["a.npy", "b.npy", "c.npy"]);
    assert_eq!(found[0]["types"]["solid"], "uint16");
    assert_near(&found[0]["fields"]["solid"], Vec::from_iter(1..=300), 0.0);
    assert_near(&found[1]["fields"]["solid"], [1, 1, 2, 2, 3, 3, 4, 4], 0.0);
    assert_near(&found[2]["fields"]["solid"], [0, 1, 2], 0.0);
    folder
        .run("voxels a.sdf --counts 0")
        .failed(2, "at least 1");
    folder
        .run("voxels a.sdf --bounds 0,0,0,1,1,0")
        .failed(2, "above the first");
    Folder::with("plane((0, 0, 1), 0)")
        .run("voxels a.sdf")
        .failed(1, "--bounds");
}

#[cfg(unix)]
#[test]
fn a_large_lattice_takes_less_memory_than_its_file() {
    let folder = Folder::with("sphere(1)");
    let command = [
        env!("CARGO_BIN_EXE_marcha"),
        "voxels",
        "a.sdf",
        "--counts",
        "512",
    ];
    let peak: usize = crate::support::python(&folder, "peak_memory.py", &command)
        .trim()
        .parse()
        .unwrap();
    let file = folder.bytes("a.npy");
    assert_eq!(file.len(), 128 + (1 << 27));
    assert!(peak < file.len() * 2 / 3, "{peak}");
    let filled: usize = file[128..].iter().map(|&solid| usize::from(solid)).sum();
    assert_near(&json!(filled as f64 / 256f64.powi(3)), 4.18879, 1e-3);
}

#[test]
fn cells_are_drawn_in_the_colours_of_a_property() {
    let folder = Folder::with(
        "lattice((-2, -2, -2), (2, 2, 2), 4); property spin = 0
        show(sphere(1.2), spin: if x < 0 { -1 } else { 1 })",
    );
    let view = "--size 64x64 --look top --target 0,0,0 --ortho 6.4 --samples 1";
    folder
        .run(&format!(
            "render a.sdf --cells solid -o mask.png --view mask {view}"
        ))
        .succeeded();
    folder
        .run(&format!("render a.sdf --cells spin {view}"))
        .succeeded();
    let found = read_back(&folder, &["mask.png", "a.png"]);
    assert_eq!(found[0]["frames"][0]["bright"], 400);
    let blue_over_red = |column: usize| {
        let pixel = &found[1]["frames"][0]["middle_row"][column];
        pixel[2].as_i64().unwrap() - pixel[0].as_i64().unwrap()
    };
    assert!(blue_over_red(27) > 40 && blue_over_red(37) < -40);
    folder
        .run("render a.sdf --cells spn")
        .failed(2, "did you mean `spin`");
    folder.run("render a.sdf --counts 4").failed(2, "--cells");
}

#[test]
fn properties_are_typed_and_their_word_stays_a_name() {
    let outcome = run("property = 2; property += 1
        fn twice(property) { property * 2 }
        property mass: real = 1
        show(box(twice(property)), mass: 0.5)");
    assert_eq!(outcome.diagnostics, []);
    assert_errors(&[
        ("property spin = 0; show(box(1), spin: 0.5)", "spin = 0.0"),
        (
            "property spin = 0; show(box(1), spn: 1)",
            "did you mean `spin`",
        ),
        ("property spin = 0; show(box(1), spin: 1, spin: 2)", "twice"),
        ("property on = true; show(box(1), on: 1)", "booleans"),
        ("property a = 1; property a = 2", "already"),
        ("property solid = 1", "cannot be called"),
        ("property a = x", "position"),
        ("property a = \"text\"", "numbers"),
        ("property a: float = 1", "`real`"),
        ("lattice((0, 0, 0), (1, 1, 0), 4)", "above `min`"),
        ("lattice((0, 0, 0), (1, 1, 1), (4, 4, 0.5))", "whole"),
    ]);
}
