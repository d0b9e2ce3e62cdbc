//! The built-in solver beside Z3, which gets the textbook encoding of the same question.

use std::collections::BTreeMap;

use crate::measure::{Bench, CFPN};
use crate::problems::{self, Problem};
use crate::table::{heading, median, row, time};

const LIMIT_SECONDS: u32 = 20;

/// The terms of SMT-LIB that bear on a place.
struct Place {
    number: usize,
    /// They add up to its tokens at the end.
    balance: String,
    /// If it is grounded, one of them holds.
    reasons: String,
}

/// The state equation, and a depth for each place that shows the used steps to be connected.
/// See Verma, Seidl and Schwentick, "On the Complexity of Equational Horn Clauses".
fn plain_encoding(net: &str, problem: &Problem) -> Vec<String> {
    let mut places: BTreeMap<&str, Place> = BTreeMap::new();
    let mut lines = vec!["(set-logic QF_LIA)\n".to_owned()];
    for (number, line) in net.lines().enumerate() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["pl", name, tokens] => {
                let tokens = tokens.trim_matches(['(', ')']);
                let [balance, reasons] = [format!("0 {tokens}"), format!("(> {tokens} 0)")];
                places.insert(name, Place { number, balance, reasons });
                lines.push(format!("(declare-const d{number} Int)\n"));
            }
            ["tr", _, input, "->", ref outputs @ ..] => {
                let input = places.get_mut(input).unwrap();
                let from = input.number;
                input.balance += &format!(" (- x{number})");
                for (name, weight) in outputs.iter().map(|output| arc(output)) {
                    let output = places.get_mut(name).unwrap();
                    let to = output.number;
                    output.balance += &format!(" (* {weight} x{number})");
                    output.reasons += &format!(" (and (> x{number} 0) (< d{from} d{to}))");
                }
                lines.push(format!("(declare-const x{number} Int) (assert (>= x{number} 0))\n"));
                lines.push(format!("(assert (=> (> x{number} 0) g{from}))\n"));
            }
            _ => {}
        }
    }
    let relation = if problem.question == "cover" { ">=" } else { "=" };
    for (name, Place { number, balance, reasons }) in places {
        let unbraced = name.strip_prefix('{').and_then(|name| name.strip_suffix('}'));
        let wanted = problem.counts.get(unbraced.unwrap_or(name)).unwrap_or(&0);
        lines.insert(1, format!("(declare-const g{number} Bool)\n"));
        lines.push(format!("(assert ({relation} (+ {balance}) {wanted}))\n"));
        lines.push(format!("(assert (=> g{number} (or false {reasons})))\n"));
    }
    lines.push("(check-sat)\n".into());
    lines
}

/// The place and the weight of an arc in TINA's format.
fn arc(word: &str) -> (&str, &str) {
    word.rsplit_once('*').filter(|_| !word.ends_with('}')).unwrap_or((word, "1"))
}

pub(crate) fn beside_z3(bench: &Bench) {
    heading("Problem | Answer | Built in | Plain Z3");
    let mut own_times = Vec::new();
    let mut their_times = Vec::new();
    for problem in problems::all(bench) {
        let Problem { what, file, question, counts } = &problem;
        let counts: String = counts.iter().map(|(name, n)| format!("'{name}'^{n} ")).collect();
        let counts = shlex::try_quote(&counts).unwrap();
        let own = bench.cfpn(&format!("{question} {file} {counts} --timeout {LIMIT_SECONDS}"));
        let answer = own.verdict();
        bench.once(CFPN, &format!("export {file} --to tina"));
        bench.write("problem.smt2", plain_encoding(&bench.output(), &problem));
        let theirs = bench.best("z3", &format!("-T:{LIMIT_SECONDS} problem.smt2"), 0.4);
        let theirs = theirs.map(|cost| match (answer, bench.output().trim()) {
            ("yes", "unsat") | ("no", "sat") => panic!("the two disagree on {what}"),
            (_, "sat" | "unsat") => cost.wall,
            _ => f64::INFINITY,
        });
        own_times.push(own.wall);
        their_times.extend(theirs);
        row(&[what, answer, &time(own.wall), &z3_time(theirs)]);
    }
    let their_median = (!their_times.is_empty()).then(|| median(their_times));
    row(&["Median", "", &time(median(own_times)), &z3_time(their_median)]);
}

fn z3_time(seconds: Option<f64>) -> String {
    match seconds {
        None => "not installed".into(),
        Some(f64::INFINITY) => format!("over {LIMIT_SECONDS} s"),
        Some(seconds) => time(seconds),
    }
}
