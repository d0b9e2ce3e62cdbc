//! What Lark's strings and patterns say, once its escapes are gone.

mod guidance;

use super::is_llguidance;
use super::tree::{Kind, Node};
use crate::model::{CharSet, ExprId, GrammarBuilder, Piece};
use crate::read::Reading;
use crate::read::pattern::escape::{hex_digits, take_hex};
use crate::read::pattern::{Flavour, Pattern, Patterns, Traced};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

/// The characters of a string, a pattern or a range.
pub(super) fn characters(
    node: &Node,
    file: &SourceFile,
    patterns: &mut Patterns,
    builder: &mut GrammarBuilder,
    reading: &mut Reading,
) -> ExprId {
    let span = node.span;
    if let Kind::Range(low, high) = node.kind {
        let [low, high] = [low, high].map(|end| Literal::at(file, end).code_point(reading));
        let range = low.zip(high).filter(|(low, high)| low <= high);
        if range.is_none() {
            reading.report(Finding::syntax(span, "a range goes from one character up to another"));
        }
        return builder.class(CharSet::new(range), span);
    }
    let literal = Literal::at(file, span);
    let text = match node.kind {
        Kind::Pattern if is_llguidance(reading) => {
            return literal.rust_pattern(patterns, builder, reading);
        }
        Kind::Pattern => literal.pattern(reading),
        _ if literal.flags.is_empty() || literal.inside.is_empty() => {
            return builder.characters(&literal.text(reading), false, span);
        }
        _ => literal.as_pattern(reading),
    };
    let pattern = Pattern { text: &text, flags: literal.flags, flavour: Flavour::Python, span };
    patterns.read(&pattern, builder, reading)
}

/// The same as text. Its faults are those that [`characters`] reports.
pub(super) fn piece(node: &Node, file: &SourceFile) -> Piece {
    if let Kind::Range(low, high) = node.kind {
        let [low, high] = [low, high].map(|end| Literal::at(file, end).inside);
        return Piece { text: format!("[{low}-{high}]"), flags: String::new(), is_string: false };
    }
    let literal = Literal::at(file, node.span);
    let is_string = matches!(node.kind, Kind::String);
    let quoting = if is_string { Quoting::String } else { Quoting::Pattern };
    let mut text = String::new();
    literal.decode(quoting, &mut Reading::default(), |character, _| text.push(character));
    Piece { text, flags: literal.flags.into(), is_string }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Quoting {
    String,
    /// A doubled backslash stays doubled, for Python to read.
    Pattern,
}

/// A string or a pattern, as it is written.
pub(super) struct Literal<'a> {
    file: &'a SourceFile,
    span: Span,
    inside: &'a str,
    flags: &'a str,
}

impl<'a> Literal<'a> {
    pub(super) fn at(file: &'a SourceFile, span: Span) -> Self {
        let written = file.text_of(span);
        let (inside, flags) = written[1..].rsplit_once(&written[..1]).unwrap_or_default();
        Self { file, span, inside, flags }
    }

    /// The text of a string.
    pub(super) fn text(&self, reading: &mut Reading) -> String {
        if self.inside.is_empty() && !is_llguidance(reading) {
            let finding = Finding::syntax(self.span, "a string cannot be empty");
            reading.report(finding.help(
                "leave it out, or if this is for llguidance, add `// cfpn: engine llguidance`",
            ));
        }
        let mut text = String::with_capacity(self.inside.len());
        self.decode(Quoting::String, reading, |character, _| text.push(character));
        text
    }

    /// The only character of a string, which may be a surrogate.
    fn code_point(&self, reading: &mut Reading) -> Option<u32> {
        let surrogate = self.inside.strip_prefix("\\u").filter(|digits| digits.len() == 4);
        surrogate.and_then(|mut digits| take_hex(&mut digits, 4)).or_else(|| {
            let text = self.text(reading);
            text.chars().next().filter(|only| only.len_utf8() == text.len()).map(u32::from)
        })
    }

    /// The text of a pattern.
    fn pattern(&self, reading: &mut Reading) -> Traced {
        let mut pattern = Traced::default();
        self.decode(Quoting::Pattern, reading, |character, origin| pattern.push(character, origin));
        pattern
    }

    /// A pattern that matches just this string.
    fn as_pattern(&self, reading: &mut Reading) -> Traced {
        let mut pattern = Traced::default();
        self.decode(Quoting::String, reading, |character, origin| {
            if regex_syntax::is_meta_character(character) {
                pattern.push('\\', origin);
            }
            pattern.push(character, origin);
        });
        pattern
    }

    /// Lark decodes a few escapes before Python sees a pattern, so there `\x2a` is a repetition.
    /// Any other backslash stays.
    fn decode(&self, quoting: Quoting, reading: &mut Reading, mut push: impl FnMut(char, Span)) {
        if is_llguidance(reading) {
            return self.decode_json(reading, push);
        }
        let mut characters = self.inside.chars();
        loop {
            let start = characters.as_str();
            let Some(first) = characters.next() else { return };
            let escaped = if first == '\\' { characters.next() } else { None };
            let mut rest = characters.as_str();
            let (keeps_backslash, character) = match escaped {
                None => (false, Some(first)),
                Some('n') => (false, Some('\n')),
                Some('f') => (false, Some('\u{c}')),
                Some('t') => (false, Some('\t')),
                Some('r') => (false, Some('\r')),
                Some('"') => (false, Some('"')),
                // Lark takes the second backslash of `\\"` as the quote's.
                Some('\\') => (quoting == Quoting::Pattern && !rest.starts_with('"'), Some('\\')),
                Some(letter @ ('x' | 'u' | 'U')) => {
                    match hex_digits(letter).and_then(|length| take_hex(&mut rest, length)) {
                        // A surrogate is no `char`, so it stays an escape.
                        Some(0xD800..=0xDFFF) => {
                            rest = characters.as_str();
                            (true, Some(letter))
                        }
                        point => (false, point.and_then(char::from_u32)),
                    }
                }
                other => (true, other),
            };
            characters = rest.chars();
            let origin = self.file.span_of(&start[..start.len() - rest.len()]);
            if keeps_backslash {
                push('\\', origin);
            }
            match character {
                Some(character) => push(character, origin),
                None => reading.report(Finding::syntax(origin, "this escape names no character")),
            }
        }
    }
}
