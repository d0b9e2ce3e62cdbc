//! `parse` on deterministic grammars, over a text and over ten times as much.

use std::iter::repeat_n;

use crate::growth::Growth;
use crate::measure::Bench;
use crate::table::{heading, memory, ratio, row, time};

const TOKENS: usize = 1_000_000;

const TREE_SITTER: &str = r#"{"name": "sums", "rules": {"e": {"type": "CHOICE", "members": [
    {"type": "PREC_LEFT", "value": 1, "content": {"type": "SEQ", "members": [
        {"type": "SYMBOL", "name": "e"}, {"type": "STRING", "value": "+"}, {"type": "SYMBOL", "name": "e"}]}},
    {"type": "SEQ", "members": [
        {"type": "STRING", "value": "("}, {"type": "SYMBOL", "name": "e"}, {"type": "STRING", "value": ")"}]},
    {"type": "STRING", "value": "x"}]}}}"#;

/// A grammar's file and its text.
const GRAMMARS: [(&str, &str); 9] = [
    ("left.cfg", "S -> S '+' x | x | '(' S ')'"),
    ("right.abnf", "s = t \"+\" s / t\nt = \"x\" / \"(\" s \")\"\n"),
    ("Climbing.g4", "grammar Climbing; e : e '*' e | e '+' e | '(' e ')' | 'x' ;"),
    ("ordered.pest", "s = { t ~ \"+\" ~ s | t }\nt = { \"x\" | \"(\" ~ s ~ \")\" }"),
    ("lists.lark", "start: term (\"+\" term)*\nterm: \"x\" | \"(\" start \")\"\n"),
    ("lalr.lark", "// cfpn: engine lark-lalr\nstart: t (\"+\" t)*\nt: \"x\" | \"(\" start \")\"\n"),
    (
        "guided.lark",
        "// cfpn: engine llguidance\nstart: t (\"+\" t)*\nt: \"x\" | \"(\" start \")\"\n",
    ),
    ("tables.y", "%left '+'\n%%\ne : e '+' e | '(' e ')' | 'x' ;"),
    ("grammar.json", TREE_SITTER),
];

/// A description, and the tokens before and after one `x`, each repeated to fill the text.
const TEXTS: [(&str, &[&str], &[&str]); 2] =
    [("a sum", &[], &["+", "x"]), ("nested", &["("], &[")"])];

pub(crate) fn linear(bench: &Bench) {
    heading("Grammar | A million tokens | Time | Memory | Time, against a tenth | Memory");
    for (file, grammar) in GRAMMARS {
        bench.write(file, [grammar.to_owned()]);
        // A Bison grammar has no lexer, so its text has a word for each token.
        let gap = if file.ends_with(".y") { " " } else { "" };
        for (what, before, after) in TEXTS {
            let commands = [TOKENS / 10, TOKENS].map(|size| {
                let [before, after] = [before, after].map(|own| repeat_n(own, size / 2).flatten());
                let tokens = before.chain(&["x"]).chain(after);
                bench.write(&format!("{size}.txt"), tokens.map(|token| format!("{token}{gap}")));
                format!("parse {file} {size}.txt")
            });
            let growth = Growth::of(bench, &commands);
            assert_eq!(growth.large.code, 0, "{file} rejects {what}");
            let (wall, size) = (time(growth.large.wall), memory(growth.large.megabytes));
            row(&[
                &format!("`{file}`"),
                what,
                &wall,
                &size,
                &ratio(growth.time()),
                &ratio(growth.memory()),
            ]);
        }
    }
}
