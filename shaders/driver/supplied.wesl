// What differs between graphics drivers. A shader is linked without these, and the device adds
// `lavapipe.wesl` or `portable.wesl` as its `Quirks` say.

// Textures that are read texel by texel: of one word, of four, and of four bytes.
alias WordTexture = texture_2d<u32>;
alias QuadTexture = texture_2d<u32>;
alias ColorTexture = texture_2d<f32>;

fn load_word(texture: WordTexture, texel: vec2i) -> u32 { return 0u; }
fn load_quad(texture: QuadTexture, texel: vec2i) -> vec4u { return vec4u(); }
fn load_color(texture: ColorTexture, texel: vec2i) -> vec4f { return vec4f(); }

// A uniform's value, in a form that the shader may branch on. `position` is the fragment's.
fn branchable(value: u32, position: vec4f) -> u32 { return 0u; }

// Marks a place where a long formula may be cut in two. It adds one to a count of loop turns.
fn end_block(turns: u32) -> u32 { return 0u; }
