// The budget for loops. A graphics card is reset if a loop hangs, as a NaN could make it, so every
// loop whose end depends on arithmetic counts its turns here and checks the count.

var<private> work: u32;

// Mesa's llvmpipe silently ends all loops after 65,535 turns, which it counts for several pixels
// together. This is a third of that. Every driver gets the same, so that all draw the same picture.
const MAX_WORK = 21000u;
