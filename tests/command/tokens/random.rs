//! The lints on tokens, against `parse` on every short text of small random grammars.

use cfpn::parse::Parser;
use cfpn::{EngineName, Options, Verdict};
use serde_json::{Value, json};

use super::{body, leaf};
use crate::support::Folder;

const GRAMMARS: usize = 40;

/// Each with its name for `--engine`, if it has one, and the name of its file.
const ENGINES: [(Option<EngineName>, &str); 5] = [
    (None, "G.g4"),
    (None, "grammar.json"),
    (Some(EngineName::LarkEarley), "g.lark"),
    (Some(EngineName::LarkLalr), "g.lark"),
    (Some(EngineName::Llguidance), "g.lark"),
];

/// The tokens `T0`, `T1` and `T2` over `a` and `b`, and one rule, in which a digit stands for itself.
struct Case {
    patterns: [String; 3],
    rule: &'static str,
    /// One of the tokens, or `WS` for a space.
    skipped: Option<&'static str>,
}

fn pattern(dice: &mut fastrand::Rng) -> String {
    let classes = ["[a]", "[b]", "[ab]"];
    let first = [classes[dice.usize(..3)], ["", "+"][dice.usize(..2)]].concat();
    let second = [classes[dice.usize(..3)], ["", "+", "*", "?"][dice.usize(..4)]].concat();
    if dice.bool() { first } else { first + &second }
}

impl Case {
    fn text(&self, file: &str) -> String {
        let tokens = ["T0", "T1", "T2"].into_iter().zip(self.patterns.iter().map(String::as_str));
        let tokens = tokens.chain((self.skipped == Some("WS")).then_some(("WS", "[ ]")));
        match file {
            "G.g4" => tokens.fold(
                format!("grammar G; s : ({}) EOF ;", self.rule),
                |text, (name, pattern)| {
                    let command = if self.skipped == Some(name) { "-> skip" } else { "" };
                    format!("{text}\n{name} : {pattern} {command} ;")
                },
            ),
            "g.lark" => {
                let ignore =
                    self.skipped.map(|name| format!("%ignore {name}\n")).unwrap_or_default();
                let start = format!("{ignore}start: {}\n", self.rule.replace('\'', "\""));
                tokens.fold(start, |text, (name, pattern)| format!("{text}{name}: /{pattern}/\n"))
            }
            _ => {
                let mut rules = json!({ "s": body(self.rule) });
                // tree-sitter makes one token of equal patterns, so each gets brackets of its own.
                for (depth, (name, pattern)) in tokens.enumerate() {
                    rules[name] =
                        leaf(&format!("/{}{pattern}{}/", "(".repeat(depth), ")".repeat(depth)));
                }
                let extras = Vec::from_iter(self.skipped.map(leaf));
                json!({ "name": "t", "rules": rules, "extras": extras }).to_string()
            }
        }
    }
}

/// All the texts of `a` and `b` with one to so many letters.
fn words(most: u32) -> impl Iterator<Item = String> + Clone {
    (2..2u32 << most).map(|bits| format!("{bits:b}")[1..].replace('0', "a").replace('1', "b"))
}

/// Whether a text is accepted, and the parser is given all of these tokens.
fn is_read_with(parser: &Parser, text: &str, names: &[&str]) -> bool {
    let parsed = parser.parse(text);
    let has = |name: &&str| {
        parsed.tokens().unwrap().iter().any(|own| own.name() == *name && !own.is_hidden())
    };
    parsed.verdict() == Verdict::Yes && names.iter().all(has)
}

/// Has `judge` compare the findings in random grammars, each as `code subject`, with their parser.
/// Each text that a finding shows gets the verdict that it claims.
fn hold(
    rule: &'static str,
    skipped: &[Option<&'static str>],
    mut judge: impl FnMut(&Parser, &[String], &str),
) {
    let mut dice = fastrand::Rng::with_seed(1);
    for (engine, file) in ENGINES {
        let folder = Folder::with(&[]);
        let texts = Vec::from_iter((0..GRAMMARS).map(|index| {
            let patterns = [(); 3].map(|()| pattern(&mut dice));
            let text = Case { patterns, rule, skipped: skipped[index % skipped.len()] }.text(file);
            folder.write(format!("{index}/{file}"), &text);
            text
        }));
        let flag = engine.map(|own| format!("--engine {}", own.name())).unwrap_or_default();
        let report = folder.json(&format!("check . {flag}"));
        for (index, text) in texts.iter().enumerate() {
            let options = engine.into_iter().fold(Options::new(), Options::engine);
            let document = options.parse(file, text.as_str()).unwrap();
            let (parser, context) =
                (document.parser().unwrap().with_tokens(), format!("{flag}\n{text}"));
            let is_own = |found: &&Value| {
                std::path::Path::new(found["file"].as_str().unwrap())
                    .ends_with(format!("{index}/{file}"))
            };
            let mut faults = Vec::new();
            for found in report["diagnostics"].as_array().unwrap().iter().filter(is_own) {
                faults.push(format!("{} {}", found["code"], found["subject"]).replace('"', ""));
                for note in
                    found["notes"].as_array().unwrap().iter().map(|note| note.as_str().unwrap())
                {
                    if let Some((shown, outcome)) =
                        note.strip_prefix("the rules derive `").and_then(|own| own.split_once('`'))
                    {
                        let claimed =
                            if outcome.contains("rejects") { Verdict::No } else { Verdict::Yes };
                        assert_eq!(parser.parse(shown).verdict(), claimed, "{note} {context}");
                    }
                }
            }
            judge(&parser, &faults, &context);
        }
    }
}

#[test]
fn a_token_is_shadowed_if_and_only_if_no_text_is_read_as_it() {
    let mut count = 0;
    hold("T0 '0' | T1 '1' | T2 '2'", &[None], |parser, faults, context| {
        for digit in 0..3 {
            let wins = words(5).any(|word| is_read_with(parser, &format!("{word}{digit}"), &[]));
            let is_reported = faults.contains(&format!("shadowed-token T{digit}"));
            assert_eq!(is_reported, !wins, "T{digit} {faults:?} {context}");
            count += usize::from(is_reported);
        }
    });
    assert!(count > 50, "{count}");
}

#[test]
fn a_token_is_hidden_if_and_only_if_the_parser_never_gets_it() {
    let mut count = 0;
    hold("'0' T0 '1'", &[None, Some("T0")], |parser, faults, context| {
        let arrives = words(3).any(|word| is_read_with(parser, &format!("0{word}1"), &["T0"]));
        assert_eq!(faults.contains(&"hidden-token T0".into()), !arrives, "{faults:?} {context}");
        count += usize::from(!arrives);
    });
    assert!(count > 50, "{count}");
}

#[test]
fn a_token_is_greedy_if_and_only_if_the_next_can_never_be_read() {
    let mut count = 0;
    hold("T0 T1 '1' | T2 '2'", &[None, None, Some("WS")], |parser, faults, context| {
        let apart = words(3).flat_map(|one| words(3).map(move |other| format!("{one} {other}")));
        let mut texts = apart.filter(|_| context.contains("WS")).chain(words(6));
        let is_readable = texts.any(|text| is_read_with(parser, &format!("{text}1"), &[]));
        let is_reported = faults.iter().any(|own| own.starts_with("greedy"));
        let is_shadowed = ["shadowed-token T0", "shadowed-token T1"]
            .iter()
            .any(|own| faults.contains(&own.to_string()));
        assert_eq!(is_reported, !is_readable && !is_shadowed, "{faults:?} {context}");
        count += usize::from(is_reported);
    });
    assert!(count > 20, "{count}");
}
