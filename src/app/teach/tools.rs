//! The state of the teaching tools, their controls, and their drawing over the picture.

use egui::{Color32, Rect, Response, Slider, SliderClamping, Stroke, Ui};

use super::contours::Contours;
use super::geodesics::GeodesicPane;
use super::grid::AxisGrid;
use super::overlay::Overlay;
use super::pick::{Click, Pick};
use crate::analysis::tracer::SphereTrace;
use crate::app::ui::background::{BackgroundResult, SharedKey};
use crate::app::ui::numbers::rounded;
use crate::app::ui::style::{ACCENT, FAINT, widen_sliders};
use crate::live::{Cut, Frame, PreparedScene};
use crate::scene::{Bounds, Camera, Scene};

/// The viewer resets them when another document's picture arrives.
#[derive(Default)]
pub struct TeachingTools {
    grid: BackgroundResult<(SharedKey<Scene>, Camera), AxisGrid>,
    cut: Option<Cut>,
    /// The bounds within which the cut can move, and the number of the revision that they are from.
    cut_bounds: Option<(Bounds, u64)>,
    contours: BackgroundResult<(SharedKey<Scene>, Cut), Contours>,
    /// The field's change from one contour line to the next, for the panel's legend.
    spacing: Option<f64>,
    /// The click whose ray is followed step by step.
    ray: Option<Click>,
    march: BackgroundResult<(SharedKey<Scene>, Click), SphereTrace>,
    /// For the panel: what became of that ray, and whether it stepped by the field's value.
    march_summary: Option<(String, bool)>,
    /// A click whose surface is still being looked for.
    click: Option<Click>,
    picking: BackgroundResult<Click, Option<Pick>>,
    pick: Option<Pick>,
    /// It exists while its pane is open.
    pub geodesics: Option<GeodesicPane>,
}

/// Which tools the user has turned on. The cut is not here, since the frame says whether it has
/// one.
#[derive(Clone, Copy)]
pub struct EnabledTools {
    pub grid: bool,
    pub ray: bool,
}

impl TeachingTools {
    pub fn pick(&self) -> Option<&Pick> {
        self.pick.as_ref()
    }

    /// Drops the picked point, and returns whether there was one.
    pub fn forget_pick(&mut self) -> bool {
        (self.click, self.picking) = Default::default();
        self.pick.take().is_some()
    }

    /// The cutting plane. At first it goes through the middle of the scene, across the axis nearest
    /// to the line of sight, and removes the side towards the camera.
    pub fn cut(&mut self, frame: &Frame) -> Cut {
        let centre = self.cut_bounds(&frame.prepared).centre();
        let back = -frame.shot.camera.basis().2;
        *self.cut.get_or_insert_with(|| {
            let axis = back.abs().max_position();
            Cut {
                axis,
                at: centre[axis],
                flipped: back[axis] < 0.0,
            }
        })
    }

    /// Shows the cutting plane's controls.
    pub fn show_cut(&mut self, ui: &mut Ui, frame: &Frame) {
        let (mut cut, cut_bounds) = (self.cut(frame), self.cut_bounds(&frame.prepared));
        ui.horizontal(|ui| {
            for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
                if ui.selectable_value(&mut cut.axis, axis, name).changed() {
                    cut.at = cut_bounds.centre()[axis];
                    cut.flipped = frame.shot.camera.basis().2[axis] > 0.0;
                }
            }
            cut.flipped ^= ui.button("Flip").clicked();
        });
        widen_sliders(ui);
        let slider = Slider::new(
            &mut cut.at,
            cut_bounds.min[cut.axis]..=cut_bounds.max[cut.axis],
        );
        let slider = slider.custom_formatter(move |at, _| rounded(at, cut_bounds.radius(), 3));
        ui.add(slider.clamping(SliderClamping::Edits));
        self.cut = Some(cut);
        if let Some(spacing) = self.spacing {
            let spacing = rounded(spacing, spacing, 2);
            let text = format!(
                "The field changes by {spacing} from line to line: blue inside, orange outside."
            );
            ui.colored_label(FAINT, text);
        }
    }

    /// Shows what became of the followed ray.
    pub fn show_ray(&self, ui: &mut Ui) {
        let Some((outcome, by_distance)) = &self.march_summary else {
            ui.label("Click the picture to send a ray, then orbit to see it from the side.");
            return;
        };
        ui.label(outcome);
        ui.colored_label(
            FAINT,
            match by_distance {
                true => "Each sphere's radius is the field at its centre, so it holds no surface.",
                false => {
                    "This field is no distance, so each sphere is one that intervals prove empty."
                }
            },
        );
    }

    /// Handles a click on the picture, keeps the background jobs going, and draws their results.
    /// Returns a pick once, in the frame in which it is found.
    pub fn paint(
        &mut self,
        ui: &Ui,
        (response, picture): &(Response, Rect),
        frame: &Frame,
        enabled: EnabledTools,
    ) -> Option<Pick> {
        let (context, prepared, camera) = (ui.ctx(), &frame.prepared, frame.shot.camera);
        let overlay = Overlay::new(
            ui.painter_at(response.rect),
            *picture,
            camera,
            frame.shot.size,
        );
        if let Some(pane) = &self.geodesics {
            pane.mark(&overlay, &prepared.scene);
        }
        if let Some(at) = response
            .interact_pointer_pos()
            .filter(|_| response.clicked())
        {
            self.forget_pick();
            let click = Click {
                prepared: prepared.clone(),
                camera,
                ray: overlay.ray(at),
            };
            *(if enabled.ray {
                &mut self.ray
            } else {
                &mut self.click
            }) = Some(click);
        }
        let drawn = SharedKey(prepared.drawn.clone());

        if !enabled.grid {
            self.grid = BackgroundResult::default();
        } else if let Some(grid) = self.grid.latest(
            context,
            (drawn.clone(), camera),
            |(scene, camera), cancel| AxisGrid::new(&scene.0, camera, cancel),
        ) {
            grid.paint(&overlay);
        }

        let mut spacing = None;
        match prepared.inspection.cut {
            None => self.contours = BackgroundResult::default(),
            Some(cut) => {
                let key = (SharedKey(prepared.scene.clone()), cut);
                let found = self.contours.latest(context, key, |(scene, cut), cancel| {
                    Contours::new(&scene.0, *cut, cancel)
                });
                spacing = found
                    .inspect(|found| found.paint(&overlay))
                    .map(|found| found.spacing);
            }
        }

        let mut march_summary = None;
        self.ray.take_if(|_| !enabled.ray);
        match self.ray.clone() {
            None => self.march = BackgroundResult::default(),
            Some(click) => {
                let found = self
                    .march
                    .latest(context, (drawn, click), |(scene, click), cancel| {
                        SphereTrace::new(&scene.0, click.ray(), cancel)
                    });
                let found = found.inspect(|march| paint_march(march, &overlay));
                march_summary = found.map(|march| (march.describe(), march.by_distance));
            }
        }
        // The panel that shows these was drawn earlier in this frame, so a change needs another.
        if (spacing, &march_summary) != (self.spacing, &self.march_summary) {
            (self.spacing, self.march_summary) = (spacing, march_summary);
            context.request_repaint();
        }

        let found = (self.click.clone())
            .and_then(|click| self.picking.latest(context, click, Click::pick).cloned());
        if let Some(pick) = &found {
            (self.click, self.pick) = (None, pick.clone());
            context.request_repaint();
        }
        if let Some(pick) = &self.pick {
            pick.paint(ui, &overlay);
        }
        found.flatten()
    }

    /// The scene's bounds when this revision was first seen. They stay fixed during an animation,
    /// so that the cut's slider keeps its range.
    fn cut_bounds(&mut self, prepared: &PreparedScene) -> Bounds {
        self.cut_bounds
            .take_if(|(_, revision)| *revision != prepared.revision.number);
        (self
            .cut_bounds
            .get_or_insert_with(|| (prepared.scene.framed_bounds(), prepared.revision.number)))
        .0
    }
}

/// Draws the ray, and the empty sphere of each of its steps.
fn paint_march(march: &SphereTrace, overlay: &Overlay) {
    let outline = Stroke::new(1.3, Color32::from_rgb(130, 215, 255));
    overlay.line([march.ray.origin, march.end], (2.0, ACCENT));
    for &(centre, radius) in &march.spheres {
        overlay.sphere(centre, radius, outline);
        overlay.dot(centre, 3.0, Color32::WHITE);
    }
    if march.hit {
        overlay.dot(march.end, 5.0, ACCENT);
    }
}
