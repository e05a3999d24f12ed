//! Cameras, and fitting one to the boxes that it should show.

use glam::DVec3;

use super::Bounds;

/// From the target towards the eye where no side is named: a three-quarter view from above.
const DEFAULT_VIEW: DVec3 = DVec3::new(0.62, -1.0, 0.56);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub eye: DVec3,
    pub target: DVec3,
    pub up: DVec3,
    pub projection: Projection,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Projection {
    /// The angle from the picture's bottom to its top.
    Perspective { fov: f64 },
    /// The length from the picture's bottom to its top. It sees behind the eye too.
    Orthographic { height: f64 },
}

/// The settings that a script or a user has given. Framing chooses the others.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CameraRequest {
    pub eye: Option<DVec3>,
    pub target: Option<DVec3>,
    pub side: Option<Side>,
    pub fov: Option<f64>,
    /// The height of an orthographic picture.
    pub ortho: Option<f64>,
}

/// A standard view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Top,
    Front,
    Right,
    Iso,
}

impl Side {
    /// The direction from the target to the eye.
    pub fn direction(self) -> DVec3 {
        match self {
            Self::Top => DVec3::Z,
            Self::Front => DVec3::NEG_Y,
            Self::Right => DVec3::X,
            Self::Iso => DVec3::new(1.0, -1.0, 1.0).normalize(),
        }
    }
}

impl Camera {
    pub const DEFAULT_FOV: f64 = 30f64.to_radians();

    /// Unit vectors to the right, up and forwards. Looking along `up`, y is up instead.
    pub fn basis(&self) -> (DVec3, DVec3, DVec3) {
        let forward = (self.target - self.eye).normalize_or(DVec3::Y);
        let right = [self.up, DVec3::Y, DVec3::Z]
            .map(|up| forward.cross(up))
            .into_iter()
            .find(|right| right.length() > 1e-9);
        let right = right.map_or(DVec3::X, DVec3::normalize);
        (right, right.cross(forward), forward)
    }

    /// The origin and unit direction of the ray through a point of the picture, where `y` runs
    /// from -1 at the bottom to 1 at the top, and `x` has the same unit.
    pub fn ray(&self, x: f64, y: f64) -> (DVec3, DVec3) {
        let (right, up, forward) = self.basis();
        let across = right * x + up * y;
        match self.projection {
            Projection::Perspective { fov } => {
                (self.eye, (forward + across * (fov / 2.0).tan()).normalize())
            }
            Projection::Orthographic { height } => (self.eye + across * (height / 2.0), forward),
        }
    }
}

impl CameraRequest {
    /// This request, with `script` for what it leaves open. If it names a side, the script's eye
    /// and target are ignored.
    pub(super) fn over(&self, script: &Self) -> Self {
        let placed = if self.side.is_some() {
            &Self::default()
        } else {
            script
        };
        Self {
            eye: self.eye.or(placed.eye),
            target: self.target.or(placed.target),
            side: self.side.or(script.side),
            fov: self.fov.or(script.fov),
            ortho: self.ortho.or(script.ortho),
        }
    }

    /// Chooses what is left open. `framing_boxes` may be slow, so it is called only if needed.
    pub(super) fn resolve<'a>(
        &self,
        aspect: f64,
        framing_boxes: impl Fn() -> &'a Vec<Bounds>,
    ) -> Camera {
        let fov = self.fov.unwrap_or(Camera::DEFAULT_FOV);
        let projection = self
            .ortho
            .map_or(Projection::Perspective { fov }, |height| {
                Projection::Orthographic { height }
            });
        let target = self
            .target
            .unwrap_or_else(|| Bounds::hull_of(framing_boxes().iter().copied()).centre());
        let back = self.side.map_or(DEFAULT_VIEW.normalize(), Side::direction);
        let mut camera = Camera {
            eye: target + back,
            target,
            up: DVec3::Z,
            projection,
        };
        match (self.eye, self.ortho) {
            (Some(eye), _) if eye != target => camera.eye = eye,
            (_, Some(height)) => camera.eye = target + back * (0.5 * height / (fov / 2.0).tan()),
            (_, None) => camera.fit(
                framing_boxes(),
                (fov / 2.0).tan(),
                aspect,
                self.target.is_none(),
            ),
        }
        camera
    }
}

impl Camera {
    /// Backs away until every box is in view, with a margin. With `centre`, also slides sideways
    /// until the margins on opposite sides are equal. `half_height` is the tangent of half the
    /// field of view.
    fn fit(&mut self, boxes: &[Bounds], half_height: f64, aspect: f64, centre: bool) {
        // The share of the picture's width or height that the boxes may take.
        const FILL: f64 = 0.88;
        let (right, up, forward) = self.basis();
        // How far the boxes extend from the target along a vector: their support function.
        let support = |towards: DVec3| {
            let of = |bounds: &Bounds| {
                (bounds.centre() - self.target).dot(towards)
                    + 0.5 * bounds.size().dot(towards.abs())
            };
            boxes.iter().map(of).fold(f64::MIN, f64::max)
        };
        let (mut distance, mut slide) = (1.2 * support(-forward), DVec3::ZERO);
        for (across, slope) in [
            (right, FILL * half_height * aspect),
            (up, FILL * half_height),
        ] {
            let [ahead, behind] = [across, -across].map(|across| support(across - forward * slope));
            let shift = if centre { 0.5 * (ahead - behind) } else { 0.0 };
            distance = distance.max((ahead - shift).max(behind + shift) / slope);
            slide += across * shift;
        }
        self.target += slide;
        self.eye = self.target
            - forward
                * if distance.is_normal() && distance > 0.0 {
                    distance
                } else {
                    1.0
                };
    }
}
