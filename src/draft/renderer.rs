//! Draws a whole draft, in runs of pixels that are spread over the cores.

use glam::UVec2;

use super::raster::Rasterised;
use super::shade::pixel_color;
use super::trace::PixelTracer;
use crate::compile::Program;
use crate::host::parallel::{self, Pool};
use crate::picture::{self, Picture, Shot, Tile, View};

/// How many pixels march together. Fewer would leave lanes idle once most rays have ended, and more
/// would leave cores idle in a small draft.
const RUN: usize = 256;

#[derive(Default)]
pub struct DraftRenderer {
    /// Its own threads, so that the next edit's preparation never queues behind a large draft.
    pool: Pool,
}

impl DraftRenderer {
    /// The other views are about the shader itself. A plain program has no cells to walk.
    pub fn can_draw(program: &Program, view: View) -> bool {
        let has_cells = !program.cells.tree.nodes.is_empty();
        has_cells && !matches!(view, View::Steps | View::Geodesic)
    }

    /// Takes one sample for each pixel, whatever the shot asks. `proceed` is called often, on any
    /// thread, and cancels by returning false. It gives nothing then, or if it cannot draw this.
    pub fn render(
        &self,
        program: &Program,
        shot: &Shot,
        proceed: &(dyn Fn() -> bool + Sync),
    ) -> Option<Picture> {
        if !Self::can_draw(program, shot.view) {
            return None;
        }
        let (size, origin) = (shot.size, [0, 0]);
        let one_sample = Shot {
            samples: 1,
            ..*shot
        };
        let frame = &picture::frame(program, &one_sample, Tile { origin, size }, 0);
        let pixels = (0..size[1]).flat_map(|y| (0..size[0]).map(move |x| UVec2::new(x, y)));
        let pixels = Vec::from_iter(pixels);
        let mesh = &program.setting.drawings;
        let drawings =
            (!mesh.is_empty() && !pixels.is_empty()).then(|| Rasterised::new(frame, mesh));
        self.pool.run(|| {
            let new_tracer = || PixelTracer::new(program, frame, drawings.as_ref());
            let traced = parallel::try_map_with(pixels.chunks(RUN), new_tracer, |tracer, run| {
                proceed().then(|| tracer.trace(run)).ok_or(())
            });
            let traced = &traced.ok()?.concat();
            let colors = parallel::map(pixels.chunks(RUN), |run| {
                Vec::from_iter(
                    run.iter()
                        .flat_map(|&pixel| pixel_color(frame, traced, pixel)),
                )
            });
            Some(Picture {
                size,
                rgba: colors.concat(),
                unfinished: 0,
            })
        })
    }
}
