//! `show`, and the camera, lights and surroundings of the scene.

use std::f64::consts::PI;

use glam::DVec3;

use super::lattices::PropertyValues;
use crate::diagnostic::limits;
use crate::eval::builtins::types::{Angle, Direction, FixedColor, Number, Positive, Size, Vec3};
use crate::eval::call::{Call, Flattened, builtins};
use crate::eval::error::{Result, fail};
use crate::eval::value::{Numeral, whole};
use crate::scene::{Fog, Ground, Light, LightSource, Look, Shape};

builtins! { "Scene", call;
    /// Puts shapes in the picture, also from inside a function. Named arguments are the values
    /// that they give to a lattice's properties.
    #[example = "fn post(at) { show(cylinder(0.1, 1).translate(at, 0, 0)) }\npost(0); post(1)"]
    show(shapes: Flattened<Shape>, property: PropertyValues)
        => call.effects().show_with(&shapes, property);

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
        call.effects().set(|settings| {
            let camera = &mut settings.camera;
            camera.eye = eye.or(camera.eye);
            camera.target = target.or(camera.target);
            camera.fov = fov.or(camera.fov);
        });
    };

    /// Sets the picture's size in pixels, where `--size` does not.
    #[example = "picture_size(640, 480)\nsphere(1)"]
    picture_size(width: Number, height: Number) => {
        let [Some(width @ 1.0..), Some(height @ 1.0..)] = [width, height].map(whole) else {
            return fail("a picture's sides must be whole numbers from 1", "they are in pixels");
        };
        limits::PICTURE_SIDE.check(width.max(height) as usize)?;
        let effects = call.effects();
        if effects.import_depth == 0 {
            effects.outcome.picture_size = Some([width as u32, height as u32]);
        }
    };

    /// Adds a distant light that shines from `direction`. A script's lights, up to 8, replace the
    /// default ones. `softness` is the angle from the light's middle to its rim, 4deg if left out:
    /// the wider, the softer the shadows.
    #[example = "torus(1, 0.3)\nground()\nsun((-1, -1, 1), color: \"wheat\", softness: 10deg)"]
    sun(direction: Direction, color: Option<FixedColor>, intensity: Size = 1.0,
        softness: Option<Angle>) => {
        let direction = (direction / direction.abs().max_element()).normalize();
        light(
            call,
            LightSource::Sun(direction),
            color,
            intensity,
            softness,
        )
    };

    /// Adds a lamp that dims with distance. At an `intensity` of 1, it is as bright in the middle of
    /// the scene as a `sun`. A lamp inside a shape lights nothing.
    #[example = "torus(1, 0.3)\npoint_light((0, 0, 1), color: \"orange\")"]
    point_light(at: Vec3, color: Option<FixedColor>, intensity: Size = 1.0, softness: Option<Angle>)
        => light(call, LightSource::Point(at), color, intensity, softness);

    /// Scales the light that comes from all around, which is 1 by default.
    #[example = "sphere(1)\nambient(0.3)"]
    ambient(intensity: Size) => look(call, |look| look.ambient = Some(intensity));

    /// Sets what lies behind the shapes: one colour, or a gradient from the top of the picture to
    /// the bottom.
    #[example = "sphere(1)\nbackground(\"skyblue\", \"white\")"]
    background(color: FixedColor, bottom: Option<FixedColor>)
        => look(call, |look| look.background = Some([color, bottom.unwrap_or(color)]));

    /// Adds an endless floor, under the lowest point of the shapes unless `height` is given. With no
    /// colour only the shadows on it show, also with `--transparent`. It is no part of the model.
    #[example = "sphere(1)\nground()"]
    ground(color: Option<FixedColor>, height: Option<Number>)
        => look(call, |look| look.ground = Some(Ground { height, color })),
    (height: Number, color: Option<FixedColor>)
        => look(call, |look| look.ground = Some(Ground { height: Some(height), color }));

    /// Fades shapes into a colour, or else into the background: by half at `distance` from the camera.
    #[example = "sphere(0.3).repeat((1, 1, 0))\nfog(8)"]
    fog(distance: Positive, color: Option<FixedColor>)
        => look(call, |look| look.fog = Some(Fog { distance, color }));
}

fn look(call: &mut Call, change: impl FnOnce(&mut Look)) {
    call.effects().set(|settings| change(&mut settings.look));
}

fn light(
    call: &mut Call,
    source: LightSource,
    color: Option<DVec3>,
    intensity: f64,
    softness: Option<f64>,
) -> Result<()> {
    let softness = softness.unwrap_or(4f64.to_radians());
    if !(0.0..=PI / 3.0 + 1e-9).contains(&softness) {
        return fail(
            "a light's `softness` must lie between 0 and 60deg",
            "angles are radians; write `10deg`",
        );
    }
    let (color, mut count) = (color.unwrap_or(DVec3::ONE), 0);
    look(call, |look| {
        look.lights.push(Light {
            source,
            color,
            intensity,
            softness,
        });
        count = look.lights.len();
    });
    limits::LIGHTS.check(count)
}
