//! Text as flat shapes: one polygon for each glyph, laid out with the font's kerning.

use glam::DVec2;
use rustc_hash::FxHashMap;
use ttf_parser::gpos::{PairAdjustment, PositioningSubtable};
use ttf_parser::{Face, GlyphId, OutlineBuilder, Tag};
use unicode_normalization::UnicodeNormalization;

use super::flat;
use crate::scene::{Shape, curves};

pub const SANS: &[u8] = epaint_default_fonts::UBUNTU_LIGHT;
pub const MONO: &[u8] = epaint_default_fonts::HACK_REGULAR;

pub struct Font<'a> {
    face: Face<'a>,
    /// The subtables of each kerning lookup.
    kerning: Vec<Vec<PairAdjustment<'a>>>,
}

#[derive(Clone, Copy)]
pub struct TextLayout {
    /// The height of a capital letter.
    pub size: f64,
    /// How much of each line lies left of x = 0, from 0 to 1.
    pub anchor: f64,
    /// Added between letters.
    pub spacing: f64,
}

/// Text that has been set.
pub struct Lettering {
    pub shape: Shape,
    /// The first character that the font lacks. The font's placeholder glyph is drawn for it.
    pub missing: Option<char>,
}

impl<'a> Font<'a> {
    /// Reads a TrueType or OpenType font, or the first of a collection.
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let face = Face::parse(bytes, 0).ok()?;
        let kerning = kerning_lookups(&face).unwrap_or_default();
        Some(Self { face, kerning })
    }

    /// Sets the lines one below another. The block of their capitals is centred on y = 0.
    pub fn set(&self, text: &str, layout: TextLayout) -> Lettering {
        let (scale, places, missing) = self.lay_out(text, layout);
        let mut drawn: FxHashMap<GlyphId, Option<Shape>> = FxHashMap::default();
        let place = |(glyph, at): (GlyphId, DVec2)| {
            let shape = drawn
                .entry(glyph)
                .or_insert_with(|| self.glyph_loops(glyph, scale).map(flat::polygon));
            shape.as_ref().map(|shape| shape.translate(at.extend(0.0)))
        };
        Lettering {
            shape: Shape::union(places.into_iter().filter_map(place).collect()).marked_flat(true),
            missing,
        }
    }

    /// The loops of each glyph of centred text whose capitals are 1 high, and the first character
    /// that the font lacks.
    pub fn outlines(&self, text: &str) -> (Vec<Vec<Vec<DVec2>>>, Option<char>) {
        let layout = TextLayout {
            size: 1.0,
            anchor: 0.5,
            spacing: 0.0,
        };
        let (scale, places, missing) = self.lay_out(text, layout);
        let place = |(glyph, at): (GlyphId, DVec2)| {
            let mut loops = self.glyph_loops(glyph, scale)?;
            loops.iter_mut().flatten().for_each(|point| *point += at);
            Some(loops)
        };
        (places.into_iter().filter_map(place).collect(), missing)
    }

    /// The scale of the glyphs, the place of each, and the first character that is missing.
    fn lay_out(
        &self,
        text: &str,
        layout: TextLayout,
    ) -> (f64, Vec<(GlyphId, DVec2)>, Option<char>) {
        let capital = self.capital_height();
        let scale = layout.size.max(1e-9) / capital;
        let leading = f64::from(self.face.ascender()) - f64::from(self.face.descender())
            + f64::from(self.face.line_gap());
        let top = (leading * (text.lines().count() as f64 - 1.0) - capital) / 2.0;
        let (mut glyphs, mut missing) = (Vec::new(), None);
        for (row, line) in text.lines().enumerate() {
            let (mut pen, mut placed) = (0.0, Vec::<(GlyphId, f64)>::new());
            for letter in line.replace('\t', "    ").nfc() {
                let glyph = self.face.glyph_index(letter).unwrap_or_else(|| {
                    missing.get_or_insert(letter);
                    GlyphId(0)
                });
                if let Some(&(before, _)) = placed.last() {
                    pen += self.kern(before, glyph) + layout.spacing / scale;
                }
                placed.push((glyph, pen));
                pen += f64::from(self.face.glyph_hor_advance(glyph).unwrap_or(0));
            }
            for (glyph, x) in placed {
                let at = DVec2::new(x - pen * layout.anchor, top - leading * row as f64) * scale;
                glyphs.push((glyph, at));
            }
        }
        (scale, glyphs, missing)
    }

    /// In the font's units: the height of its H, or else what it declares, or else a usual share of
    /// the em.
    fn capital_height(&self) -> f64 {
        let drawn = || {
            Some(
                self.face
                    .glyph_bounding_box(self.face.glyph_index('H')?)?
                    .y_max,
            )
        };
        let height = drawn()
            .or(self.face.capital_height())
            .filter(|height| *height > 0);
        height.map_or(0.7 * f64::from(self.face.units_per_em()), f64::from)
    }

    /// The glyph's outline as closed loops, unless it has none, as a space has not.
    fn glyph_loops(&self, glyph: GlyphId, scale: f64) -> Option<Vec<Vec<DVec2>>> {
        let mut pen = OutlineFlattener {
            scale,
            loops: Vec::new(),
        };
        self.face.outline_glyph(glyph, &mut pen)?;
        Some(pen.loops)
    }

    /// The change to the gap between two glyphs, in the font's units. The GPOS table goes before
    /// the older `kern` table.
    fn kern(&self, left: GlyphId, right: GlyphId) -> f64 {
        let adjustment = |pairs: &PairAdjustment| {
            let index = pairs.coverage().get(left)?;
            let (first, _) = match pairs {
                PairAdjustment::Format1 { sets, .. } => sets.get(index)?.get(right)?,
                PairAdjustment::Format2 {
                    classes, matrix, ..
                } => matrix.get((classes.0.get(left), classes.1.get(right)))?,
            };
            Some(f64::from(first.x_advance))
        };
        if !self.kerning.is_empty() {
            return self
                .kerning
                .iter()
                .filter_map(|lookup| lookup.iter().find_map(adjustment))
                .sum();
        }
        let old_tables = self
            .face
            .tables()
            .kern
            .into_iter()
            .flat_map(|kern| kern.subtables);
        old_tables
            .filter(|table| table.horizontal && !table.variable)
            .find_map(|table| table.glyphs_kerning(left, right))
            .map_or(0.0, f64::from)
    }
}

fn kerning_lookups<'a>(face: &Face<'a>) -> Option<Vec<Vec<PairAdjustment<'a>>>> {
    // Real fonts have a handful. A damaged one may claim billions.
    const MOST: usize = 64;
    let table = face.tables().gpos?;
    let features = table
        .features
        .into_iter()
        .filter(|feature| feature.tag == Tag::from_bytes(b"kern"));
    let mut indices: Vec<u16> = features
        .flat_map(|feature| feature.lookup_indices)
        .take(MOST * MOST)
        .collect();
    indices.sort_unstable();
    indices.dedup();
    let pairs = |subtable| match subtable {
        PositioningSubtable::Pair(pairs) => Some(pairs),
        _ => None,
    };
    let lookups = indices
        .into_iter()
        .take(MOST)
        .filter_map(|index| table.lookups.get(index));
    Some(
        lookups
            .map(|lookup| {
                lookup
                    .subtables
                    .into_iter()
                    .take(MOST)
                    .filter_map(pairs)
                    .collect()
            })
            .collect(),
    )
}

/// Turns a glyph's curves into straight edges.
struct OutlineFlattener {
    scale: f64,
    loops: Vec<Vec<DVec2>>,
}

impl OutlineFlattener {
    /// Adds a Bézier curve from the last point, with these as its other control points.
    fn curve(&mut self, controls: &[[f32; 2]]) {
        // Each edge costs time in every sample near it, and corners this blunt hardly show.
        const CORNER: f64 = 9f64.to_radians();
        let Some(points) = self.loops.last_mut() else {
            return;
        };
        let scaled = controls
            .iter()
            .map(|&[x, y]| DVec2::new(x.into(), y.into()) * self.scale);
        let controls: Vec<DVec2> = points.last().copied().into_iter().chain(scaled).collect();
        let turn = |three: &[DVec2]| {
            let (before, after) = (three[1] - three[0], three[2] - three[1]);
            before.perp_dot(after).atan2(before.dot(after)).abs()
        };
        let edges = (controls.windows(3).map(turn).sum::<f64>() / CORNER)
            .round()
            .max(1.0);
        points.extend(
            (1..=edges as u32).map(|edge| curves::bezier(&controls, f64::from(edge) / edges)),
        );
    }
}

impl OutlineBuilder for OutlineFlattener {
    fn move_to(&mut self, x: f32, y: f32) {
        self.loops.push(Vec::new());
        self.line_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.curve(&[[x, y]]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.curve(&[[x1, y1], [x, y]]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.curve(&[[x1, y1], [x2, y2], [x, y]]);
    }

    fn close(&mut self) {}
}
