//! Lets a reader's tests compare a model with one short text.

use std::path::Path;

use super::{Format, Reading};
use crate::base::text::escaped;
use crate::model::{
    Authorship, Expr, ExprId, Grammar, Layer, Look, Mark, Model, NamedNet, NetArc, SymbolId,
    SymbolKind,
};

pub(super) fn read(format: Format, text: &str) -> (Model, Reading) {
    let mut reading = Reading::default();
    let file = reading.sources.add(Path::new("input"), text.into()).unwrap();
    (reading.read(format, &file), reading)
}

/// Each finding as `code at "spanned text": message`, with its label if it has one.
pub(super) fn findings(format: Format, text: &str) -> Vec<String> {
    let (_, reading) = read(format, text);
    let show = |finding: &crate::source::finding::Finding| {
        let spanned = reading.sources.text(finding.primary.span);
        let label = &finding.primary.text;
        let label = if label.is_empty() { String::new() } else { format!(" ({label})") };
        format!("{} at {spanned:?}: {}{label}", finding.code, finding.message)
    };
    reading.findings.iter().map(show).collect()
}

/// The model of a faultless grammar or net, a rule or a transition to a line.
pub(super) fn outline(format: Format, text: &str) -> String {
    let (model, reading) = read(format, text);
    assert_eq!(reading.findings, []);
    match model {
        Model::Grammar(grammar) => outline_grammar(&grammar),
        Model::Net(net) => outline_net(&net),
        Model::Processes(_) => panic!("process terms have no outline"),
    }
}

/// The grammar of a faultless text.
pub(super) fn grammar(format: Format, text: &str) -> Grammar {
    read_grammar(format, text).0
}

/// Each mark of a faultless grammar, with the outline of its node.
pub(super) fn marks(format: Format, text: &str) -> Vec<(String, Mark)> {
    let grammar = grammar(format, text);
    let all = grammar.exprs().flat_map(|expr| grammar.marks(expr));
    all.map(|marked| (outline_expr(&grammar, marked.expr, false), marked.mark.clone())).collect()
}

/// The rules that are not a library's. Lexical rules have `:=`, and undefined names end in `?`.
pub(super) fn outline_grammar(grammar: &Grammar) -> String {
    let rules = grammar.rules.values().iter().filter(|rule| rule.authorship != Authorship::Library);
    let lines = rules.map(|rule| {
        let sign = if rule.layer == Layer::Syntax { "=" } else { ":=" };
        format!("{} {sign} {}", grammar.name(rule.symbol), outline_expr(grammar, rule.body, false))
    });
    lines.collect::<Vec<_>>().join("\n")
}

fn outline_symbol(grammar: &Grammar, symbol: SymbolId) -> String {
    let name = grammar.name(symbol);
    match grammar.kind(symbol) {
        SymbolKind::Literal => format!("'{}'", escaped(name)),
        SymbolKind::Undefined => format!("{name}?"),
        _ => name.into(),
    }
}

fn outline_expr(grammar: &Grammar, expr: ExprId, nested: bool) -> String {
    let join = |parts: &[ExprId], separator: &str| {
        let part = |&part| {
            outline_expr(
                grammar,
                part,
                separator == " " || matches!(grammar.expr(part), Expr::Choice(_)),
            )
        };
        let joined = parts.iter().map(part).collect::<Vec<_>>().join(separator);
        if nested { format!("({joined})") } else { joined }
    };
    match grammar.expr(expr) {
        Expr::Symbol(symbol) => outline_symbol(grammar, symbol),
        Expr::Mention(symbol) => format!("@{}", outline_symbol(grammar, symbol)),
        Expr::Except { body, excluded } => join(&[body, excluded], " - "),
        Expr::Lookaround(body, look) => {
            let sign = match look {
                Look::Ahead => "&",
                Look::NotAhead => "!",
                Look::Behind => "<&",
                Look::NotBehind => "<!",
            };
            format!("{sign}{}", outline_expr(grammar, body, true))
        }
        Expr::ZeroWidth(kind) => format!("<{kind:?}>"),
        Expr::Sequence([]) => "ε".into(),
        Expr::Choice([]) => "∅".into(),
        Expr::Sequence(parts) => join(parts, " "),
        Expr::Choice(parts) => join(parts, " | "),
        Expr::Repeat(repeat) => {
            let max = repeat.max.map(|max| max.to_string()).unwrap_or_default();
            format!("{}{{{},{max}}}", outline_expr(grammar, repeat.body, true), repeat.min)
        }
    }
}

/// The places as `name=tokens`, then each transition as `name: inputs -> outputs`.
fn outline_net(net: &NamedNet) -> String {
    let places =
        net.tokens.iter().map(|(place, tokens)| format!("{}={tokens}", &net.place_names[place]));
    let mut lines = vec![places.collect::<Vec<_>>().join(" ")];
    for transition in net.transitions.ids() {
        let side = |arcs: &[NetArc]| -> String {
            let own = arcs.iter().filter(|arc| arc.transition == transition);
            own.map(|arc| match arc.weight {
                1 => format!(" {}", &net.place_names[arc.place]),
                weight => format!(" {}^{weight}", &net.place_names[arc.place]),
            })
            .collect()
        };
        lines.push(format!(
            "{}:{} ->{}",
            &net.transition_names[transition],
            side(&net.inputs),
            side(&net.outputs)
        ));
    }
    lines.join("\n")
}

/// As [`grammar`], with what else was read.
pub(super) fn read_grammar(format: Format, text: &str) -> (Grammar, Reading) {
    let (Model::Grammar(grammar), reading) = read(format, text) else {
        panic!("not a grammar");
    };
    assert_eq!(reading.findings, []);
    (*grammar, reading)
}

/// The text at which each assumption is made.
pub(super) fn assumed_at(format: Format, text: &str) -> Vec<String> {
    let (_, reading) = read_grammar(format, text);
    reading.guesses.iter().map(|assumed| reading.sources.text(assumed.span).into()).collect()
}

/// The text of the first rule's body, and then of each node right under it.
pub(super) fn spans(format: Format, text: &str) -> Vec<String> {
    let (grammar, reading) = read_grammar(format, text);
    let body = grammar.rules.values()[0].body;
    let exprs = std::iter::once(&body).chain(grammar.children(body));
    exprs.map(|&expr| reading.sources.text(grammar.span(expr)).into()).collect()
}

/// The outline of a main file and one more.
pub(super) fn outline_with(format: Format, main: &str, extra: &str) -> String {
    let mut reading = Reading::default();
    let [main, extra] =
        [main, extra].map(|text| reading.sources.add("input".as_ref(), text.into()).unwrap());
    reading.extra_files.push(extra);
    let Model::Grammar(grammar) = reading.read(format, &main) else { panic!("not a grammar") };
    assert_eq!(reading.findings, []);
    outline_grammar(&grammar)
}

/// The format that a file of this name and content is taken for.
pub(super) fn detected(name: &str, text: &str) -> Option<Format> {
    Format::detect(&Reading::default().sources.add(name.as_ref(), text.into()).unwrap())
}
