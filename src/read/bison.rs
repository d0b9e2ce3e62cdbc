//! Bison and Yacc grammars. Code is skipped, and so are the declarations that concern only code.

mod actions;
mod declarations;
mod directives;
#[cfg(test)]
mod model_tests;
mod properties;
#[cfg(test)]
mod refusal_tests;
mod relatives;
mod rules;
mod settings;
mod shapes;
mod symbols;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use pest::iterators::Pair;
use rustc_hash::FxHashMap;

use self::actions::Slot;
use self::symbols::Symbols;
use super::syntax::Syntax;
use super::{Dialect, Engine, Reading};
use crate::base::text::code;
use crate::model::{Construct, ExprId, Model};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &["y", "ypp", "yxx", "y++", "yacc", "bison"],
    // GameMaker keeps its projects in `.yy` files.
    shared_extensions: &["yy"],
    recognises,
    is_foreign: relatives::is_foreign,
    read,
    comments: &[("/*", "*/"), ("//", "\n")],
    engine: Engine {
        name: "Bison",
        parsing: super::Parsing::Bison,
        wordings: &[(Construct::Predicate, "semantic predicates are taken to hold")],
        start_keyword: Some("%start"),
        ..Engine::NONE
    },
};

#[derive(pest_derive::Parser)]
#[grammar = "grammars/bison.pest"]
struct Parser;

const SYNTAX: Syntax<Rule> = Syntax { item: Rule::item, nesting: &[], describe, resumes };

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::name | Rule::label_name => "a name",
        Rule::character | Rule::string => "a symbol",
        Rule::code => "an action",
        Rule::declaration => "a declaration",
        Rule::section_mark => "`%%`",
        Rule::colon => "`:`",
        Rule::semicolon => "`;`",
        Rule::label_end => "`]`",
        _ => return None,
    })
}

/// Only an unindented line counts, since code holds labels and `case`s that look like rules.
fn resumes(line: &str) -> bool {
    line.starts_with('%') && !line.starts_with("%}") && !line.starts_with("%empty")
        || starts_with_rule(line)
}

fn starts_with_rule(text: &str) -> bool {
    let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || "_.-".contains(c));
    rest.len() < text.len() && rest.trim_start().starts_with([':', '['])
}

/// Lex has a `%%` line too, but no rule or declaration right after it.
fn recognises(text: &str) -> bool {
    relatives::line_starting(text, "%%").is_some_and(|mark| {
        <Parser as pest::Parser<Rule>>::parse(Rule::rules_section, &text[mark..]).is_ok()
    })
}

fn read(file: &SourceFile, reading: &mut Reading) -> Model {
    let mut symbols = Symbols::default();
    Reader::new(file, &mut symbols, false).read(reading);
    for extra in reading.extra_files.clone() {
        Reader::new(&extra, &mut symbols, true).read(reading);
    }
    symbols.finish(reading).into()
}

/// Reads one file.
struct Reader<'a> {
    file: &'a SourceFile,
    symbols: &'a mut Symbols,
    /// The file only adds rules to another, so it needs no `%%` before them.
    is_extra: bool,
    in_rules: bool,
    /// The value of each `%define`.
    variables: FxHashMap<String, (String, Span)>,
    /// The parts and values of the current alternative, and the alternatives of the current rule.
    /// They are kept here for their capacity.
    slots: Vec<Slot>,
    parts: Vec<ExprId>,
    alternatives: Vec<ExprId>,
}

impl<'a> Reader<'a> {
    fn new(file: &'a SourceFile, symbols: &'a mut Symbols, is_extra: bool) -> Self {
        Self {
            file,
            symbols,
            is_extra,
            in_rules: false,
            variables: FxHashMap::default(),
            slots: Vec::new(),
            parts: Vec::new(),
            alternatives: Vec::new(),
        }
    }

    fn read(mut self, reading: &mut Reading) {
        let file = self.file;
        let earlier = reading.findings.len();
        SYNTAX.for_each_item::<Parser>(file, &file.text, reading, |item, reading| {
            self.item(item, reading)
        });
        if reading.findings[earlier..].iter().any(Finding::spoils_model)
            && let Some(refusal) = relatives::refusal(file)
        {
            reading.findings.truncate(earlier);
            reading.report(refusal);
        }
    }

    fn span(&self, token: &Pair<'_, Rule>) -> Span {
        self.file.span_of(token.as_str())
    }

    fn item(&mut self, item: Pair<'_, Rule>, reading: &mut Reading) -> ControlFlow<()> {
        let mut tokens = item.into_inner();
        let mut opening = Span::default();
        while let Some(token) = tokens.next() {
            match token.as_rule() {
                Rule::name => self.rules(token.as_str(), &mut tokens, reading),
                Rule::plain_rules => self.plain_rules(token.as_str(), reading),
                Rule::declaration => self.declaration(token, reading),
                // The second mark starts the epilogue, which is all code.
                Rule::section_mark if self.in_rules => return ControlFlow::Break(()),
                Rule::section_mark => self.in_rules = true,
                Rule::prologue_code => {
                    opening = self.file.span_of(&token.as_str()[.."%{".len()]);
                    let misplaced =
                        || Finding::refused(opening, "`%{` belongs before the first `%%`");
                    reading.findings.extend(self.in_rules.then(misplaced));
                }
                Rule::unclosed | Rule::unclosed_code => self.unclosed(&token, opening, reading),
                _ => {}
            }
        }
        ControlFlow::Continue(())
    }

    /// The value of a number in decimal or hexadecimal.
    fn number(&self, number: &Pair<'_, Rule>, reading: &mut Reading) -> u64 {
        let text = number.as_str();
        let (digits, radix) = text.split_once(['x', 'X']).map_or((text, 10), |(_, hex)| (hex, 16));
        let value = i32::from_str_radix(digits, radix).unwrap_or_else(|_| {
            let message = format!("Bison takes no number above {}", i32::MAX);
            reading.report(Finding::refused(self.span(number), message));
            i32::MAX
        });
        value.unsigned_abs().into()
    }

    /// Reports a fault that the grammar matched. `code_opening` is where the last code began.
    fn unclosed(&self, token: &Pair<'_, Rule>, code_opening: Span, reading: &mut Reading) {
        let text = token.as_str();
        let (span, what) = match text.bytes().next() {
            None => (code_opening, code(self.file.text_of(code_opening))),
            Some(b'/') => (self.file.span_of(&text[.."/*".len()]), "comment".into()),
            Some(b'<') => (self.file.span_of(&text[..1]), "type tag".into()),
            Some(_) => (self.file.span_of(&text[..1]), "quote".into()),
        };
        reading.report(Finding::syntax(span, format!("this {what} is never closed")));
    }
}
