//! The tree against what its docs say of it.

mod imports;

use std::fs;
use std::path::{Path, PathBuf};

use imports::ImportGraph;

const FRONTS: [&str; 3] = ["app", "lsp", "cli"];

/// A use that the order of the code map would allow, but the design does not.
const FORBIDDEN: [(&str, &str); 1] = [("scene", "syntax")];

/// The files of a recursive grammar, which call each other as its rules do.
const GRAMMARS: [&str; 1] = ["syntax/native"];

#[test]
fn modules_use_only_those_above_them() {
    let order = code_map();
    let rank = |module: &String| {
        let rank = order.iter().position(|name| name == module);
        rank.unwrap_or_else(|| panic!("docs/architecture.md lacks `{module}`"))
    };
    let mut faults = import_graph().uses();
    faults.retain(|(user, used)| match (user.first(), used.first()) {
        (Some(user), Some(used)) => {
            rank(used) > rank(user) || FORBIDDEN.contains(&(user.as_str(), used.as_str()))
        }
        _ => false,
    });
    assert!(faults.is_empty(), "{faults:?}");
    for module in order {
        let path = Path::new("src").join(&module);
        assert!(
            path.exists() || path.with_extension("rs").exists(),
            "{module}"
        );
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut circles = import_graph().circles();
    circles.retain(|edge| {
        !GRAMMARS
            .iter()
            .any(|it| edge.starts_with(&format!("{it}:")))
    });
    assert!(circles.is_empty(), "{circles:#?}");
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

#[test]
fn the_architecture_page_names_files_that_exist() {
    let page = prose(Path::new("docs/architecture.md"));
    let names = page.split('`').skip(1).step_by(2);
    let is_path = |name: &&str| {
        ["src/", "shaders/", "tests/"]
            .iter()
            .any(|it| name.starts_with(it))
    };
    let paths: Vec<_> = names.filter(is_path).collect();
    assert!(paths.len() > 10);
    for path in paths {
        assert!(Path::new(path).exists(), "{path}");
    }
}

/// No formatter holds shaders to rustfmt's width.
#[test]
fn shaders_keep_to_the_width_of_the_rust() {
    for file in files(Path::new("shaders"), "wesl") {
        let text = fs::read_to_string(&file).unwrap();
        let wide = text.lines().find(|line| line.chars().count() > 100);
        assert_eq!(wide, None, "{}", file.display());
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

fn import_graph() -> ImportGraph {
    let read = |file: PathBuf| {
        let names: Vec<_> = file
            .iter()
            .skip(1)
            .map(|name| name.to_string_lossy())
            .collect();
        (names.join("/"), fs::read_to_string(&file).unwrap())
    };
    let is_library = |file: &PathBuf| !file.ends_with("main.rs") && !file.ends_with("tests.rs");
    let files = files(Path::new("src"), "rs").into_iter();
    ImportGraph::new(files.filter(is_library).map(read))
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
