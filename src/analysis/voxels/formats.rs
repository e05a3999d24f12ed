//! Writes a lattice as a NumPy array, a VTK image or CSV. A new format needs a variant, an
//! extension and a function, and its size and layer axis in `check`, all in this file.

use std::io::{self, Write};

use glam::DVec3;

use super::layers::{CellLayer, Voxels};
use crate::analysis::fault::{GIB, bytes_in_words, check_job};
use crate::analysis::{Fault, Result};
use crate::diagnostic::limits::LATTICE_FILE;
use crate::scene::{Property, PropertyKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LatticeFormat {
    Npy,
    Vti,
    Csv,
}

/// The shapes' numbers, or one property, as the binary formats hold it.
struct CellField<'a> {
    name: &'a str,
    /// The index of the property, or `None` for the shapes' numbers.
    property: Option<usize>,
    /// The size of one value. The names of its type in each format follow.
    bytes: usize,
    numpy: &'static str,
    vtk: &'static str,
}

impl LatticeFormat {
    pub const EXTENSIONS: [(&str, Self); 3] =
        [("npy", Self::Npy), ("vti", Self::Vti), ("csv", Self::Csv)];

    /// Refuses a file that would be too large.
    pub fn check(self, voxels: &Voxels) -> Result<()> {
        let per_cell = match self {
            Self::Csv => 40 + 8 * voxels.properties.len(),
            _ => fields(voxels).iter().map(|field| field.bytes).sum(),
        };
        let bytes = voxels.lattice.cells() * per_cell as f64;
        check_job(LATTICE_FILE, bytes / GIB, || {
            let ([x, y, z], bytes) = (voxels.lattice.counts.to_array(), bytes_in_words(bytes));
            format!("a lattice of {x} by {y} by {z} cells would take {bytes}")
        })?;
        voxels.refuse_wide_layers(if self == Self::Vti { 2 } else { 0 })
    }

    /// Writes the file, and gives the number of cells that are filled.
    pub fn write(self, voxels: &Voxels, file: &mut dyn Write) -> io::Result<u64> {
        match self {
            Self::Npy => npy(voxels, file),
            Self::Vti => vti(voxels, file),
            Self::Csv => csv(voxels, file),
        }
    }
}

impl From<Fault> for io::Error {
    fn from(fault: Fault) -> Self {
        Self::other(fault)
    }
}

/// One structured array, indexed by x, y and z.
fn npy(voxels: &Voxels, file: &mut dyn Write) -> io::Result<u64> {
    let fields = fields(voxels);
    let describe = |field: &CellField| format!("('{}', '{}'), ", field.name, field.numpy);
    let described: String = fields.iter().map(describe).collect();
    let [x, y, z] = voxels.lattice.counts.to_array();
    let header =
        format!("{{'descr': [{described}], 'fortran_order': False, 'shape': ({x}, {y}, {z}), }}");
    // Every reader knows version 1, but only version 3 has UTF-8 and long headers.
    let plain = header.is_ascii() && header.len() < 60_000;
    let (version, length_bytes) = if plain { (1, 2) } else { (3, 4) };
    let before = 8 + length_bytes;
    let length = (before + header.len() + 1).next_multiple_of(64) - before;
    file.write_all(b"\x93NUMPY")?;
    file.write_all(&[version, 0])?;
    file.write_all(&length.to_le_bytes()[..length_bytes])?;
    writeln!(file, "{header}{}", " ".repeat(length - header.len() - 1))?;
    records(voxels, &fields, 0, [0, 1], file)
}

/// The lattice's cells are the image's cells, so it fills the same box in ParaView.
fn vti(voxels: &Voxels, file: &mut dyn Write) -> io::Result<u64> {
    let (fields, lattice) = (fields(voxels), voxels.lattice);
    let [x, y, z] = lattice.counts.to_array();
    let extent = format!("0 {x} 0 {y} 0 {z}");
    let [origin, spacing] = [lattice.bounds.min, lattice.cell_size()]
        .map(|DVec3 { x, y, z }| format!("{x:?} {y:?} {z:?}"));
    writeln!(
        file,
        r#"<?xml version="1.0"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<ImageData WholeExtent="{extent}" Origin="{origin}" Spacing="{spacing}">
<Piece Extent="{extent}">
<CellData Scalars="solid">"#
    )?;
    let bytes = |field: &CellField| lattice.cells() as u64 * field.bytes as u64;
    let mut offset = 0;
    for field @ CellField { name, vtk, .. } in &fields {
        writeln!(
            file,
            r#"<DataArray type="{vtk}" Name="{name}" format="appended" offset="{offset}"/>"#
        )?;
        offset += 8 + bytes(field);
    }
    file.write_all(b"</CellData>\n</Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_")?;
    let mut filled = 0;
    for (pass, field) in fields.chunks(1).enumerate() {
        file.write_all(&bytes(&field[0]).to_le_bytes())?;
        filled = records(voxels, field, 2, [pass, fields.len()], file)?;
    }
    file.write_all(b"\n</AppendedData>\n</VTKFile>\n")?;
    Ok(filled)
}

/// One row for each filled cell.
fn csv(voxels: &Voxels, file: &mut dyn Write) -> io::Result<u64> {
    let names = voxels.properties.iter().map(Property::name);
    let names: Vec<_> = Property::RESERVED.into_iter().chain(names).collect();
    writeln!(file, "{}", names.join(","))?;
    let mut filled = 0;
    voxels.layers(0, [0, 1], |layer| {
        for (place, &solid) in (layer.solids.iter().enumerate()).filter(|(_, solid)| **solid != 0) {
            let cell = layer.cell(place);
            let ([ix, iy, iz], DVec3 { x, y, z }) = (cell.to_array(), voxels.lattice.centre(cell));
            write!(file, "{ix},{iy},{iz},{x:?},{y:?},{z:?},{solid}")?;
            for (index, property) in voxels.properties.iter().enumerate() {
                let value = voxels.value(index, solid, || cell);
                match property.kind {
                    PropertyKind::Real => write!(file, ",{value:?}")?,
                    _ => write!(file, ",{value}")?,
                }
            }
            writeln!(file)?;
            filled += 1;
        }
        io::Result::Ok(())
    })?;
    Ok(filled)
}

/// Writes `fields` side by side for every cell, and counts the filled ones.
fn records(
    voxels: &Voxels,
    fields: &[CellField],
    axis: usize,
    pass: [usize; 2],
    file: &mut dyn Write,
) -> io::Result<u64> {
    const CELLS_AT_ONCE: usize = 1 << 13;
    let stride: usize = fields.iter().map(|field| field.bytes).sum();
    let (mut filled, mut buffer) = (0, Vec::new());
    voxels.layers(axis, pass, |layer| {
        filled += layer.solids.iter().filter(|&&solid| solid != 0).count() as u64;
        for first in (0..layer.solids.len()).step_by(CELLS_AT_ONCE) {
            buffer.resize(stride * CELLS_AT_ONCE.min(layer.solids.len() - first), 0);
            let mut offset = 0;
            for field in fields {
                let bits = |place| field.bits(voxels, &layer, first + place);
                let slots = buffer[offset..].chunks_mut(stride);
                match field.bytes {
                    1 => store::<1>(slots, bits),
                    2 => store::<2>(slots, bits),
                    4 => store::<4>(slots, bits),
                    _ => store::<8>(slots, bits),
                }
                offset += field.bytes;
            }
            file.write_all(&buffer)?;
        }
        io::Result::Ok(())
    })?;
    Ok(filled)
}

/// Writes the low bytes of each value to its slot. A length that is known when compiling makes each
/// copy one instruction.
fn store<const BYTES: usize>(slots: std::slice::ChunksMut<u8>, bits: impl Fn(usize) -> u64) {
    for (place, slot) in slots.enumerate() {
        slot[..BYTES].copy_from_slice(&bits(place).to_le_bytes()[..BYTES]);
    }
}

fn fields<'a>(voxels: &Voxels<'a>) -> Vec<CellField<'a>> {
    let field = |name, property, (bytes, numpy, vtk)| CellField {
        name,
        property,
        bytes,
        numpy,
        vtk,
    };
    let solid = match voxels.solids.len() {
        0..=0xff => (1, "|u1", "UInt8"),
        0x100..=0xffff => (2, "<u2", "UInt16"),
        _ => (4, "<u4", "UInt32"),
    };
    let properties = voxels.properties.iter().zip(0..).map(|(property, index)| {
        let form = match property.kind {
            PropertyKind::Integer => (4, "<i4", "Int32"),
            PropertyKind::Real => (8, "<f8", "Float64"),
            PropertyKind::Boolean => (1, "|b1", "UInt8"),
        };
        field(property.name(), Some(index), form)
    });
    let first = std::iter::once(field("solid", None, solid));
    first.chain(properties).collect()
}

impl CellField<'_> {
    /// One cell's value, whose low bytes are what the file holds.
    #[inline]
    fn bits(&self, voxels: &Voxels, layer: &CellLayer, place: usize) -> u64 {
        let solid = layer.solids[place];
        let Some(property) = self.property else {
            return solid.into();
        };
        let value = voxels.value(property, solid, || layer.cell(place));
        match voxels.properties[property].kind {
            PropertyKind::Real => value.to_bits(),
            _ => value as i64 as u64,
        }
    }
}
