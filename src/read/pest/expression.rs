//! The body of a pest rule.

use pest::iterators::Pair;

use super::entry::{Anchors, Usage};
use super::{Rule, refusals};
use crate::base::text::code;
use crate::model::{
    Anchor, CharSet, Expr, ExprId, GrammarBuilder, Look, Mark, StandIn, SymbolId, ZeroWidth,
};
use crate::read::Reading;
use crate::read::syntax::{Outcome, fail, repetition};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

pub(super) fn unclosed_comment<T>(file: &SourceFile, comment: &Pair<'_, Rule>) -> Outcome<T> {
    fail(file.span_of(&comment.as_str()[..2]), "this comment is never closed")
}

#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) expr: ExprId,
    pub(super) anchors: Anchors,
    /// All that was written for it, parentheses included.
    span: Span,
}

impl Term {
    fn new(expr: ExprId, span: Span) -> Self {
        Self { expr, anchors: Anchors::default(), span }
    }
}

pub(super) struct ExpressionReader<'a> {
    pub(super) file: &'a SourceFile,
    pub(super) builder: &'a mut GrammarBuilder,
    pub(super) usage: &'a mut Usage,
    pub(super) reading: &'a mut Reading,
    /// The rule whose body this is.
    pub(super) owner: SymbolId,
}

impl ExpressionReader<'_> {
    fn span(&self, pair: &Pair<'_, Rule>) -> Span {
        self.file.span_of(pair.as_str())
    }

    fn refuse(&mut self, span: Span, message: &str) {
        self.reading.report(Finding::refused(span, message));
    }

    /// An expression in braces or parentheses.
    pub(super) fn enclosed(&mut self, pair: Pair<'_, Rule>) -> Outcome<Term> {
        let whole = self.span(&pair);
        let opening = &pair.as_str()[..1];
        let mut alternatives = Vec::new();
        let mut parts = Vec::new();
        let mut order = None;
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::term => parts.push(self.term(part)?),
                Rule::bar => {
                    order.get_or_insert(self.span(&part));
                    alternatives.push(self.sequence(&mut parts));
                }
                Rule::first_bar if opening == "(" => {
                    self.refuse(self.span(&part), "pest takes a leading `|` only after `{`");
                }
                Rule::unclosed_comment => return unclosed_comment(self.file, &part),
                Rule::cut_off | Rule::left_open => {
                    let message = format!("this {} is never closed", code(opening));
                    return fail(self.file.span_of(opening), &message);
                }
                _ => {}
            }
        }
        alternatives.push(self.sequence(&mut parts));
        let choice = self.join(&alternatives, GrammarBuilder::choice, Anchors::in_choice);
        if let Some(bar) = order {
            self.builder.mark(choice.expr, Mark::Ordered, bar);
        }
        Ok(Term { span: whole, ..choice })
    }

    /// Takes the parts.
    fn sequence(&mut self, parts: &mut Vec<Term>) -> Term {
        let sequence = self.join(parts, GrammarBuilder::sequence, Anchors::in_sequence);
        if parts.len() > 1 {
            self.builder.mark(sequence.expr, Mark::Chained, sequence.span);
        }
        parts.clear();
        sequence
    }

    fn join(
        &mut self,
        terms: &[Term],
        build: fn(&mut GrammarBuilder, &[ExprId], Span) -> ExprId,
        combine: fn(Anchors, Anchors) -> Anchors,
    ) -> Term {
        let exprs: Vec<_> = terms.iter().map(|term| term.expr).collect();
        let span = terms.iter().map(|term| term.span).reduce(Span::to).unwrap_or_default();
        let anchors = terms.iter().map(|term| term.anchors).reduce(combine).unwrap_or_default();
        Term { expr: build(self.builder, &exprs, span), anchors, span }
    }

    fn term(&mut self, pair: Pair<'_, Rule>) -> Outcome<Term> {
        let whole = self.span(&pair);
        let mut pairs = pair.into_inner().peekable();
        let tag = pairs.next_if(|pair| pair.as_rule() == Rule::tag);
        // A chain of signs is one lookahead, since `&!a` is `!a` and `!!a` is `&a`.
        let signs = std::iter::from_fn(|| pairs.next_if(|pair| pair.as_rule() == Rule::predicate));
        let is_negative = signs.map(|sign| sign.as_str() == "!").reduce(|one, other| one != other);
        let Some(atom) = pairs.next() else { return fail(whole, "expected an expression") };
        let mut term = self.atom(atom)?;
        for suffix in pairs {
            term = self.repeated(term, suffix)?;
        }
        if let Some(is_negative) = is_negative {
            let look = if is_negative { Look::NotAhead } else { Look::Ahead };
            term = Term::new(self.builder.lookaround(term.expr, look, whole), whole);
        }
        if let Some(tag) = tag {
            self.builder.mark(term.expr, Mark::Field(tag.as_str()[1..].into()), self.span(&tag));
        }
        Ok(term)
    }

    fn repeated(&mut self, term: Term, suffix: Pair<'_, Rule>) -> Outcome<Term> {
        let sign = self.span(&suffix);
        let span = term.span.to(sign);
        let (min, max) = repetition(suffix, [Rule::number, Rule::comma], self.file, self.reading)?;
        self.reading.findings.extend(refusals::of_bounds(min, max, sign));
        let expr = self.builder.repeat(term.expr, min, max, span);
        if max != Some(min) {
            self.builder.mark(expr, Mark::Possessive, sign);
        }
        Ok(Term::new(expr, span))
    }

    fn atom(&mut self, pair: Pair<'_, Rule>) -> Outcome<Term> {
        let rule = pair.as_rule();
        let span = self.span(&pair);
        let first = pair.clone().into_inner().next().unwrap_or_else(|| pair.clone());
        let expr = match rule {
            Rule::group => return self.group(pair),
            Rule::name => return Ok(self.name(pair.as_str(), span)),
            Rule::push => {
                let term = self.enclosed(first)?;
                self.builder.mark(term.expr, Mark::Push, span);
                return Ok(Term { span, ..term });
            }
            Rule::push_literal => {
                let text = self.unquoted(first.as_str())?;
                let expr = self.builder.empty(span);
                self.builder.mark(expr, Mark::PushLiteral(text.into()), span);
                expr
            }
            Rule::peek_slice => {
                let (start, end) = self.slice(&pair)?;
                let slice = StandIn::StackSlice { start: start.unwrap_or(0), end };
                self.stack_text(pair.as_str(), slice, span)
            }
            Rule::string | Rule::caseless => {
                let text = self.unquoted(first.as_str())?;
                self.builder.characters(&text, rule == Rule::caseless, span)
            }
            Rule::range => {
                let last = pair.into_inner().next_back().unwrap_or_else(|| first.clone());
                let range = (self.character(first.as_str())?, self.character(last.as_str())?);
                self.builder.class(CharSet::new([range]), span)
            }
            Rule::unclosed_comment => return unclosed_comment(self.file, &pair),
            Rule::lone_character => {
                let message = "single quotes are only for ranges such as `'a'..'z'`";
                return Err(Finding::syntax(span, message).help("use double quotes").into());
            }
            _ => return fail(span, "this string is never closed"),
        };
        Ok(Term::new(expr, span))
    }

    fn group(&mut self, pair: Pair<'_, Rule>) -> Outcome<Term> {
        let mut term = self.enclosed(pair)?;
        // `(DROP)*` has places in the net and `DROP*` has none, which saved certificates rest on.
        if self.builder.so_far().expr(term.expr) == Expr::ZeroWidth(ZeroWidth::Drop) {
            let padding = self.builder.empty(term.span);
            term.expr = self.builder.sequence(&[term.expr, padding], term.span);
        }
        Ok(term)
    }

    /// The indices of `PEEK[start..end]`.
    fn slice(&self, pair: &Pair<'_, Rule>) -> Outcome<(Option<i32>, Option<i32>)> {
        let index = |rule| {
            let written = pair.clone().into_inner().find(|index| index.as_rule() == rule)?;
            let too_large = |_| Finding::syntax(self.span(&written), "this index is too large");
            Some(written.as_str().parse().map_err(too_large).map_err(Box::new))
        };
        Ok((index(Rule::slice_start).transpose()?, index(Rule::slice_end).transpose()?))
    }

    fn name(&mut self, name: &str, span: Span) -> Term {
        let expr = match name {
            "ANY" => self.builder.class(CharSet::any(), span),
            "SOI" => self.builder.zero_width(ZeroWidth::Anchor(Anchor::Start), span),
            "EOI" => self.builder.zero_width(ZeroWidth::Anchor(Anchor::End), span),
            "DROP" => self.builder.zero_width(ZeroWidth::Drop, span),
            "PEEK" | "POP" => {
                self.stack_text(name, StandIn::StackTop { pops: name == "POP" }, span)
            }
            "PEEK_ALL" | "POP_ALL" => {
                self.stack_text(name, StandIn::WholeStack { pops: name == "POP_ALL" }, span)
            }
            _ => {
                let symbol = self.builder.name(name);
                self.usage.note_use(self.owner, symbol, span);
                self.builder.symbol(symbol, span)
            }
        };
        Term { expr, anchors: Anchors { start: name == "SOI", end: name == "EOI" }, span }
    }

    /// pest's own checks also take this to consume something.
    fn stack_text(&mut self, wording: &str, text: StandIn, span: Span) -> ExprId {
        let symbol = self.builder.opaque(wording);
        let expr = self.builder.symbol(symbol, span);
        self.builder.mark(expr, Mark::StandsFor(text), span);
        expr
    }

    fn character(&mut self, quoted: &str) -> Outcome<u32> {
        if quoted == "'''" {
            self.refuse(self.file.span_of(quoted), r"pest needs a `\` before this quote");
        }
        let text = self.unquoted(quoted)?;
        let not_one = |_| Finding::syntax(self.file.span_of(quoted), "this is not one character");
        Ok(text.parse::<char>().map_err(not_one)?.into())
    }

    fn unquoted(&self, quoted: &str) -> Outcome<String> {
        let mut text = String::new();
        let mut rest = &quoted[1..quoted.len() - 1];
        while let Some(at) = rest.find('\\') {
            text.push_str(&rest[..at]);
            let Some((character, after)) = escape(&rest[at + 1..]) else {
                let length = 1 + rest[at + 1..].chars().next().map_or(0, char::len_utf8);
                let start = &rest[at..at + length];
                let message = format!("{} does not start a valid escape", code(start));
                return fail(self.file.span_of(start), &message);
            };
            text.push(character);
            rest = after;
        }
        Ok(text + rest)
    }
}

/// The character that the text after a backslash stands for, and the text after that.
fn escape(text: &str) -> Option<(char, &str)> {
    let (letter, rest) = text.split_at_checked(1)?;
    let (hex, rest) = match letter {
        "n" => return Some(('\n', rest)),
        "r" => return Some(('\r', rest)),
        "t" => return Some(('\t', rest)),
        "0" => return Some(('\0', rest)),
        "\\" | "\"" | "'" => return Some((letter.chars().next()?, rest)),
        "x" => rest.split_at_checked(2)?,
        "u" => rest.strip_prefix('{')?.split_once('}')?,
        _ => return None,
    };
    let is_hex = (2..=6).contains(&hex.len()) && hex.bytes().all(|byte| byte.is_ascii_hexdigit());
    let point = u32::from_str_radix(hex, 16).ok().filter(|_| is_hex)?;
    Some((char::from_u32(point)?, rest))
}
