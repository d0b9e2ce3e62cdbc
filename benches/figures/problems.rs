//! Questions that need the integer solver.

use std::collections::BTreeMap;

use crate::measure::{Bench, CFPN, given, word};
use crate::shape::Shape;

const SAT_VARIABLES: usize = 100;
const SAT_CLAUSES: usize = 426;
const SENTENCE_LENGTH: usize = 30;

pub(crate) struct Problem {
    pub(crate) what: String,
    pub(crate) file: String,
    pub(crate) question: &'static str,
    pub(crate) counts: BTreeMap<String, u128>,
}

fn member(what: &str, file: &str, counts: &[(&str, u128)]) -> Problem {
    let counts = counts.iter().map(|&(name, count)| (name.into(), count)).collect();
    Problem { what: what.into(), file: file.into(), question: "member", counts }
}

pub(crate) fn all(bench: &Bench) -> Vec<Problem> {
    let mut all: Vec<Problem> = (1..=6).map(|seed| three_sat(bench, seed)).collect();
    all.extend(arithmetic(bench));
    bench.write("mixed.cfg", Shape::Mixed.text("cfg", 1100));
    all.extend(sentence(bench, "3,300 mixed alternatives", "mixed.cfg"));
    bench.write("tangled.cfg", tangled(1100, 6));
    all.extend(sentence(bench, "3,300 random alternatives over 6 terminals", "tangled.cfg"));
    if let Some(file) = given("CFPN_BENCH_POSTGRES") {
        all.extend(sentence(bench, "PostgreSQL's grammar", &word(&file)));
    }
    all
}

/// A marked place for each variable, and for each truth value a step that marks the clauses it meets.
fn three_sat(bench: &Bench, seed: u64) -> Problem {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut clause = || -> Vec<_> {
        let variables = random.choose_multiple(0..SAT_VARIABLES, 3);
        variables.into_iter().map(|variable| (variable, random.bool())).collect()
    };
    let clauses: Vec<_> = (0..SAT_CLAUSES).map(|_| clause()).collect();
    let met = |literal| -> String {
        let met = (0..SAT_CLAUSES).filter(|&at| clauses[at].contains(&literal));
        met.map(|at| format!(" c{at}")).collect()
    };
    let choice = |at| {
        let [yes, no] = [true, false].map(|value| met((at, value)));
        format!("pl x{at} (1)\ntr yes{at} x{at} ->{yes}\ntr no{at} x{at} ->{no}\n")
    };
    let file = format!("sat{seed}.tina");
    bench.write(&file, (0..SAT_VARIABLES).map(choice));
    Problem {
        what: format!("3-SAT, {SAT_VARIABLES} variables and {SAT_CLAUSES} clauses, seed {seed}"),
        file,
        question: "cover",
        counts: (0..SAT_CLAUSES).map(|at| (format!("c{at}"), 1)).collect(),
    }
}

fn arithmetic(bench: &Bench) -> [Problem; 5] {
    let even = "S -> a b S | a^2 S | b^2 S | c^3 a b S | ε\n";
    let coins = "S -> a^6 b S | a^10 c S | a^15 d S | b^2 c^2 S | d^2 S | ε\n";
    bench.write("doubling.cfg", Shape::Doubling.text("cfg", 71));
    bench.write("even.cg", [even.into()]);
    bench.write("coins.cg", [coins.into()]);
    let n = 10u128.pow(20);
    [
        member("doubling chain, 2^70", "doubling.cfg", &[("T1", 1 << 70)]),
        member("doubling chain, 2^70 − 1", "doubling.cfg", &[("T1", (1 << 70) - 1)]),
        member("parity, odd sum near 10^20", "even.cg", &[("a", n), ("b", n + 1), ("c", 300)]),
        member("parity, even sum near 10^20", "even.cg", &[("a", n + 1), ("b", n + 1), ("c", 300)]),
        member("parity, three moduli", "coins.cg", &[("a", n + 1), ("b", n), ("c", n), ("d", n)]),
    ]
}

/// Any variable may use any other, which is the hard case for a simplex.
fn tangled(variables: usize, terminals: usize) -> impl Iterator<Item = String> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut symbol = move |is_terminal: &Option<bool>| {
        if is_terminal.unwrap_or_else(|| random.bool()) {
            format!(" 't{}'", random.usize(..terminals))
        } else {
            format!(" v{}", random.usize(..variables))
        }
    };
    (0..variables).map(move |at| {
        let patterns = [&[None; 3][..], &[None; 4], &[Some(true), Some(at % 3 == 0)]];
        let bodies = patterns.map(|pattern| pattern.iter().map(&mut symbol).collect::<String>());
        format!("v{at} ->{}\n", bodies.join(" |"))
    })
}

/// The tokens of a random sentence of a grammar, and the same with one more.
fn sentence(bench: &Bench, grammar: &str, file: &str) -> [Problem; 2] {
    bench.once(CFPN, &format!("sample {file} --seed 1 -n 3000 --max-length {SENTENCE_LENGTH}"));
    let sentences = bench.output();
    let sentence = sentences.lines().find(|line| line.split(' ').count() == SENTENCE_LENGTH);
    let mut exact = member(&format!("{SENTENCE_LENGTH} tokens in {grammar}"), file, &[]);
    for token in sentence.expect("a sample of the greatest length").split(' ') {
        *exact.counts.entry(token.into()).or_default() += 1;
    }
    let mut longer = member("the same with one token more", file, &[]);
    longer.counts = exact.counts.clone();
    *longer.counts.values_mut().next().unwrap() += 1;
    [exact, longer]
}
