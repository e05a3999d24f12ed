//! Every limit on a script or a job. Those on a script keep any run to seconds and below 1 GiB.
//!
//! A new limit also goes in [`ALL`] and in the docs' tables, which a test compares.

use super::Diagnostic;

pub const FILE_SIZE: Limit = Limit {
    name: "file size",
    max: 16 << 20,
    unit: "bytes",
    advice: "this counts a script and its imports together; loops make scripts shorter",
};
pub const ASSET_SIZE: Limit = Limit {
    name: "font and image size",
    max: 128 << 20,
    unit: "bytes",
    advice: "this counts the files of all that a script names together",
};
pub const DECODED_IMAGE: Limit = Limit {
    name: "decoded image",
    max: 256 << 20,
    unit: "bytes",
    advice: "scale it down; a texture keeps 2048 pixels a side at most",
};
pub const TOKENS: Limit = Limit {
    name: "token",
    max: 3_000_000,
    unit: "names, numbers and symbols",
    advice: FILE_SIZE.advice,
};
pub const STATEMENTS: Limit = Limit {
    name: "statement",
    max: 500_000,
    unit: "statements in one file",
    advice: "loops make scripts shorter",
};
pub const FILES: Limit = Limit {
    name: "import",
    max: 1_000,
    unit: "files",
    advice: "join some of the files",
};
pub const NESTING: Limit = Limit {
    name: "nesting",
    max: 2_000,
    unit: "levels",
    advice: "give names to the inner parts",
};
pub const CHAIN: Limit = Limit {
    name: "expression length",
    max: 200_000,
    unit: "operations in a row",
    advice: "use a list, or several statements",
};
pub const STEPS: Limit = Limit {
    name: "step",
    max: 70_000_000,
    unit: "steps",
    advice: "is there a loop that never ends?",
};
pub const CALL_DEPTH: Limit = Limit {
    name: "call depth",
    max: 10_000,
    unit: "calls within calls",
    advice: "a function that calls itself needs a case where it stops",
};
pub const ACTIONS: Limit = Limit {
    name: "action",
    max: 10_000,
    unit: "`when` actions in one chain",
    advice: "do two actions set each other off for ever?",
};
pub const MEMORY: Limit = Limit {
    name: "memory",
    max: 512 << 20,
    unit: "bytes of values",
    advice: "every shape made counts, and every list still held",
};
pub const LIST_SIZE: Limit = Limit {
    name: "list size",
    max: 2_000_000,
    unit: "items",
    advice: "the items of lists within the list count too",
};
pub const STRING_SIZE: Limit = Limit {
    name: "string size",
    max: 1 << 20,
    unit: "bytes",
    advice: "is there a loop that doubles it?",
};
pub const PRINTED: Limit = Limit {
    name: "print",
    max: 4 << 20,
    unit: "bytes",
    advice: "is there a `print` in a loop that never ends?",
};
pub const PARTS: Limit = Limit {
    name: "parts",
    max: 500_000,
    unit: "parts",
    advice: "`repeat` makes any number of copies as one part",
};
pub const FORMULA_SIZE: Limit = Limit {
    name: "formula size",
    max: 100_000,
    unit: "operations",
    advice: "a loop that works on `x`, `y`, `z` or `p` adds to the formula at every turn",
};
pub const ALL_FORMULAS: Limit = Limit {
    name: "total formula size",
    max: 1_000_000,
    ..FORMULA_SIZE
};
pub const LOOP_WORK: Limit = Limit {
    name: "loop work",
    max: 200_000,
    unit: "operations at one point",
    advice: "this counts every turn of `iterate` and every edge of a polygon; use fewer",
};
pub const PART_SIZE: Limit = Limit {
    name: "part size",
    max: 200_000,
    unit: "operations",
    advice: "apply this to a simpler shape, or to its pieces before they are joined",
};
pub const REBUILT: Limit = Limit {
    name: "modifier size",
    max: 2_000_000,
    ..PART_SIZE
};
pub const OVERLAP: Limit = Limit {
    name: "overlap",
    max: 125,
    unit: "copies at one point",
    advice: "use a wider spacing or a smaller shape",
};
pub const EDGES: Limit = Limit {
    name: "polygon",
    max: 1_000,
    unit: "corners",
    advice: "leave out some corners, or join several polygons",
};
pub const TRIANGLES: Limit = Limit {
    name: "drawing",
    max: 2_000_000,
    unit: "triangles",
    advice: "give curves and surfaces a lower `resolution`; a slow colour formula counts extra",
};
pub const SEARCHES: Limit = Limit {
    name: "bounds search",
    max: 200,
    unit: "formulas with no bounds",
    advice: "give `within:` a bounded shape, or make the shape once and place copies of it",
};
pub const PROPERTIES: Limit = Limit {
    name: "property",
    max: 100,
    unit: "properties",
    advice: "the field `solid` tells the shapes apart, so a table can hold the rest",
};
pub const LIGHTS: Limit = Limit {
    name: "light",
    max: 8,
    unit: "lights",
    advice: "for things that only glow, use `material(emission: 1)`",
};
pub const OCTAVES: Limit = Limit {
    name: "octave",
    max: 12,
    unit: "octaves",
    advice: "finer ones are too small to see",
};
pub const PICTURE_SIDE: Limit = Limit {
    name: "picture side",
    max: 16_384,
    unit: "pixels",
    advice: "`--size` takes a longer side if the other is shorter",
};
pub const VARIABLES: Limit = Limit {
    name: "variable",
    max: 100,
    unit: "variables of one function",
    advice: "a tuple can hold four of them",
};
pub const NAME_LENGTH: Limit = Limit {
    name: "name length",
    max: 100,
    unit: "bytes",
    advice: "is a space or an operator missing?",
};
pub const MAGNITUDE: Limit = Limit {
    name: "magnitude",
    max: 1_000_000_000,
    unit: "units",
    advice: "pictures are drawn with about 7 digits, so keep lengths and scales near 1",
};
pub const DIAGNOSTICS: Limit = Limit {
    name: "message",
    max: 50,
    unit: "errors and warnings",
    advice: "fix these to see the rest",
};

// These bound a command's job, not a script's run.
pub const PIXELS: Limit = Limit {
    name: "picture size",
    max: 16_384 * 16_384,
    unit: "pixels",
    advice: "that is 16384x16384, and takes 1 GiB",
};
pub const SAMPLES: Limit = Limit {
    name: "sample",
    max: 4_096,
    unit: "rays for each pixel",
    advice: "64 is enough for most pictures",
};
pub const SHADER_SIZE: Limit = Limit {
    name: "shader size",
    max: 8 << 20,
    unit: "bytes of WGSL",
    advice: "leave out `--renderer plain`, or use fewer formulas that differ in more than numbers",
};
pub const FRAMES: Limit = Limit {
    name: "frame",
    max: 1_000_000,
    unit: "frames",
    advice: "use a shorter `--duration` or a lower `--fps`",
};
pub const MESH_SIZE: Limit = Limit {
    name: "mesh size",
    max: 50_000_000,
    unit: "triangles",
    advice: "use larger cells",
};
pub const LATTICE_FILE: Limit = Limit {
    name: "lattice file",
    max: 32,
    unit: "GiB",
    advice: "use fewer cells",
};
pub const LATTICE_LAYER: Limit = Limit {
    name: "lattice layer",
    max: 4_096 * 4_096,
    unit: "cells",
    advice: "that is 4096 by 4096; use fewer cells",
};
pub const CELLS_DRAWN: Limit = Limit {
    name: "drawn lattice",
    max: 1 << 30,
    unit: "cells",
    advice: LATTICE_FILE.advice,
};
pub const BOXES_DRAWN: Limit = Limit {
    name: "drawn box",
    max: 300_000,
    unit: "rows of cells in view",
    advice: LATTICE_FILE.advice,
};

/// Every limit above.
pub const ALL: &[Limit] = &[
    FILE_SIZE,
    ASSET_SIZE,
    DECODED_IMAGE,
    TOKENS,
    STATEMENTS,
    FILES,
    NESTING,
    CHAIN,
    STEPS,
    CALL_DEPTH,
    ACTIONS,
    MEMORY,
    LIST_SIZE,
    STRING_SIZE,
    PRINTED,
    PARTS,
    FORMULA_SIZE,
    ALL_FORMULAS,
    LOOP_WORK,
    PART_SIZE,
    REBUILT,
    OVERLAP,
    EDGES,
    TRIANGLES,
    SEARCHES,
    PROPERTIES,
    LIGHTS,
    OCTAVES,
    PICTURE_SIDE,
    VARIABLES,
    NAME_LENGTH,
    MAGNITUDE,
    DIAGNOSTICS,
    PIXELS,
    SAMPLES,
    SHADER_SIZE,
    FRAMES,
    MESH_SIZE,
    LATTICE_FILE,
    LATTICE_LAYER,
    CELLS_DRAWN,
    BOXES_DRAWN,
];

/// One limit, and the words of the error for going beyond it.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub name: &'static str,
    pub max: usize,
    pub unit: &'static str,
    advice: &'static str,
}

impl Limit {
    /// Fails if `amount` is above the limit. The error has no span.
    #[inline]
    pub fn check(&self, amount: usize) -> Result<(), Box<Diagnostic>> {
        if amount > self.max {
            return Err(Box::new(self.refusal()));
        }
        Ok(())
    }

    /// The error for going beyond the limit.
    #[cold]
    pub fn refusal(&self) -> Diagnostic {
        let message = format!("over the {} limit of {}", self.name, self.amount());
        Diagnostic::error(message).hint(self.advice)
    }

    /// Refuses a job before it starts. `estimate` says what the job would take, in words.
    pub fn check_job(&self, amount: f64, estimate: impl FnOnce() -> String) -> Result<(), String> {
        if amount <= self.max as f64 {
            return Ok(());
        }
        let (estimate, refusal) = (estimate(), self.refusal());
        Err(format!("{estimate}, {refusal}; {}", self.advice))
    }

    /// Such as "500,000 parts".
    pub fn amount(&self) -> String {
        format!("{} {}", count_in_words(self.max as f64), self.unit)
    }
}

/// Such as "500,000", or "1.2e30".
pub fn count_in_words(count: f64) -> String {
    if count >= 1e15 {
        return format!("{:.1e}", count.min(f64::MAX));
    }
    let mut digits = format!("{count:.0}");
    for comma in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(comma, ',');
    }
    digits
}
