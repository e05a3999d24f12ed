// `supplied.wesl` for Mesa's software Vulkan driver. Data is in storage textures, which it reads
// twice as fast as sampled ones.

alias WordTexture = texture_storage_2d<r32uint, read>;
alias QuadTexture = texture_storage_2d<rgba32uint, read>;
alias ColorTexture = texture_storage_2d<rgba8unorm, read>;

fn load_word(texture: WordTexture, texel: vec2i) -> u32 {
    return textureLoad(texture, texel).x;
}

fn load_quad(texture: QuadTexture, texel: vec2i) -> vec4u {
    return textureLoad(texture, texel);
}

fn load_color(texture: ColorTexture, texel: vec2i) -> vec4f {
    return textureLoad(texture, texel);
}

// Mesa 22.3 compiles a shader anew at every draw if it branches on a uniform. So the value is made
// to seem to depend on the fragment's position, which is always positive.
fn branchable(value: u32, position: vec4f) -> u32 {
    return select(0u, value, position.x > 0.0);
}

// LLVM's time grows faster than a block of straight code, and on this driver only a loop ends one.
// This one runs once, which the driver cannot know.
fn end_block(turns: u32) -> u32 {
    var count = turns;
    loop {
        count++;
        if count < 0x80000000u { break; }
    }
    return count;
}
