//! The compiled passes of one scene's shader.

use std::sync::Arc;

use super::context::{DeviceContext, PipelineDescriptor};
use super::layouts::{COLOR_FORMAT, QUAD_FORMAT};
use crate::compile::entry_points::{
    COVER_TARGET, DATA_PASS, GEODESIC_PASS, LIGHT_PASS, SURFACE_PASS,
};
use crate::picture::View;

pub struct Pipelines {
    text: Arc<str>,
    pub(super) context: Arc<DeviceContext>,
    pub(super) view: ViewPipelines,
}

/// Only the passes of one view are compiled, as each holds a copy of the scene's code.
pub(super) enum ViewPipelines {
    Shaded {
        surface: wgpu::RenderPipeline,
        light: wgpu::RenderPipeline,
    },
    Geodesic(wgpu::RenderPipeline),
    /// For all the other views.
    Data(wgpu::RenderPipeline),
}

impl Pipelines {
    pub(super) fn new(context: &Arc<DeviceContext>, text: &Arc<str>, view: View) -> Self {
        let (module, layouts) = (&context.gpu.module(text), &context.layouts);
        let describe = |entry_point, layout, targets| PipelineDescriptor {
            module,
            entry_points: [COVER_TARGET, entry_point],
            layout,
            targets,
            constants: &[],
            draws_mesh: false,
        };
        let pass =
            |entry_point, layout| context.pipeline(&describe(entry_point, layout, &[COLOR_FORMAT]));
        Self {
            text: text.clone(),
            context: context.clone(),
            view: match view {
                View::Shaded => {
                    let traced = |name| describe(name, &layouts.tracing, &[QUAD_FORMAT]);
                    let [surface, light] =
                        context.pipelines([SURFACE_PASS, LIGHT_PASS].map(traced));
                    ViewPipelines::Shaded { surface, light }
                }
                View::Geodesic => ViewPipelines::Geodesic(pass(GEODESIC_PASS, &layouts.drawing)),
                _ => ViewPipelines::Data(pass(DATA_PASS, &layouts.tracing)),
            },
        }
    }

    /// Whether they draw this view with this shader.
    pub(super) fn suit(&self, text: &str, view: View) -> bool {
        matches!(self.view, ViewPipelines::Shaded { .. }) == (view == View::Shaded)
            && *self.text == *text
    }

    #[cfg(all(test, feature = "window"))]
    pub fn destroy_device(&self) {
        self.context.gpu.device.destroy();
    }
}
