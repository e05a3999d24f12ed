use std::f64::consts::PI;

use super::types::{Flat, Number, Vec3};
use crate::eval::fail;
use crate::eval::value::Numeral;
use crate::scene::Shape;

builtins! { "Scene", call;
    /// Puts shapes in the picture, also from inside a function.
    #[example = "fn post(at) { show(cylinder(0.1, 1).translate(at, 0, 0)) }\npost(0); post(1)"]
    show(shapes: Flat<Shape>) => shapes.iter().try_for_each(|shape| call.machine.stage.show(shape));

    /// Sets the view. `fov` is the angle from the bottom of the picture to its top. What is left
    /// out is chosen so that the bounded shapes fill the picture.
    #[example = "box(1)\ncamera(eye: (3, -4, 1), target: (0, 0, 0), fov: 40deg)"]
    camera(eye: Option<Vec3>, target: Option<Vec3>, fov: Option<Number>) => {
        if eye.is_some() && eye == target {
            return fail("the camera's `eye` and `target` are the same point", "move the eye back");
        }
        if let Some(fov) = fov.filter(|fov| !(1e-6..PI).contains(fov)) {
            let degrees = Numeral(if (PI..180.0).contains(&fov) { fov } else { 40.0 });
            let hint = format!("angles are radians; for degrees, write `{degrees}deg`");
            return fail("`fov` of `camera` must lie between 0 and 180deg", hint);
        }
        call.machine.stage.set(|setting| {
            let camera = &mut setting.camera;
            camera.eye = eye.or(camera.eye);
            camera.target = target.or(camera.target);
            camera.fov = fov.or(camera.fov);
        });
    };
}
