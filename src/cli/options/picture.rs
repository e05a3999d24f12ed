//! The options that describe a picture.

use clap::ValueEnum;

use super::numbers::{parse_finite, parse_positive};
use crate::api::{ImageOptions, check_samples, check_size};
use crate::cli::Failure;
use crate::compile::Method;
use crate::gpu::{Shot, View};
use crate::scene::{Scene, Side};
use crate::still::PictureRequest;

#[derive(clap::Args)]
#[command(next_help_heading = "Picture")]
pub struct PictureOptions {
    /// Width and height in pixels [default: 1280x720]
    #[arg(long, value_name = "WxH", value_parser = parse_size, allow_hyphen_values = true)]
    pub size: Option<[u32; 2]>,
    /// Rays for each pixel; 1 is the pixel's centre [default: 16 when shaded, 4 for geodesics, else 1]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    #[arg(value_parser = parse_samples)]
    pub samples: Option<u32>,
    /// Leave the background clear
    #[arg(long)]
    transparent: bool,
    /// Where the camera stands
    #[arg(long, value_name = "X,Y,Z", value_parser = parse_point, allow_hyphen_values = true)]
    eye: Option<[f64; 3]>,
    /// The point that the camera looks at
    #[arg(long, value_name = "X,Y,Z", value_parser = parse_point, allow_hyphen_values = true)]
    target: Option<[f64; 3]>,
    /// Look from a standard side
    #[arg(long, value_name = "SIDE", conflicts_with = "eye")]
    look: Option<SideName>,
    /// No perspective, with H units from the bottom of the picture to its top
    #[arg(long, value_name = "H", value_parser = parse_positive, allow_hyphen_values = true)]
    ortho: Option<f64>,
    /// How the scene becomes a shader
    #[arg(long, default_value = "auto")]
    renderer: MethodName,
    /// What the pixels show
    #[arg(long, default_value = "shaded")]
    view: ViewName,
}

impl PictureOptions {
    /// The picture that the options ask for. It refuses options that contradict each other.
    pub fn request(&self) -> Result<PictureRequest, Failure> {
        let options = ImageOptions {
            size: self.size,
            samples: self.samples,
            transparent: self.transparent,
            eye: self.eye,
            target: self.target,
            ortho: self.ortho,
        };
        let side = self.look.map(|side| match side {
            SideName::Top => Side::Top,
            SideName::Front => Side::Front,
            SideName::Right => Side::Right,
            SideName::Iso => Side::Iso,
        });
        (options.request(self.view(), side)).map_err(|error| Failure::Usage(error.to_string()))
    }

    /// The same, with its camera fitted to `scene`.
    pub fn shot(&self, scene: &Scene) -> Result<Shot, Failure> {
        let request = self.request()?;
        Ok(request.shot(request.camera_for(scene), self.view()))
    }

    pub fn method(&self) -> Method {
        match self.renderer {
            MethodName::Auto => Method::Auto,
            MethodName::Plain => Method::Plain,
        }
    }

    pub fn view(&self) -> View {
        match self.view {
            ViewName::Shaded => View::Shaded,
            ViewName::Mask => View::Mask,
            ViewName::Normals => View::Normals,
            ViewName::Depth => View::Depth,
            ViewName::Steps => View::Steps,
            ViewName::Geodesic => View::Geodesic,
        }
    }
}

fn parse_point(text: &str) -> Result<[f64; 3], String> {
    let numbers = text.trim().trim_start_matches('(').trim_end_matches(')');
    match numbers.split(',').collect::<Vec<_>>()[..] {
        [x, y, z] => Ok([parse_finite(x)?, parse_finite(y)?, parse_finite(z)?]),
        _ => Err("give three numbers, such as -3,2,1.5".into()),
    }
}

fn parse_size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok();
    let size = (text.split_once(['x', 'X', '×']))
        .and_then(|(width, height)| Some([side(width)?, side(height)?]))
        .ok_or("give a width and a height of at least 1, such as 1920x1080")?;
    check_size(size).map(|()| size)
}

fn parse_samples(text: &str) -> Result<u32, String> {
    let samples = (text.trim().parse()).or(Err("give a whole number of at least 1, such as 64"))?;
    check_samples(samples).map(|()| samples)
}

#[derive(Clone, Copy, ValueEnum)]
enum SideName {
    Top,
    Front,
    Right,
    Iso,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    Auto,
    Plain,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum ViewName {
    Shaded,
    Mask,
    Normals,
    Depth,
    Steps,
    Geodesic,
}
