//! The rules that a grammar may use without writing them: the core rules of RFC 5234, appendix B.

use crate::base::id::{Id, IdSet};
use crate::base::suggest::{SUGGESTIONS, nearest};
use crate::base::text::code;
use crate::model::{Authorship, CharSet, Expr, ExprId, Grammar, GrammarBuilder, Rule, SymbolKind};
use crate::read::Reading;
use crate::read::notation::rules::Rules;
use crate::source::Span;
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

/// The optional whitespace of HTTP, which is at hand only in a grammar with a `#` list.
pub(super) const LIST_SPACE: &str = "OWS";

/// Builds a body. It has no text of its own, so all of it gets the span of the first use.
type Definition = fn(&mut GrammarBuilder, Span) -> ExprId;

const CORE: &[(&str, Definition)] = &[
    ("ALPHA", |builder, at| class(builder, &[(b'A', b'Z'), (b'a', b'z')], at)),
    ("BIT", |builder, at| class(builder, &[(b'0', b'1')], at)),
    ("CHAR", |builder, at| class(builder, &[(0x01, 0x7F)], at)),
    ("CR", |builder, at| builder.characters("\r", false, at)),
    ("CRLF", |builder, at| {
        let parts = ["CR", "LF"].map(|name| builder.reference(name, at));
        builder.sequence(&parts, at)
    }),
    ("CTL", |builder, at| class(builder, &[(0x00, 0x1F), (0x7F, 0x7F)], at)),
    ("DIGIT", |builder, at| class(builder, &[(b'0', b'9')], at)),
    ("DQUOTE", |builder, at| builder.characters("\"", false, at)),
    ("HEXDIG", |builder, at| {
        let digit = builder.reference("DIGIT", at);
        let letter = class(builder, &[(b'A', b'F'), (b'a', b'f')], at);
        builder.choice(&[digit, letter], at)
    }),
    ("HTAB", |builder, at| builder.characters("\t", false, at)),
    ("LF", |builder, at| builder.characters("\n", false, at)),
    ("LWSP", |builder, at| {
        let [space, line_break, indent] =
            ["WSP", "CRLF", "WSP"].map(|name| builder.reference(name, at));
        let fold = builder.sequence(&[line_break, indent], at);
        let either = builder.choice(&[space, fold], at);
        builder.repeat(either, 0, None, at)
    }),
    ("OCTET", |builder, at| class(builder, &[(0x00, 0xFF)], at)),
    ("SP", |builder, at| builder.characters(" ", false, at)),
    ("VCHAR", |builder, at| class(builder, &[(0x21, 0x7E)], at)),
    ("WSP", space_or_tab),
];

const HTTP: &[(&str, Definition)] = &[(LIST_SPACE, |builder, at| {
    let space = space_or_tab(builder, at);
    builder.repeat(space, 0, None, at)
})];

fn class(builder: &mut GrammarBuilder, ranges: &[(u8, u8)], at: Span) -> ExprId {
    builder.class(CharSet::new(ranges.iter().map(|&(low, high)| (low.into(), high.into()))), at)
}

fn space_or_tab(builder: &mut GrammarBuilder, at: Span) -> ExprId {
    let alternatives = ["SP", "HTAB"].map(|name| builder.reference(name, at));
    builder.choice(&alternatives, at)
}

fn find(name: &str, has_lists: bool) -> Option<(&'static str, Definition)> {
    let mut rules = CORE.iter().chain(if has_lists { HTTP } else { &[] });
    rules.find(|(known, _)| known.eq_ignore_ascii_case(name)).copied()
}

pub(super) fn has(name: &str) -> bool {
    find(name, false).is_some()
}

/// Defines the library's rules that the grammar extends, or uses and does not write.
pub(super) fn complete(rules: &mut Rules, has_lists: bool, reading: &mut Reading) {
    let grammar = rules.builder.so_far();
    let (extensions, definitions): (Vec<Rule>, Vec<Rule>) =
        grammar.rules.values().iter().partition(|rule| rule.extends);
    let mut defined = IdSet::of(grammar.symbol_count(), definitions.iter().map(|rule| rule.symbol));
    let mut baseless = Vec::new();
    for rule in extensions.into_iter().filter(|rule| defined.insert(rule.symbol)) {
        match find(rules.builder.so_far().name(rule.symbol), has_lists) {
            Some(known) => define(rules, known, rule.name_span),
            None => baseless.push(rule),
        }
    }
    report_baseless(&baseless, &definitions, rules.builder.so_far(), reading);

    // A definition adds its own uses at the end, so this one pass finds them too.
    let mut index = 0;
    while index < rules.builder.so_far().expr_count() {
        let grammar = rules.builder.so_far();
        let expr = ExprId::from_index(index);
        if let Expr::Symbol(symbol) = grammar.expr(expr)
            && grammar.kind(symbol) == SymbolKind::Undefined
            && let Some(known) = find(grammar.name(symbol), has_lists)
            && !rules.has_spelling(known.0)
        {
            define(rules, known, grammar.span(expr));
        }
        index += 1;
    }
}

/// It is no error, since one document often extends the rules of another.
fn report_baseless(baseless: &[Rule], bases: &[Rule], grammar: &Grammar, reading: &mut Reading) {
    for (index, rule) in baseless.iter().enumerate() {
        let text = "a rule that is only extended with `=/` is read as having no other alternatives";
        reading.assume(rule.name_span, text);
        let name = grammar.name(rule.symbol);
        let message = format!("{} is extended with `=/`, but never defined with `=`", code(name));
        let finding = Finding::new(LintCode::UNDEFINED, rule.name_span, message).subject(name);
        let finding = finding.at_most(Severity::Warning);
        let known = bases.iter().map(|base| grammar.name(base.symbol).into());
        let near = if index < SUGGESTIONS { nearest(name, known) } else { None };
        reading.report(match near.filter(|near| near.is_close) {
            Some(meant) => finding.slip_for(&meant.name),
            None => finding.help("write `=`, or give the file that defines it with `--with`"),
        });
    }
}

fn define(rules: &mut Rules, (name, definition): (&str, Definition), at: Span) {
    let rule = Rule::new(rules.spelling(name), at, definition(&mut rules.builder, at));
    rules.builder.define(Rule { authorship: Authorship::Library, extends: true, ..rule });
}
