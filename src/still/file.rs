//! A picture as a PNG that records what it shows.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::eval::{Param, ParamValue};
use crate::gpu::Picture;
use crate::output::{Destination, WriteError};
use crate::scene::{Camera, Projection};

/// What a picture was drawn from. A PNG holds it as JSON, in text under the key `Marcha`.
#[derive(Clone)]
pub struct Record(Value);

impl Record {
    pub fn new(camera: &Camera, time: f64, params: &[Param]) -> Self {
        let (lens, amount) = match camera.projection {
            Projection::Perspective { fov } => ("fov", fov),
            Projection::Orthographic { height } => ("ortho", height),
        };
        let [eye, target, up] = [camera.eye, camera.target, camera.up].map(|v| v.to_array());
        Self(json!({
            "camera": {"eye": eye, "target": target, "up": up, lens: amount},
            "time": time,
            "params": params_as_json(params),
        }))
    }
}

impl Destination {
    pub fn write_png(&self, picture: &Picture, record: &Record) -> Result<(), WriteError> {
        self.write(|file| {
            let mut encoder = png_encoder(file, picture.size, record)?;
            if self.is_fleeting() {
                encoder.set_deflate_compression(png::DeflateCompression::Level(1));
            }
            let mut writer = encoder.write_header()?;
            writer.write_image_data(&picture.rgba)?;
            Ok(writer.finish()?)
        })
    }
}

pub fn png_encoder<W: Write>(
    file: W,
    [width, height]: [u32; 2],
    record: &Record,
) -> io::Result<png::Encoder<'static, W>> {
    let mut encoder = png::Encoder::new(file, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    // The usual level and filter take two or three times as long, and save a sixth at most.
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder.set_filter(png::Filter::Sub);
    encoder.add_itxt_chunk("Marcha".into(), record.0.to_string())?;
    Ok(encoder)
}

/// An object that has each name with its value.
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
