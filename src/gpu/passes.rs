//! The passes of one sample.

use std::ops::Range;

use super::pipelines::{Fixed, Passes, SHADING, TRACING};
use super::reach::Reach;
use super::resources::{Bindings, Target, Targets};
use super::{Pipelines, Shot, View};
use crate::compile::Program;

pub struct Pass<'a> {
    pipeline: &'a wgpu::RenderPipeline,
    role: Role,
    inputs: Vec<Target>,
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
        outputs: outputs.into(),
        blank: None,
    };
    let tracing = |pipeline, input, output, blank| Pass {
        pipeline,
        role: Role::Traces,
        inputs: vec![Depths, input],
        outputs: vec![output],
        blank,
    };
    let mut passes = Vec::new();
    match &pipelines.passes {
        Passes::Data(data) => {
            let opaque = !shot.transparent || shot.view == View::Steps;
            passes.push(tracing(
                data,
                NoWords,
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
            passes.push(tracing(surface, NoWords, Found, no_ground));
            passes.push(tracing(light, Found, Visibility, no_ground));
            if stage.mirrors {
                passes.push(Pass {
                    role: Role::TracesMirrors,
                    ..tracing(surface, Found, MirrorFound, sky)
                });
                passes.push(Pass {
                    blank: sky,
                    ..fixed(
                        Fixed::Mirror,
                        [Found, MirrorFound, NoPicture, NoSum],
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
                [Found, Visibility, mirrored, NoSum],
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
        drawing.set_bind_group(
            1,
            &targets.inputs(
                if self.role == Role::Shades {
                    SHADING
                } else {
                    TRACING
                },
                &self.inputs,
            ),
            &[],
        );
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
