// The two choices that the compiler makes for a shader. The bodies here are placeholders.

import package::march::ray::{Cell, Hit, Ray};

// The marcher: `sphere_tracing.wesl` or `interval_tracing.wesl`. In both, a ray hits only where a
// sample is really inside, so a field that merely comes near zero draws nothing.

// Follows a ray to its first sample beyond the surface.
fn march(ray: Ray) -> Hit { return Hit(); }

// Moves a hit to the crossing. It gives a normal where the field's gradient is no use, else zero.
fn refine(ray: Ray, hit: ptr<function, Hit>) -> vec3f { return vec3f(); }

// The division of space: `cell_walk.wesl` or `single_cell.wesl`.

struct Walk {
    length: f32,
}

fn start_walk(ray: Ray) -> Walk { return Walk(); }

// The first cell that the surface may pass through. `side` is as in `Ray`.
fn first_cell(walk: Walk, side: f32) -> Cell { return Cell(); }

// The next such cell, for a ray that has found `left`'s list clear up to `t`, beyond that cell. If
// the ray can go on from `t` with that list, the entry is `t`.
fn next_cell(walk: Walk, left: Cell, t: f32, side: f32) -> Cell { return Cell(); }
