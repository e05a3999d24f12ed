//! The passes of one sample.

use std::ops::Range;

use super::drawings::{self, Eye};
use super::lane::{Fixed, SHADING, TRACING};
use super::pipelines::Passes;
use super::reach::Reach;
use super::resources::{Bindings, Target, Targets};
use super::{Pipelines, Shot, View};
use crate::compile::Program;

pub struct Pass<'a> {
    pipeline: &'a wgpu::RenderPipeline,
    role: Role,
    inputs: Vec<Target>,
    /// In place of `inputs`.
    walk: Option<wgpu::BindGroup>,
    outputs: Vec<Target>,
    /// What it would write where rays meet nothing. With this, it skips those pixels.
    blank: Option<wgpu::Color>,
}

/// In the order of [`Bindings::groups`].
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Traces,
    TracesMirrors,
    Shades,
}

/// Draws what the passes of a sample read of curves and surfaces.
pub fn rasterise(bindings: &Bindings, targets: &Targets, shot: &Shot, sample: u32) {
    let Some(drawings) = bindings
        .drawings
        .as_ref()
        .filter(|_| shot.view != View::Geodesic)
    else {
        return;
    };
    let frame = &bindings.groups[Role::Shades as usize];
    drawings.rasterise(Eye::Camera, frame, targets);
    if shot.view == View::Shaded && sample == 0 {
        drawings.rasterise(Eye::Light, frame, targets);
    }
}

pub fn of_sample<'a>(
    pipelines: &'a Pipelines,
    program: &Program,
    shot: &Shot,
    sample: u32,
) -> Vec<Pass<'a>> {
    use Target::*;
    let stage = &program.stage;
    let fixed = |pass, inputs: [Target; 4], outputs: &[Target]| Pass {
        pipeline: pipelines.lane.fixed(pass),
        role: Role::Shades,
        inputs: inputs.into(),
        walk: None,
        outputs: outputs.into(),
        blank: None,
    };
    let tracing = |pipeline, input, output, blank| Pass {
        pipeline,
        role: Role::Traces,
        inputs: vec![Depths, input],
        walk: None,
        outputs: vec![output],
        blank,
    };
    let mut passes = Vec::new();
    let has_drawings = !stage.drawings.is_empty();
    let drawn = if has_drawings { Drawn } else { NoWords };
    match &pipelines.passes {
        Passes::Geodesic(pipeline) => passes.extend(stage.drawings.world.iter().map(|world| {
            let observer = stage.observer.unwrap_or_else(|| world.observer());
            Pass {
                role: Role::Shades,
                walk: Some(drawings::walk(&pipelines.lane, world, &observer)),
                ..tracing(pipeline, NoWords, Sample, None)
            }
        })),
        Passes::Data(data) => {
            let opaque = !shot.transparent || shot.view == View::Steps;
            passes.push(tracing(
                data,
                drawn,
                Sample,
                Some(if opaque {
                    wgpu::Color::BLACK
                } else {
                    wgpu::Color::TRANSPARENT
                }),
            ));
        }
        Passes::Shaded { surface, light } => {
            let sky = Some(wgpu::Color::TRANSPARENT);
            let no_ground = sky.filter(|_| stage.look.ground.is_none());
            passes.push(tracing(surface, drawn, Found, no_ground));
            if has_drawings {
                passes.push(tracing(light, Found, Unshadowed, no_ground));
                let shadow = pipelines.lane.drawings.shadow(&pipelines.lane);
                passes.push(Pass {
                    role: Role::Shades,
                    inputs: vec![Found, Unshadowed, Heights, NoWords],
                    ..tracing(shadow, NoWords, Visibility, no_ground)
                });
            } else {
                passes.push(tracing(light, Found, Visibility, no_ground));
            }
            if stage.mirrors {
                passes.push(Pass {
                    role: Role::TracesMirrors,
                    ..tracing(surface, Found, MirrorFound, sky)
                });
                passes.push(Pass {
                    blank: sky,
                    ..fixed(
                        Fixed::Mirror,
                        [Found, MirrorFound, NoPicture, NoWords],
                        &[Mirrored],
                    )
                });
            }
            let (shade, mirrored) = if stage.mirrors {
                (Fixed::ShadeWithMirrors, Mirrored)
            } else {
                (Fixed::Shade, NoPicture)
            };
            passes.push(fixed(
                shade,
                [Found, Visibility, mirrored, NoWords],
                &[Sample],
            ));
        }
    }
    if shot.samples > 1 {
        let (before, after) = if sample.is_multiple_of(2) {
            (OddSum, EvenSum)
        } else {
            (EvenSum, OddSum)
        };
        passes.push(fixed(
            Fixed::Accumulate,
            [NoWords, NoWords, Sample, before],
            &[after, Mean],
        ));
    }
    passes
}

impl Pass<'_> {
    /// Draws some rows. The first of them must come first.
    pub fn encode(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        bindings: &Bindings,
        targets: &Targets,
        reach: &Reach,
        rows: &Range<u32>,
    ) {
        let attachment = |&target: &Target| {
            let load = self
                .blank
                .filter(|_| rows.start == 0)
                .map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear);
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
        drawing.set_bind_group(0, &bindings.groups[self.role as usize], &[]);
        let layout = if self.role == Role::Shades {
            SHADING
        } else {
            TRACING
        };
        let inputs = (self.walk.clone()).unwrap_or_else(|| targets.inputs(layout, &self.inputs));
        drawing.set_bind_group(1, &inputs, &[]);
        let whole = [[0..targets.size[0], 0..targets.size[1]]];
        for [across, down] in if self.blank.is_some() {
            &reach.rectangles[..]
        } else {
            &whole
        } {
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
    }
}
