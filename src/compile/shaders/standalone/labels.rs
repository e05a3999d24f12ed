//! Names and comments for the parts of a scene, from the script that made it.
//!
//! A part is named after the variable or function in whose statement it was made, and after its
//! built-in where that statement made several. A script's text is cleaned on its way into the
//! shader, so that no name means anything else to WGSL and no comment can end early.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::compile::wgsl::library;
use crate::diagnostic::Span;
use crate::eval::Script;
use crate::scene::parts::{Part, Parts};

/// A comment is cut to this many characters, which holds a file's name and an ordinary line.
const COMMENT_WIDTH: usize = 130;

/// A part that was rebuilt, as by `revolve`, may be known only by the call that placed or painted
/// it. These verbs say nothing of what it is.
const PLACING: [&str; 6] = [
    "translate",
    "rotate",
    "scale",
    "mirror",
    "color",
    "material",
];

/// A name is cut to this many characters. A part's is written several times.
const NAME_WIDTH: usize = 40;

/// The names that the generated functions use themselves.
const OWN_NAMES: [&str; 3] = ["p", "list", "outline_edges"];

/// The beginnings of the names of the generated functions, and of numbered variables in them.
const OWN_PREFIXES: [&str; 2] = ["sd_", "paint"];

pub struct Labels {
    /// For each part, a name that nothing else in the shader has.
    pub part_names: Vec<String>,
    /// For each part, an index into `origins`.
    origin_of: Vec<usize>,
    origins: Vec<Origin>,
    /// With the parts' names given out.
    pub namer: Namer,
}

/// What is known of one call in the script. A loop makes many parts with the same.
#[derive(Default)]
struct Origin {
    variable: Option<String>,
    built_in: Option<String>,
    comment: Option<String>,
}

/// Gives out each name once.
#[derive(Clone, Default)]
pub struct Namer {
    given: FxHashSet<String>,
    /// How many times each wish has been tried.
    attempts: FxHashMap<String, usize>,
}

impl Labels {
    pub fn new(parts: &Parts, script: Option<&Script>) -> Self {
        let (mut origins, mut indices) = (Vec::new(), FxHashMap::default());
        let origin_of = Vec::from_iter(parts.parts.iter().map(|part| {
            let key = part.origin.map(|span| (span.source, span.start, span.end));
            *indices.entry(key).or_insert_with(|| {
                let known = script.zip(part.origin);
                origins.push(known.map_or_else(Origin::default, Origin::new));
                origins.len() - 1
            })
        }));
        let mut calls = FxHashMap::<_, usize>::default();
        for origin in &origins {
            *calls.entry(&origin.variable).or_default() += 1;
        }
        let mut namer = Namer::default();
        let name = |(part, &index): (&Part, &usize)| {
            let Origin {
                variable, built_in, ..
            } = &origins[index];
            let primitive = part.leaf().definition.map(|definition| definition.name);
            namer.name(
                &match (variable.as_deref(), built_in.as_deref().or(primitive)) {
                    (Some(name), Some(built_in)) if calls[variable] > 1 => {
                        format!("{name}_{built_in}")
                    }
                    (variable, built_in) => variable.or(built_in).unwrap_or("part").to_owned(),
                },
            )
        };
        Self {
            part_names: parts.parts.iter().zip(&origin_of).map(name).collect(),
            origin_of,
            origins,
            namer,
        }
    }

    /// The variable or function in whose statement a part was made.
    pub fn variable(&self, part: usize) -> Option<&str> {
        self.origins[self.origin_of[part]].variable.as_deref()
    }

    /// The place and the text of the line that made a part.
    pub fn comment(&self, part: usize) -> Option<&str> {
        self.origins[self.origin_of[part]].comment.as_deref()
    }
}

impl Origin {
    fn new((script, span): (&Script, Span)) -> Self {
        let sources = script.sources();
        let (line, before, after) = sources.split_line(span);
        let file = sources.path(span.source).file_name().unwrap_or_default();
        let text = before.trim_start().chars().chain(after.trim_end().chars());
        let text: String = text.take(COMMENT_WIDTH).collect();
        let callee = after
            .split(|it: char| !it.is_alphanumeric() && it != '_')
            .next();
        let callee = callee.filter(|name| !PLACING.iter().any(|verb| name.starts_with(verb)));
        Self {
            variable: script.enclosing_name(span).and_then(|it| identifier(&it)),
            built_in: callee.and_then(identifier),
            comment: Some(comment(&format!("{}:{line}: {text}", file.display()))),
        }
    }
}

impl Namer {
    /// `wish`, with a number after it if that is taken.
    pub fn name(&mut self, wish: &str) -> String {
        let is_ours = OWN_PREFIXES.iter().any(|prefix| wish.starts_with(prefix));
        let wish = if is_ours {
            format!("the_{wish}")
        } else {
            wish.to_owned()
        };
        let attempts = self.attempts.entry(wish.clone()).or_default();
        loop {
            *attempts += 1;
            let name = match *attempts {
                1 => wish.clone(),
                number => format!("{wish}_{number}"),
            };
            // Nothing in WGSL or the library ends in an underscore and a number.
            let is_taken =
                *attempts == 1 && (OWN_NAMES.contains(&&*name) || library::is_taken(&name));
            if !is_taken && self.given.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// The letters, digits and inner underscores of a name. Only ASCII is kept, since every shader
/// language that WGSL is translated to can spell that.
fn identifier(name: &str) -> Option<String> {
    let kept = name
        .chars()
        .filter(|it| it.is_ascii_alphanumeric() || *it == '_');
    let kept: String = kept.take(NAME_WIDTH).collect();
    let kept = kept.trim_start_matches(|it: char| !it.is_ascii_alphabetic());
    Some(kept.trim_end_matches('_').to_owned()).filter(|name| !name.is_empty())
}

/// One line. WGSL also ends a comment at a form feed and at Unicode's separators, and the marks
/// that reverse the direction of text could make code look like a comment.
fn comment(text: &str) -> String {
    let is_hidden = |letter: char| {
        letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let cleaned = text.chars().map(|it| if is_hidden(it) { ' ' } else { it });
    match text.chars().count() > COMMENT_WIDTH {
        true => cleaned
            .take(COMMENT_WIDTH - 3)
            .chain("...".chars())
            .collect(),
        false => cleaned.collect(),
    }
}
