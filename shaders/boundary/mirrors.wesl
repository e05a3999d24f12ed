// Which paints get traced reflections. The compiler leaves out the mirror passes by the same rule.
//
// A paint's dullness is its roughness, less this much if it is metal: metal shows nothing but its
// reflections, so it repays tracing even when it is rougher.
const MIRROR_METAL_BONUS = 0.3;

// Up to this dullness the mirror image is wholly traced.
const MIRROR_FULL_DULLNESS = 0.2;

// From this dullness on none of it is, and a blur of the studio stands for it.
const MIRROR_MAX_DULLNESS = 0.35;
