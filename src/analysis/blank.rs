//! Tells why a picture would have nothing in it.
//!
//! It runs at each edit, so every test ends at the first sign of something to see. Only a scene
//! that really is blank is searched to the end, and that on a budget.

use glam::DVec3;

use super::tight_bounds::find_inside;
use super::{Fault, Work};
use crate::diagnostic::{Cancel, Diagnostic};
use crate::host::stack::deep;
use crate::scene::{Bounds, Camera, CameraRequest, Combine, Form, Projection, Scene, Shape};

/// The most operations to spend on looking for a point inside. Beyond it, nothing is said.
const BUDGET: u64 = 20_000_000;

/// A warning, if a picture of the scene would show none of it. `view` is the camera and the
/// picture's size in pixels. With none, only the shapes are judged.
pub fn why_blank(
    scene: &Scene,
    view: Option<(Camera, [u32; 2])>,
    cancel: &Cancel,
) -> Option<Diagnostic> {
    // A script that shows no shape at all has a warning of its own.
    if scene.is_empty() {
        return None;
    }
    let work = Work::new(cancel.clone()).limited(BUDGET);
    let is_empty = scene.drawings.is_empty() && is_empty(scene.whole(), &work);
    let (reason, hint) = match is_empty {
        true => (
            "the shape is empty",
            "a cut may have removed it all, or the operands of `&` may not overlap",
        ),
        false => view.and_then(|(camera, size)| why_unseen(scene, &camera, size))?,
    };
    let mut warning = Diagnostic::warning(format!("there is nothing to see: {reason}")).hint(hint);
    warning.span = (scene.shapes().iter())
        .find_map(Shape::origin)
        .filter(|_| is_empty);
    Some(warning)
}

/// The view to judge in a window, whose size is not known: the script's camera, with a generous
/// picture. Framing takes time and misses nothing but specks, so otherwise there is none.
pub fn window_view(scene: &Scene) -> Option<(Camera, [u32; 2])> {
    const SIZE: [u32; 2] = [3000, 1000];
    let (mut hull, mut largest) = (Bounds::NOTHING, 0f64);
    for bounds in scene.finite_boxes() {
        (hull, largest) = (hull.hull(bounds), largest.max(bounds.size().max_element()));
    }
    let has_specks = largest * f64::from(SIZE[1]) < hull.size().max_element();
    let aspect = f64::from(SIZE[0]) / f64::from(SIZE[1]);
    (scene.camera.eye.is_some() || has_specks)
        .then(|| (scene.frame(&CameraRequest::default(), aspect), SIZE))
}

/// False if in doubt.
fn is_empty(shape: &Shape, work: &Work) -> bool {
    deep(|| match shape.form() {
        // One operand is enough, and spares flattening the others.
        Form::Boolean(union) if union.combine == Combine::Union => {
            union.operands.iter().all(|it| is_empty(it, work))
                && (union.blend == 0.0 || is_found_empty(shape, work))
        }
        Form::Placed(_, child) | Form::Painted(_, child) => is_empty(child, work),
        _ => is_found_empty(shape, work),
    })
}

fn is_found_empty(shape: &Shape, work: &Work) -> bool {
    let bounds = shape.bounds();
    if bounds.is_empty() || bounds.size().min_element() <= 0.0 {
        return true;
    }
    let near = bounds.or_nearby();
    let lacks_inside = |region| {
        let search = work.spend_on_flattening(shape);
        search.and_then(|()| find_inside(shape, region, work)) == Err(Fault::Empty)
    };
    if shape.distance(near.centre()) < 0.0 || !lacks_inside(near) {
        return false;
    }
    bounds.is_finite() || {
        let found = shape.search_bounds();
        found.is_empty() || (found.is_finite() && lacks_inside(found))
    }
}

/// The reason and a hint, if the camera can see no shape and no drawing.
fn why_unseen(
    scene: &Scene,
    camera: &Camera,
    [width, height]: [u32; 2],
) -> Option<(&'static str, &'static str)> {
    let (right, up, forward) = camera.basis();
    // Half the picture's height at the eye, and how that grows with depth.
    let (at_eye, growth) = match camera.projection {
        Projection::Perspective { fov } => (0.0, (fov / 2.0).tan()),
        Projection::Orthographic { height } => (height / 2.0, 0.0),
    };
    let boxes = || (scene.boxes().iter().copied()).chain(scene.drawings.all_boxes());
    let holds_eye = |it: Bounds| it.min.cmple(camera.eye).all() && it.max.cmpge(camera.eye).all();
    if growth > 0.0 && boxes().any(holds_eye) && scene.whole().distance(camera.eye) < 0.0 {
        let hint = "move `eye` out of it, or leave it out to have the shapes framed";
        return Some(("the camera is inside a solid", hint));
    }
    let aspect = f64::from(width) / f64::from(height);
    let sides = [(right, aspect), (-right, aspect), (up, 1.0), (-up, 1.0)];
    let is_in_view = |bounds: &Bounds| {
        let is_beyond = |&(outwards, half): &(DVec3, f64)| {
            let normal = outwards - forward * (half * growth);
            let nearest =
                normal.dot(bounds.centre() - camera.eye) - normal.abs().dot(bounds.size()) / 2.0;
            nearest > half * at_eye
        };
        let farthest =
            forward.dot(bounds.centre() - camera.eye) + forward.abs().dot(bounds.size()) / 2.0;
        let is_behind = growth > 0.0 && farthest < 0.0;
        !bounds.is_finite() || !(is_behind || sides.iter().any(is_beyond))
    };
    let mut in_view = boxes().filter(is_in_view).peekable();
    if in_view.peek().is_none() {
        let hint = "aim `target` at them, or leave the camera out to have them framed";
        return Some(("the shapes are outside the camera's view", hint));
    }
    // Many specks make a haze, and drawings are never thinner than a pixel.
    let mut pixels = 0.0;
    let are_specks = in_view.all(|bounds| {
        let depth = (forward.dot(bounds.centre() - camera.eye) - bounds.radius()).max(0.0);
        let across = bounds.radius() * f64::from(height) / (at_eye + growth * depth);
        pixels += across * across;
        pixels < 1.0
    });
    (are_specks && scene.drawings.is_empty()).then_some((
        "the shapes are smaller than a pixel",
        "they lie far apart, or far from the camera; give `camera` an `eye` near one of them",
    ))
}
