//! Turns a shader's storage textures into sampled ones.
//!
//! The shaders are written for llvmpipe, which reads storage textures twice as fast. Elsewhere they
//! are the worse choice: in DX12, reading one of four channels is optional.

const TYPES: [(&str, &str); 3] = [
    ("texture_storage_2d<r32uint, read>", "texture_2d<u32>"),
    ("texture_storage_2d<rgba32uint, read>", "texture_2d<u32>"),
    ("texture_storage_2d<rgba8unorm, read>", "texture_2d<f32>"),
];

/// Every `textureLoad` in `wgsl` must be of a storage texture. Each gains a mip level.
pub fn with_sampled_textures(wgsl: &str) -> String {
    const LOAD: &str = "textureLoad(";
    let retyped = (TYPES.iter()).fold(wgsl.to_owned(), |text, (from, to)| text.replace(from, to));
    let mut pieces = retyped.split(LOAD);
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let mut depth = 1;
        let closes = |letter| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            depth == 0
        };
        let (arguments, rest) = piece.split_at(piece.find(closes).unwrap_or(0));
        text.extend([LOAD, arguments, ", 0", rest]);
    }
    text
}
