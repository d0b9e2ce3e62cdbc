//! Commutative grammars, which are nets once a rule has several symbols on its left.

#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use super::cfg::parse::parse;
use super::cfg::resolve::{Resolver, Use};
use super::cfg::written::{Convention, Language, Written};
use super::{Dialect, Engine, Reading, cfg};
use crate::base::node::PlaceId;
use crate::model::{Grammar, Model, NamedNet, NetArc, SymbolId, SymbolKind};
use crate::source::SourceFile;
use crate::source::finding::Finding;

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &["cg"],
    shared_extensions: &[],
    recognises,
    is_foreign: is_shader,
    read,
    comments: &[("#", "\n")],
    engine: Engine {
        undefined_derives_nothing: true,
        commutative: true,
        start_keyword: Some("%start"),
        ..Engine::NONE
    },
};

/// Only a count tells this format from `.cfg`, and from prose with an arrow in it.
fn recognises(text: &str) -> bool {
    let has_count = |line: &str| {
        line.split('^').skip(1).any(|after| after.starts_with(|c: char| c.is_ascii_digit()))
    };
    let is_rule = |line: &str| line.starts_with("%start") || cfg::sides(line).is_some();
    cfg::opening_lines(text).next().is_some_and(|line| is_rule(line) || line.starts_with('%'))
        && cfg::opening_lines(text).any(|line| is_rule(line) && has_count(line))
}

/// Nvidia's Cg has the same extension, and C's braces where a grammar has arrows.
fn is_shader(file: &SourceFile) -> bool {
    file.text.contains('{') && cfg::sides(&file.text).is_none()
}

fn read(file: &SourceFile, reading: &mut Reading) -> Model {
    let written = parse(Language::Cg, Convention::Native, file, reading);
    if written.is_net() {
        net(&written, reading).into()
    } else {
        cfg::grammar(&written, reading).into()
    }
}

/// A net with a place for each symbol, and a transition for each alternative.
fn net(written: &Written, reading: &mut Reading) -> NamedNet {
    let mut resolver = Resolver::new(written, reading);
    let heads = resolver.take_heads().into_iter().collect();
    let mut builder = NetBuilder { net: NamedNet::default(), heads };
    let mut start = resolver.start();
    let mut faults = Vec::new();
    for used in resolver.declared() {
        builder.place(resolver.builder().so_far(), used);
    }

    let mut left = Vec::new();
    let mut right = Vec::new();
    for rule in written.rules() {
        resolver.resolve(rule.left, rule.left_span(), &mut left);
        faults.extend(left.iter().find_map(|&used| stray_sign(written, used)));
        start.get_or_insert_with(|| left.clone());
        for (tokens, span) in rule.alternatives() {
            resolver.resolve(tokens, rule.left_span(), &mut right);
            let name = format!("rule{}", builder.net.transitions.len() + 1);
            let transition = builder.net.transition(&name, span);
            let title = if tokens.is_empty() { "ε" } else { written.text(span) };
            builder.net.transitions[transition].title = Some(title.into());
            for (side, is_input) in [(&left, true), (&right, false)] {
                for &used in side {
                    let place = builder.place(resolver.builder().so_far(), used);
                    let net = &mut builder.net;
                    let arcs = if is_input { &mut net.inputs } else { &mut net.outputs };
                    let weight = used.copies();
                    arcs.extend((weight > 0).then_some(NetArc { transition, place, weight }));
                }
            }
        }
    }

    for used in start.unwrap_or_default() {
        let place = builder.place(resolver.builder().so_far(), used);
        faults
            .extend(builder.net.add_tokens(place, used.copies(), used.span).err().map(|own| *own));
    }
    reading.findings.append(&mut faults);
    builder.net
}

/// `A + B -> C` and `A, B -> C` would wait for ever on a place that the author never meant.
fn stray_sign(written: &Written, used: Use) -> Option<Finding> {
    let text = written.text(used.span);
    let is_stray = text.ends_with([',', '+']) || matches!(text, "*" | "&" | "(" | ")");
    is_stray.then(|| {
        Finding::syntax(used.span, "only spaces part the symbols on the left of a rule")
            .help("remove the sign, or put the name in angle brackets if it is part of it")
    })
}

struct NetBuilder {
    net: NamedNet,
    /// The names that stand on some left side.
    heads: FxHashSet<SymbolId>,
}

impl NetBuilder {
    /// A terminal keeps its quotes only where a variable is spelt like it.
    fn place(&mut self, symbols: &Grammar, used: Use) -> PlaceId {
        let name = symbols.name(used.symbol);
        let namesake = symbols.find(SymbolKind::Variable, name);
        if namesake.is_some_and(|other| other != used.symbol && self.heads.contains(&other)) {
            return self.net.place(&format!("'{name}'"), used.span);
        }
        self.net.place(name, used.span)
    }
}
