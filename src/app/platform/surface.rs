//! The window's swap chain, and the renderer that draws egui's meshes on it.
//!
//! The surface shares the engine's device, so that pictures stay on the GPU. Where that cannot be,
//! it has a device of its own, and they reach it through the CPU.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use egui::{ClippedPrimitive, TextureId, TexturesDelta};
use egui_wgpu::{RendererOptions, ScreenDescriptor};
use wgpu::{CompositeAlphaMode, CurrentSurfaceTexture, InstanceDescriptor, TextureFormat};
use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

use crate::gpu::{Gpu, GpuError, PictureTexture, Storage};

/// Lasts until its device is lost. The owner must then make a new one.
pub struct WindowSurface {
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    /// Whether the swap chain is usable. If not, it is configured before the next frame.
    configured: bool,
    /// Whether the driver called the last frame suboptimal.
    suboptimal: bool,
    /// How many frames in a row the surface has refused as invalid.
    refusals: u32,
    gpu: Gpu,
    /// Where the engine should leave its pictures for this surface.
    pub storage: Storage,
    renderer: egui_wgpu::Renderer,
    /// The name that `renderer` has for the engine's picture on the GPU.
    picture_id: Option<TextureId>,
    /// It is last, since `surface` must be dropped before it.
    window: Arc<Window>,
}

pub enum PresentOutcome {
    Done,
    /// The window is covered, so nothing was drawn.
    Hidden,
    /// A passing failure, as during a resize.
    TryAgain,
    /// The device or the surface is gone, and the [`WindowSurface`] must be replaced.
    Lost,
}

impl WindowSurface {
    pub fn new(
        display: OwnedDisplayHandle,
        window: Arc<Window>,
        engine_gpu: &Gpu,
    ) -> Result<Self, String> {
        let create_surface = |instance: &wgpu::Instance| {
            let surface = instance.create_surface(window.clone()).ok();
            // SAFETY: the window is kept beside the surface, and dropped after it.
            #[cfg(target_os = "linux")]
            let surface =
                surface.or_else(|| unsafe { super::xcb::create_surface(instance, &window) });
            surface
        };
        let descriptor = || InstanceDescriptor::new_with_display_handle(Box::new(display.clone()));
        let ((gpu, surface), storage) = match engine_gpu.share_with_window(create_surface) {
            Some(surface) => ((engine_gpu.clone(), surface), Storage::Gpu),
            None => match Gpu::open_for_window(descriptor, create_surface) {
                Ok(own) => (own, Storage::Cpu),
                Err(GpuError::NoAdapter) => return Err(NO_ADAPTER.into()),
                Err(error) => return Err(error.to_string()),
            },
        };
        let mut config = (surface.get_default_config(&gpu.adapter, 1, 1)).ok_or(NO_ADAPTER)?;
        let offered = surface.get_capabilities(&gpu.adapter);
        config.format = best_format(&offered.formats).unwrap_or(config.format);
        // Work-around for compositors that offer only blending alpha modes, where wgpu's automatic
        // choice panics. Our pixels are opaque, so any mode will do.
        if !offered.alpha_modes.contains(&CompositeAlphaMode::Opaque) {
            config.alpha_mode = offered.alpha_modes.first().copied().unwrap_or_default();
        }
        config.present_mode = wgpu::PresentMode::AutoVsync;
        let options = RendererOptions {
            // The window must show the very values that a PNG would hold.
            dithering: false,
            ..Default::default()
        };
        let renderer =
            gpu.guarded(|| egui_wgpu::Renderer::new(&gpu.device, config.format, options));
        Ok(Self {
            renderer: renderer.map_err(|error| error.to_string())?,
            window,
            surface,
            config,
            configured: false,
            suboptimal: false,
            refusals: 0,
            gpu,
            storage,
            picture_id: None,
        })
    }

    /// The largest width or height of a texture, in pixels.
    pub fn largest_side(&self) -> u32 {
        self.gpu.device.limits().max_texture_dimension_2d
    }

    /// The name by which egui can draw `picture`, until the next call. One from a device that has
    /// been replaced has none.
    pub fn register(&mut self, picture: &PictureTexture) -> Option<TextureId> {
        if !picture.gpu.is_same(&self.gpu) {
            return None;
        }
        if let Some(before) = self.picture_id.take() {
            self.renderer.free_texture(&before);
        }
        let (device, filter) = (&self.gpu.device, wgpu::FilterMode::Linear);
        let register = || (self.renderer).register_native_texture(device, &picture.view, filter);
        self.picture_id = self.gpu.guarded(register).ok();
        self.picture_id
    }

    /// Applies egui's texture changes, and draws and presents one frame.
    pub fn present(
        &mut self,
        meshes: &[ClippedPrimitive],
        mut textures: TexturesDelta,
        pixels_per_point: f32,
    ) -> PresentOutcome {
        // wgpu and egui's renderer both panic on a device that is lost while they use it.
        let gpu = self.gpu.clone();
        let presented = panic::catch_unwind(AssertUnwindSafe(|| {
            // The guard keeps this frame's errors from the engine. They only spoil the frame.
            let mut outcome = PresentOutcome::Lost;
            _ = gpu.guarded(|| outcome = self.try_present(meshes, &textures, pixels_per_point));
            outcome
        }));
        textures.clear();
        match presented {
            Ok(presented) if !self.is_lost() => presented,
            _ => PresentOutcome::Lost,
        }
    }

    /// Whether the engine's device is lost, and this surface with it.
    pub fn has_lost_shared_device(&self) -> bool {
        self.storage == Storage::Gpu && self.gpu.is_lost()
    }

    #[cfg(test)]
    pub fn destroy_device(&self) {
        self.gpu.device.destroy();
    }

    fn is_lost(&self) -> bool {
        self.gpu.is_lost() || self.refusals > MAX_REFUSALS
    }

    fn try_present(
        &mut self,
        meshes: &[ClippedPrimitive],
        textures: &TexturesDelta,
        pixels_per_point: f32,
    ) -> PresentOutcome {
        if self.is_lost() {
            return PresentOutcome::Lost;
        }
        for (id, deltas) in &textures.set {
            for delta in deltas {
                (self.renderer).update_texture(&self.gpu.device, &self.gpu.queue, *id, delta);
            }
        }
        let presented = match self.acquire() {
            Ok(target) => {
                self.draw(&target.texture, meshes, pixels_per_point);
                self.window.pre_present_notify();
                self.gpu.queue.present(target);
                PresentOutcome::Done
            }
            Err(reason) => {
                // The texture uploads above would pile up in memory until something is submitted.
                self.gpu.queue.submit([]);
                reason
            }
        };
        for id in &textures.free {
            self.renderer.free_texture(id);
        }
        presented
    }

    /// The swap chain's next texture, or the reason that there is none.
    fn acquire(&mut self) -> Result<wgpu::SurfaceTexture, PresentOutcome> {
        let current = match self.configure() {
            true => self.surface.get_current_texture(),
            false => CurrentSurfaceTexture::Validation,
        };
        let refused = matches!(current, CurrentSurfaceTexture::Validation);
        self.refusals = if refused { self.refusals + 1 } else { 0 };
        match current {
            CurrentSurfaceTexture::Success(target) => {
                self.suboptimal = false;
                Ok(target)
            }
            // Work-around for drivers that call every frame suboptimal: only the first such frame
            // in a row leads to a new swap chain.
            CurrentSurfaceTexture::Suboptimal(target) => {
                self.configured = std::mem::replace(&mut self.suboptimal, true);
                Ok(target)
            }
            CurrentSurfaceTexture::Occluded => Err(PresentOutcome::Hidden),
            CurrentSurfaceTexture::Timeout => Err(PresentOutcome::TryAgain),
            CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Validation => {
                self.configured = false;
                Err(PresentOutcome::TryAgain)
            }
            CurrentSurfaceTexture::Lost => Err(PresentOutcome::Lost),
        }
    }

    /// Fits the swap chain to the window's size, and returns whether it can be used.
    fn configure(&mut self) -> bool {
        let size = <[u32; 2]>::from(self.window.inner_size());
        let size = size.map(|side| side.clamp(1, self.largest_side()));
        if !self.configured || size != [self.config.width, self.config.height] {
            [self.config.width, self.config.height] = size;
            let scope = self
                .gpu
                .device
                .push_error_scope(wgpu::ErrorFilter::Validation);
            (self.gpu)
                .without_submissions(|| self.surface.configure(&self.gpu.device, &self.config));
            self.configured = pollster::block_on(scope.pop()).is_none();
        }
        self.configured
    }

    fn draw(&mut self, target: &wgpu::Texture, meshes: &[ClippedPrimitive], pixels_per_point: f32) {
        let screen = ScreenDescriptor {
            size_in_pixels: [target.width(), target.height()],
            pixels_per_point,
        };
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let uploads = (self.renderer).update_buffers(
            &self.gpu.device,
            &self.gpu.queue,
            &mut encoder,
            meshes,
            &screen,
        );
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &target.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(BACKDROP),
                    store: wgpu::StoreOp::Store,
                },
            })],
            ..Default::default()
        });
        (self.renderer).render(&mut pass.forget_lifetime(), meshes, &screen);
        self.gpu
            .queue
            .submit(uploads.into_iter().chain([encoder.finish()]));
    }
}

/// Chooses a format that shows sRGB values, which are what egui writes and blends. A float format,
/// as an HDR display may offer first, would take them for linear light and show them too bright.
fn best_format(offered: &[TextureFormat]) -> Option<TextureFormat> {
    use TextureFormat::{Bgra8Unorm, Rgb10a2Unorm, Rgba8Unorm};
    let first = |fits: fn(&TextureFormat) -> bool| offered.iter().copied().find(fits);
    first(|format| matches!(format, Bgra8Unorm | Rgba8Unorm))
        .or(first(TextureFormat::is_srgb))
        .or(first(|format| *format == Rgb10a2Unorm))
}

/// A few validation errors in a row are normal during a resize. After more than this many, the
/// surface counts as lost.
const MAX_REFUSALS: u32 = 20;

const NO_ADAPTER: &str = "no graphics driver can draw on this display \
    (on Debian, install mesa-vulkan-drivers); `marcha render --watch` needs no window";

/// Seen before the first picture, and through a transparent one.
const BACKDROP: wgpu::Color = wgpu::Color {
    r: 0.11,
    g: 0.11,
    b: 0.12,
    a: 1.0,
};

#[cfg(test)]
mod tests {
    use wgpu::TextureFormat::{Bgra8Unorm, Bgra8UnormSrgb, Rgb10a2Unorm, Rgba16Float};

    #[test]
    fn a_display_with_a_high_range_still_gets_srgb_values() {
        let offered = [Rgba16Float, Rgb10a2Unorm, Bgra8UnormSrgb, Bgra8Unorm];
        for count in 2..=4 {
            assert_eq!(
                super::best_format(&offered[..count]),
                Some(offered[count - 1])
            );
        }
    }
}
