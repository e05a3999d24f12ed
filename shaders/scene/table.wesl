// Reads parts from the table that `boundary/table.wesl` lays out, and asks each query of one of
// them. The compiler writes the loops that join a list's parts, and a function for each kind.

import package::driver::supplied::{QuadTexture, load_quad};
import package::math::interval::place_range;
import package::scene::clearance::{Clearance, clearance_of};
import package::scene::supplied::{
    HAS_CUTS, HAS_PLACEMENTS, kind_paint, kind_range, kind_slope, kind_tangent, kind_value,
};
import package::scene::surface::{Surface, place_slope};
import package::boundary::table::{
    DATA_ROW_BITS, ENTRY_BORROWS_PAINT, ENTRY_KIND_SHIFT, ENTRY_NEGATED, PackedEntry, PartPlacement,
    RECORD_HEAD_WORDS, RECORD_SHARED_QUADS,
};

@group(0) @binding(2) var table: QuadTexture;

// Where an index lies in a data texture.
fn data_texel(index: u32) -> vec2i {
    return vec2i(vec2u(index & ((1u << DATA_ROW_BITS) - 1u), index >> DATA_ROW_BITS));
}

fn table_words(index: u32) -> vec4u {
    return load_quad(table, data_texel(index));
}

fn table_quad(index: u32) -> vec4f {
    return bitcast<vec4f>(table_words(index));
}

fn list_entry(index: u32) -> PackedEntry {
    let words = table_words(index);
    return PackedEntry(words[0], words[1], bitcast<f32>(words[2]), bitcast<f32>(words[3]));
}

// It lies just before the part's head. The driver drops the reads of fields that go unused.
fn part_placement(part: u32) -> PartPlacement {
    let x = table_quad(part - 3u);
    let y = table_quad(part - 2u);
    let z = table_words(part - 1u);
    return PartPlacement(x.xyz, x.w, y.xyz, y.w, bitcast<vec3f>(z.xyz), z.w);
}

// The first quads of a part's or a paint's record. They are read once for all kinds, since a
// processor's vector lanes run every kind's branch. A kind with more numbers reads the rest itself.
struct Numbers {
    quad0: vec4f,
    quad1: vec4f,
    quad2: vec4f,
    record: u32,
}

fn record_numbers(record: u32, head: vec4f) -> Numbers {
    const_assert RECORD_HEAD_WORDS == 3u && RECORD_SHARED_QUADS == 3u;
    return Numbers(head, table_quad(record + 1u), table_quad(record + 2u), record);
}

// A number whose slot is known only at run time. Choosing its component by index would put the
// quad in memory.
fn record_number(record: u32, slot: u32) -> f32 {
    let word = RECORD_HEAD_WORDS + slot;
    let quad = table_quad(record + word / 4u);
    let pair = select(quad.xy, quad.zw, (word & 2u) != 0u);
    return select(pair.x, pair.y, (word & 1u) != 0u);
}

// -1 if the entry has the flag, and else 1.
fn flag_sign(entry: PackedEntry, flag: u32) -> f32 {
    return select(1.0, -1.0, (entry.flags & flag) != 0u);
}

// A part as it is seen from one point.
struct Instance {
    kind: u32,
    // The point, in the part's space.
    point: vec3f,
    rows: mat3x3f,
    // The part's scale, and negative if it is turned inside out.
    factor: f32,
    offset: f32,
    numbers: Numbers,
}

fn instance(entry: PackedEntry, p: vec3f) -> Instance {
    let head = table_quad(entry.part);
    let origin = head.xyz;
    var part = Instance(
        entry.flags >> ENTRY_KIND_SHIFT,
        p - origin,
        mat3x3f(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0),
        select(1.0, flag_sign(entry, ENTRY_NEGATED), HAS_CUTS),
        0.0,
        record_numbers(entry.part, head),
    );
    if HAS_PLACEMENTS {
        let placement = part_placement(entry.part);
        part.rows = mat3x3f(placement.row_x, placement.row_y, placement.row_z);
        part.point *= part.rows;
        part.factor *= placement.scale;
        part.offset = placement.offset;
    }
    return part;
}

fn part_value(entry: PackedEntry, p: vec3f) -> f32 {
    let part = instance(entry, p);
    return kind_value(part.kind, part.point, part.numbers) * part.factor - part.offset;
}

fn part_range(entry: PackedEntry, p: vec3f, half_size: vec3f, radius: f32) -> vec2f {
    let part = instance(entry, p);
    let local_half = half_size * mat3x3f(abs(part.rows[0]), abs(part.rows[1]), abs(part.rows[2]));
    let local_radius = radius / abs(part.factor);
    let range = kind_range(part.kind, part.point, local_half, local_radius, part.numbers);
    return place_range(range, part.factor, part.offset);
}

fn part_clearance(entry: PackedEntry, p: vec3f, direction: vec3f, horizon: f32) -> Clearance {
    let part = instance(entry, p);
    let tangent = kind_tangent(part.kind, part.point, direction * part.rows, part.numbers);
    // Turned inside out, only a plane stays convex: its tangent bounds it on both sides.
    let is_convex = tangent.z > select(0.0, 1.0, HAS_CUTS && part.factor < 0.0);
    let least_slope = select(-1.0, tangent.y * part.factor, is_convex);
    return clearance_of(tangent.x * part.factor - part.offset, least_slope);
}

fn part_surface(entry: PackedEntry, p: vec3f) -> Surface {
    let part = instance(entry, p);
    let local = kind_slope(part.kind, part.point, part.numbers);
    let slope = place_slope(local, part.rows, part.factor, part.offset);
    let record = part_placement(entry.part).paint;
    let head = table_words(record);
    let kind = head[0];
    let paint = kind_paint(kind, p, record_numbers(record, bitcast<vec4f>(head)));
    return Surface(slope, paint, (entry.flags & ENTRY_BORROWS_PAINT) != 0u);
}
