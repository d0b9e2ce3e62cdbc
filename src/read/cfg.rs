//! Context-free grammars as textbooks and NLTK write them, and all that `.cg` shares with them.
//!
//! A bare word cannot be understood until every rule's name is known, so reading has two passes.
//! [`parse`] runs pest once and keeps only spans. [`resolve`] then turns those into symbols.

mod conventions;
mod doubt;
pub(super) mod parse;
pub(super) mod resolve;
mod spelling;
#[cfg(test)]
mod tests;
mod vocabulary;
pub(super) mod written;

use self::resolve::Resolver;
use self::written::Written;
use super::{Dialect, Engine, Reading};
use crate::model::{Grammar, Rule, Start};

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &[],
    shared_extensions: &["cfg"],
    recognises,
    is_foreign: |_| false,
    read: |file, reading| grammar(&conventions::parse_cfg(file, reading), reading).into(),
    comments: &[("#", "\n")],
    engine: Engine {
        parsing: super::Parsing::Words,
        undefined_derives_nothing: true,
        start_keyword: Some("%start"),
        ..Engine::NONE
    },
};

/// The first few lines that are neither blank nor comments.
pub(super) fn opening_lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().map(str::trim_start);
    lines.filter(|line| !line.is_empty() && !line.starts_with('#')).take(8)
}

/// What stands before the first arrow of a line, and what after it.
pub(super) fn sides(line: &str) -> Option<(&str, &str)> {
    let splits = ["->", "→", "::=", "⟶"].into_iter().filter_map(|arrow| line.split_once(arrow));
    splits.min_by_key(|(left, _)| left.len())
}

/// Most `.cfg` files are settings, in which an arrow can only come after a key or a section.
fn recognises(text: &str) -> bool {
    let is_directive = |line: &str| {
        let word = line.strip_prefix('%').and_then(|rest| rest.split_whitespace().next());
        matches!(word, Some("start" | "token" | "compact" | "words"))
    };
    let is_section = |line: &str| line.starts_with('[') && sides(line).is_none();
    let is_name = |left: &str| {
        let before_features = left.split('[').next().unwrap_or(left).trim_end();
        let is_plain = !before_features.contains(|c: char| c.is_whitespace() || "=:\"".contains(c));
        !left.is_empty() && (is_plain || left.starts_with(['<', '⟨']) && !left.starts_with("<!"))
    };
    // Past a faulty first line the arrow must stand apart, unlike that of `pointer->field`.
    let is_rule = |number: usize, left: &str| {
        is_name(left) && (number == 0 || left.ends_with(char::is_whitespace))
    };
    opening_lines(text).take_while(|line| !is_section(line)).enumerate().any(|(number, line)| {
        is_directive(line) || sides(line).is_some_and(|(left, _)| is_rule(number, left))
    })
}

/// The grammar of a file in which every rule has one name on its left.
pub(super) fn grammar(written: &Written, reading: &mut Reading) -> Grammar {
    let mut resolver = Resolver::new(written, reading);
    let mut uses = Vec::new();
    let mut parts = Vec::new();
    let mut alternatives = Vec::new();
    for (rule, symbol) in written.rules().zip(resolver.take_heads()) {
        alternatives.clear();
        let mut body_span = None;
        for (tokens, span) in rule.alternatives() {
            resolver.resolve(tokens, rule.left_span(), &mut uses);
            let builder = resolver.builder();
            parts.clear();
            parts.extend(uses.iter().map(|used| {
                let one = builder.symbol(used.symbol, used.span);
                match used.count {
                    Some((count, span)) => builder.repeat(one, count, Some(count), span),
                    None => one,
                }
            }));
            alternatives.push(builder.sequence(&parts, span));
            body_span = Some(span.to(body_span.unwrap_or(span)));
        }
        let builder = resolver.builder();
        let body = builder.choice(&alternatives, body_span.unwrap_or_default());
        builder.define(Rule { extends: true, ..Rule::new(symbol, rule.left[0].span, body) });
    }

    let declared = resolver.start();
    let mut builder = resolver.finish();
    let grammar = builder.so_far();
    match (declared.as_deref(), grammar.rules.values().first().map(|rule| rule.symbol)) {
        (None, None) => {}
        (None, Some(first)) => builder.imply_start(first),
        (Some(uses), _) => {
            // Looking a symbol up again follows its alias.
            let actual = |symbol| grammar.find(grammar.kind(symbol), grammar.name(symbol));
            let counted =
                uses.iter().filter_map(|used| Some((actual(used.symbol)?, used.copies())));
            let start = match counted.collect::<Vec<_>>() {
                only if matches!(only[..], [(_, 1)]) => Start::Declared(vec![only[0].0]),
                several => Start::Together(several),
            };
            builder.set_start(start);
        }
    }
    builder.finish()
}
