// `supplied.wesl` for graphics cards. Data is in sampled textures, since DX12 need not be able to
// read a storage texture of four channels.

alias WordTexture = texture_2d<u32>;
alias QuadTexture = texture_2d<u32>;
alias ColorTexture = texture_2d<f32>;

fn load_word(texture: WordTexture, texel: vec2i) -> u32 {
    return textureLoad(texture, texel, 0).x;
}

fn load_quad(texture: QuadTexture, texel: vec2i) -> vec4u {
    return textureLoad(texture, texel, 0);
}

fn load_color(texture: ColorTexture, texel: vec2i) -> vec4f {
    return textureLoad(texture, texel, 0);
}

fn branchable(value: u32, position: vec4f) -> u32 {
    return value;
}

fn end_block(turns: u32) -> u32 {
    return turns + 1u;
}
