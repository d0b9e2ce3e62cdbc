//! GBNF, the grammars with which llama.cpp constrains what a model writes.

#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use pest::iterators::Pair;
use rustc_hash::FxHashMap;

use super::pattern::escape::{hex_digits, take_hex};
use super::syntax::{Syntax, repetition};
use super::{Dialect, Engine, LeftRecursion, Reading, Tolerance};
use crate::base::limits;
use crate::base::text::code;
use crate::model::{self, CharSet, ExprId, GrammarBuilder, Mark, Model, StandIn, Start, SymbolId};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::source::{SourceFile, Span};

#[derive(pest_derive::Parser)]
#[grammar = "grammars/gbnf.pest"]
struct GbnfParser;

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &["gbnf"],
    shared_extensions: &[],
    recognises,
    is_foreign: |_| false,
    read,
    comments: &[("#", "\n")],
    engine: LLAMA_CPP,
};

pub(super) const LLAMA_CPP: Engine = Engine {
    name: "llama.cpp",
    syntax: Tolerance {
        left_recursion: LeftRecursion::Never,
        nullable_repetition: false,
        ..Tolerance::ANY
    },
    ..XGRAMMAR
};

pub(super) const XGRAMMAR: Engine =
    Engine { name: "xgrammar", reads_characters: true, generates: true, ..Engine::NONE };

const SYNTAX: Syntax<Rule> = Syntax {
    item: Rule::item,
    nesting: &[Rule::group],
    describe: |rule| match rule {
        Rule::name => Some("a name"),
        Rule::string => Some("a string"),
        Rule::class => Some("a character class"),
        Rule::defines => Some("`::=`"),
        Rule::bar => Some("`|`"),
        Rule::close_paren => Some("`)`"),
        _ => None,
    },
    resumes: |line| defined_name(line).is_some(),
};

const ROOT: &str = "root";

/// The name whose rule starts `text`.
fn defined_name(text: &str) -> Option<&str> {
    let text = text.trim_start_matches([' ', '\t']);
    let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '-' || c == '_');
    let name = &text[..text.len() - rest.len()];
    (!name.is_empty() && rest.trim_start_matches([' ', '\t']).starts_with("::=")).then_some(name)
}

/// Only a rule for `root` tells this format from W3C EBNF.
fn recognises(text: &str) -> bool {
    let lines = text.lines().map(str::trim_start).take(2000);
    let mut lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#')).peekable();
    lines.peek().is_some_and(|first| defined_name(first).is_some())
        && lines.any(|line| defined_name(line) == Some(ROOT))
}

fn read(file: &SourceFile, reading: &mut Reading) -> Model {
    let mut builder = GrammarBuilder::default();
    let mut defined = FxHashMap::default();
    let extra_files = reading.extra_files.clone();
    for file in std::iter::once(file).chain(extra_files.iter().map(|extra| &**extra)) {
        let mut errors = 0;
        SYNTAX.for_each_item::<GbnfParser>(file, &file.text, reading, |item, reading| {
            let mut reader = Reader { file, builder: &mut builder, reading };
            let Err(finding) = reader.rule(item, &mut defined) else {
                return ControlFlow::Continue(());
            };
            let span = finding.primary.span;
            reading.report(*finding);
            errors += 1;
            if errors < limits::SYNTAX_ERRORS {
                return ControlFlow::Continue(());
            }
            reading.report(Finding::limit(span, format!("stopped after {errors} syntax errors")));
            ControlFlow::Break(())
        });
    }
    let root = builder.name(ROOT);
    builder.set_start(Start::Declared(vec![root]));
    builder.finish().into()
}

/// A rule is given up at its first fault, so that no other follows from it.
type Outcome<T> = Result<T, Box<Finding>>;

/// An expression, and the span of all that was written for it, parentheses included.
type Spanned = (ExprId, Span);

struct Reader<'a> {
    file: &'a SourceFile,
    builder: &'a mut GrammarBuilder,
    reading: &'a mut Reading,
}

impl Reader<'_> {
    fn span(&self, pair: &Pair<'_, Rule>) -> Span {
        self.file.span_of(pair.as_str())
    }

    fn rule(
        &mut self,
        item: Pair<'_, Rule>,
        defined: &mut FxHashMap<SymbolId, Span>,
    ) -> Outcome<()> {
        let mut pairs = item.into_inner();
        let Some(name) = pairs.next() else { return Ok(()) };
        let name_span = self.span(&name);
        let Some(sign) = pairs.next() else {
            let finding = Finding::syntax(name_span, "a line cannot start with `|`");
            return Err(finding.help("end the line before with it, or use parentheses").into());
        };
        let symbol = self.builder.name(name.as_str());
        let body = self.alternatives(self.span(&sign), pairs)?;
        if let Some(earlier) = defined.insert(symbol, name_span) {
            let message = format!("{} is defined again", code(name.as_str()));
            let finding = Finding::new(LintCode::DUPLICATE, name_span, message)
                .subject(name.as_str())
                .related(earlier, "llama.cpp forgets this rule");
            self.reading.report(finding.help("join the two rules with `|`"));
        }
        self.builder.redefine(model::Rule::new(symbol, name_span, body));
        Ok(())
    }

    /// What follows the `::=` or the `(` at `opening`.
    fn alternatives<'i>(
        &mut self,
        opening: Span,
        pairs: impl Iterator<Item = Pair<'i, Rule>>,
    ) -> Outcome<ExprId> {
        let mut alternatives = Vec::new();
        let mut parts = Vec::new();
        let mut last_bar = None;
        for pair in pairs {
            let span = self.span(&pair);
            match pair.as_rule() {
                Rule::bar => {
                    alternatives.push(self.sequence(&mut parts, last_bar.unwrap_or(span)));
                    last_bar = Some(span);
                }
                Rule::operator | Rule::bounds => {
                    let (min, max) =
                        repetition(pair, [Rule::number, Rule::comma], self.file, self.reading)?;
                    let nothing = || Finding::syntax(span, "there is nothing here to repeat");
                    let (body, body_span) = parts.pop().ok_or_else(nothing)?;
                    let span = span.to(body_span);
                    parts.push((self.builder.repeat(body, min, max, span), span));
                }
                Rule::close_paren => {}
                Rule::cut_off => return fail(opening, "this `(` is never closed"),
                Rule::next_rule if parts.is_empty() => {
                    let message = "this carries the rule on into the next one";
                    let finding = Finding::syntax(last_bar.unwrap_or(opening), message);
                    return Err(finding.help("write an empty alternative as `\"\"`").into());
                }
                Rule::next_rule => return fail(span, "a rule must start on a line of its own"),
                _ => parts.push((self.atom(pair)?, span)),
            }
        }
        let (last, last_span) = self.sequence(&mut parts, last_bar.unwrap_or(opening));
        let span = alternatives.first().map_or(last_span, |&(_, first)| last_span.to(first));
        let all: Vec<_> = alternatives.into_iter().map(|(expr, _)| expr).chain([last]).collect();
        Ok(self.builder.choice(&all, span))
    }

    /// Takes the parts. With none, the result has the span `beside`.
    fn sequence(&mut self, parts: &mut Vec<Spanned>, beside: Span) -> Spanned {
        let span = parts.iter().map(|&(_, span)| span).reduce(Span::to).unwrap_or(beside);
        let exprs: Vec<_> = parts.drain(..).map(|(expr, _)| expr).collect();
        (self.builder.sequence(&exprs, span), span)
    }

    fn atom(&mut self, pair: Pair<'_, Rule>) -> Outcome<ExprId> {
        let text = pair.as_str();
        let span = self.span(&pair);
        match pair.as_rule() {
            Rule::name => Ok(self.builder.reference(text, span)),
            Rule::string => self.string(&text[1..text.len() - 1], span),
            Rule::class => self.class(&text[1..text.len() - 1], span),
            Rule::any => Ok(self.builder.class(CharSet::any(), span)),
            Rule::group => self.alternatives(self.file.span_of(&text[..1]), pair.into_inner()),
            Rule::token => {
                let symbol = self.builder.opaque(text);
                let token = self.builder.symbol(symbol, span);
                self.builder.mark(token, Mark::StandsFor(StandIn::ModelToken), span);
                Ok(token)
            }
            Rule::stray_paren => fail(span, "this `)` closes nothing"),
            Rule::bad_bounds => fail(span, "a repetition is written `{2}`, `{2,}` or `{2,5}`"),
            _ => fail(span, &format!("this {} is never closed", code(text))),
        }
    }

    fn string(&mut self, mut rest: &str, span: Span) -> Outcome<ExprId> {
        let mut parts = Vec::new();
        while !rest.is_empty() {
            let point = self.next_point(&mut rest)?;
            parts.push(match char::from_u32(point) {
                Some(character) => {
                    let symbol = self.builder.literal(character.encode_utf8(&mut [0; 4]));
                    self.builder.symbol(symbol, span)
                }
                None => self.builder.class(points([(point, point)]), span),
            });
        }
        Ok(self.builder.sequence(&parts, span))
    }

    fn class(&mut self, inside: &str, span: Span) -> Outcome<ExprId> {
        let mut rest = inside.strip_prefix('^').unwrap_or(inside);
        if rest.is_empty() {
            self.reading.assume(span, "`[]` and `[^]` match the empty string, as in llama.cpp");
            return Ok(self.builder.empty(span));
        }
        let mut ranges = Vec::new();
        while !rest.is_empty() {
            let low = self.next_point(&mut rest)?;
            let high = match rest.strip_prefix('-') {
                Some(after) if !after.is_empty() => {
                    rest = after;
                    self.next_point(&mut rest)?
                }
                _ => low,
            };
            ranges.push((low, high));
        }
        let set = points(ranges);
        Ok(self.builder.class(if inside.starts_with('^') { set.complement() } else { set }, span))
    }

    /// Takes one character or escape off the front of `rest`.
    fn next_point(&self, rest: &mut &str) -> Outcome<u32> {
        let text = *rest;
        let mut characters = text.chars();
        let first = characters.next().unwrap_or_default();
        if first != '\\' {
            *rest = characters.as_str();
            return Ok(first.into());
        }
        let letter = characters.next().unwrap_or_default();
        *rest = characters.as_str();
        let escape = &text[..text.len() - rest.len()];
        let span = self.file.span_of(escape);
        let Some(digits) = hex_digits(letter) else {
            return match letter {
                'n' => Ok('\n'.into()),
                'r' => Ok('\r'.into()),
                't' => Ok('\t'.into()),
                '\\' | '"' | '[' | ']' | '-' => Ok(letter.into()),
                _ => fail(span, &format!("{} is not an escape", code(escape))),
            };
        };
        match take_hex(rest, digits) {
            Some(point) => Ok(point),
            None => fail(span, &format!("{} needs {digits} hexadecimal digits", code(escape))),
        }
    }
}

/// `\U` can spell numbers past the last code point, and those match nothing.
fn points(ranges: impl IntoIterator<Item = (u32, u32)>) -> CharSet {
    CharSet::new(ranges.into_iter().map(|(low, high)| (low, high.min(char::MAX.into()))))
}

fn fail<T>(span: Span, message: &str) -> Outcome<T> {
    Err(Finding::syntax(span, message).into())
}
