//! Parses the files under `shaders/`. They are WESL: WGSL with `import` statements.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use wgsl_parse::lexer::{Lexer, Token};
use wgsl_parse::syntax::{GlobalDeclaration, GlobalDeclarationNode, ImportContent, PathOrigin};

use crate::Result;

/// One file.
pub struct Module {
    /// As it is imported, without `package::`: `math::scalar` for `shaders/math/scalar.wesl`.
    pub path: String,
    /// The module that each imported name comes from.
    pub imports: BTreeMap<String, String>,
    pub items: Vec<Item>,
}

/// A declaration at the top level of a file.
pub struct Item {
    pub name: String,
    /// Its WGSL, with the comment just above it.
    pub text: String,
    pub syntax: GlobalDeclaration,
    /// The identifiers in it that could name another item.
    pub mentions: BTreeSet<String>,
    /// The names of its parameters, variables and fields.
    pub locals: BTreeSet<String>,
}

impl Module {
    pub fn file(&self) -> String {
        format!("shaders/{}.wesl", self.path.replace("::", "/"))
    }
}

/// In the order of their paths.
pub fn read_modules(root: &Path) -> Result<Vec<Module>> {
    let (mut modules, mut folders) = (Vec::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir()? {
            let file = entry?.path();
            if file.is_dir() {
                folders.push(file);
            } else if file.extension().is_some_and(|end| end == "wesl") {
                let stem = file.strip_prefix(root)?.with_extension("");
                let names: Vec<_> = stem.iter().map(|name| name.to_string_lossy()).collect();
                // A checkout on Windows may have other line ends.
                let source = fs::read_to_string(&file)?.replace("\r\n", "\n");
                let module = parse(names.join("::"), &source);
                modules.push(module.map_err(|error| format!("{}: {error}", file.display()))?);
            }
        }
    }
    modules.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(modules)
}

fn parse(path: String, source: &str) -> Result<Module> {
    let unit = wgsl_parse::parse_str(source).map_err(|error| {
        let line = 1 + source[..error.span.start].matches('\n').count();
        format!("line {line}: {error}")
    })?;
    let mut imports = BTreeMap::new();
    for import in &unit.imports {
        let from = (import.path.as_ref())
            .filter(|path| path.origin == PathOrigin::Absolute)
            .ok_or("an import must start with `package::`")?;
        add_imports(&import.content, &from.components, &mut imports)?;
    }
    let items = unit.global_declarations.iter();
    Ok(Module {
        path,
        imports,
        items: items
            .map(|node| item(node, source))
            .collect::<Result<_>>()?,
    })
}

fn add_imports(
    content: &ImportContent,
    from: &[String],
    imports: &mut BTreeMap<String, String>,
) -> Result<()> {
    match content {
        ImportContent::Item(item) if item.rename.is_some() => {
            return Err("items keep their names when they are linked, so `as` cannot work".into());
        }
        ImportContent::Item(item) => drop(imports.insert(item.ident.to_string(), from.join("::"))),
        ImportContent::Collection(list) => {
            for inner in list {
                add_imports(&inner.content, &[from, &inner.path].concat(), imports)?;
            }
        }
    }
    Ok(())
}

fn item(node: &GlobalDeclarationNode, source: &str) -> Result<Item> {
    let name = match node.node() {
        GlobalDeclaration::Declaration(it) => &it.ident,
        GlobalDeclaration::TypeAlias(it) => &it.ident,
        GlobalDeclaration::Struct(it) => &it.ident,
        GlobalDeclaration::Function(it) => &it.ident,
        _ => return Err("a declaration with no name would never be linked".into()),
    };
    let code = source[node.span().range()].trim_start();
    let above = source[..node.span().end - code.len()].lines().rev();
    let mut lines: Vec<_> = above.take_while(|line| line.starts_with("//")).collect();
    lines.reverse();
    lines.push(code);

    let tokens: Vec<Token> = Lexer::new(code).flatten().map(|token| token.1).collect();
    let (mut mentions, mut locals) = (BTreeSet::new(), BTreeSet::new());
    for neighbours in tokens.windows(3) {
        match neighbours {
            // A field or an attribute.
            [Token::SymPeriod | Token::SymAttr, ..] => false,
            [
                Token::KwLet | Token::KwVar | Token::KwConst,
                Token::Ident(name),
                _,
            ]
            | [_, Token::Ident(name), Token::SymColon] => locals.insert(name.clone()),
            [_, Token::Ident(name), _] => mentions.insert(name.clone()),
            _ => false,
        };
    }
    Ok(Item {
        name: name.to_string(),
        text: lines.join("\n"),
        syntax: node.node().clone(),
        mentions,
        locals,
    })
}
