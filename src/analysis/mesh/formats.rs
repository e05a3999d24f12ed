//! Writes a mesh as STL, OBJ, PLY or binary glTF. A new format needs a variant, an extension and a
//! function, all in this file.

use std::io::{self, Write};

use glam::Vec3;
use serde_json::json;

use super::Mesh;
use crate::scene::Paint;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MeshFormat {
    Stl,
    Obj,
    Ply,
    Glb,
}

impl MeshFormat {
    pub const EXTENSIONS: [(&str, Self); 4] = [
        ("stl", Self::Stl),
        ("obj", Self::Obj),
        ("ply", Self::Ply),
        ("glb", Self::Glb),
    ];

    /// Whether the mesh that it writes must have colours.
    pub fn has_colors(self) -> bool {
        matches!(self, Self::Ply | Self::Glb)
    }

    pub fn write(self, mesh: &Mesh, file: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Stl => stl(mesh, file),
            Self::Obj => obj(mesh, file),
            Self::Ply => ply(mesh, file),
            Self::Glb => glb(mesh, file),
        }
    }
}

/// Binary STL: a header of 80 bytes, a count, and each triangle with its normal.
fn stl(mesh: &Mesh, file: &mut dyn Write) -> io::Result<()> {
    write!(file, "{:80}", "Marcha")?;
    file.write_all(&(mesh.triangles.len() as u32).to_le_bytes())?;
    for [a, b, c] in mesh.corners() {
        for vector in [(b - a).cross(c - a).normalize_or_zero(), a, b, c] {
            write_vector(file, vector.as_vec3())?;
        }
        file.write_all(&[0; 2])?;
    }
    Ok(())
}

fn obj(mesh: &Mesh, file: &mut dyn Write) -> io::Result<()> {
    for position in &mesh.positions {
        writeln!(file, "v {} {} {}", position.x, position.y, position.z)?;
    }
    for [a, b, c] in &mesh.triangles {
        writeln!(file, "f {} {} {}", a + 1, b + 1, c + 1)?;
    }
    Ok(())
}

fn ply(mesh: &Mesh, file: &mut dyn Write) -> io::Result<()> {
    let (vertices, faces) = (mesh.positions.len(), mesh.triangles.len());
    write!(
        file,
        "ply\nformat binary_little_endian 1.0\nelement vertex {vertices}\n\
         property float x\nproperty float y\nproperty float z\n\
         property uchar red\nproperty uchar green\nproperty uchar blue\n\
         element face {faces}\nproperty list uchar int vertex_indices\nend_header\n"
    )?;
    for (position, color) in mesh.positions.iter().zip(&mesh.colors) {
        write_vector(file, *position)?;
        file.write_all(color)?;
    }
    for triangle in &mesh.triangles {
        file.write_all(&[3])?;
        write_words(file, triangle)?;
    }
    Ok(())
}

/// In glTF, y is up and colours are linear. With no normals, a viewer shades each face flat, which
/// keeps edges sharp.
fn glb(mesh: &Mesh, file: &mut dyn Write) -> io::Result<()> {
    const FLOAT: u32 = 5126;
    const UNSIGNED_INT: u32 = 5125;
    const VERTICES: u32 = 34962;
    const INDICES: u32 = 34963;
    let count = mesh.positions.len();
    let (vertex_bytes, index_bytes) = (12 * count, 12 * mesh.triangles.len());
    let data_bytes = 2 * vertex_bytes + index_bytes;
    let positions = || mesh.positions.iter().copied();
    let min = positions().fold(Vec3::MAX, Vec3::min).to_array();
    let max = positions().fold(Vec3::MIN, Vec3::max).to_array();
    let view = |offset: usize, length: usize, target: u32| {
        json!({
            "buffer": 0, "byteOffset": offset, "byteLength": length, "target": target,
        })
    };
    // The node's rotation is a quarter turn about x, which takes z up to y up.
    let half = std::f64::consts::FRAC_1_SQRT_2;
    let mut text = json!({
        "asset": {"version": "2.0", "generator": "Marcha"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0, "rotation": [-half, 0, 0, half]}],
        "meshes": [{"primitives": [
            {"attributes": {"POSITION": 0, "COLOR_0": 1}, "indices": 2, "material": 0},
        ]}],
        "materials": [{"pbrMetallicRoughness":
            {"metallicFactor": 0, "roughnessFactor": Paint::DEFAULT[Paint::ROUGHNESS]},
        }],
        "accessors": [
            {"bufferView": 0, "componentType": FLOAT, "type": "VEC3", "count": count,
                "min": min, "max": max},
            {"bufferView": 1, "componentType": FLOAT, "type": "VEC3", "count": count},
            {"bufferView": 2, "componentType": UNSIGNED_INT, "type": "SCALAR",
                "count": 3 * mesh.triangles.len()},
        ],
        "bufferViews": [
            view(0, vertex_bytes, VERTICES),
            view(vertex_bytes, vertex_bytes, VERTICES),
            view(2 * vertex_bytes, index_bytes, INDICES),
        ],
        "buffers": [{"byteLength": data_bytes}],
    })
    .to_string();
    text += &" ".repeat(text.len().next_multiple_of(4) - text.len());
    // The file's header has 12 bytes, and each of its two chunks has 8.
    let whole = u32::try_from(28 + text.len() + data_bytes)
        .map_err(|_| io::Error::other("a GLB file holds 4 GiB at most"))?;
    file.write_all(b"glTF")?;
    write_words(file, &[2, whole, text.len() as u32])?;
    write!(file, "JSON{text}")?;
    write_words(file, &[data_bytes as u32])?;
    file.write_all(b"BIN\0")?;
    let colors = mesh.colors.iter().map(|color| color.map(linear).into());
    for vector in positions().chain(colors) {
        write_vector(file, vector)?;
    }
    write_words(file, mesh.triangles.as_flattened())
}

fn linear(srgb: u8) -> f32 {
    csscolorparser::Color::from_rgba8(srgb, 0, 0, 0).to_linear_rgba()[0]
}

fn write_vector(file: &mut dyn Write, vector: Vec3) -> io::Result<()> {
    let words = vector.to_array().map(|number| number.to_le_bytes());
    file.write_all(words.as_flattened())
}

fn write_words(file: &mut dyn Write, words: &[u32]) -> io::Result<()> {
    (words.iter()).try_for_each(|word| file.write_all(&word.to_le_bytes()))
}
