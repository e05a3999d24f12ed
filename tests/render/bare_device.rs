//! Runs WGSL on a device of its own, with none of the renderer in between.

use std::sync::LazyLock;

use glam::DVec3;
use marcha::compile::boundary::table::DATA_ROW_BITS;
use marcha::gpu::Picture;
use wgpu::util::DeviceExt;
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

static DEVICE: LazyLock<(wgpu::Device, wgpu::Queue)> = LazyLock::new(|| {
    let descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    let adapter = wgpu::Instance::new(descriptor).request_adapter(&Default::default());
    let adapter = pollster::block_on(adapter).unwrap();
    pollster::block_on(adapter.request_device(&Default::default())).unwrap()
});

/// Evaluates `answers`, two `vec4f`s of the point `p`, at a multiple of eight points. `table` is
/// for a shader that reads one.
pub fn probe(
    wgsl: &str,
    table: Option<&[[u32; 4]]>,
    answers: &str,
    points: &[DVec3],
) -> Vec<[f32; 8]> {
    let (device, _) = &*DEVICE;
    let use_table = if table.is_some() {
        "_ = textureDimensions(table);"
    } else {
        ""
    };
    let module = module(&format!(
        "{wgsl}
        @group(0) @binding(9) var<storage, read_write> slots: array<array<vec4f, 2>>;
        @compute @workgroup_size(8) fn probe(@builtin(global_invocation_id) id: vec3u) {{
            {use_table}
            let p = slots[id.x][0].xyz;
            slots[id.x] = array({answers});
        }}"
    ));
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &module,
        entry_point: Some("probe"),
        compilation_options: Default::default(),
        cache: None,
    });
    let slot = |p: &DVec3| [p.x, p.y, p.z, 0.0, 0.0, 0.0, 0.0, 0.0].map(|it| it as f32);
    let slots = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: None,
        contents: bytemuck::cast_slice(&Vec::from_iter(points.iter().map(slot))),
        usage: BufferUsages::STORAGE | BufferUsages::COPY_SRC,
    });
    let table = table.map(table_texture);
    let entry = |binding, resource| wgpu::BindGroupEntry { binding, resource };
    let mut entries = vec![entry(9, slots.as_entire_binding())];
    entries.extend((table.iter()).map(|view| entry(2, wgpu::BindingResource::TextureView(view))));
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &entries,
    });
    let bytes = run(slots.size(), |encoder, results| {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.dispatch_workgroups(points.len() as u32 / 8, 1, 1);
        drop(pass);
        encoder.copy_buffer_to_buffer(&slots, 0, results, 0, None);
    });
    bytemuck::pod_collect_to_vec(&bytes)
}

/// Draws a stand-alone shader as its header says to. `side` is a multiple of 64.
pub fn preview(wgsl: &str, side: u32) -> Picture {
    const FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
    let ((device, _), module) = (&*DEVICE, &module(wgsl));
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: Some("cover"),
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some("preview"),
            compilation_options: Default::default(),
            targets: &[Some(FORMAT.into())],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });
    let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
    let target = device.create_texture(&texture([side; 2], FORMAT, usage));
    let rgba = run(u64::from(4 * side * side), |encoder, buffer| {
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &target.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            })],
            ..Default::default()
        });
        pass.set_pipeline(&pipeline);
        pass.draw(0..3, 0..1);
        drop(pass);
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(4 * side),
            ..Default::default()
        };
        let destination = wgpu::TexelCopyBufferInfo { buffer, layout };
        encoder.copy_texture_to_buffer(target.as_image_copy(), destination, target.size());
    });
    Picture {
        size: [side; 2],
        rgba,
        unfinished: 0,
    }
}

fn module(wgsl: &str) -> wgpu::ShaderModule {
    DEVICE.0.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(wgsl.into()),
    })
}

fn table_texture(quads: &[[u32; 4]]) -> wgpu::TextureView {
    let ((device, queue), row) = (&*DEVICE, 1 << DATA_ROW_BITS);
    let rows = (quads.len() as u32).div_ceil(row);
    let mut padded = quads.to_vec();
    padded.resize((rows * row) as usize, [0; 4]);
    let (format, usage) = (TextureFormat::Rgba32Uint, TextureUsages::TEXTURE_BINDING);
    let (descriptor, bytes) = (
        texture([row, rows], format, usage),
        bytemuck::cast_slice(&padded),
    );
    (device.create_texture_with_data(queue, &descriptor, Default::default(), bytes))
        .create_view(&Default::default())
}

fn texture(
    [width, height]: [u32; 2],
    format: TextureFormat,
    usage: TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d {
            width,
            height,
            ..Default::default()
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    }
}

/// Submits what `encode` records, and gives the `size` bytes that it copied to the buffer.
fn run(size: u64, encode: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer)) -> Vec<u8> {
    let (device, queue) = &*DEVICE;
    let results = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size,
        usage: BufferUsages::MAP_READ | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    let mut encoder = device.create_command_encoder(&Default::default());
    encode(&mut encoder, &results);
    queue.submit([encoder.finish()]);
    let (sender, mapped) = std::sync::mpsc::channel();
    results.map_async(wgpu::MapMode::Read, .., move |result| {
        sender.send(result).unwrap()
    });
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    mapped.recv().unwrap().unwrap();
    results.get_mapped_range(..).unwrap().to_vec()
}
