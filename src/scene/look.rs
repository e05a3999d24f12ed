//! Lights and surroundings. Colours are sRGB.

use glam::DVec3;

/// What a script says about light. The default is a studio that follows the camera.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Look {
    /// If there are any, they replace the studio's key and fill lights.
    pub lights: Vec<Light>,
    /// Scales the light from the sky. The usual is 1.
    pub ambient: Option<f64>,
    /// The colours at the top and the bottom of the picture.
    pub background: Option<[DVec3; 2]>,
    pub ground: Option<Ground>,
    pub fog: Option<Fog>,
}

impl Look {
    pub const MAX_LIGHTS: usize = crate::diagnostic::limits::LIGHTS.max;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    pub source: LightSource,
    pub color: DVec3,
    /// At 1, as bright as the studio's key light; for a point, at the middle of the scene.
    pub intensity: f64,
    /// The angle from the light's middle to its rim, as the scene sees it. It softens shadows.
    pub softness: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LightSource {
    /// The direction towards it.
    Sun(DVec3),
    Point(DVec3),
}

/// An endless floor, seen from above only.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ground {
    /// By default, the lowest point of the bounded shapes.
    pub height: Option<f64>,
    /// With no colour, only the shadows on it show.
    pub color: Option<DVec3>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fog {
    /// How far from the camera half the light is lost.
    pub distance: f64,
    /// By default, the background.
    pub color: Option<DVec3>,
}
