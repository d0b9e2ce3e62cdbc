//! The body of a pest rule.

use pest::iterators::Pair;

use super::Rule;
use super::entry::{Anchors, Usage};
use crate::base::text::code;
use crate::model::Look;
use crate::model::{CharSet, ExprId, GrammarBuilder, SymbolId};
use crate::read::Reading;
use crate::read::syntax::repetition;
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

const ORDER: &str = "ordered choice and greedy repetition may take any way that matches, \
                     so the grammar can have sentences that pest rejects";
const LOOKAHEAD: &str = "lookahead, `SOI` and `EOI` are read as the empty string, \
                         so the grammar can have sentences that pest rejects";
const STACK: &str =
    "the stack is not followed: what `PEEK` or `POP` matches is read as one terminal";

/// A rule is given up at its first fault, so that no other follows from it.
pub(super) type Outcome<T> = Result<T, Box<Finding>>;

pub(super) fn fail<T>(span: Span, message: &str) -> Outcome<T> {
    Err(Finding::syntax(span, message).into())
}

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

    /// An expression in braces or parentheses.
    pub(super) fn enclosed(&mut self, pair: Pair<'_, Rule>) -> Outcome<Term> {
        let whole = self.span(&pair);
        let opening = &pair.as_str()[..1];
        let mut alternatives = Vec::new();
        let mut parts = Vec::new();
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::term => parts.push(self.term(part)?),
                Rule::bar => {
                    self.reading.assume(self.span(&part), ORDER);
                    alternatives.push(self.sequence(&mut parts));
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
        Ok(Term { span: whole, ..choice })
    }

    /// Takes the parts.
    fn sequence(&mut self, parts: &mut Vec<Term>) -> Term {
        let sequence = self.join(parts, GrammarBuilder::sequence, Anchors::in_sequence);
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
        let mut is_predicate = false;
        while pairs.next_if(|pair| pair.as_rule() == Rule::predicate).is_some() {
            is_predicate = true;
        }
        let Some(atom) = pairs.next() else { return fail(whole, "expected an expression") };
        // `DROP*` ends when the stack is empty, although it consumes nothing.
        let repeats = atom.as_str() != "DROP";
        let mut term = self.atom(atom)?;
        for suffix in pairs.filter(|_| repeats) {
            let span = term.span.to(self.span(&suffix));
            let (min, max) =
                repetition(suffix, [Rule::number, Rule::comma], self.file, self.reading)?;
            if max != Some(min) {
                self.reading.assume(span, ORDER);
            }
            term = Term::new(self.builder.repeat(term.expr, min, max, span), span);
        }
        if is_predicate {
            self.reading.assume(whole, LOOKAHEAD);
            term = Term::new(self.builder.lookaround(term.expr, Look::Ahead, whole), whole);
        }
        Ok(term)
    }

    fn atom(&mut self, pair: Pair<'_, Rule>) -> Outcome<Term> {
        let rule = pair.as_rule();
        let span = self.span(&pair);
        let first = pair.clone().into_inner().next().unwrap_or_else(|| pair.clone());
        let expr = match rule {
            Rule::group => return self.enclosed(pair),
            Rule::name => return Ok(self.name(pair.as_str(), span)),
            Rule::push => {
                self.reading.assume(span, STACK);
                return Ok(Term { span, ..self.enclosed(first)? });
            }
            Rule::push_literal => {
                self.reading.assume(span, STACK);
                self.builder.empty(span)
            }
            Rule::peek_slice => self.stack_text(pair.as_str(), span),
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

    fn name(&mut self, name: &str, span: Span) -> Term {
        let expr = match name {
            "ANY" => self.builder.class(CharSet::any(), span),
            "SOI" | "EOI" | "DROP" => {
                self.reading.assume(span, if name == "DROP" { STACK } else { LOOKAHEAD });
                self.builder.empty(span)
            }
            "PEEK" | "PEEK_ALL" | "POP" | "POP_ALL" => self.stack_text(name, span),
            _ => {
                let symbol = self.builder.name(name);
                self.usage.note_use(self.owner, symbol, span);
                self.builder.symbol(symbol, span)
            }
        };
        Term { expr, anchors: Anchors { start: name == "SOI", end: name == "EOI" }, span }
    }

    /// pest's own checks also take this to consume something.
    fn stack_text(&mut self, wording: &str, span: Span) -> ExprId {
        self.reading.assume(span, STACK);
        let symbol = self.builder.opaque(wording);
        self.builder.symbol(symbol, span)
    }

    fn character(&self, quoted: &str) -> Outcome<u32> {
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
