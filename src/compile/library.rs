//! The fixed WGSL, and a linker that keeps only the items in use.

use rustc_hash::FxHashMap;

pub const POINT: &str = include_str!("../../shaders/point.wgsl");
pub const RANGE: &str = include_str!("../../shaders/range.wgsl");
pub const JOIN: &str = include_str!("../../shaders/join.wgsl");
pub const TABLE: &str = include_str!("../../shaders/table.wgsl");
pub const RAY: &str = include_str!("../../shaders/ray.wgsl");
pub const MARCH_DISTANCE: &str = include_str!("../../shaders/march_distance.wgsl");
pub const MARCH_INTERVAL: &str = include_str!("../../shaders/march_interval.wgsl");
pub const VALUES_ONLY: &str = include_str!("../../shaders/values_only.wgsl");
pub const WHOLE: &str = include_str!("../../shaders/whole.wgsl");
pub const CELLS: &str = include_str!("../../shaders/cells.wgsl");
pub const FRAME: &str = include_str!("../../shaders/frame.wgsl");
pub const TRACE: &str = include_str!("../../shaders/trace.wgsl");
pub const SHADE: &str = include_str!("../../shaders/shade.wgsl");
pub const PREVIEW: &str = include_str!("../../shaders/preview.wgsl");

/// Joins the items that entry points and `roots` need. Items are set apart by blank lines.
pub fn link(sources: &[&str], roots: &[&str]) -> String {
    join(sources, roots, true)
}

/// The same, without the entry points that are not among `roots`.
pub fn link_only(sources: &[&str], roots: &[&str]) -> String {
    join(sources, roots, false)
}

fn join(sources: &[&str], roots: &[&str], all_entries: bool) -> String {
    let items: Vec<Vec<&str>> = sources.iter().flat_map(|source| items(source)).collect();
    let named: FxHashMap<&str, usize> = items
        .iter()
        .zip(0..)
        .filter_map(|(item, index)| Some((name(item)?, index)))
        .collect();
    let is_entry = |&index: &usize| {
        items[index]
            .iter()
            .any(|line| matches!(*line, "@vertex" | "@fragment"))
    };
    let mut pending: Vec<usize> = (0..items.len())
        .filter(|index| all_entries && is_entry(index))
        .chain(roots.iter().map(|root| named[root]))
        .collect();
    let mut needed = vec![false; items.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut needed[index], true) {
            pending.extend(
                words(&items[index])
                    .filter_map(|word| named.get(word))
                    .filter(|&&used| !needed[used]),
            );
        }
    }
    let kept: Vec<String> = items
        .iter()
        .zip(needed)
        .filter(|(_, needed)| *needed)
        .map(|(item, _)| item.join("\n"))
        .collect();
    kept.join("\n\n") + "\n"
}

/// The lines of each item. A blank line inside a body is followed by an indented one.
fn items(source: &str) -> Vec<Vec<&str>> {
    let mut items: Vec<Vec<&str>> = Vec::new();
    let mut after_blank = true;
    for line in source.lines() {
        match items.last_mut() {
            _ if line.is_empty() => {}
            Some(item) if !after_blank => item.push(line),
            Some(item) if line.starts_with(' ') => item.extend(["", line]),
            _ => items.push(vec![line]),
        }
        after_blank = line.is_empty();
    }
    items
}

fn words<'a>(item: &[&'a str]) -> impl Iterator<Item = &'a str> {
    let code = item
        .iter()
        .filter(|line| !line.trim_start().starts_with("//"));
    code.flat_map(|line| {
        line.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_')
    })
    .filter(|word| !word.is_empty())
}

fn name<'a>(item: &[&'a str]) -> Option<&'a str> {
    let declared = words(item)
        .skip_while(|word| !matches!(*word, "fn" | "const" | "struct" | "var" | "override"))
        .skip(1);
    declared
        .into_iter()
        .find(|word| !matches!(*word, "private" | "uniform" | "storage" | "read_write"))
}
