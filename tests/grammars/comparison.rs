//! `compare`, on a random grammar and one edit of it, against all their short sentences.

use std::collections::BTreeSet;

use cfpn::{Answer, Comparison, Document, EngineName, Format, Options, Question, Side, Verdict};
use fastrand::Rng;

use crate::grammar::{Grammar, Item, Shape, name};
use crate::oracle::{derives, sentences};
use crate::support::{Folder, scaled};

/// About a thirtieth of a second in an optimised build.
const STEPS: u64 = 1_000_000;

const LENGTH: usize = 5;

fn cases(usual: usize) -> std::ops::Range<usize> {
    0..scaled(usual)
}

fn edited(grammar: &Grammar, shape: &Shape, random: &mut Rng) -> Grammar {
    let mut grammar = grammar.clone();
    let (count, rule) = (grammar.0.len(), random.usize(..grammar.0.len()));
    let item = match random.bool() {
        true => Item::Terminal(char::from(b'a' + random.u8(..shape.terminals))),
        false => Item::Variable(random.usize(..count)),
    };
    let body = &mut grammar.0[rule];
    let at = random.usize(..body.len());
    let place = random.usize(..=body[at].len());
    match random.u8(..7) {
        0 if body.len() > 1 => drop(body.remove(at)),
        0 | 1 => body.push(vec![item]),
        2 if place < body[at].len() => drop(body[at].remove(place)),
        2 | 3 => body[at].insert(place, item),
        4 => random.shuffle(body),
        5 => {
            let end = body[at].split_off(place);
            body[at].push(Item::Variable(count));
            grammar.0.push(vec![end]);
        }
        _ => grammar.unfold(random),
    }
    grammar
}

/// Compares two texts, and checks that a no verifies.
fn compare(texts: &[String; 2], extension: &str, options: &Options) -> ([Document; 2], Answer) {
    let names = ["left", "right"].map(|side| format!("{side}.{extension}"));
    let folder = Folder::with(&[(&names[0], &texts[0]), (&names[1], &texts[1])]);
    let documents = names.each_ref().map(|name| options.open(folder.path(name)).unwrap());
    let question = Question::compare(Comparison::new().file(folder.path(&names[1])));
    let answer = documents[0].ask_within_steps(&question, STEPS).unwrap();
    if answer.verdict() == Verdict::No {
        assert_eq!(documents[0].verify(&answer.to_json()).unwrap(), Verdict::Yes, "{texts:?}");
    }
    (documents, answer)
}

/// Both verdicts are common, and few answers are unknown.
fn assert_decisive(verdicts: &[Verdict], percent_unknown: usize, what: &str) {
    let count = |verdict| verdicts.iter().filter(|&&own| own == verdict).count() * 100;
    let shares =
        [Verdict::Yes, Verdict::No, Verdict::Unknown].map(|own| count(own) / verdicts.len());
    assert!(
        shares[0] >= 10 && shares[1] >= 10 && shares[2] <= percent_unknown,
        "{what}: {shares:?}% are yes, no and unknown"
    );
}

#[test]
fn both_verdicts_agree_with_the_enumerated_sentences() {
    let mut random = Rng::with_seed(1);
    for (extension, depth) in [("cfg", 0), ("gbnf", 1)] {
        let (shape, mut verdicts) = (Shape { variables: 4, terminals: 3, depth }, Vec::new());
        for _ in cases(50) {
            let one = shape.grammar(&mut random);
            let grammars = [edited(&one, &shape, &mut random), one];
            let texts =
                grammars.each_ref().map(|own| if depth == 0 { own.cfg() } else { own.gbnf() });
            let (_, answer) = compare(&texts, extension, &Options::new());
            let [left, right] = grammars.each_ref().map(|own| sentences(own, LENGTH));
            assert!(answer.verdict() != Verdict::Yes || left == right, "{texts:?}");
            for difference in answer.differences() {
                let word = difference.tokens().concat();
                let expected = [Side::Left, Side::Right].map(|side| side == difference.side());
                assert_eq!(
                    grammars.each_ref().map(|own| derives(own, &word)),
                    expected,
                    "{texts:?}"
                );
            }
            verdicts.push(answer.verdict());
        }
        assert_decisive(&verdicts, 10, extension);
    }
}

/// How a format writes a rule and its parts.
struct Notation {
    extension: &'static str,
    format: Format,
    heading: &'static str,
    rule: [&'static str; 2],
    then: &'static str,
    empty: &'static str,
    terminal: fn(char) -> String,
}

impl Notation {
    fn spell(&self, alternatives: &[Vec<Item>]) -> String {
        let item = |item: &Item| match item {
            Item::Terminal(letter) => (self.terminal)(*letter),
            Item::Variable(variable) => name(*variable),
            Item::Repeat(body, min, max) => {
                let sign =
                    [["*", "?"], ["+", ""]][usize::from(*min > 0)][usize::from(max.is_some())];
                format!("({}){sign}", self.spell(body))
            }
        };
        let sequence = |items: &Vec<Item>| match items.is_empty() {
            true => self.empty.into(),
            false => Vec::from_iter(items.iter().map(item)).join(self.then),
        };
        Vec::from_iter(alternatives.iter().map(sequence)).join(" | ")
    }

    fn text(&self, grammar: &Grammar) -> String {
        let [open, close] = self.rule;
        let rule = |(rule, body): (_, &Vec<_>)| {
            format!("{}{open}{}{close}\n", name(rule), self.spell(body))
        };
        String::from(self.heading) + &String::from_iter(grammar.0.iter().enumerate().map(rule))
    }
}

const PEST: Notation = Notation {
    extension: "pest",
    format: Format::Pest,
    heading: "",
    rule: [" = { ", " }"],
    then: " ~ ",
    empty: "!\"b\"",
    terminal: |letter| format!("\"{letter}\""),
};

const BISON: Notation = Notation {
    extension: "y",
    format: Format::Bison,
    heading: "%nonassoc 'a'\n%%\n",
    rule: [": ", ";"],
    then: " ",
    empty: "%empty",
    terminal: |letter| format!("'{letter}'"),
};

const ANTLR: Notation = Notation {
    extension: "g4",
    format: Format::Antlr,
    heading: "grammar G;\n",
    empty: "",
    terminal: |letter| letter.to_ascii_uppercase().into(),
    ..BISON
};

const LARK: Notation = Notation {
    extension: "lark",
    format: Format::Lark,
    heading: "start: root\n",
    rule: [": ", ""],
    ..ANTLR
};

/// The texts of up to the length that the engine accepts. `None` if it leaves one open.
fn accepted(document: &Document, gap: &str) -> Option<BTreeSet<String>> {
    let (parser, mut all) = (document.parser().unwrap(), BTreeSet::new());
    for bits in 1..2u32 << LENGTH {
        let letters = (0..bits.ilog2()).map(|at| ["a", "b"][(bits >> at & 1) as usize]);
        let text = Vec::from_iter(letters).join(gap);
        match parser.parse(&text).verdict() {
            Verdict::Yes => _ = all.insert(text),
            Verdict::No => {}
            Verdict::Unknown => return None,
        }
    }
    Some(all)
}

/// Holds a comparison against `parse`. `None` if an engine cannot run its side.
fn against_parse(texts: &[String; 2], notation: &Notation, options: &Options) -> Option<Verdict> {
    let gap = if notation.format == Format::Bison { " " } else { "" };
    let (documents, answer) = compare(texts, notation.extension, options);
    let [left, right] = documents.each_ref().map(|own| accepted(own, gap));
    let is_same = left? == right?;
    let is_assumed = answer.assumptions().iter().any(|text| text.contains("rules alone"));
    assert!(
        answer.verdict() != Verdict::Yes || is_same || is_assumed,
        "{}\n{}",
        texts[0],
        texts[1]
    );
    for difference in answer.differences() {
        let text = difference.text().map_or_else(|| difference.tokens().join(" "), String::from);
        let verdicts = documents.each_ref().map(|own| own.parser().unwrap().parse(&text).verdict());
        let expected = if difference.side() == Side::Left { 0 } else { 1 };
        assert_eq!([verdicts[expected], verdicts[1 - expected]], [Verdict::Yes, Verdict::No]);
    }
    Some(answer.verdict())
}

#[test]
fn ordered_choice_and_conflicts_count_as_they_do_for_parse() {
    let mut random = Rng::with_seed(2);
    for (notation, depth, usual) in [(PEST, 1, 200), (BISON, 0, 30)] {
        let (shape, mut verdicts) = (Shape { variables: 3, terminals: 2, depth }, Vec::new());
        let options = Options::new().format(notation.format);
        for _ in cases(usual) {
            let one = shape.grammar(&mut random);
            let texts = [notation.text(&edited(&one, &shape, &mut random)), notation.text(&one)];
            let is_sound = |text: &String| {
                let diagnostics = options.parse("text", &**text).unwrap().check().unwrap();
                diagnostics.iter().all(|own| own.severity() != cfpn::Severity::Error)
            };
            if texts.iter().all(is_sound) {
                verdicts.extend(against_parse(&texts, &notation, &options));
            }
        }
        assert_decisive(&verdicts, 30, notation.extension);
    }
}

#[test]
fn a_change_in_the_lexer_counts_as_it_does_for_parse() {
    const PATTERNS: [&str; 10] = [
        "'a'",
        "'b'",
        "'ab'",
        "'a' 'b'",
        "'a'+",
        "'a' 'a'*",
        "'b' 'a'?",
        "('b' | 'ba')",
        "('a' | 'b')",
        "'bb'",
    ];
    let (mut random, shape) = (Rng::with_seed(3), Shape { variables: 2, terminals: 3, depth: 0 });
    let engines = [None, Some(EngineName::LarkEarley), Some(EngineName::LarkLalr)];
    let mut verdicts = Vec::new();
    for (notation, engine) in [ANTLR, LARK, LARK].into_iter().zip(engines) {
        for _ in cases(20) {
            let (grammar, mut tokens) = (shape.grammar(&mut random), Vec::new());
            tokens.extend(["A", "B", "C"].map(|token| (token, random.usize(..PATTERNS.len()))));
            let text = |grammar: &Grammar, tokens: &[(&str, usize)]| {
                let line = |&(token, pattern): &(&str, usize)| match engine {
                    None => format!("{token}: {};\n", PATTERNS[pattern]),
                    Some(_) => format!("{token}: {}\n", PATTERNS[pattern].replace('\'', "\"")),
                };
                let directive = engine.map(|own| format!("// cfpn: engine {}\n", own.name()));
                let lexer = String::from_iter(tokens.iter().map(line));
                notation.text(grammar) + &lexer + &directive.unwrap_or_default()
            };
            let left = text(&grammar, &tokens);
            let mut grammar = grammar;
            match random.u8(..3) {
                0 => random.shuffle(&mut tokens),
                1 => tokens.iter_mut().for_each(|(_, pattern)| *pattern ^= random.usize(..2)),
                _ => grammar = edited(&grammar, &shape, &mut random),
            }
            let texts = [left, text(&grammar, &tokens)];
            verdicts.extend(against_parse(&texts, &notation, &Options::new()));
        }
    }
    assert_decisive(&verdicts, 25, "lexers");
}
