//! Puts egui's meshes on the window.
//!
//! The screen has a device of its own, and pictures reach it through the CPU. A software driver
//! compiles on the queue, so on a shared one each new shader would freeze the window.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use egui::{ClippedPrimitive, TexturesDelta};
use egui_wgpu::{RendererOptions, ScreenDescriptor};
use wgpu::CurrentSurfaceTexture;
use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

pub struct Screen {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    configured: bool,
    device: wgpu::Device,
    queue: wgpu::Queue,
    renderer: egui_wgpu::Renderer,
    lost: Arc<AtomicBool>,
}

pub enum Presented {
    Done,
    Hidden,
    TryAgain,
    Lost,
}

impl Screen {
    pub fn new(display: OwnedDisplayHandle, window: Arc<Window>) -> Result<Self, String> {
        // Merely starting OpenGL is slow, so it comes last.
        let (surface, adapter) = [wgpu::Backends::PRIMARY, wgpu::Backends::GL]
            .into_iter()
            .find_map(|backends| find_adapter(backends, &display, &window))
            .ok_or(NO_ADAPTER)?;
        let device = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
            required_limits: adapter.limits(),
            ..Default::default()
        }));
        let (device, queue) = device.map_err(|error| error.to_string())?;
        let lost = Arc::new(AtomicBool::new(false));
        let flag = lost.clone();
        device.set_device_lost_callback(move |_, _| flag.store(true, Ordering::Relaxed));
        // The default handler panics. A frame that fails is merely skipped.
        device.on_uncaptured_error(Arc::new(|_| {}));

        let mut config = (surface.get_default_config(&adapter, 1, 1)).ok_or(NO_ADAPTER)?;
        let formats = surface.get_capabilities(&adapter).formats;
        config.format =
            egui_wgpu::preferred_framebuffer_format(&formats).map_err(|_| NO_ADAPTER)?;
        config.present_mode = wgpu::PresentMode::AutoVsync;
        let options = RendererOptions {
            // The window must show the very values that a PNG would hold.
            dithering: false,
            ..Default::default()
        };
        Ok(Self {
            renderer: egui_wgpu::Renderer::new(&device, config.format, options),
            window,
            surface,
            config,
            configured: false,
            device,
            queue,
            lost,
        })
    }

    pub fn largest_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    pub fn present(
        &mut self,
        meshes: &[ClippedPrimitive],
        mut textures: TexturesDelta,
        pixels_per_point: f32,
    ) -> Presented {
        for (id, deltas) in textures.set.drain() {
            for delta in &deltas {
                (self.renderer).update_texture(&self.device, &self.queue, id, delta);
            }
        }
        let presented = match self.acquire() {
            Ok(target) => {
                self.draw(&target.texture, meshes, pixels_per_point);
                self.window.pre_present_notify();
                self.queue.present(target);
                Presented::Done
            }
            Err(reason) => {
                // Uploads pile up until something is submitted.
                self.queue.submit([]);
                reason
            }
        };
        for id in textures.free.drain() {
            self.renderer.free_texture(&id);
        }
        presented
    }

    fn acquire(&mut self) -> Result<wgpu::SurfaceTexture, Presented> {
        if self.lost.load(Ordering::Relaxed) {
            return Err(Presented::Lost);
        }
        let size = <[u32; 2]>::from(self.window.inner_size());
        let size = size.map(|side| side.clamp(1, self.largest_side()));
        if !self.configured || size != [self.config.width, self.config.height] {
            [self.config.width, self.config.height] = size;
            self.surface.configure(&self.device, &self.config);
            self.configured = true;
        }
        match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(target) | CurrentSurfaceTexture::Suboptimal(target) => {
                Ok(target)
            }
            CurrentSurfaceTexture::Occluded => Err(Presented::Hidden),
            CurrentSurfaceTexture::Timeout => Err(Presented::TryAgain),
            CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Validation => {
                self.configured = false;
                Err(Presented::TryAgain)
            }
            CurrentSurfaceTexture::Lost => Err(Presented::Lost),
        }
    }

    fn draw(&mut self, target: &wgpu::Texture, meshes: &[ClippedPrimitive], pixels_per_point: f32) {
        let screen = ScreenDescriptor {
            size_in_pixels: [target.width(), target.height()],
            pixels_per_point,
        };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let uploads = (self.renderer).update_buffers(
            &self.device,
            &self.queue,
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
        self.queue
            .submit(uploads.into_iter().chain([encoder.finish()]));
    }
}

fn find_adapter(
    backends: wgpu::Backends,
    display: &OwnedDisplayHandle,
    window: &Arc<Window>,
) -> Option<(wgpu::Surface<'static>, wgpu::Adapter)> {
    let descriptor = wgpu::InstanceDescriptor {
        backends,
        flags: wgpu::InstanceFlags::empty(),
        ..wgpu::InstanceDescriptor::new_with_display_handle(Box::new(display.clone()))
    };
    let instance = wgpu::Instance::new(descriptor.with_env());
    let surface = instance.create_surface(window.clone()).ok()?;
    let adapter = pollster::block_on(instance.request_adapter(&wgpu::RequestAdapterOptions {
        compatible_surface: Some(&surface),
        ..Default::default()
    }));
    Some((surface, adapter.ok()?))
}

const NO_ADAPTER: &str = "no graphics driver can draw on this display \
    (on Debian, install mesa-vulkan-drivers); `marcha render --watch` needs no window";

/// Seen before the first picture, and through a transparent one.
const BACKDROP: wgpu::Color = wgpu::Color {
    r: 0.11,
    g: 0.11,
    b: 0.12,
    a: 1.0,
};
