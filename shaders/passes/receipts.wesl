// A grid of points that change no pixel, and only count themselves. See `gpu::receipts`.

import package::boundary::receipts::{RECEIPT_SPACING, RECEIPT_VIEWPORT};

@group(0) @binding(0) var<storage, read_write> receipt_count: atomic<u32>;

@vertex
fn place_receipt(
    @builtin(vertex_index) column: u32,
    @builtin(instance_index) row: u32,
) -> @builtin(position) vec4f {
    let pixel = vec2f(vec2u(column, row) * RECEIPT_SPACING) + 0.5;
    let across = pixel * (2.0 / f32(RECEIPT_VIEWPORT));
    return vec4f(across.x - 1.0, 1.0 - across.y, 0.5, 1.0);
}

@fragment
fn receipt_pass() {
    atomicAdd(&receipt_count, 1u);
}
