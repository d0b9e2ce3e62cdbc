//! Bison and Yacc grammars. Code is skipped, and only what names a token or the start is kept of
//! the declarations.

mod directives;
mod relatives;
mod symbols;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use pest::iterators::{Pair, Pairs};

use self::directives::Directive;
use self::symbols::Symbols;
use super::syntax::Syntax;
use super::{Dialect, Engine, Reading};
use crate::finding::Finding;
use crate::model::{self, ExprId, Model};
use crate::source::{SourceFile, Span};
use crate::text::code;

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &["y", "ypp", "yxx", "y++", "yacc", "bison"],
    // GameMaker keeps its projects in `.yy` files.
    shared_extensions: &["yy"],
    recognises,
    read,
    comments: &[("/*", "*/"), ("//", "\n")],
    engine: Engine { name: "Bison", ..Engine::NONE },
};

#[derive(pest_derive::Parser)]
#[grammar = "grammars/bison.pest"]
struct Parser;

const SYNTAX: Syntax<Rule> = Syntax { item: Rule::item, nesting: &[], describe, resumes };

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::name | Rule::label_name => "a name",
        Rule::character | Rule::string => "a quoted token",
        Rule::code => "an action",
        Rule::declaration => "a declaration",
        Rule::section_mark => "`%%`",
        Rule::colon => "`:`",
        Rule::bar => "`|`",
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
    /// The parts of the current alternative, and the alternatives of the current rule. They are
    /// kept here for their capacity.
    parts: Vec<ExprId>,
    alternatives: Vec<ExprId>,
}

/// What has been seen of an alternative, beside its symbols.
#[derive(Default)]
struct Alternative {
    /// From the first symbol to the last.
    span: Option<Span>,
    empty_mark: Option<Span>,
    ends_in_action: bool,
    /// It holds something that matches nothing, but by which Bison tells it from its like.
    is_distinguished: bool,
}

impl<'a> Reader<'a> {
    fn new(file: &'a SourceFile, symbols: &'a mut Symbols, is_extra: bool) -> Self {
        let (parts, alternatives) = (Vec::new(), Vec::new());
        Self { file, symbols, is_extra, in_rules: false, parts, alternatives }
    }

    fn read(mut self, reading: &mut Reading) {
        let (file, earlier) = (self.file, reading.findings.len());
        SYNTAX.for_each_item::<Parser>(file, &file.text, reading, |item, reading| {
            self.item(item, reading)
        });
        if reading.findings.len() > earlier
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
                Rule::name => self.rule(&token, &mut tokens, reading),
                Rule::declaration => self.declaration(token.into_inner(), reading),
                // The second mark starts the epilogue, which is all code.
                Rule::section_mark if self.in_rules => return ControlFlow::Break(()),
                Rule::section_mark => self.in_rules = true,
                Rule::prologue_code => opening = self.file.span_of(&token.as_str()[.."%{".len()]),
                Rule::unclosed | Rule::unclosed_code => self.unclosed(&token, opening, reading),
                _ => {}
            }
        }
        ControlFlow::Continue(())
    }

    fn rule(&mut self, name: &Pair<'_, Rule>, tokens: &mut Pairs<'_, Rule>, reading: &mut Reading) {
        let name_span = self.span(name);
        if !self.in_rules && !self.is_extra {
            let finding = Finding::syntax(name_span, "this rule stands among the declarations");
            reading.report(finding.help("put a line with `%%` before the first rule"));
        }
        self.in_rules = true;
        let symbol = self.symbols.head(name.as_str(), name_span, reading);
        let body = self.body(tokens, reading);
        let rule = model::Rule { extends: true, ..model::Rule::new(symbol, name_span, body) };
        self.symbols.grammar.define(rule);
    }

    fn body(&mut self, tokens: &mut Pairs<'_, Rule>, reading: &mut Reading) -> ExprId {
        let mut current = Alternative::default();
        // The colon or the bar before the current alternative, and the last `{`.
        let (mut separator, mut opening) = (Span::default(), Span::default());
        self.alternatives.clear();
        while let Some(token) = tokens.next() {
            let span = self.span(&token);
            match token.as_rule() {
                Rule::name | Rule::character | Rule::string => {
                    let symbol = self.symbols.symbol(&token, span, reading);
                    self.parts.push(self.symbols.grammar.symbol(symbol, span));
                    current.span = Some(current.span.unwrap_or(span).to(span));
                    current.is_distinguished |= current.ends_in_action;
                }
                Rule::colon => separator = span,
                Rule::bar => {
                    let stray = if self.alternatives.is_empty() { span } else { separator };
                    self.end_alternative(std::mem::take(&mut current), stray, reading);
                    separator = span;
                }
                Rule::code => {
                    opening = self.file.span_of(&token.as_str()[.."{".len()]);
                    current.is_distinguished |= current.ends_in_action;
                    current.ends_in_action = true;
                }
                Rule::empty_mark => current.empty_mark = Some(span),
                Rule::predicate_mark => {
                    reading.assume(span, "semantic predicates are taken to hold");
                    current.is_distinguished = true;
                }
                Rule::precedence_mark => {
                    if let Some(operand) = tokens.find(|token| token.as_rule() != Rule::comment) {
                        self.symbols.token(&operand, self.span(&operand), reading);
                    }
                    current.is_distinguished = true;
                }
                Rule::choice_mark => current.is_distinguished = true,
                Rule::directive => {
                    reading.findings.extend(directives::fault_in_rule(token.as_str(), span));
                }
                Rule::unclosed | Rule::unclosed_code => self.unclosed(&token, opening, reading),
                _ => {}
            }
        }
        self.end_alternative(current, separator, reading);
        let spans = self.alternatives.iter().map(|&expr| self.symbols.grammar.so_far().span(expr));
        let span = spans.reduce(Span::to).unwrap_or(separator);
        self.symbols.grammar.choice(&self.alternatives, span)
    }

    /// `separator` stands for the alternative if nothing else does.
    fn end_alternative(&mut self, ended: Alternative, separator: Span, reading: &mut Reading) {
        if let (Some(mark), Some(symbols)) = (ended.empty_mark, ended.span) {
            let finding = Finding::syntax(mark, "`%empty` is in an alternative that is not empty");
            reading.report(finding.related(symbols, "it matches this"));
        }
        let span = ended.span.or(ended.empty_mark).unwrap_or(separator);
        let grammar = &mut self.symbols.grammar;
        if ended.is_distinguished {
            // An alternative with a lookahead is never called a duplicate.
            let nothing = grammar.empty(span);
            self.parts.push(grammar.lookahead(nothing, span));
        }
        self.alternatives.push(grammar.sequence(&self.parts, span));
        self.parts.clear();
    }

    fn declaration(&mut self, mut tokens: Pairs<'_, Rule>, reading: &mut Reading) {
        let Some(keyword) = tokens.next() else { return };
        let keyword_span = self.span(&keyword);
        let directive = Directive::named(keyword.as_str()).unwrap_or_else(|| {
            reading.report(directives::fault_in_declarations(keyword.as_str(), keyword_span));
            Directive::Setting
        });
        if directive == Directive::Nonassociative {
            let text = "precedence is ignored, so chains of non-associative operators are allowed";
            reading.assume(keyword_span, text);
        }
        // The token that a string here would be another name for.
        let mut unaliased = None;
        let mut opening = keyword_span;
        for token in tokens {
            let span = self.span(&token);
            match (token.as_rule(), directive) {
                (Rule::code, _) => opening = self.file.span_of(&token.as_str()[.."{".len()]),
                (Rule::unclosed | Rule::unclosed_code, _) => {
                    self.unclosed(&token, opening, reading);
                }
                (_, Directive::Setting) => {}
                (Rule::name | Rule::character | Rule::string, Directive::Start) => {
                    self.symbols.add_start(&token, span, reading);
                }
                (Rule::string, Directive::Tokens) => {
                    let string = self.symbols.symbol(&token, span, reading);
                    if let Some(target) = unaliased.take() {
                        self.symbols.alias(string, target);
                    }
                }
                (Rule::name | Rule::character | Rule::string, _) => {
                    unaliased = Some(self.symbols.token(&token, span, reading));
                }
                _ => {}
            }
        }
    }

    /// Reports a fault that the grammar matched. `code_opening` is where the last code began.
    fn unclosed(&self, token: &Pair<'_, Rule>, code_opening: Span, reading: &mut Reading) {
        let text = token.as_str();
        let (span, what) = match text.bytes().next() {
            None => (code_opening, code(&self.file.text[self.file.range(code_opening)])),
            Some(b'/') => (self.file.span_of(&text[.."/*".len()]), "comment".into()),
            Some(b'<') => (self.file.span_of(&text[..1]), "type tag".into()),
            Some(_) => (self.file.span_of(&text[..1]), "quote".into()),
        };
        reading.report(Finding::syntax(span, format!("this {what} is never closed")));
    }
}
