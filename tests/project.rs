//! The tree against what its docs say of it.

use std::fs;
use std::path::{Path, PathBuf};

const FRONTS: [&str; 3] = ["app", "lsp", "cli"];

#[test]
fn modules_use_only_those_above_them() {
    let order = code_map();
    let mut faults = Vec::new();
    for (module, file, code) in sources() {
        let Some(rank) = order.iter().position(|name| *name == module) else {
            panic!("docs/architecture.md lacks `{module}`");
        };
        let depth = file.components().count() - 1 - usize::from(file.ends_with("mod.rs"));
        for used in used_modules(&code, depth) {
            if !order[..=rank].contains(&used) {
                faults.push(format!("{} uses `{used}`", file.display()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
    for module in order {
        let path = Path::new("src").join(&module);
        assert!(
            path.exists() || path.with_extension("rs").exists(),
            "{module}"
        );
    }
}

#[test]
fn every_way_to_name_a_module_is_seen() {
    let code = "use crate::{a, b::{c, d}, e::f};\nuse super::g;\nsuper::super::h::i(crate::j::K)";
    assert_eq!(used_modules(code, 2), ["a", "b", "e", "j", "h"]);
}

#[test]
fn only_the_fronts_print() {
    for (module, file, code) in sources() {
        let signs = ["print!(", "println!(", "dbg!(", "stdout()", "stderr()"];
        let prints = signs.iter().any(|sign| code.contains(sign));
        assert!(!prints || FRONTS.contains(&&*module), "{}", file.display());
    }
}

#[test]
fn links_in_the_docs_lead_somewhere() {
    let mut faults = Vec::new();
    for page in files(Path::new("docs"), "md")
        .into_iter()
        .chain(["README.md".into()])
    {
        let text = prose(&page);
        for link in text.split("](").skip(1) {
            let link = link.split(')').next().unwrap();
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => page.clone(),
                _ => page.with_file_name(file),
            };
            let exists = target.exists() && (heading.is_empty() || has_heading(&target, heading));
            if !exists && !link.starts_with("https://") {
                faults.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_readme_lists_every_page() {
    let readme = prose(Path::new("README.md"));
    for page in files(Path::new("docs"), "md") {
        let link = format!("(docs/{})", page.file_name().unwrap().display());
        assert!(readme.contains(&link), "{link}");
    }
}

/// The modules in the architecture page's table, from the top.
fn code_map() -> Vec<String> {
    let page = fs::read_to_string("docs/architecture.md").unwrap();
    let rows = page
        .lines()
        .skip_while(|line| !line.starts_with("| In `src/`"));
    let rows = rows.skip(2).take_while(|line| line.starts_with('|'));
    let names = rows.flat_map(|row| row.split('|').nth(1).unwrap().split(','));
    names.map(|name| name.trim().replace('`', "")).collect()
}

/// Each file under `src/` with its module, and its code without comments.
fn sources() -> impl Iterator<Item = (String, PathBuf, String)> {
    let source = |file: PathBuf| {
        let module = Path::new(file.iter().nth(1).unwrap()).file_stem().unwrap();
        let text = fs::read_to_string(&file).unwrap();
        let code = text.lines().filter(|line| !line.trim().starts_with("//"));
        (
            module.display().to_string(),
            file,
            code.collect::<Vec<_>>().join("\n"),
        )
    };
    let all = files(Path::new("src"), "rs").into_iter().map(source);
    all.filter(|(module, ..)| module != "lib" && module != "main")
}

/// The first name of each path from the crate's root, in a module that lies `depth` below that.
fn used_modules(code: &str, depth: usize) -> Vec<String> {
    let first_name = |path: &str| {
        let mut words = path
            .trim_start()
            .split(|c: char| !c.is_alphanumeric() && c != '_');
        words.next().unwrap().to_owned()
    };
    // In a file's own tests, `super` is the file.
    let above_tests = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let up = "super::".repeat(depth);
    let mut names = Vec::new();
    for path in code
        .split("crate::")
        .skip(1)
        .chain(above_tests.split(&up).skip(1))
    {
        names.push(first_name(path));
        let mut open = 0;
        for (at, sign) in path.char_indices() {
            open += i32::from(sign == '{') - i32::from(sign == '}');
            match (open, sign) {
                (..=0, _) => break,
                (1, '{' | ',') => names.push(first_name(&path[at + 1..])),
                _ => {}
            }
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

/// A page without its blocks of code.
fn prose(page: &Path) -> String {
    let text = fs::read_to_string(page).unwrap();
    text.split("```").step_by(2).collect()
}

fn has_heading(page: &Path, anchor: &str) -> bool {
    let anchor_of = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase();
        (words.replace(' ', "-")).replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    (prose(page).lines()).any(|line| line.starts_with('#') && anchor_of(line) == anchor)
}

fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let found = paths.flat_map(|path| match path.is_dir() {
        true => files(&path, extension),
        false => vec![path],
    });
    found
        .filter(|path| path.extension().is_some_and(|its| its == extension))
        .collect()
}
