//! What ANTLR's strings and sets mean, as code points.

use std::borrow::Cow;

use super::cases::{Caseless, add_other_cases, in_both_cases};
use crate::base::text::code;
use crate::model::{CharSet, Expr, ExprId, GrammarBuilder, Mark, SymbolId};
use crate::read::Reading;
use crate::read::pattern::escape::take_hex;
use crate::read::unicode::{parse_class, ranges_of};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

/// An inclusive range of code points. ANTLR allows surrogates, which are no `char`.
pub(super) type Range = (u32, u32);

/// What a set lists.
#[derive(Default)]
pub(super) struct Members {
    pub(super) ranges: Vec<Range>,
    /// Those of its Unicode properties.
    pub(super) properties: Vec<Range>,
}

impl Members {
    pub(super) fn of(range: Range) -> Self {
        Self { ranges: vec![range], ..Self::default() }
    }

    /// A node for one character that is among these, or is not.
    pub(super) fn node(
        self,
        builder: &mut GrammarBuilder,
        negated: bool,
        caseless: Caseless,
        span: Span,
    ) -> ExprId {
        let set = |ranges: Vec<Range>| {
            if negated { CharSet::new(ranges).complement() } else { CharSet::new(ranges) }
        };
        let Self { ranges, mut properties } = self;
        let mut all = [&ranges[..], &properties].concat();
        if !caseless.as_written && !caseless.to_antlr {
            return builder.class(set(all), span);
        }
        // Saved certificates rest on the symbols that folding every letter gives.
        if caseless.as_written {
            add_other_cases(&mut all);
        }
        match caseless.to_antlr {
            true => properties.extend(ranges.into_iter().flat_map(in_both_cases)),
            false => properties.extend(ranges),
        }
        let (folded, exact) = (set(all), set(properties));
        let mark = (folded != exact).then_some(Mark::Matches(exact));
        let node = builder.class(folded, span);
        mark.into_iter().for_each(|mark| builder.mark(node, mark, span));
        node
    }
}

const IN_STRINGS: &str = r"\'";
const IN_SETS: &str = r"\]-";

/// How much of a string may come before the `}` of an escape.
const BRACED_ESCAPE_REACH: usize = 11;

/// Decodes the strings and sets of one file, and reports what is wrong with them.
pub(super) struct Decoder<'a> {
    pub(super) file: &'a SourceFile,
    pub(super) reading: &'a mut Reading,
}

impl Decoder<'_> {
    fn error(&mut self, part: &str, message: impl Into<String>) {
        self.reading.report(Finding::syntax(self.file.span_of(part), message));
    }

    fn refuse(&mut self, part: &str, message: impl Into<String>) {
        self.reading.report(Finding::refused(self.file.span_of(part), message));
    }

    /// The code points between the quotes.
    pub(super) fn string(&mut self, quoted: &str, points: &mut Vec<u32>) {
        let mut rest = inside(quoted);
        if rest.is_empty() {
            self.error(quoted, "a string cannot be empty");
        }
        points.clear();
        if rest.bytes().all(|byte| byte.is_ascii() && byte != b'\\') {
            return points.extend(rest.bytes().map(u32::from));
        }
        points.extend(std::iter::from_fn(|| self.next_point(&mut rest, IN_STRINGS)));
        // ANTLR counts the digits of such an escape from the opening quote.
        if let Some(at) = quoted.rfind("\\u{").filter(|&at| !quoted[..at].ends_with('\\'))
            && let Some(length) = quoted[at..].find('}')
            && quoted[..at + length].encode_utf16().count() > BRACED_ESCAPE_REACH
        {
            let message = "ANTLR takes this escape only at the start of a string";
            self.refuse(&quoted[at..=at + length], message);
        }
    }

    /// The text of a quoted token.
    pub(super) fn text<'t>(&mut self, quoted: &'t str) -> Cow<'t, str> {
        if !inside(quoted).is_empty() && !quoted.contains('\\') {
            return inside(quoted).into();
        }
        let mut points = Vec::new();
        self.string(quoted, &mut points);
        text_of(&points).into()
    }

    /// From one quoted character to another, or the same.
    pub(super) fn range(&mut self, low: &str, high: &str) -> Range {
        let first = self.single(low);
        let last = if std::ptr::eq(low, high) { first } else { self.single(high) };
        self.ordered(first, last, self.file.span_of(low).to(self.file.span_of(high)))
    }

    fn single(&mut self, quoted: &str) -> u32 {
        let mut rest = inside(quoted);
        let point = self.next_point(&mut rest, IN_STRINGS);
        if point.is_none() || !rest.is_empty() {
            self.error(
                quoted,
                format!("{} is not one character, as it must be here", code(quoted)),
            );
        }
        if inside(quoted).starts_with(|first: char| first.len_utf16() > 1) {
            self.refuse(quoted, "ANTLR takes this character here only as `\\u{…}`");
        }
        point.unwrap_or_default()
    }

    fn ordered(&mut self, low: u32, high: u32, span: Span) -> Range {
        if high < low {
            self.reading.report(Finding::syntax(span, "this range ends before it starts"));
        }
        (low, high)
    }

    /// Adds the members of a set in brackets to `all`, and tells whether each of them is known.
    pub(super) fn set(&mut self, bracketed: &str, all: &mut Members) -> bool {
        let mut rest = inside(bracketed);
        if rest.is_empty() {
            self.error(bracketed, "a set cannot be empty");
        }
        let mut is_known = true;
        loop {
            let start = rest;
            if rest.starts_with("\\p{") || rest.starts_with("\\P{") {
                let Some(end) = rest.find('}') else {
                    self.error(&rest[..3], "this `{` is never closed");
                    return is_known;
                };
                // ANTLR knows some properties that regex-syntax does not.
                let members = parse_class(&rest[..=end]);
                is_known &= members.is_some();
                all.properties.extend(members.iter().flat_map(ranges_of));
                rest = &rest[end + 1..];
                if rest.starts_with('-') && rest.len() > 1 {
                    self.refuse(&start[..end + 2], "a Unicode property cannot start a range");
                }
                continue;
            }
            let Some(low) = self.next_point(&mut rest, IN_SETS) else { return is_known };
            let mut high = low;
            if let Some(after_dash) = rest.strip_prefix('-').filter(|after| !after.is_empty()) {
                rest = after_dash;
                high = self.next_point(&mut rest, IN_SETS).unwrap_or(low);
            }
            let span = self.file.span_of(&start[..start.len() - rest.len()]);
            all.ranges.push(self.ordered(low, high, span));
        }
    }

    /// Takes one character or escape from the front of `rest`. Only the `signs` stand for themselves
    /// after a backslash.
    fn next_point(&mut self, rest: &mut &str, signs: &str) -> Option<u32> {
        let start = *rest;
        let mut characters = start.chars();
        let first = characters.next()?;
        let escaped = if first == '\\' { characters.next() } else { None };
        *rest = characters.as_str();
        let character = match escaped {
            None => first,
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('b') => '\u{8}',
            Some('f') => '\u{c}',
            Some('u') => {
                return Some(take_code_point(rest).unwrap_or_else(|| {
                    self.error(
                        &start[..2],
                        "`\\u` takes four hexadecimal digits, or one to six in braces",
                    );
                    0
                }));
            }
            Some(sign) if signs.contains(sign) => sign,
            Some(other) => {
                let escape = &start[..start.len() - rest.len()];
                let span = self.file.span_of(escape);
                let finding = Finding::refused(span, format!("{} is no escape here", code(escape)));
                self.reading.report(finding.help("drop the backslash, or double it"));
                let text =
                    "an escape that ANTLR lacks is read as the character after the backslash";
                self.reading.assume(span, text);
                other
            }
        };
        Some(character.into())
    }
}

fn inside(delimited: &str) -> &str {
    &delimited[1..delimited.len() - 1]
}

/// Takes `0041` or `{41}` from the front of `rest`.
fn take_code_point(rest: &mut &str) -> Option<u32> {
    let Some(open) = rest.strip_prefix('{') else { return take_hex(rest, 4) };
    let (digits, after) = open.split_at(open.bytes().take_while(u8::is_ascii_hexdigit).count());
    *rest = after.strip_prefix('}')?;
    u32::from_str_radix(digits, 16).ok().filter(|&point| point <= char::MAX.into())
}

/// Code points as text, in which a surrogate keeps its escape.
pub(super) fn text_of(points: &[u32]) -> String {
    let mut text = String::with_capacity(points.len());
    for &point in points {
        match char::from_u32(point) {
            Some(character) => text.push(character),
            None => text.push_str(&format!("\\u{point:04X}")),
        }
    }
    text
}

/// The symbol for each ASCII character of a string, without and with regard to case. Lexers are
/// mostly keywords, so this saves most of the work of reading one.
pub(super) struct Letters([[Option<SymbolId>; 128]; 2]);

impl Default for Letters {
    fn default() -> Self {
        Self([[None; 128]; 2])
    }
}

impl Letters {
    #[inline]
    pub(super) fn node(
        &mut self,
        builder: &mut GrammarBuilder,
        point: u32,
        caseless: Caseless,
        span: Span,
    ) -> ExprId {
        let is_plain = caseless.as_written == caseless.to_antlr;
        let known = self.0[usize::from(caseless.as_written)].get_mut(point as usize);
        let known = known.filter(|_| is_plain);
        if let Some(Some(symbol)) = known {
            return builder.symbol(*symbol, span);
        }
        let node = Members::of((point, point)).node(builder, false, caseless, span);
        if let (Some(known), Expr::Symbol(symbol)) = (known, builder.so_far().expr(node)) {
            *known = Some(symbol);
        }
        node
    }
}
