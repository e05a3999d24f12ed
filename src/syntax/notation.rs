//! The notations that a file may be written in, and how one is chosen.

use std::path::Path;

use super::foreign::{Translator, geodesic, holloray, lattice, scripty};
use super::{Parsed, TokenKind, native};
use crate::diagnostic::{Diagnostic, SourceId, Sources, Span};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Native,
    Scripty,
    Lattice,
    HolloRay,
    Geodesic,
}

impl Notation {
    pub const ALL: [Self; 5] = [
        Self::Native,
        Self::Scripty,
        Self::Lattice,
        Self::HolloRay,
        Self::Geodesic,
    ];

    /// Also its files' extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Native => "sdf",
            Self::Scripty => "scripty",
            Self::Lattice => "lattice",
            Self::HolloRay => "holloray",
            Self::Geodesic => "geodesic",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        let fits = |notation: &Self| notation.name().eq_ignore_ascii_case(name);
        Self::ALL.into_iter().find(fits)
    }

    pub fn of_extension(path: &Path) -> Option<Self> {
        Self::named(path.extension()?.to_str()?)
    }

    /// Chooses by the file's extension. Failing that, it looks for each notation's typical phrases,
    /// and if that leaves a doubt, for the notation in which the text has no errors.
    pub fn of(path: &Path, text: &str, source: SourceId) -> Result<Self, Box<Diagnostic>> {
        if let Some(notation) = Self::of_extension(path) {
            return Ok(notation);
        }
        let mut candidates = candidates(text);
        let is_clean = |notation: &Self| {
            let errors = notation.translate(text, source, path).errors;
            !errors.iter().any(Diagnostic::is_error)
        };
        if candidates.is_empty() {
            candidates = match is_clean(&Self::Native) {
                // Such a text differs between these two only in the files that it imports.
                true if text.contains(';') && is_clean(&Self::Scripty) => vec![Self::Scripty],
                true => vec![Self::Native],
                false => Self::ALL.to_vec(),
            };
        }
        if let [only] = candidates[..] {
            return Ok(only);
        }
        let clean: Vec<_> = candidates.iter().copied().filter(is_clean).collect();
        match clean[..] {
            [only] | [only @ Self::Native, ..] => return Ok(only),
            [] if candidates.contains(&Self::Native) && !is_text_file(path) => {
                return Ok(Self::Native);
            }
            [] => {}
            _ => candidates = clean,
        }
        let names: Vec<_> = candidates.into_iter().map(Self::name).collect();
        let (start, end) = (0, 0);
        let message = "cannot tell which notation this is; choose one with `--notation`";
        let hint = format!(
            "it may be {}; that extension chooses too",
            names.join(" or ")
        );
        let error = Diagnostic::error(message).hint(hint);
        Err(error.at(Span { source, start, end }).into())
    }

    /// Parses a source. The notation's prelude is added to the sources, and its statements come
    /// first.
    pub fn read(self, sources: &mut Sources, source: SourceId) -> Parsed {
        let mut parsed = self.translate(sources.text(source), source, sources.path(source));
        if let Some(translator) = self.translator() {
            let id = sources.add_prelude(self.name(), translator.prelude);
            let mut prelude = native::parse(sources.text(id), id);
            parsed.errors.append(&mut prelude.errors);
            parsed.prelude = prelude.statements.len();
            parsed.statements.splice(..0, prelude.statements);
        }
        parsed
    }

    /// Advice for a program that shows nothing, unless the native advice fits.
    pub fn showing_hint(self) -> Option<&'static str> {
        self.translator().map(|translator| translator.showing_hint)
    }

    fn translate(self, text: &str, source: SourceId, path: &Path) -> Parsed {
        match self.translator() {
            Some(translator) => (translator.translate)(text, source, path),
            None => native::parse(text, source),
        }
    }

    fn translator(self) -> Option<&'static Translator> {
        match self {
            Self::Native => None,
            Self::Scripty => Some(&scripty::TRANSLATOR),
            Self::Lattice => Some(&lattice::TRANSLATOR),
            Self::HolloRay => Some(&holloray::TRANSLATOR),
            Self::Geodesic => Some(&geodesic::TRANSLATOR),
        }
    }
}

/// A broken file is taken as native, unless it has one of these extensions.
fn is_text_file(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    extension.eq_ignore_ascii_case("txt") || extension.eq_ignore_ascii_case("str")
}

/// The notations whose own phrases occur in a text.
fn candidates(text: &str) -> Vec<Notation> {
    // The native lexer gives up after too many errors, so what it would refuse is taken out: odd
    // characters become commas, and a space parts a number from the letters after it.
    let is_plain =
        |c: char| c.is_alphanumeric() || c.is_whitespace() || "_\"#/(){}=:;->,".contains(c);
    let mut plain = String::new();
    let mut in_number = false;
    for c in text.chars().map(|c| if is_plain(c) { c } else { ',' }) {
        let in_word = plain.ends_with(|c: char| c.is_alphanumeric() || c == '_');
        if in_number && !c.is_ascii_digit() {
            plain.push(' ');
        }
        in_number = c.is_ascii_digit() && (in_number || !in_word);
        plain.push(c);
    }
    let tokens = native::tokenize(&plain);
    let word = |at: usize| {
        tokens
            .get(at)
            .map_or("", |token| &plain[token.span.range()])
    };
    let is_name = |at: usize| {
        tokens
            .get(at)
            .is_some_and(|token| token.kind == TokenKind::Name)
    };
    let mut found = Vec::new();
    for at in 0..tokens.len() {
        let declares = is_name(at + 1) && !tokens[at + 1].starts_line && word(at + 1) != "is";
        found.push(match (word(at), word(at + 1), word(at + 2)) {
            ("fn", "(", _) | ("fn", _, "(") | ("param", _, "=") | ("for", _, "in") => {
                Notation::Native
            }
            ("spin", "property", _) | (")", "begin", _) => Notation::Lattice,
            ("solid" | "composite", ..) if declares => Notation::Lattice,
            ("Box" | "Cylinder" | "Sphere" | "Group" | "Vector", "(", _) | ("-", ">", _) => {
                Notation::Scripty
            }
            (first, _, "(") if declares && first.eq_ignore_ascii_case("define") => {
                Notation::Scripty
            }
            (first, "(", _) if holloray::is_own_word(first) => Notation::HolloRay,
            ("procedure" | "call" | "int", _, "{" | ";" | "=") if declares => Notation::HolloRay,
            ("param" | "grid", _, ":") | ("define", _, "=") => Notation::Geodesic,
            ("curve" | "surface" | "function" | "point" | "vector", _, "=" | "(") if declares => {
                Notation::Geodesic
            }
            _ => continue,
        });
    }
    // A lattice program may call its solids anything, and its comments are in braces.
    if found.contains(&Notation::Lattice) {
        found.retain(|notation| matches!(notation, Notation::Lattice | Notation::Native));
    }
    let all = Notation::ALL.into_iter();
    all.filter(|notation| found.contains(notation)).collect()
}
