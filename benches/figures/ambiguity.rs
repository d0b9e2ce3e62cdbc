//! `ambiguous` beside Bison's counterexamples, and on random grammars.

use crate::measure::{Bench, CFPN, given, word};
use crate::table::{heading, row, time};

const LANGUAGES: [&str; 4] = ["C", "Java", "Pascal", "SQL"];

/// How long two commands take turns.
const SECONDS: f64 = 2.0;

/// For each number of rules.
const RANDOM_GRAMMARS: u64 = 400;

pub(crate) fn beside_bison(bench: &Bench) {
    random(bench);
    let Some(folder) = given("CFPN_BENCH_BASTEN") else { return };
    println!();
    heading("Grammar | `cfpn ambiguous` | `bison -Wcounterexamples`");
    for (language, version) in LANGUAGES.iter().flat_map(|own| (0..=5).map(move |it| (own, it))) {
        let name = format!("{language}.{version}");
        let file = word(&folder.join(format!("{name}.y")));
        let own = format!("ambiguous {file}");
        // Bison tells of its counterexamples on standard error, which is otherwise dropped.
        let theirs = format!("-c 'exec bison -fsyntax-only -Wcounterexamples \"$0\" 2>&1' {file}");
        let [own, theirs] = bench.race([(CFPN, &own), ("sh", &theirs)], SECONDS);
        let own = own.unwrap();
        let own = format!("{}, {}", own.verdict(), time(own.wall));
        let theirs = match theirs.filter(|cost| cost.code == 0) {
            Some(cost) => format!("{}, {}", bison_verdict(&bench.output()), time(cost.wall)),
            None => "failed, or not installed".into(),
        };
        row(&[&name, &own, &theirs]);
    }
}

/// One example for both sides of a conflict shows an ambiguity, and one for each side does not.
fn bison_verdict(output: &str) -> &'static str {
    match output {
        _ if output.lines().any(|line| line.trim_start().starts_with("Example:")) => "yes",
        _ if output.contains("conflict") => "not shown",
        _ => "no",
    }
}

fn random(bench: &Bench) {
    heading("Rules | Yes | No | Unknown after a second");
    for rules in 1..=5 {
        let verdicts = Vec::from_iter((0..RANDOM_GRAMMARS).map(|seed| {
            bench.write("random.cfg", [random_grammar(rules, seed)]);
            bench.once(CFPN, "ambiguous random.cfg --timeout 1").unwrap().verdict()
        }));
        let count = |word| verdicts.iter().filter(|&&own| own == word).count().to_string();
        row(&[&rules.to_string(), &count("yes"), &count("no"), &count("unknown")]);
    }
}

/// Each rule has two or three alternatives of up to four symbols, over three letters.
fn random_grammar(rules: usize, seed: u64) -> String {
    let mut dice = fastrand::Rng::with_seed(seed);
    let mut text = String::new();
    for rule in 0..rules {
        for _ in 0..dice.usize(2..=3) {
            let length = dice.usize(..=4);
            let symbol = |_| match dice.usize(..5) {
                0..3 => format!("'{}'", dice.char('a'..='c')),
                _ => format!("R{}", dice.usize(..rules)),
            };
            let body = Vec::from_iter((0..length).map(symbol)).join(" ");
            text += &format!("R{rule} -> {}\n", if length == 0 { "ε" } else { &body });
        }
    }
    text
}
