//! The passes of one sample: which run, in what order, and what each reads and writes.

use std::ops::Range;

use wgpu::Color;

use super::context::DeviceContext;
use super::depth_bounds::{Coverage, DepthBounds};
use super::geodesic;
use super::pipelines::{Pipelines, ViewPipelines};
use super::resources::{Bindings, RasterView, Target, Targets};
use crate::compile::{FixedShader, Program, Setting};
use crate::picture::{Shot, View};

pub struct Pass<'a> {
    pipeline: &'a wgpu::RenderPipeline,
    inputs: Inputs,
    pub outputs: &'a [Target],
    /// The only pixels that it draws, and what it would write in the others.
    blank: Option<(Coverage, Color)>,
}

/// Each sort has its own layout. Targets are in the order of their bindings.
enum Inputs {
    Tracing([Target; 2]),
    MirrorTracing([Target; 2]),
    Shading([Target; 4]),
    Geodesic(wgpu::BindGroup),
}

/// The views of the curves and surfaces that are rasterised before the passes of a sample.
pub fn raster_views(shot: &Shot, sample: u32) -> &'static [RasterView] {
    match (shot.view, sample) {
        (View::Geodesic, _) => &[],
        // The light's view has no jitter, so one map serves all the samples.
        (View::Shaded, 0) => &[RasterView::Camera, RasterView::Light],
        _ => &[RasterView::Camera],
    }
}

/// They leave the sample in [`Target::Sample`] and, if there are several, the mean so far in
/// [`Target::Mean`].
pub fn of_sample<'a>(
    pipelines: &'a Pipelines,
    program: &Program,
    shot: &Shot,
    sample: u32,
) -> Vec<Pass<'a>> {
    use Target::{EvenSum, Mean, NoQuads, OddSum, Sample};
    let (context, setting) = (&*pipelines.context, &program.setting);
    let mut passes = match &pipelines.view {
        ViewPipelines::Shaded { surface, light } => shaded(context, setting, surface, light),
        ViewPipelines::Data(pipeline) => vec![Pass {
            pipeline,
            inputs: camera_inputs(setting),
            outputs: &[Sample],
            blank: Some((
                Coverage::Shapes,
                match shot.transparent && shot.view != View::Steps {
                    true => Color::TRANSPARENT,
                    false => Color::BLACK,
                },
            )),
        }],
        ViewPipelines::Geodesic(pipeline) => {
            Vec::from_iter(setting.drawings.observed.iter().map(|world| {
                let observer = setting.observer.unwrap_or_else(|| world.observer());
                Pass {
                    pipeline,
                    inputs: Inputs::Geodesic(geodesic::inputs(context, world, &observer)),
                    outputs: &[Sample],
                    blank: None,
                }
            }))
        }
    };
    if shot.samples > 1 {
        let (before, outputs) = match sample.is_multiple_of(2) {
            true => (OddSum, &[EvenSum, Mean]),
            false => (EvenSum, &[OddSum, Mean]),
        };
        passes.push(Pass {
            pipeline: context.fixed(FixedShader::Accumulate, false),
            inputs: Inputs::Shading([NoQuads, NoQuads, Sample, before]),
            outputs,
            blank: None,
        });
    }
    passes
}

fn shaded<'a>(
    context: &'a DeviceContext,
    setting: &Setting,
    surface: &'a wgpu::RenderPipeline,
    light: &'a wgpu::RenderPipeline,
) -> Vec<Pass<'a>> {
    use Target::*;
    let (has_drawings, has_mirrors) = (!setting.drawings.is_empty(), setting.has_mirrors);
    // A cleared texel reads as the sky, or as no mirror.
    let sky = Some((Coverage::ShapesAndGround, Color::TRANSPARENT));
    let dull = Some((Coverage::Mirrors, Color::TRANSPARENT));
    let mut passes = vec![
        Pass {
            pipeline: surface,
            inputs: camera_inputs(setting),
            outputs: &[GBuffer],
            blank: sky,
        },
        Pass {
            pipeline: light,
            inputs: Inputs::Tracing([DepthBounds, GBuffer]),
            outputs: if has_drawings {
                &[TracedVisibility]
            } else {
                &[Visibility]
            },
            blank: sky,
        },
    ];
    if has_drawings {
        passes.push(Pass {
            pipeline: context.fixed(FixedShader::Shadows, false),
            inputs: Inputs::Shading([GBuffer, TracedVisibility, ShadowMap, NoQuads]),
            outputs: &[Visibility],
            blank: sky,
        });
    }
    if has_mirrors {
        passes.push(Pass {
            pipeline: surface,
            inputs: Inputs::MirrorTracing([DepthBounds, GBuffer]),
            outputs: &[MirrorGBuffer],
            blank: dull,
        });
        passes.push(Pass {
            pipeline: context.fixed(FixedShader::Mirror, false),
            inputs: Inputs::Shading([GBuffer, MirrorGBuffer, NoColors, NoQuads]),
            outputs: &[MirrorImage],
            blank: dull,
        });
    }
    let mirror_image = if has_mirrors { MirrorImage } else { NoColors };
    passes.push(Pass {
        pipeline: context.fixed(FixedShader::Shade, has_mirrors),
        inputs: Inputs::Shading([GBuffer, Visibility, mirror_image, NoQuads]),
        outputs: &[Sample],
        blank: None,
    });
    passes
}

/// For a pass that sends the camera's rays, which end at the rasterised drawings.
fn camera_inputs(setting: &Setting) -> Inputs {
    Inputs::Tracing(match setting.drawings.is_empty() {
        true => [Target::DepthBounds, Target::NoQuads],
        false => [Target::DepthBounds, Target::DrawingsGBuffer],
    })
}

impl Pass<'_> {
    /// Draws some rows. Those from row 0 must come first, since they clear the target. The pass is
    /// returned still open.
    pub fn encode<'e>(
        &self,
        encoder: &'e mut wgpu::CommandEncoder,
        bindings: &Bindings,
        targets: &Targets,
        bounds: &DepthBounds,
        rows: &Range<u32>,
    ) -> wgpu::RenderPass<'e> {
        let attachment = |&target: &Target| {
            let load = self
                .blank
                .filter(|_| rows.start == 0)
                .map_or(wgpu::LoadOp::Load, |(_, color)| wgpu::LoadOp::Clear(color));
            let ops = wgpu::Operations {
                load,
                store: wgpu::StoreOp::Store,
            };
            Some(wgpu::RenderPassColorAttachment {
                view: targets.view(target),
                depth_slice: None,
                resolve_target: None,
                ops,
            })
        };
        let color_attachments: &Vec<_> = &self.outputs.iter().map(attachment).collect();
        let mut drawing = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments,
            ..Default::default()
        });
        drawing.set_pipeline(self.pipeline);
        let layouts = &targets.context.layouts;
        let (scene, inputs) = match &self.inputs {
            Inputs::Tracing(it) => (&bindings.tracing, targets.inputs(&layouts.tracing, it)),
            Inputs::MirrorTracing(it) => (
                &bindings.mirror_tracing,
                targets.inputs(&layouts.tracing, it),
            ),
            Inputs::Shading(it) => (&bindings.frame_only, targets.inputs(&layouts.shading, it)),
            Inputs::Geodesic(group) => (&bindings.frame_only, group.clone()),
        };
        drawing.set_bind_group(0, scene, &[]);
        drawing.set_bind_group(1, &inputs, &[]);
        let whole = [[0..targets.size[0], 0..targets.size[1]]];
        for [across, down] in self
            .blank
            .map_or(&whole[..], |(coverage, _)| bounds.rectangles(coverage))
        {
            let down = down.start.max(rows.start)..down.end.min(rows.end);
            if !down.is_empty() {
                drawing.set_scissor_rect(
                    across.start,
                    down.start,
                    across.len() as u32,
                    down.len() as u32,
                );
                drawing.draw(0..3, 0..1);
            }
        }
        drawing
    }
}
