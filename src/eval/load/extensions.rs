//! Tells fonts and pictures from scripts, by their extensions.

use std::path::Path;

pub const FONTS: [&str; 3] = ["ttf", "otf", "ttc"];
const PICTURES: [&str; 3] = ["png", "jpg", "jpeg"];

pub fn is_asset(path: impl AsRef<Path>) -> bool {
    ends_in(&path, FONTS) || ends_in(&path, PICTURES)
}

pub fn ends_in(path: impl AsRef<Path>, extensions: [&str; 3]) -> bool {
    let extension = path.as_ref().extension();
    extension.is_some_and(|its| {
        extensions
            .iter()
            .any(|known| its.eq_ignore_ascii_case(known))
    })
}
