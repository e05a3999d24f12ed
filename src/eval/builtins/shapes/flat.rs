//! The flat primitives, which lie in the xy plane, and lettering.

use glam::DVec2;

use super::corners::{corners, rounded};
use crate::diagnostic::{Diagnostic, did_you_mean, limits};
use crate::eval::builtins::types::{Angle, Count, Number, Points2, Size, Sizes2, Vec2};
use crate::eval::call::{Call, Named, builtins};
use crate::eval::error::{Result, fail};
use crate::scene::Shape;
use crate::scene::primitives::flat as make;
use crate::scene::primitives::text::{self, Font, TextLayout};

builtins! { "Flat shapes", call;
    /// A disc.
    #[example = "circle(1)"]
    circle(radius: Size) => make::circle(radius);

    /// A rectangle of these full sizes. One number makes a square. `round` is the radius of its
    /// corners.
    #[example = "rect(3, 2, round: 0.4)"]
    rect(size: Sizes2, round: Named<Size>) => rounded_rect(size, round),
    (x: Size, y: Size, round: Named<Size>) => rounded_rect(DVec2::new(x, y), round);

    /// An oval with these radii.
    #[example = "ellipse(2, 1)"]
    ellipse(x: Size, y: Size) => make::ellipse(DVec2::new(x, y)),
    (radii: Sizes2) => make::ellipse(radii);

    /// A regular polygon whose corners are `radius` from its middle, with one of them on +x.
    #[example = "ngon(6, 1)"]
    ngon(sides: Count, radius: Size) => make::ngon(corners(sides, 3)?, radius);

    /// The inside of a closed line through the points, in either direction. It may be concave.
    #[example = "polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)])"]
    polygon(points: Points2) => {
        corners(points.len() as u32, 3)?;
        limits::EDGES.check(points.len())?;
        call.budget().build_shape(4 + points.len() / 8)?;
        make::polygon(vec![points])
    };

    /// A star with its tips at the radius `outer`, one of them on +y, and its notches at `inner`.
    #[example = "star(5, 1, 0.4)"]
    star(points: Count, outer: Size, inner: Size) => make::star(corners(points, 2)?, outer, inner);

    /// A band along a circle, half inside it and half outside.
    #[example = "ring(1, 0.2)"]
    ring(radius: Size, thickness: Size) => make::ring(radius, thickness);

    /// A stroke with round ends along a circle, anticlockwise from +x.
    #[example = "arc(1, 240deg, 0.2)"]
    arc(radius: Size, angle: Angle, thickness: Size) => make::arc(radius, angle, thickness);

    /// A sector of a disc, anticlockwise from +x.
    #[example = "pie(1, 300deg)"]
    pie(radius: Size, angle: Angle) => make::pie(radius, angle);

    /// A straight stroke with round ends.
    #[example = "segment((0, 0), (2, 1), 0.2)"]
    segment(from: Vec2, to: Vec2, thickness: Size) => make::segment(from, to, thickness);

    /// A stroke from each point to the next.
    #[example = "polyline([(0, 0), (1, 1), (2, 0), (3, 1)], 0.2)"]
    polyline(points: Points2, thickness: Size) => {
        call.pay_for_copies(points.len(), 1)?;
        make::polyline(&points, thickness)
    };

    /// A stroke along the Bézier curve of these control points: 3 for a quadratic, 4 for a cubic.
    #[example = "bezier([(0, 0), (1, 2), (2, -2), (3, 0)], 0.15)"]
    bezier(points: Points2, thickness: Size) => {
        call.budget().spend(3 * make::BEZIER_ARCS * points.len().pow(2))?;
        call.pay_for_copies(make::BEZIER_ARCS, 1)?;
        make::bezier(&points, thickness)
    };

    /// Lettering whose capitals are `size` high, centred on the origin; `\n` starts a line. `font`
    /// is `"sans"`, `"mono"`, or the path of a TrueType or OpenType file from the script's folder.
    /// With `align: "left"` or `"right"`, lines start or end at x = 0. `spacing` goes between
    /// letters. For bolder strokes, use `offset`.
    #[example = "text(\"Déjà\\nvu\", size: 2).offset(0.05).extrude(0.5)"]
    text(text: String, size: Size = 1.0, font: Option<String>, align: Option<String>,
        spacing: Number = 0.0) => {
        let layout = TextLayout {
            size,
            spacing,
            anchor: anchor(align.as_deref())?,
        };
        lettering(call, &text, font.as_deref().unwrap_or("sans"), layout)
    };
}

fn rounded_rect(size: DVec2, round: Option<f64>) -> Result<Shape> {
    rounded(size.min_element(), round, |less| make::rect(size - less))
}

/// The fraction of a line of text that lies left of x = 0.
fn anchor(align: Option<&str>) -> Result<f64> {
    match align {
        Some("left") => Ok(0.0),
        None | Some("center" | "centre") => Ok(0.5),
        Some("right") => Ok(1.0),
        Some(other) => fail(
            format!("unknown alignment \"{other:.40}\""),
            did_you_mean(other, ["left", "center", "right"])
                .unwrap_or_else(|| "it is \"left\", \"center\" or \"right\"".into()),
        ),
    }
}

fn lettering(call: &mut Call, words: &str, font: &str, layout: TextLayout) -> Result<Shape> {
    const STEPS_PER_LETTER: usize = 400;
    call.budget().spend(STEPS_PER_LETTER * (4 + words.len()))?;
    call.pay_for_copies(words.len(), 1)?;
    let bytes = match font {
        "sans" => text::SANS,
        "mono" => text::MONO,
        path => call.runtime.assets().font(path, call.site.span)?,
    };
    let Some(font) = Font::parse(bytes) else {
        return fail(
            format!("cannot read {font} as a font"),
            "it must be TrueType or OpenType",
        );
    };
    let lettering = font.set(words, layout);
    if let Some(letter) = lettering.missing {
        call.warn(call.site.span, || {
            Diagnostic::warning(format!("the font has no {letter:?}"))
                .hint("give `font:` the path of one that has")
        });
    }
    Ok(lettering.shape)
}
