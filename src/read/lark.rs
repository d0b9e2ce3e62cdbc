//! Lark, with its imports and templates, and llguidance's dialect of it.
//!
//! A template is read once for each use, and a file once for each import, so files are parsed into
//! trees first. `imports` then gives every definition its final name, and `expand` builds the rules.

mod expand;
mod imports;
mod joins;
mod library_patterns;
mod literal;
mod module;
mod refusals;
mod standard;
#[cfg(test)]
mod tests;
mod tree;

use super::{Dialect, Engine, EngineName, LeftRecursion, Reading, Tolerance};
use crate::model::Construct;

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &["lark"],
    shared_extensions: &[],
    recognises,
    is_foreign: |_| false,
    read: |file, reading| expand::grammar(&imports::resolve(file, reading), reading).into(),
    comments: &[("//", "\n"), ("#", "\n")],
    engine: LARK,
};

/// Its two parsers differ only in conflicts, and in how they split a text into tokens.
pub(super) const LARK: Engine = Engine {
    name: "Lark",
    parsing: super::Parsing::LarkEarley,
    lexical: Tolerance { nullable_rules: false, ..LLGUIDANCE.lexical },
    refuses_redefinition: true,
    refuses_recursive_tokens: true,
    ..Engine::NONE
};

pub(super) const LARK_LALR: Engine = Engine { parsing: super::Parsing::LarkLalr, ..LARK };

pub(super) const LLGUIDANCE: Engine = Engine {
    name: "llguidance",
    parsing: super::Parsing::Llguidance,
    lexical: Tolerance { left_recursion: LeftRecursion::Never, ..Tolerance::ANY },
    refuses_redefinition: true,
    refuses_recursive_tokens: true,
    drops_unused_rules: true,
    generates: true,
    wordings: &[
        (Construct::Exception, "`A & B` is read as `A`, and `~A` as any text"),
        (Construct::Predicate, "conditions after `%if` are read as always true"),
        (
            Construct::LazyRepetition,
            "what is lazy, or has a `stop` or a `suffix`, is read as if it could run on",
        ),
        (Construct::Lookaround, "a `stop` is read as if anything could follow it"),
    ],
    ..Engine::NONE
};

/// `start:` alone could be YAML, so it counts only beside a terminal.
fn recognises(text: &str) -> bool {
    let is_telling = |line: &str| {
        let imports_a_path = |path: &str| path.contains('.') && !path.contains(['"', ';']);
        line.strip_prefix("%import ").is_some_and(imports_a_path)
            || line.starts_with("%ignore ")
            || line.starts_with("%llguidance")
            || line.starts_with("?start:")
    };
    let is_terminal = |line: &str| {
        line.split_once(':').is_some_and(|(name, body)| {
            name.starts_with(|c: char| c.is_ascii_uppercase())
                && name.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_' | b' '))
                && body.trim_start().starts_with(['/', '"'])
        })
    };
    let lines = || text.lines().map(str::trim_start);
    lines().any(is_telling)
        || lines().any(|line| line.starts_with("start:")) && lines().any(is_terminal)
}

fn is_llguidance(reading: &Reading) -> bool {
    reading.engine == Some(EngineName::Llguidance)
}

fn is_terminal_name(name: &str) -> bool {
    name.trim_start_matches('_').starts_with(char::is_uppercase)
}
