//! Builds one rule.

use pest::iterators::Pair;
use rustc_hash::FxHashMap;

use super::Rule;
use super::expansion::{Emptiness, Expansion, Shape};
use super::refusals;
use crate::base::text::code;
use crate::model::{self, CharSet, Expr, ExprId, GrammarBuilder, Look, Mark, StandIn, SymbolId};
use crate::read::EngineName::{LlamaCpp, Xgrammar};
use crate::read::Reading;
use crate::read::syntax::{Outcome, fail, repetition};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::source::{SourceFile, Span};

pub(super) struct Reader<'a> {
    pub(super) file: &'a SourceFile,
    pub(super) builder: &'a mut GrammarBuilder,
    pub(super) expansion: &'a mut Expansion,
    /// The name in the latest rule of each symbol.
    pub(super) defined: &'a mut FxHashMap<SymbolId, Span>,
    pub(super) reading: &'a mut Reading,
}

#[derive(Clone, Copy)]
struct Part {
    expr: ExprId,
    /// All that was written for it, parentheses included.
    span: Span,
    shape: Shape,
}

impl Reader<'_> {
    fn span(&self, pair: &Pair<'_, Rule>) -> Span {
        self.file.span_of(pair.as_str())
    }

    pub(super) fn rule(&mut self, item: Pair<'_, Rule>) -> Outcome {
        let mut pairs: Vec<_> = item.into_inner().collect();
        let Some(sign) = pairs.iter().position(|pair| pair.as_rule() == Rule::defines) else {
            return Ok(());
        };
        let (name, name_span) = (pairs[0].as_str(), self.span(&pairs[0]));
        let symbol = self.name(name, name_span);
        self.look_over(&pairs);
        let lookahead = pairs.iter().position(|pair| pair.as_rule() == Rule::lookahead);
        let lookahead = lookahead.map(|at| pairs.remove(at));
        let opening = self.span(&pairs[sign]);
        let Part { expr: mut body, span, shape } =
            self.alternatives(opening, pairs.drain(sign + 1..), symbol)?;
        if let Some(lookahead) = lookahead {
            let own = self.span(&lookahead);
            refusals::LOOKAHEAD.report(own, self.reading);
            let inside = self.group(lookahead, symbol)?.expr;
            let lookahead = self.builder.lookaround(inside, Look::Ahead, own);
            body = self.builder.sequence(&[body, lookahead], span.to(own));
        }
        if let Some(earlier) = self.defined.insert(symbol, name_span) {
            self.report_redefinition(name, name_span, earlier);
        }
        self.expansion.define(symbol, shape.emptiness);
        self.builder.redefine(model::Rule::new(symbol, name_span, body));
        Ok(())
    }

    /// Takes note of what stands outside all parentheses, and is no part of the body.
    fn look_over(&mut self, pairs: &[Pair<'_, Rule>]) {
        let line_break = pairs.iter().find_map(|pair| match pair.as_rule() {
            Rule::line_break => {
                let after = self.file.range(self.span(pair)).end;
                let next = self.file.text[after..].chars().next().map_or(0, char::len_utf8);
                Some(self.file.span(after..after + next))
            }
            Rule::bounds if pair.as_str().contains('\n') => Some(self.span(pair)),
            _ => None,
        });
        if let Some(span) = line_break {
            refusals::LINE_BREAK.report(span, self.reading);
        }
        let limits = |text: &str| text.contains("lazy") || text.contains("max_");
        if pairs[1].as_rule() == Rule::attributes && limits(pairs[1].as_str()) {
            let text = "the attributes `lazy`, `max_tokens` and `max_chars` are ignored";
            self.reading.assume(self.span(&pairs[1]), text);
        }
    }

    fn report_redefinition(&mut self, name: &str, span: Span, earlier: Span) {
        let engine = self.reading.engine;
        let verdict = if engine == Some(LlamaCpp) { "" } else { ", which xgrammar refuses" };
        let fate = if engine == Some(Xgrammar) {
            "first defined here"
        } else {
            "llama.cpp forgets this rule"
        };
        let message = format!("{} is defined again{verdict}", code(name));
        let finding = Finding::new(LintCode::DUPLICATE, span, message)
            .subject(name)
            .fatal(engine == Some(Xgrammar))
            .related(earlier, fate);
        self.reading.report(finding.help("join the two rules with `|`"));
    }

    fn name(&mut self, name: &str, span: Span) -> SymbolId {
        let symbol = self.builder.name(name);
        if self.expansion.meet(symbol) {
            refusals::check_name(name, span, self.reading);
        }
        symbol
    }

    /// What follows the `::=` or the `(` at `opening`, in a rule of `owner`.
    fn alternatives<'i>(
        &mut self,
        opening: Span,
        pairs: impl Iterator<Item = Pair<'i, Rule>>,
        owner: SymbolId,
    ) -> Outcome<Part> {
        let mut alternatives = Vec::new();
        let mut parts = Vec::new();
        let mut last_bar = None;
        let mut suffixes = 0;
        let mut is_enclosed = false;
        for pair in pairs.filter(|pair| pair.as_rule() != Rule::line_break) {
            let span = self.span(&pair);
            let is_suffix = matches!(pair.as_rule(), Rule::operator | Rule::bounds);
            suffixes = if is_suffix { suffixes + 1 } else { 0 };
            if suffixes == 2 {
                refusals::SECOND_SUFFIX.report(span, self.reading);
            }
            match pair.as_rule() {
                _ if is_suffix => {
                    let repeat = self.repeat(parts.pop(), pair, owner)?;
                    parts.push(repeat);
                }
                Rule::bar => {
                    alternatives.push(self.sequence(&mut parts, last_bar.unwrap_or(span), false));
                    last_bar = Some(span);
                }
                Rule::close_paren => is_enclosed = true,
                Rule::cut_off => return fail(opening, "this `(` is never closed"),
                Rule::next_rule if parts.is_empty() => {
                    let message = "this carries the rule on into the next one";
                    let finding = Finding::syntax(last_bar.unwrap_or(opening), message);
                    return Err(finding.help("write an empty alternative as `\"\"`").into());
                }
                Rule::next_rule => return fail(span, "a rule must start on a line of its own"),
                Rule::group => parts.push(self.group(pair, owner)?),
                _ => parts.push(self.atom(pair)?),
            }
        }
        let may_be_bare = is_enclosed && last_bar.is_none();
        alternatives.push(self.sequence(&mut parts, last_bar.unwrap_or(opening), may_be_bare));
        let empty = alternatives.iter().find(|part| part.shape.emptiness == Emptiness::Absent);
        let shape = Shape::new(empty.map_or(Emptiness::Unseen, |part| Emptiness::Seen(part.span)));
        let span = alternatives.iter().map(|part| part.span).reduce(Span::to).unwrap_or(opening);
        let exprs: Vec<_> = alternatives.iter().map(|part| part.expr).collect();
        Ok(Part { expr: self.builder.choice(&exprs, span), span, shape })
    }

    /// Takes the parts. With none, the result has the span `beside`.
    fn sequence(&mut self, parts: &mut Vec<Part>, beside: Span, may_be_bare: bool) -> Part {
        if parts.is_empty() && !may_be_bare {
            refusals::EMPTY_ALTERNATIVE.report(beside, self.reading);
        }
        let is_absent = parts.iter().all(|part| part.shape.emptiness == Emptiness::Absent);
        let shape = Shape::new(if is_absent { Emptiness::Absent } else { Emptiness::Unseen });
        let span = parts.iter().map(|part| part.span).reduce(Span::to).unwrap_or(beside);
        let exprs: Vec<_> = parts.drain(..).map(|part| part.expr).collect();
        Part { expr: self.builder.sequence(&exprs, span), span, shape }
    }

    fn repeat(
        &mut self,
        body: Option<Part>,
        suffix: Pair<'_, Rule>,
        owner: SymbolId,
    ) -> Outcome<Part> {
        let (span, text) = (self.span(&suffix), suffix.as_str());
        let (min, max) = repetition(suffix, [Rule::number, Rule::comma], self.file, self.reading)?;
        let Some(body) = body else { return fail(span, "there is nothing here to repeat") };
        if max.is_none() && text.contains("-1") {
            refusals::MINUS_ONE.report(span, self.reading);
        }
        let span = span.to(body.span);
        let shape = self.expansion.repeat(body.shape, (min, max), owner, span, self.reading);
        Ok(Part { expr: self.builder.repeat(body.expr, min, max, span), span, shape })
    }

    fn group(&mut self, group: Pair<'_, Rule>, owner: SymbolId) -> Outcome<Part> {
        let (span, opening) = (self.span(&group), self.file.span_of(&group.as_str()[..1]));
        let opened = self.expansion.open_group();
        let Part { expr, shape, .. } = self.alternatives(opening, group.into_inner(), owner)?;
        Ok(Part { expr, span, shape: self.expansion.close_group(opened, shape.emptiness) })
    }

    fn atom(&mut self, pair: Pair<'_, Rule>) -> Outcome<Part> {
        let text = pair.as_str();
        let span = self.span(&pair);
        let mut emptiness = Emptiness::Unseen;
        let expr = match pair.as_rule() {
            Rule::name => {
                let symbol = self.name(text, span);
                emptiness = Emptiness::AsRule(symbol);
                self.builder.symbol(symbol, span)
            }
            Rule::string => self.string(&text[1..text.len() - 1], span)?,
            Rule::class => self.class(&text[1..text.len() - 1], span)?,
            Rule::any => {
                refusals::DOT.report(span, self.reading);
                self.builder.class(CharSet::any(), span)
            }
            Rule::token => {
                refusals::token(text).report(span, self.reading);
                self.model_token(text, span)
            }
            Rule::call => self.call(pair),
            Rule::stray_paren => return fail(span, "this `)` closes nothing"),
            Rule::bad_bounds => {
                return fail(span, "a repetition is written `{2}`, `{2,}` or `{2,5}`");
            }
            _ => return fail(span, &format!("this {} is never closed", code(text))),
        };
        if self.builder.so_far().expr(expr) == Expr::Sequence(&[]) {
            emptiness = Emptiness::Absent;
        }
        Ok(Part { expr, span, shape: Shape::new(emptiness) })
    }

    fn model_token(&mut self, text: &str, span: Span) -> ExprId {
        let symbol = self.builder.opaque(text);
        let token = self.builder.symbol(symbol, span);
        self.builder.mark(token, Mark::StandsFor(StandIn::ModelToken), span);
        token
    }

    /// One of xgrammar's macros, which uses the rules among its arguments.
    fn call(&mut self, call: Pair<'_, Rule>) -> ExprId {
        let (span, text) = (self.span(&call), call.as_str());
        let mut pairs = call.into_inner().flatten();
        if pairs.next().is_some_and(|builtin| builtin.as_str().ends_with("Token")) {
            return self.model_token(text, span);
        }
        self.reading.assume(span, "a macro, such as `Regex(…)`, is read as one terminal");
        let mut parts = Vec::new();
        for name in pairs.filter(|pair| pair.as_rule() == Rule::name) {
            let symbol = self.name(name.as_str(), self.span(&name));
            parts.push(self.builder.mention(symbol, self.span(&name)));
        }
        let symbol = self.builder.opaque(text);
        parts.push(self.builder.symbol(symbol, span));
        self.builder.sequence(&parts, span)
    }
}
