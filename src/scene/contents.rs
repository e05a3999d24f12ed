//! The scene: all that one run of a script shows, and how a camera frames it.

use std::sync::{Arc, OnceLock};

use super::drawings::DrawingMesh;
use super::{Bounds, Camera, CameraRequest, Look, Sampling, Shape};

/// All that a script shows.
#[derive(Clone, Debug)]
pub struct Scene {
    shapes: Vec<Shape>,
    whole: Shape,
    /// Worked out on first use, and shared between clones.
    boxes: Arc<OnceLock<Vec<Bounds>>>,
    /// Likewise. They depend on `drawings`, so set that first.
    framing_boxes: Arc<OnceLock<Vec<Bounds>>>,
    pub drawings: Arc<DrawingMesh>,
    pub camera: CameraRequest,
    pub look: Look,
    pub sampling: Sampling,
}

impl Scene {
    pub fn new(shapes: Vec<Shape>) -> Self {
        Self {
            whole: Shape::union(shapes.clone()),
            shapes,
            boxes: Arc::default(),
            framing_boxes: Arc::default(),
            drawings: Arc::default(),
            camera: CameraRequest::default(),
            look: Look::default(),
            sampling: Sampling::default(),
        }
    }

    /// Has framing show this box, in place of what it would choose.
    pub fn frame_on(&mut self, bounds: Bounds) {
        self.framing_boxes = Arc::new(vec![bounds].into());
    }

    /// The shapes, in the order in which they were shown.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The union of the shapes.
    pub fn whole(&self) -> &Shape {
        &self.whole
    }

    /// Boxes that together hold the shapes. Some may be endless.
    pub fn boxes(&self) -> &[Bounds] {
        self.boxes.get_or_init(|| self.whole.boxes())
    }

    pub fn finite_boxes(&self) -> impl Iterator<Item = Bounds> {
        self.boxes()
            .iter()
            .copied()
            .filter(|bounds| bounds.is_finite())
    }

    pub fn is_empty(&self) -> bool {
        self.shapes.is_empty() && self.drawings.is_empty()
    }

    /// The camera that `request` and then the script ask for. What neither settles is chosen so
    /// that the bounded shapes fill a picture whose width is `aspect` times its height.
    pub fn frame(&self, request: &CameraRequest, aspect: f64) -> Camera {
        request
            .over(&self.camera)
            .resolve(aspect, || self.framing_boxes())
    }

    /// The box that framing shows.
    pub fn framed_bounds(&self) -> Bounds {
        Bounds::hull_of(self.framing_boxes().iter().copied())
    }

    /// The height of the lowest point of the bounded shapes.
    pub fn lowest_point(&self) -> f64 {
        let drawn = Bounds::hull_of(self.drawings.boxes.iter().copied());
        if self.shapes.is_empty() && !drawn.is_empty() {
            return drawn.min.z;
        }
        let mut boxes: Vec<Bounds> = self.finite_boxes().collect();
        if boxes.is_empty() {
            boxes.push(self.framed_bounds());
        }
        self.whole.lowest_point(boxes).min(drawn.min.z)
    }

    /// The finite boxes that a picture of the scene should hold.
    fn framing_boxes(&self) -> &Vec<Bounds> {
        self.framing_boxes.get_or_init(|| {
            // Where there are drawings, shapes count only if one is bounded. A floor alone would
            // otherwise widen the picture.
            let frames_shapes = self.drawings.is_empty()
                || self.finite_boxes().next().is_some()
                || (!self.shapes.is_empty() && self.whole.search_bounds().is_finite());
            let mut framing_boxes = if frames_shapes {
                self.whole.framing_boxes(self.finite_boxes().collect())
            } else {
                Vec::new()
            };
            framing_boxes.extend(self.drawings.all_boxes());
            framing_boxes
        })
    }
}
