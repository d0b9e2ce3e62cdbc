//! llguidance's strings, which are JSON's with `\x` added, and its patterns, which are Rust's.

use super::Literal;
use crate::base::id::Id;
use crate::base::text::code;
use crate::model::{Anchor, Expr, ExprId, Grammar, GrammarBuilder, ZeroWidth};
use crate::read::Reading;
use crate::read::lark::refusals::refuse;
use crate::read::pattern::escape::{take_hex, take_json_escape};
use crate::read::pattern::{Flavour, Pattern, Patterns, Traced};
use crate::source::Span;

impl Literal<'_> {
    pub(super) fn decode_json(&self, reading: &mut Reading, mut push: impl FnMut(char, Span)) {
        let mut rest = self.inside;
        while let Some(first) = rest.chars().next() {
            let start = rest;
            rest = &rest[first.len_utf8()..];
            let character = match first {
                '\\' => take_escape(&mut rest),
                _ => Some(first).filter(|raw| !raw.is_ascii_control()),
            };
            let written = &start[..start.len() - rest.len()];
            let origin = self.file.span_of(written);
            if character.is_none() {
                let what = format!("{} in a string", code(written));
                refuse(origin, &what, "use JSON's escapes, or `\\xNN`", reading);
            }
            push(character.unwrap_or(first), origin);
        }
    }

    pub(super) fn rust_pattern(
        &self,
        patterns: &mut Patterns,
        builder: &mut GrammarBuilder,
        reading: &mut Reading,
    ) -> ExprId {
        if self.flags.contains('l') {
            refuse(self.span, "the flag `l`", "remove it", reading);
        }
        let mut text = Traced::default();
        for (at, character) in self.inside.char_indices() {
            text.push(character, self.file.span_of(&self.inside[at..at + character.len_utf8()]));
        }
        let first = builder.so_far().expr_count();
        let pattern =
            Pattern { text: &text, flags: self.flags, flavour: Flavour::Rust, span: self.span };
        let body = patterns.read(&pattern, builder, reading);
        let grammar = builder.so_far();
        let mut nodes = (first..grammar.expr_count()).map(ExprId::from_index);
        if let Some(anchor) = nodes.find_map(|expr| refused_anchor(grammar, expr)) {
            let cure = "it has only `^` at the start of a pattern, and `$` at the end";
            refuse(grammar.span(anchor), "this anchor", cure, reading);
        }
        body
    }
}

/// Takes what follows a backslash.
fn take_escape(rest: &mut &str) -> Option<char> {
    let Some(digits) = rest.strip_prefix('x') else { return take_json_escape(rest) };
    *rest = digits;
    char::from_u32(take_hex(rest, 2)?)
}

/// The expression itself or one of its parts, if that is an anchor that llguidance refuses.
fn refused_anchor(grammar: &Grammar, expr: ExprId) -> Option<ExprId> {
    let anchor = |expr| match grammar.expr(expr) {
        Expr::ZeroWidth(ZeroWidth::Anchor(anchor)) => Some(anchor),
        _ => None,
    };
    let consumes = |expr| matches!(grammar.expr(expr), Expr::Symbol(_) | Expr::Repeat(_));
    match grammar.expr(expr) {
        Expr::Sequence(parts) => {
            parts.windows(2).find_map(|two| match [two[0], two[1]].map(anchor) {
                [_, Some(Anchor::Start)] if consumes(two[0]) => Some(two[1]),
                [Some(Anchor::End), _] if consumes(two[1]) => Some(two[0]),
                _ => None,
            })
        }
        _ => anchor(expr).filter(|own| !matches!(own, Anchor::Start | Anchor::End)).map(|_| expr),
    }
}
