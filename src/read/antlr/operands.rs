//! What the names, strings, sets and negations in a rule stand for.

use pest::iterators::Pair;

use super::characters::{Decoder, Members};
use super::rules::Walk;
use super::syntax::{Part, Parts, Rule};
use super::{Reader, is_token_name};
use crate::base::text::code;
use crate::model::{Anchor, CharSet, ExprId, Mark, Named, StandIn, SymbolId, ZeroWidth};
use crate::source::Span;

impl Walk<'_> {
    pub(super) fn reference(&mut self, name: &str, span: Span) -> ExprId {
        if self.is_lexical && !is_token_name(name) {
            return self
                .error(span, format!("a lexer rule cannot use the parser rule {}", code(name)));
        }
        let symbol = self.reader.builder.name(name);
        if self.is_lexical && name == "EOF" {
            return self.reader.builder.zero_width(ZeroWidth::Anchor(Anchor::End), span);
        }
        if self.is_lexical && !self.is_vocabulary {
            self.reader.lexical_uses.entry(symbol).or_insert(span);
        }
        self.reader.builder.symbol(symbol, span)
    }

    pub(super) fn predicate(&mut self, span: Span) -> ExprId {
        // Saved certificates count a place for the text of each predicate.
        self.reader.builder.opaque(self.file.text_of(span));
        self.reader.builder.zero_width(ZeroWidth::Predicate, span)
    }

    /// A stand-in, since the lexer rule that is this string may be yet to come.
    pub(super) fn quoted_token(&mut self, quoted: &str) -> SymbolId {
        let stand_in = self.reader.builder.opaque(quoted);
        if self.reader.literals.is_new(stand_in) {
            let literal = Named::literal(&self.decoder().text(quoted), self.file.span_of(quoted));
            self.reader.literals.add_quoted(stand_in, literal);
        }
        stand_in
    }

    pub(super) fn any_token(&mut self, wording: &str, excluded: Vec<Named>, span: Span) -> ExprId {
        let builder = &mut self.reader.builder;
        let token = builder.opaque(wording);
        let node = builder.symbol(token, span);
        builder.mark(node, Mark::StandsFor(StandIn::AnyToken(excluded)), span);
        node
    }

    /// `~…` in a parser rule.
    pub(super) fn other_tokens(&mut self, negation: Pair<Rule>) -> ExprId {
        let wording = negation.as_str();
        let whole = self.span(&negation);
        let mut nodes = Vec::new();
        let mut excluded = Vec::new();
        for member in negation.into_inner() {
            let text = member.as_str();
            let span = self.span(&member);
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
            excluded.push(match member.as_rule() {
                Rule::name => Named::name(text, span),
                _ => self.reader.literals.at(token, span),
            });
        }
        nodes.push(self.any_token(wording, excluded, whole));
        self.reader.builder.sequence(&nodes, whole)
    }

    /// `~…` in a lexer rule.
    pub(super) fn other_characters(&mut self, negation: Pair<Rule>) -> ExprId {
        let whole = self.span(&negation);
        let mut listed = Members::default();
        let mut is_known = true;
        let mut members = Parts::new(negation.into_inner());
        while let Some(Part::Other(member)) = members.next() {
            let text = member.as_str();
            match member.as_rule() {
                Rule::string => {
                    let high = members.range_end().unwrap_or(text);
                    listed.ranges.push(self.decoder().range(text, high));
                }
                Rule::set => is_known &= self.decoder().set(text, &mut listed),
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
        self.class(is_known.then_some(listed), true, whole)
    }

    /// One character in or outside of `members`, which are `None` if they are not all known.
    pub(super) fn class(&mut self, members: Option<Members>, negated: bool, span: Span) -> ExprId {
        if !self.is_lexical {
            return self.error(span, "only a lexer rule can have a set or a range of characters");
        }
        let Some(members) = members else {
            self.reading
                .assume(span, "a set with an unknown Unicode property is read as any character");
            let node = self.reader.builder.class(CharSet::any(), span);
            self.reader.builder.mark(node, Mark::Inexact, span);
            return node;
        };
        members.node(&mut self.reader.builder, negated, self.caseless, span)
    }

    pub(super) fn characters(&mut self, quoted: &str, span: Span) -> ExprId {
        let Reader { builder, letters, nodes, points, .. } = self.reader;
        Decoder { file: self.file, reading: self.reading }.string(quoted, points);
        let first = nodes.len();
        nodes.extend(points.iter().map(|&point| letters.node(builder, point, self.caseless, span)));
        let string = builder.sequence(&nodes[first..], span);
        nodes.truncate(first);
        self.last_string = Some(string);
        string
    }
}
