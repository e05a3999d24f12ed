//! Prints the table of `docs/export.md`: our mesher beside Fidget's, on all cores.
//!
//! `cargo bench --features fidget --bench meshing -- FOLDER`
//!
//! The folder holds each model as `NAME.sdf`, and as Fidget's `NAME.vm`.

use std::collections::HashMap;
use std::error::Error;
use std::path::Path;
use std::time::Instant;

use fidget::Context;
use fidget::eval::Function;
use fidget::jit::JitShape;
use fidget::mesh::{Octree, Settings};
use fidget::render::RenderHints;
use fidget::shape::Shape;
use fidget::vm::VmShape;
use marcha::analysis::mesh::{Mesh, MeshPlan};
use marcha::analysis::{Work, tight_bounds};
use marcha::eval::{Inputs, Script};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const DEPTHS: [u8; 2] = [6, 8];
/// A model that takes Fidget longer is not tried at a greater depth, which would take minutes.
const PATIENCE_MS: usize = 1000;

fn main() -> Outcome {
    let folder = std::env::args()
        .skip(1)
        .find(|word| !word.starts_with("--"));
    let entries = std::fs::read_dir(folder.ok_or("name a folder of models")?)?;
    let mut tapes: Vec<_> = (entries.map(|entry| Ok(entry?.path()))).collect::<Outcome<_>>()?;
    tapes.retain(|path| path.extension().is_some_and(|extension| extension == "vm"));
    tapes.sort();
    println!("| Model | Cells a side | ms | Triangles | Bad edges | Flat faces |");
    println!("{}|", "| --- ".repeat(6));
    tapes.iter().try_for_each(|tape| compare(tape))
}

/// Each entry is ours, then Fidget's.
fn compare(tape: &Path) -> Outcome {
    let outcome = Script::load(&tape.with_extension("sdf")).run(&Inputs::default());
    let scene = (outcome.scene).ok_or_else(|| format!("{:?}", outcome.diagnostics))?;
    let (context, root) = Context::from_text(std::fs::File::open(tape)?)?;
    let (compiled, interpreted) = (
        JitShape::new(&context, root)?,
        VmShape::new(&context, root)?,
    );
    let work = Work::default();
    let bounds = tight_bounds(scene.whole(), &work)?;
    let half_side = 1.05 * bounds.max.max(-bounds.min).max_element();
    for depth in DEPTHS {
        let cells = 1u32 << depth;
        let cell = 2.0 * half_side / f64::from(cells);
        let ours =
            fastest(|| Ok(MeshPlan::new(scene.whole(), Some(cell), &work)?.mesh(false, &work)?))?;
        let mut settings = Settings {
            depth,
            ..Settings::default()
        };
        settings.world_to_model.append_scaling_mut(half_side as f32);
        // The JIT is far the slower where a model calls functions such as `exp`.
        let both = [
            peer_mesh(&compiled, &settings)?,
            peer_mesh(&interpreted, &settings)?,
        ];
        let (time, theirs) = both.into_iter().min_by_key(|it| it.0).ok_or("no mesh")?;
        let theirs = Mesh {
            positions: (theirs.vertices.iter().map(|at| [at.x, at.y, at.z].into())).collect(),
            triangles: (theirs.triangles.iter())
                .map(|corners| [corners.x, corners.y, corners.z].map(|index| index as u32))
                .collect(),
            ..Mesh::default()
        };
        let both = [ours, (time, theirs)].map(|(time, mesh)| {
            [
                time,
                mesh.triangles.len(),
                bad_edges(&mesh),
                flat_faces(&mesh),
            ]
        });
        print!(
            "| {} | {cells} |",
            tape.file_stem().unwrap_or_default().display()
        );
        for (ours, theirs) in both[0].iter().zip(both[1]) {
            print!(" {ours} / {theirs} |");
        }
        println!();
        if time > PATIENCE_MS {
            break;
        }
    }
    Ok(())
}

fn peer_mesh<F: Function + RenderHints + Clone>(
    shape: &Shape<F>,
    settings: &Settings,
) -> Outcome<(usize, fidget::mesh::Mesh)> {
    fastest(|| {
        let shape = (shape.clone().try_into()).map_err(|_| "the tape has free variables")?;
        Ok((Octree::build(&shape, settings).ok_or("cancelled")?).walk_dual())
    })
}

/// The least milliseconds of up to five runs, and the result.
fn fastest<T>(work: impl Fn() -> Outcome<T>) -> Outcome<(usize, T)> {
    let (began, mut times) = (Instant::now(), Vec::new());
    loop {
        let started = Instant::now();
        let result = work()?;
        times.push(started.elapsed().as_millis() as usize);
        if times.len() == 5 || began.elapsed().as_secs() >= 3 {
            return Ok((times.into_iter().min().unwrap_or_default(), result));
        }
    }
}

/// The edges that are not used exactly once in each direction, once equal positions are welded, as
/// they are in an STL file.
fn bad_edges(mesh: &Mesh) -> usize {
    let mut uses = HashMap::<_, [u32; 2]>::new();
    for corners in mesh.corners() {
        let [a, b, c] = corners.map(|at| (at + 0.0).to_array().map(f64::to_bits));
        for (from, to) in [(a, b), (b, c), (c, a)] {
            uses.entry((from.min(to), from.max(to))).or_default()[usize::from(from < to)] += 1;
        }
    }
    uses.values().filter(|&&count| count != [1, 1]).count()
}

fn flat_faces(mesh: &Mesh) -> usize {
    let is_flat = |[a, b, c]: &[glam::DVec3; 3]| (b - a).cross(c - a).length() == 0.0;
    mesh.corners().filter(is_flat).count()
}
