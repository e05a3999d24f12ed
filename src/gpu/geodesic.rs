//! Fills in `GeodesicView`, which `shaders/boundary/geodesic.wesl` explains.

use std::f64::consts::FRAC_PI_2;

use bytemuck::Zeroable;
use wgpu::BufferUsages;

use super::context::DeviceContext;
use super::resources::{filled_buffer, surface_inputs};
use crate::compile::boundary::geodesic::{GeodesicView, Gluing};
use crate::scene::drawings::{ObservedSurface, Observer};

/// The second bind group of the geodesic pass.
pub fn inputs(
    context: &DeviceContext,
    world: &ObservedSurface,
    observer: &Observer,
) -> wgpu::BindGroup {
    let chart = world.chart();
    let [u_low, u_high, v_low, v_high] = chart.edges.unwrap_or([None; 4]).map(|edge| {
        edge.map_or(Gluing::zeroed(), |edge| Gluing {
            signs: edge.sign.as_vec2(),
            shift: edge.shift.as_vec2(),
        })
    });
    let mut view = GeodesicView {
        observer: observer.at.as_vec2(),
        view_distance: observer.reach as f32,
        right: world.momentum(observer, -FRAC_PI_2).as_vec2(),
        ahead: world.momentum(observer, 0.0).as_vec2(),
        u_low,
        u_high,
        v_low,
        v_high,
        ..GeodesicView::zeroed()
    };
    for (slot, number) in (view.numbers.as_flattened_mut().iter_mut()).zip(&chart.jet.numbers) {
        *slot = *number as f32;
    }
    let uniform = filled_buffer(&context.gpu, &[view], BufferUsages::UNIFORM);
    surface_inputs(context, &world.texture(), &uniform)
}
