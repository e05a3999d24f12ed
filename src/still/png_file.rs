//! Writes a picture as a PNG, with the camera, time and parameters that it was drawn from.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::eval::{Param, ParamValue};
use crate::gpu::Picture;
use crate::output::{Destination, WriteError};
use crate::scene::{Camera, Projection};

/// What a picture was drawn from. A PNG holds it as JSON, in text under the key `Marcha`.
#[derive(Clone)]
pub struct PngMetadata(Value);

impl PngMetadata {
    pub fn new(camera: &Camera, time: f64, params: &[Param]) -> Self {
        let (projection_key, amount) = match camera.projection {
            Projection::Perspective { fov } => ("fov", fov),
            Projection::Orthographic { height } => ("ortho", height),
        };
        let [eye, target, up] = [camera.eye, camera.target, camera.up].map(|v| v.to_array());
        Self(json!({
            "camera": {"eye": eye, "target": target, "up": up, projection_key: amount},
            "time": time,
            "params": params_as_json(params),
        }))
    }
}

impl Destination {
    /// Writes `picture` here. A fleeting file is compressed less, since someone is waiting for it.
    pub fn write_png(&self, picture: &Picture, metadata: &PngMetadata) -> Result<(), WriteError> {
        self.write(|file| {
            let mut encoder = png_encoder(file, picture.size, metadata)?;
            if self.is_fleeting() {
                encoder.set_deflate_compression(png::DeflateCompression::Level(1));
            }
            let mut writer = encoder.write_header()?;
            writer.write_image_data(&picture.rgba)?;
            Ok(writer.finish()?)
        })
    }
}

/// An encoder for sRGB with alpha, which has not yet written its header.
pub fn png_encoder<W: Write>(
    file: W,
    [width, height]: [u32; 2],
    metadata: &PngMetadata,
) -> io::Result<png::Encoder<'static, W>> {
    let mut encoder = png::Encoder::new(file, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    // The usual level and filter take two or three times as long, and save a sixth at most.
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder.set_filter(png::Filter::Sub);
    encoder.add_itxt_chunk("Marcha".into(), metadata.0.to_string())?;
    Ok(encoder)
}

/// A JSON object that maps each parameter's name to its value.
pub fn params_as_json(params: &[Param]) -> Value {
    let value = |param: &Param| match param.value {
        ParamValue::Number(number) => json!(number),
        ParamValue::Bool(truth) => json!(truth),
        ParamValue::Color(channels) => json!(channels),
    };
    (params.iter())
        .map(|param| (param.name.clone(), value(param)))
        .collect()
}
