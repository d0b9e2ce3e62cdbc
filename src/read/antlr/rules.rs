//! Turns one parser or lexer rule into nodes.

use std::iter::Peekable;

use pest::iterators::Pair;

use super::characters::{self, Decoder, Range};
use super::syntax::{self, Rule, parts};
use super::{Reader, Unit, is_token_name};
use crate::finding::Finding;
use crate::model::{self, Authorship, CharSet, ExprId, Layer};
use crate::read::Reading;
use crate::source::{SourceFile, Span};
use crate::text::code;

impl Reader {
    pub(super) fn define(&mut self, definition: Pair<Rule>, unit: &Unit, reading: &mut Reading) {
        let mut parts = parts(definition).peekable();
        let is_fragment = parts.next_if(|part| part.as_rule() == Rule::fragment).is_some();
        let Some(name) = parts.next().map(|name| name.as_str()) else { return };
        let layer = match (is_token_name(name), is_fragment) {
            (false, _) => Layer::Syntax,
            (true, false) => Layer::Token,
            (true, true) => Layer::Fragment,
        };
        let is_vocabulary = unit.is_vocabulary();
        if is_vocabulary && layer == Layer::Syntax {
            return;
        }
        let (symbol, name_span) = (self.builder.name(name), unit.file.span_of(name));
        if !unit.file.holds(*self.first_rules.entry(symbol).or_insert(name_span)) {
            return;
        }

        let (mut ignore_case, mut colon) = (unit.ignore_case, name_span);
        for part in parts.by_ref() {
            match part.as_rule() {
                Rule::options => {
                    let own = syntax::options(part).find(|&(name, _)| name == "caseInsensitive");
                    ignore_case = own.map_or(ignore_case, |(_, value)| value == "true");
                }
                Rule::colon => {
                    colon = unit.file.span_of(part.as_str());
                    break;
                }
                _ => {}
            }
        }

        let mut walk = Walk {
            reader: self,
            reading,
            file: unit.file,
            is_lexical: layer != Layer::Syntax,
            is_vocabulary,
            ignore_case,
            nodes: Vec::new(),
            points: Vec::new(),
            last_string: None,
        };
        let body = walk.alternatives(parts, colon);
        if layer == Layer::Token && walk.is_one_string(body) {
            let text = characters::text_of(&walk.points);
            self.spellings.entry(text).or_insert(symbol);
        }
        let authorship = if is_vocabulary { Authorship::Library } else { Authorship::Written };
        self.builder.define(model::Rule {
            layer,
            authorship,
            ..model::Rule::new(symbol, name_span, body)
        });
    }
}

/// A walk over the body of one rule.
struct Walk<'a> {
    reader: &'a mut Reader,
    reading: &'a mut Reading,
    file: &'a SourceFile,
    is_lexical: bool,
    is_vocabulary: bool,
    ignore_case: bool,
    /// The finished parts of every list that is still open, innermost last.
    nodes: Vec<ExprId>,
    /// The latest string in a lexer rule: its code points, and its node.
    points: Vec<u32>,
    last_string: Option<ExprId>,
}

impl Walk<'_> {
    fn span(&self, pair: &Pair<Rule>) -> Span {
        self.file.span_of(pair.as_str())
    }

    fn decoder(&mut self) -> Decoder<'_> {
        Decoder { file: self.file, reading: self.reading }
    }

    fn error(&mut self, span: Span, message: impl Into<String>) -> ExprId {
        self.reading.report(Finding::syntax(span, message));
        self.reader.builder.empty(span)
    }

    /// Whether `body` is a string, with at most an action or a predicate after it.
    fn is_one_string(&self, body: ExprId) -> bool {
        use model::Expr::{Lookahead, Sequence};
        let grammar = self.reader.builder.so_far();
        let is_code = |part| matches!(grammar.expr(part), Sequence([]) | Lookahead(_));
        self.last_string.is_some_and(|string| {
            body == string
                || matches!(grammar.expr(body), Sequence(&[first, last]) if first == string && is_code(last))
        })
    }

    /// What stands between `opening`, a colon or a parenthesis, and the end of its rule or group.
    fn alternatives<'i>(
        &mut self,
        parts: impl Iterator<Item = Pair<'i, Rule>>,
        opening: Span,
    ) -> ExprId {
        let mut parts = parts.peekable();
        let first_alternative = self.nodes.len();
        let mut first_element = first_alternative;
        // What the elements of this alternative cover, and what the earlier alternatives do.
        let (mut extent, mut whole): (Option<Span>, Option<Span>) = (None, None);
        let mut bar = None;
        while let Some(part) = parts.next() {
            let span = self.span(&part);
            match part.as_rule() {
                end @ (Rule::bar | Rule::close | Rule::unclosed | Rule::semicolon) => {
                    if end == Rule::unclosed {
                        self.error(opening, "this `(` is never closed");
                    }
                    let next_bar = (end == Rule::bar).then_some(span);
                    let own = extent.take().or(bar).or(next_bar).unwrap_or(opening);
                    let sequence = self.reader.builder.sequence(&self.nodes[first_element..], own);
                    self.nodes.truncate(first_element);
                    self.nodes.push(sequence);
                    first_element += 1;
                    (bar, whole) = (next_bar, Some(whole.map_or(own, |whole| whole.to(own))));
                }
                Rule::commands if !self.is_lexical => {
                    let arrow = self.file.span_of(&part.as_str()[..2]);
                    self.error(arrow, "only a lexer rule can have commands after `->`");
                }
                Rule::commands | Rule::title | Rule::settings => {}
                Rule::options | Rule::named_action => {}
                Rule::name if parts.next_if(is(Rule::assign)).is_some() => {
                    if !parts.peek().is_some_and(is_operand) {
                        self.error(
                            span,
                            format!("the label {} labels nothing", code(part.as_str())),
                        );
                    }
                }
                _ => {
                    let (element, span) = self.element(part, &mut parts);
                    self.nodes.push(element);
                    extent = Some(extent.map_or(span, |extent| extent.to(span)));
                }
            }
        }
        let alternatives = &self.nodes[first_alternative..];
        let choice = self.reader.builder.choice(alternatives, whole.unwrap_or(opening));
        self.nodes.truncate(first_alternative);
        choice
    }

    /// The element that starts with `first`, and its span, which takes in any parentheses.
    fn element<'i>(
        &mut self,
        first: Pair<'i, Rule>,
        rest: &mut Peekable<impl Iterator<Item = Pair<'i, Rule>>>,
    ) -> (ExprId, Span) {
        let (text, mut span) = (first.as_str(), self.span(&first));
        let operand = match first.as_rule() {
            Rule::name => self.reference(text, span),
            Rule::string => match rest.next_if(is(Rule::dots)).and_then(|_| rest.next()) {
                Some(high) => {
                    span = span.to(self.span(&high));
                    let range = self.decoder().range(text, high.as_str());
                    self.class(Some(vec![range]), false, span)
                }
                None if self.is_lexical => self.characters(text, span),
                None => {
                    let token = self.quoted_token(text);
                    self.reader.builder.symbol(token, span)
                }
            },
            Rule::group => self.alternatives(parts(first), self.file.span_of(&text[..1])),
            Rule::set => {
                let mut ranges = Vec::new();
                let is_known = self.decoder().set(text, &mut ranges);
                self.class(is_known.then_some(ranges), false, span)
            }
            Rule::negation if self.is_lexical => self.other_characters(first),
            Rule::negation => self.other_tokens(first),
            Rule::wildcard if self.is_lexical => self.reader.builder.class(CharSet::any(), span),
            Rule::wildcard => self.any_token(text, span),
            _ => match rest.next_if(is(Rule::predicate)) {
                Some(mark) => {
                    span = span.to(self.span(&mark));
                    self.predicate(span)
                }
                // The node is needed: ANTLR takes no left recursion behind an action.
                None => self.reader.builder.empty(span),
            },
        };
        rest.next_if(is(Rule::arguments));
        rest.next_if(is(Rule::settings));
        let Some(suffix) = rest.next_if(is(Rule::suffix)) else { return (operand, span) };
        span = span.to(self.span(&suffix));
        let operator = suffix.as_str();
        if operator.len() > 1 && self.is_lexical {
            let text = "a non-greedy loop in a lexer rule is read as if it could stop anywhere";
            self.reading.assume(span, text);
        }
        let (min, max) = (operator.starts_with('+').into(), operator.starts_with('?').then_some(1));
        (self.reader.builder.repeat(operand, min, max, span), span)
    }

    fn reference(&mut self, name: &str, span: Span) -> ExprId {
        if self.is_lexical && !is_token_name(name) {
            return self
                .error(span, format!("a lexer rule cannot use the parser rule {}", code(name)));
        }
        let symbol = self.reader.builder.name(name);
        let node = self.reader.builder.symbol(symbol, span);
        if self.is_lexical && name == "EOF" {
            self.reading.assume(span, "`EOF` in a lexer rule is read as the empty string");
            return self.reader.builder.lookahead(node, span);
        }
        if self.is_lexical && !self.is_vocabulary {
            self.reader.lexical_uses.insert(symbol);
        }
        node
    }

    /// A predicate keeps its text, so that alternatives that differ in nothing else are no duplicates.
    fn predicate(&mut self, span: Span) -> ExprId {
        self.reading.assume(span, "predicates are read as always true");
        let builder = &mut self.reader.builder;
        let condition = builder.opaque(&self.file.text[self.file.range(span)]);
        let condition = builder.symbol(condition, span);
        builder.lookahead(condition, span)
    }

    /// A stand-in, since the lexer rule that is this string may be yet to come.
    fn quoted_token(&mut self, quoted: &str) -> model::SymbolId {
        let stand_in = self.reader.builder.opaque(quoted);
        if !self.reader.quoted_tokens.contains_key(&stand_in) {
            let text = self.decoder().text(quoted).into_owned();
            self.reader.quoted_tokens.insert(stand_in, text);
        }
        stand_in
    }

    fn any_token(&mut self, wording: &str, span: Span) -> ExprId {
        self.reading
            .assume(span, "`.` and `~…` in a parser rule are each read as a token of its own");
        let token = self.reader.builder.opaque(wording);
        self.reader.builder.symbol(token, span)
    }

    /// `~…` in a parser rule.
    fn other_tokens(&mut self, negation: Pair<Rule>) -> ExprId {
        let (wording, whole) = (negation.as_str(), self.span(&negation));
        let mut nodes = Vec::new();
        for member in parts(negation) {
            let (text, span) = (member.as_str(), self.span(&member));
            let token = match member.as_rule() {
                Rule::name if is_token_name(text) => self.reader.builder.name(text),
                Rule::name => {
                    return self
                        .error(span, format!("`~` takes tokens, and {} is a rule", code(text)));
                }
                Rule::string => self.quoted_token(text),
                Rule::set | Rule::dots => return self.class(None, true, span),
                _ => continue,
            };
            nodes.push(self.reader.builder.mention(token, span));
        }
        nodes.push(self.any_token(wording, whole));
        self.reader.builder.sequence(&nodes, whole)
    }

    /// `~…` in a lexer rule.
    fn other_characters(&mut self, negation: Pair<Rule>) -> ExprId {
        let whole = self.span(&negation);
        let (mut ranges, mut is_known) = (Vec::new(), true);
        let mut members = parts(negation).peekable();
        while let Some(member) = members.next() {
            let text = member.as_str();
            match member.as_rule() {
                Rule::string => {
                    let high = members.next_if(is(Rule::dots)).and_then(|_| members.next());
                    ranges
                        .push(self.decoder().range(text, high.map_or(text, |high| high.as_str())));
                }
                Rule::set => is_known &= self.decoder().set(text, &mut ranges),
                Rule::name => {
                    let message = format!(
                        "`~` in a lexer rule takes characters, and {} is a name",
                        code(text)
                    );
                    return self.error(self.span(&member), message);
                }
                _ => {}
            }
        }
        self.class(is_known.then_some(ranges), true, whole)
    }

    /// One character in or outside of `ranges`, which are `None` if they are not all known.
    fn class(&mut self, ranges: Option<Vec<Range>>, negated: bool, span: Span) -> ExprId {
        if !self.is_lexical {
            return self.error(span, "only a lexer rule can have a set or a range of characters");
        }
        let Some(mut ranges) = ranges else {
            self.reading
                .assume(span, "a set with an unknown Unicode property is read as any character");
            return self.reader.builder.class(CharSet::any(), span);
        };
        if self.ignore_case {
            characters::add_other_cases(&mut ranges);
        }
        let set = CharSet::new(ranges);
        self.reader.builder.class(if negated { set.complement() } else { set }, span)
    }

    fn characters(&mut self, quoted: &str, span: Span) -> ExprId {
        Decoder { file: self.file, reading: self.reading }.string(quoted, &mut self.points);
        let Reader { builder, letters, .. } = self.reader;
        let first = self.nodes.len();
        let nodes =
            self.points.iter().map(|&point| letters.node(builder, point, self.ignore_case, span));
        self.nodes.extend(nodes);
        let string = builder.sequence(&self.nodes[first..], span);
        self.nodes.truncate(first);
        self.last_string = Some(string);
        string
    }
}

fn is(rule: Rule) -> impl Fn(&Pair<Rule>) -> bool {
    move |pair| pair.as_rule() == rule
}

fn is_operand(pair: &Pair<Rule>) -> bool {
    use Rule::{group, name, negation, set, string, wildcard};
    matches!(pair.as_rule(), name | string | group | set | negation | wildcard)
}
