//! All of a scene's drawings as one indexed triangle mesh, ready for the GPU.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, DVec3};

use super::grid::VertexGrid;
use super::{Drawing, ObservedSurface, ObserverRequest, PlacedDrawing, SampledSurface, Texture};
use crate::field::{Expr, Formula};
use crate::scene::{Bounds, Look, Paint, Placement};

/// Default sizes, as shares of the scene's radius.
const CURVE_RADIUS: f64 = 0.0075;
const POINT_RADIUS: f64 = 0.022;
const LABEL_SIZE: f64 = 0.055;

/// About how many boxes hold the triangles, unless that leaves a box fewer than the least.
const BOXES: usize = 2048;
/// Smaller boxes would cost more and hardly fit better.
const LEAST_TRIANGLES_PER_BOX: usize = 16;
/// Labels are dark if the six channels of the background's two colours sum to more than this.
const LIGHT_BACKDROP: f64 = 3.3;
/// Default colours, in sRGB.
const SURFACE_COLOR: DVec3 = DVec3::new(0.5, 0.72, 0.92);
const CURVE_COLOR: DVec3 = DVec3::new(1.0, 0.62, 0.16);
const POINT_COLOR: DVec3 = DVec3::new(1.0, 0.86, 0.3);
const ARROW_COLOR: DVec3 = DVec3::new(0.94, 0.3, 0.25);

/// The triangles of all drawings, in the world's coordinates.
#[derive(Debug, Default)]
pub struct DrawingMesh {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    pub batches: Vec<Batch>,
    /// Together they hold all but the labels, which turn to face the camera.
    pub boxes: Vec<Bounds>,
    /// Each holds a label as it is seen from any side.
    pub label_boxes: Vec<Bounds>,
    /// The first surface that has a formula. The observer walks on this one.
    pub observed: Option<Arc<ObservedSurface>>,
}

/// A run of triangles with one texture, and so one draw call.
#[derive(Debug)]
pub struct Batch {
    pub indices: Range<u32>,
    pub texture: Arc<Texture>,
}

/// A vertex as `raster.wesl` reads it.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    pub place: [f32; 3],
    /// For a label: its offsets to the right and up in the picture, and towards the eye.
    pub normal: [f32; 3],
    /// The place in the unit square of the surface's parameters.
    pub uv: [f32; 2],
    /// How many cells the drawn parameter lines make along each side.
    pub grid_cells: f32,
    pub finish: Finish,
    /// In sRGB. The last byte is 255 for a label, and otherwise 0.
    pub color: [u8; 4],
}

/// The channels of [`Paint::FINISH`].
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(transparent)]
pub struct Finish(pub [f32; Paint::FINISH.len()]);

/// Matt, and glowing in exactly its own colour.
const LABEL_FINISH: Finish = {
    let mut finish = [0.0; Paint::FINISH.len()];
    finish[Paint::ROUGHNESS - Paint::COLOR_CHANNELS] = 1.0;
    finish[Paint::EMISSION - Paint::COLOR_CHANNELS] = 1.0;
    Finish(finish)
};

impl DrawingMesh {
    /// `solids` holds the bounded shapes, which share in setting the default sizes.
    pub fn new(
        shown: &[PlacedDrawing],
        observer: Option<ObserverRequest>,
        solids: Bounds,
        look: &Look,
    ) -> Self {
        let landmarks = shown.iter().flat_map(PlacedDrawing::landmarks);
        let radius =
            Some(hull(landmarks).hull(solids).radius()).filter(|radius| radius.is_normal());
        let backdrop = look
            .background
            .map_or(0.0, |[top, bottom]| (top + bottom).element_sum());
        let mut builder = MeshBuilder {
            drawings: Self {
                observed: shown.iter().find_map(|shown| world(shown, observer)),
                ..Self::default()
            },
            scale: radius.unwrap_or(1.0),
            triangles_per_box: (shown
                .iter()
                .map(|shown| shown.drawing.triangles())
                .sum::<usize>()
                / BOXES)
                .max(LEAST_TRIANGLES_PER_BOX),
            label_color: DVec3::splat(if backdrop > LIGHT_BACKDROP { 0.1 } else { 0.97 }),
        };
        shown.iter().for_each(|shown| builder.add(shown));
        if let (Some(world), Some(_)) = (builder.drawings.observed.clone(), observer) {
            builder.add_observer(world.pose(&world.observer()));
        }
        builder.drawings
    }

    pub fn is_empty(&self) -> bool {
        self.indices.is_empty()
    }

    pub fn all_boxes(&self) -> impl Iterator<Item = Bounds> {
        self.boxes.iter().chain(&self.label_boxes).copied()
    }
}

/// The drawing as a surface to walk on, if it is a surface with a formula.
fn world(shown: &PlacedDrawing, request: Option<ObserverRequest>) -> Option<Arc<ObservedSurface>> {
    let Drawing::Surface(sheet) = &*shown.drawing else {
        return None;
    };
    Some(Arc::new(ObservedSurface::new(
        sheet.formula.clone()?,
        sheet.domain,
        shown.placement,
        sheet.texture.clone(),
        request.unwrap_or_default(),
    )))
}

fn hull(points: impl Iterator<Item = DVec3>) -> Bounds {
    Bounds::hull_of(points.map(|point| Bounds::new(point, point)))
}

struct MeshBuilder {
    drawings: DrawingMesh,
    /// The scene's radius, which sets the default sizes.
    scale: f64,
    /// How many triangles share a box.
    triangles_per_box: usize,
    /// The colour of labels.
    label_color: DVec3,
}

/// A drawing's paint, with its own colours where that sets none.
struct VertexPainter<'a> {
    /// The paint's channels, from the position and the drawing's own colour.
    formula: Formula,
    tints: &'a [DVec3],
    /// The drawing's own colour where it has no tints.
    plain: DVec3,
}

impl MeshBuilder {
    fn add(&mut self, shown: &PlacedDrawing) {
        let Placement {
            to_world, scale, ..
        } = shown.placement;
        let placed = |points: &[DVec3]| -> Vec<DVec3> {
            let all = points.iter();
            all.map(|&point| to_world.transform_point3(point)).collect()
        };
        let scene = self.scale;
        let sized =
            |given: &Option<f64>, share: f64| given.map_or(share * scene, |size| size * scale);
        let painter = |tints, plain| VertexPainter::new(&shown.paint, tints, plain);
        match &*shown.drawing {
            Drawing::Surface(sheet) => {
                let plain = sheet.texture.as_ref().map_or(SURFACE_COLOR, |_| DVec3::ONE);
                let grid = VertexGrid::sheet(&placed(&sheet.points), sheet.columns);
                self.grid(&grid, &painter(&sheet.tints, plain), Some(sheet));
            }
            Drawing::Curve {
                points,
                tints,
                radius,
            } => {
                let painter = painter(tints, CURVE_COLOR);
                for tube in VertexGrid::tubes(&placed(points), sized(radius, CURVE_RADIUS)) {
                    self.grid(&tube, &painter, None);
                }
            }
            Drawing::Point { at, radius } => {
                let ball = VertexGrid::ball(placed(&[*at])[0], sized(radius, POINT_RADIUS));
                self.grid(&ball, &painter(&[], POINT_COLOR), None);
            }
            Drawing::Arrow { from, to, radius } => {
                let ends = placed(&[*from, *to]);
                let arrow = VertexGrid::arrow(ends[0], ends[1], sized(radius, CURVE_RADIUS));
                self.grid(&arrow, &painter(&[], ARROW_COLOR), None);
            }
            Drawing::Label {
                at,
                triangles,
                size,
            } => {
                let mut anchor =
                    painter(&[], self.label_color).vertex(placed(&[*at])[0], 0, &mut Vec::new());
                // A label is fully rough and emits its own colour, so it reads the same in any
                // light.
                (anchor.color[3], anchor.finish) = (255, LABEL_FINISH);
                self.label(anchor, triangles, sized(size, LABEL_SIZE));
            }
        }
    }

    /// Shows the observer as a ball, with a long arrow ahead and a short one to the left.
    fn add_observer(&mut self, [at, ahead, left]: [DVec3; 3]) {
        let (scale, paint) = (self.scale, Paint::default());
        let arrow = |vector: DVec3| VertexGrid::arrow(at, at + vector * scale, 0.011 * scale);
        for (grid, color) in [
            (VertexGrid::ball(at, 0.032 * scale), POINT_COLOR),
            (arrow(ahead * 0.26), ARROW_COLOR),
            (arrow(left * 0.17), DVec3::new(0.2, 0.75, 0.35)),
        ] {
            self.grid(&grid, &VertexPainter::new(&paint, &[], color), None);
        }
    }

    fn grid(&mut self, grid: &VertexGrid, painter: &VertexPainter, sheet: Option<&SampledSurface>) {
        let (first, mut registers) = (self.drawings.vertices.len(), Vec::new());
        let last =
            [grid.columns, grid.vertices.len() / grid.columns].map(|count| (count - 1) as f32);
        let lines = sheet.map_or(0.0, |sheet| sheet.lines as f32);
        let vertices = grid
            .vertices
            .iter()
            .enumerate()
            .map(|(index, vertex)| Vertex {
                normal: vertex.normal.as_vec3().to_array(),
                uv: [
                    (index % grid.columns) as f32 / last[0],
                    (index / grid.columns) as f32 / last[1],
                ],
                grid_cells: lines,
                ..painter.vertex(vertex.place, vertex.source, &mut registers)
            });
        self.drawings.vertices.extend(vertices);
        let corners: Vec<usize> = grid.triangles().flatten().collect();
        let held =
            |corners: &[usize]| hull(corners.iter().map(|&corner| grid.vertices[corner].place));
        self.drawings
            .boxes
            .extend(corners.chunks(3 * self.triangles_per_box).map(held));
        let texture = sheet.and_then(|sheet| sheet.texture.clone());
        self.draw(corners.into_iter().map(|corner| first + corner), texture);
    }

    /// Sets the text above its anchor, and far enough in front that what it names cannot cut it.
    fn label(&mut self, anchor: Vertex, triangles: &[[DVec2; 3]], size: f64) {
        let corners = triangles.as_flattened();
        let lowest = corners
            .iter()
            .fold(-0.5, |lowest, corner| corner.y.min(lowest));
        let rise = 0.3 - lowest.min(-0.8);
        let offsets = corners
            .iter()
            .map(|corner| (*corner + DVec2::Y * rise) * size);
        let radius = offsets.clone().map(DVec2::length).fold(0.0, f64::max);
        let first = self.drawings.vertices.len();
        self.drawings.vertices.extend(offsets.map(|offset| Vertex {
            normal: offset.extend(2.0 * radius).as_vec3().to_array(),
            ..anchor
        }));
        let at = DVec3::from(anchor.place.map(f64::from));
        self.drawings
            .label_boxes
            .push(Bounds::around(at, DVec3::splat(radius)));
        self.draw(first..first + corners.len(), None);
    }

    /// Appends triangles, to the last batch if that has the same texture.
    fn draw(&mut self, corners: impl Iterator<Item = usize>, texture: Option<Arc<Texture>>) {
        let DrawingMesh {
            indices, batches, ..
        } = &mut self.drawings;
        let (start, texture) = (indices.len() as u32, texture.unwrap_or_else(Texture::white));
        indices.extend(corners.map(|corner| corner as u32));
        let end = indices.len() as u32;
        match batches.last_mut() {
            Some(batch) if Arc::ptr_eq(&batch.texture, &texture) => batch.indices.end = end,
            _ => batches.push(Batch {
                indices: start..end,
                texture,
            }),
        }
    }
}

impl<'a> VertexPainter<'a> {
    fn new(paint: &Paint, tints: &'a [DVec3], plain: DVec3) -> Self {
        let own = [(); 3].map(|()| Expr::variable());
        let channels = paint.over(&Paint::color(own.clone())).channels();
        Self {
            formula: Formula::of_inputs(&channels, &[Expr::position(), own].concat()),
            tints,
            plain,
        }
    }

    fn vertex(&self, place: DVec3, source: usize, registers: &mut Vec<f64>) -> Vertex {
        let own = self.tints.get(source).unwrap_or(&self.plain);
        let inputs = [place.x, place.y, place.z, own.x, own.y, own.z];
        self.formula.value_in(&inputs, registers);
        let channel = |index: usize| registers[self.formula.tape.outputs()[index] as usize];
        let [red, green, blue] = [0, 1, 2].map(|index| (channel(index) * 255.0).round() as u8);
        Vertex {
            place: place.as_vec3().to_array(),
            finish: Finish(std::array::from_fn(|index| {
                channel(Paint::COLOR_CHANNELS + index) as f32
            })),
            color: [red, green, blue, 0],
            ..Vertex::zeroed()
        }
    }
}
