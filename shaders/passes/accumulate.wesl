// Averages a pixel's samples. Light is averaged as light, and data as it is.

import package::driver::supplied::{ColorTexture, QuadTexture, load_color, load_quad};
import package::passes::color::{to_linear, to_srgb};
import package::passes::switches::{read_switches, switches};
import package::boundary::frame::{VIEW_SHADED, frame};

@group(1) @binding(2) var new_sample: ColorTexture;

// With premultiplied alpha. It holds the bits of floats, since OpenGL need not draw to floats.
@group(1) @binding(3) var sum_so_far: QuadTexture;

struct Accumulated {
    @location(0) sum: vec4u,
    @location(1) mean: vec4f,
}

@fragment
fn accumulate_pass(@builtin(position) position: vec4f) -> Accumulated {
    read_switches(position);
    let sample = load_color(new_sample, vec2i(position.xy));
    let shaded = switches.view == VIEW_SHADED;
    let stored = bitcast<vec4f>(load_quad(sum_so_far, vec2i(position.xy)));
    let before = select(stored, vec4f(0.0), frame.sample == 0u);
    let sum = before + vec4f(select(sample.rgb, to_linear(sample.rgb), shaded), 1.0) * sample.a;
    let mean = sum.rgb / max(sum.a, 1e-6);
    let alpha = sum.a / f32(frame.sample + 1u);
    return Accumulated(bitcast<vec4u>(sum), vec4f(select(mean, to_srgb(mean), shaded), alpha));
}
