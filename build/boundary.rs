//! Writes a Rust twin of each structure and constant in `shaders/boundary/`.
//!
//! Each field comes with an assertion that Rust puts it where WGSL's rules of alignment do. So a
//! structure that would need padding fails the build, and must have its fields reordered.

use std::collections::BTreeMap;
use std::fmt::Write;

use wgsl_parse::syntax::{
    Declaration, DeclarationKind, Expression, GlobalDeclaration, LiteralExpression, Struct,
    TypeExpression,
};

use crate::Result;
use crate::wesl::Module;

/// In a uniform buffer, structures and arrays start at a multiple of this many bytes.
const COMPOSITE_ALIGNMENT: usize = 16;

/// A WGSL type, its twin in Rust, and its alignment in bytes.
const TYPES: [(&str, &str, usize); 6] = [
    ("u32", "u32", 4),
    ("f32", "f32", 4),
    ("vec2i", "glam::IVec2", 8),
    ("vec2f", "glam::Vec2", 8),
    ("vec3f", "glam::Vec3", 16),
    ("vec4f", "[f32; 4]", 16),
];

/// A Rust module for each file.
pub fn generate(modules: &[Module]) -> Result<String> {
    let mut files = BTreeMap::new();
    for module in modules {
        let Some(name) = module.path.strip_prefix("boundary::") else {
            continue;
        };
        let text: &mut String = files.entry(name).or_default();
        for item in &module.items {
            let twin = match &item.syntax {
                GlobalDeclaration::Struct(layout) => structure(layout),
                GlobalDeclaration::Declaration(it) if it.kind == DeclarationKind::Const => {
                    constant(it)
                }
                _ => continue,
            };
            *text += &twin.map_err(|why| format!("{}: `{}`: {why}", module.file(), item.name))?;
        }
    }
    let module = |(name, text)| format!("pub mod {name} {{\n{text}}}\n");
    Ok(files.into_iter().map(module).collect())
}

fn constant(declaration: &Declaration) -> Result<String> {
    let name = &declaration.ident;
    match declaration.initializer.as_deref() {
        Some(Expression::Literal(LiteralExpression::U32(value))) => {
            Ok(format!("pub const {name}: u32 = {value};\n"))
        }
        Some(Expression::Literal(LiteralExpression::AbstractFloat(value))) => {
            Ok(format!("pub const {name}: f64 = {value:?};\n"))
        }
        _ => Err("a constant here must be a literal, such as `8u` or `0.5`".into()),
    }
}

fn structure(layout: &Struct) -> Result<String> {
    let name = &layout.ident;
    let (mut fields, mut checks, mut widest) = (String::new(), String::new(), 1);
    for member in &layout.members {
        let (field, (twin, alignment)) = (&member.ident, twin_type(&member.ty)?);
        widest = widest.max(alignment);
        writeln!(fields, "pub {field}: {twin},")?;
        writeln!(
            checks,
            "assert!(std::mem::offset_of!({name}, {field}).is_multiple_of({alignment}), \
             \"WGSL would put padding before `{name}.{field}`\");"
        )?;
    }
    Ok(format!(
        "#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(C)]
        pub struct {name} {{\n{fields}}}
        const _: () = {{
            {checks}
            assert!(size_of::<{name}>().is_multiple_of({widest}), \"WGSL would pad `{name}`\");
        }};\n"
    ))
}

/// The Rust type, and the alignment in WGSL.
fn twin_type(wgsl: &TypeExpression) -> Result<(String, usize)> {
    let name = wgsl.ident.to_string();
    if let Some((_, twin, alignment)) = TYPES.iter().find(|(its, ..)| *its == name) {
        return Ok(((*twin).to_owned(), *alignment));
    }
    let twin = match (name.as_str(), wgsl.template_args.as_deref()) {
        ("array", Some([element, count])) => {
            let Expression::TypeOrIdentifier(element) = element.expression.node() else {
                return Err(format!("`{wgsl}` names no type").into());
            };
            format!("[{}; {} as usize]", twin_type(element)?.0, count.expression)
        }
        (_, None) if name.starts_with(char::is_uppercase) => name,
        _ => return Err(format!("`{wgsl}` has no twin in `build/boundary.rs`").into()),
    };
    Ok((twin, COMPOSITE_ALIGNMENT))
}
