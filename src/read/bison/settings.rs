//! The values of `%define`, `%require` and `%language`.

use super::Reader;
use crate::base::text::{code, listed};
use crate::model::Tables;
use crate::source::SourceFile;
use crate::source::finding::Finding;

const VERSION: [u32; 3] = [3, 8, 2];

/// The variables whose values are the same for every language.
const CHOICES: &[(&str, &[&str])] = &[
    ("api.push-pull", &["pull", "push", "both"]),
    ("lr.default-reduction", &["most", "consistent", "accepting"]),
    ("lr.type", &["lalr", "ielr", "canonical-lr"]),
    ("parse.error", &["simple", "detailed", "verbose", "custom"]),
];

/// One variable, with the older names that Bison still takes.
const KEEP_UNREACHABLE: [&str; 3] =
    ["lr.keep-unreachable-state", "lr.keep-unreachable-states", "lr.keep_unreachable_states"];

impl Reader<'_> {
    pub(super) fn define(&mut self, operands: &[&str]) -> Option<Finding> {
        let (&variable, written) = (operands.first()?, operands.get(1));
        let span = self.file.span_of(written.unwrap_or(&variable));
        let value = written.map_or("", |value| value.trim_matches(['"', '{', '}']).trim());
        let tables = match (variable, value) {
            ("lr.type", "lalr") => Some(Tables::Lalr),
            ("lr.type", "ielr") => Some(Tables::Ielr),
            ("lr.type", "canonical-lr") => Some(Tables::Canonical),
            _ => None,
        };
        if let Some(tables) = tables {
            self.symbols.grammar.declarations().tables = Some((tables, span));
        }
        if KEEP_UNREACHABLE.contains(&variable) {
            self.symbols.grammar.declarations().keeps_unreachable_states = value != "false";
        }
        let earlier = self.variables.insert(variable.into(), (value.into(), span));
        if let Some((_, first)) = earlier.filter(|(old, _)| old != value) {
            let finding = Finding::refused(span, format!("{} has two values", code(variable)));
            return Some(finding.related(first, "first set here"));
        }
        let (_, choices) = CHOICES.iter().find(|(known, _)| *known == variable)?;
        (!choices.contains(&value)).then(|| {
            let choices = listed(choices.iter().map(|choice| code(choice)), "or");
            Finding::refused(span, format!("{} must be {choices}", code(variable)))
        })
    }
}

pub(super) fn require(file: &SourceFile, operands: &[&str]) -> Option<Finding> {
    let quoted = operands.first().filter(|first| first.starts_with('"'))?;
    let parts = quoted.trim_matches('"').split(['.', '-']);
    let version: Vec<u32> = parts.map_while(|part| part.parse().ok()).take(VERSION.len()).collect();
    let message = match version[..] {
        [] | [_] => "this is no version of Bison".into(),
        _ if version[..] <= VERSION[..] => return None,
        _ => format!("this is later than Bison {}", VERSION.map(|part| part.to_string()).join(".")),
    };
    Some(Finding::refused(file.span_of(quoted), message))
}

pub(super) fn language(file: &SourceFile, operands: &[&str]) -> Option<Finding> {
    let quoted = operands.first().filter(|first| first.starts_with('"'))?;
    let name = quoted.trim_matches('"').to_ascii_lowercase();
    let is_known = matches!(name.as_str(), "c" | "c++" | "d" | "java");
    (!is_known)
        .then(|| Finding::refused(file.span_of(quoted), "Bison writes only C, C++, D and Java"))
}
