//! The paths that other machines take: other shader languages, OpenGL, and a graphics card's way
//! with Vulkan.

use std::collections::BTreeMap;
use std::path::Path;

use marcha::compile::{self, Dialect, FixedShader, Method, Tier};
use marcha::eval::{Inputs, Script};
use marcha::gpu::{Gpu, PipelineCache, Shot, View};
use naga::back::{glsl, hlsl, msl, pipeline_constants};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use rayon::prelude::*;

use crate::support::*;

/// Every pass, with a mirror, a formula, an outline, a texture and a shadow of a drawing.
const EVERYTHING: &str = "
    sphere(0.5).color(\"gold\").material(metallic: 1, roughness: 0.1)
    solid(x^4 + y^4 + z^4 < 0.03).translate(1.2, 0, 0).color((x - 0.7, 0.5, 0.4))
    polygon([(0, 0), (0.8, 0), (0, 0.7)]).extrude(0.8).translate(0, -1.4, 0)
    surface(fn(u, v) => (u, v, 1 + 0.2 * u * v), -1..0.5, -0.5..0.5)
    ground()";

fn assert_draws_alike(backends: wgpu::Backends) {
    let cache = PipelineCache::new(Gpu::open_as_hardware(backends).unwrap());
    let scene = scene(EVERYTHING);
    for (view, samples) in [(View::Shaded, 3), (View::Normals, 1), (View::Geodesic, 1)] {
        let shot = Shot {
            size: [91, 70],
            samples,
            ..shot(&scene, 1, view)
        };
        let (usual, other) = (
            draw(&scene, GENERAL, &shot),
            draw_on(&cache, &scene, GENERAL, &shot),
        );
        let changed = differing(&usual, &other, 6);
        assert!(changed < 0.01, "{changed} of {view:?} differs");
        assert!(share(&other, |own| own != &pixel(&other, 0, 0)) > 0.1);
    }
}

#[test]
fn a_graphics_cards_path_draws_the_same_picture() {
    assert_draws_alike(wgpu::Backends::PRIMARY);
}

#[cfg(target_os = "linux")]
#[test]
fn opengl_draws_the_same_picture() {
    assert_draws_alike(wgpu::Backends::GL);
}

/// Each distinct shader of the examples, with the name of one that uses it.
fn shaders() -> BTreeMap<String, String> {
    let fixed = FixedShader::ALL.map(FixedShader::wgsl);
    let mut shaders: BTreeMap<_, _> = fixed.map(|text| (text, "a fixed pass".to_owned())).into();
    shaders.insert(FixedShader::receipts_wgsl(), "receipts".to_owned());
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let folders = [folder.join("notations"), folder];
    let paths = folders.iter().flat_map(|folder| folder.read_dir().unwrap());
    for path in paths.map(|entry| entry.unwrap().path()) {
        if path.is_dir() || path.extension().is_some_and(|extension| extension == "png") {
            continue;
        }
        let script = Script::from_text(&path, &std::fs::read_to_string(&path).unwrap());
        let program =
            compile::prepare(&script.run(&Inputs::default()).scene.unwrap(), Method::Auto);
        let texts = [Tier::General, Tier::Tuned].map(|tier| program.wgsl(tier));
        for text in texts.into_iter().chain(program.geodesic_wgsl()) {
            shaders.insert(text.to_string(), path.display().to_string());
        }
    }
    shaders
}

/// As wgpu would for Metal, for DX12's oldest compiler and for OpenGL ES 3.1.
fn translate(wgsl: &str) -> Result<(), Box<dyn std::error::Error>> {
    let module = naga::front::wgsl::parse_str(&Dialect::Portable.complete(wgsl))?;
    let info = Validator::new(
        ValidationFlags::all(),
        Capabilities::SHADER_FLOAT16_IN_FLOAT32,
    )
    .validate(&module)?;
    let (module, info) =
        pipeline_constants::process_overrides(&module, &info, None, &Default::default())?;

    let options = msl::Options {
        lang_version: (2, 1),
        ..Default::default()
    };
    let (_, translated) = msl::write_string(&module, &info, &options, &Default::default())?;
    translated
        .entry_point_names
        .into_iter()
        .try_for_each(|name| name.map(drop))?;

    let (options, whole, mut text) = (hlsl::Options::default(), Default::default(), String::new());
    assert_eq!(options.shader_model, hlsl::ShaderModel::V5_1);
    let translated = hlsl::Writer::new(&mut text, &options, &whole).write(&module, &info, None)?;
    translated
        .entry_point_names
        .into_iter()
        .try_for_each(|name| name.map(drop))?;
    assert!(
        !text.contains("RWTexture"),
        "DX12 need not be able to read these"
    );

    for entry in &module.entry_points {
        let stage = glsl::PipelineOptions {
            shader_stage: entry.stage,
            entry_point: entry.name.clone(),
            multiview: None,
        };
        glsl::Writer::new(
            String::new(),
            &module,
            &info,
            &Default::default(),
            &stage,
            Default::default(),
        )?
        .write()?;
    }
    Ok(())
}

#[test]
fn the_examples_translate_to_msl_hlsl_and_glsl() {
    let shaders = shaders();
    assert!(shaders.len() > 40);
    shaders.par_iter().for_each(|(text, user)| {
        translate(text).unwrap_or_else(|fault| panic!("{user}: {fault:?}"));
    });
}
