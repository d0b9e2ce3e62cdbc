//! The built-in solver beside Z3, which gets the textbook encoding of the same question.

use std::collections::BTreeMap;

use crate::inputs::Shape;
use crate::measure::{Bench, CFPN, given, heading, row, time};

const LIMIT_SECONDS: u32 = 20;

struct Problem {
    what: String,
    /// The file, with any flags that it needs.
    file: String,
    question: &'static str,
    counts: BTreeMap<String, u128>,
}

/// A marked place for each variable, and for each truth value a step that marks the clauses it meets.
fn three_sat(bench: &Bench, seed: u64) -> Problem {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut clause = || {
        random
            .choose_multiple(0..100, 3)
            .into_iter()
            .map(|variable| (variable, random.bool()))
            .collect::<Vec<_>>()
    };
    let clauses: Vec<_> = (0..426).map(|_| clause()).collect();
    let met = |literal| {
        (0..clauses.len())
            .filter(|&at| clauses[at].contains(&literal))
            .map(|at| format!(" c{at}"))
            .collect::<String>()
    };
    let steps = (0..100).map(|at| {
        format!(
            "pl x{at} (1)\ntr yes{at} x{at} ->{}\ntr no{at} x{at} ->{}\n",
            met((at, true)),
            met((at, false))
        )
    });
    let file = format!("sat{seed}.tina");
    bench.write(&file, steps);
    Problem {
        what: format!("3-SAT, 100 variables and 426 clauses, seed {seed}"),
        file,
        question: "cover",
        counts: (0..426).map(|at| (format!("c{at}"), 1)).collect(),
    }
}

/// Any variable may use any other, which is the hard case for a simplex.
fn tangled(variables: usize, terminals: usize) -> impl Iterator<Item = String> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..variables).map(move |at| {
        let mut symbol =
            |is_terminal: Option<bool>| match is_terminal.unwrap_or_else(|| random.bool()) {
                true => format!(" 't{}'", random.usize(..terminals)),
                false => format!(" v{}", random.usize(..variables)),
            };
        let bodies = [&[None; 3][..], &[None; 4], &[Some(true), Some(at % 3 == 0)]];
        format!(
            "v{at} ->{}\n",
            bodies.map(|body| body.iter().copied().map(&mut symbol).collect::<String>()).join(" |")
        )
    })
}

fn problems(bench: &Bench) -> Vec<Problem> {
    let member = |what: &str, file: &str, counts: &[(&str, u128)]| Problem {
        what: what.into(),
        file: file.into(),
        question: "member",
        counts: counts.iter().map(|&(name, count)| (name.into(), count)).collect(),
    };
    bench.write("doubling.cfg", Shape::Doubling.text("cfg", 71));
    bench.write("even.cg", ["S -> a b S | a^2 S | b^2 S | c^3 a b S | ε\n".into()]);
    bench
        .write("coins.cg", ["S -> a^6 b S | a^10 c S | a^15 d S | b^2 c^2 S | d^2 S | ε\n".into()]);
    let large = 10u128.pow(20);
    let mut all: Vec<Problem> = (1..=6).map(|seed| three_sat(bench, seed)).collect();
    all.extend([
        member("doubling chain, 2^70", "doubling.cfg", &[("T1", 1 << 70)]),
        member("doubling chain, 2^70 − 1", "doubling.cfg", &[("T1", (1 << 70) - 1)]),
        member(
            "parity, odd sum near 10^20",
            "even.cg",
            &[("a", large), ("b", large + 1), ("c", 300)],
        ),
        member(
            "parity, even sum near 10^20",
            "even.cg",
            &[("a", large + 1), ("b", large + 1), ("c", 300)],
        ),
        member(
            "parity, three moduli",
            "coins.cg",
            &[("a", large + 1), ("b", large), ("c", large), ("d", large)],
        ),
    ]);
    bench.write("mixed.cfg", Shape::Mixed.text("cfg", 1100));
    bench.write("tangled.cfg", tangled(1100, 6));
    for (name, file) in [
        ("3,300 mixed alternatives", Some("mixed.cfg".into())),
        ("3,300 random alternatives over 6 terminals", Some("tangled.cfg".into())),
        ("PostgreSQL's grammar", given("CFPN_BENCH_POSTGRES")),
    ] {
        let Some(file) = file else { continue };
        bench.once(CFPN, &format!("sample {file} --seed 1 -n 3000 --max-length 30"));
        let sentences = bench.output();
        if let Some(sentence) = sentences.lines().find(|line| line.split(' ').count() == 30) {
            let mut counts: BTreeMap<String, u128> = BTreeMap::new();
            sentence.split(' ').for_each(|token| *counts.entry(token.into()).or_default() += 1);
            all.push(Problem {
                what: format!("30 tokens in {name}"),
                file: file.clone(),
                question: "member",
                counts: counts.clone(),
            });
            *counts.values_mut().next().unwrap() += 1;
            all.push(Problem {
                what: "the same with one token more".into(),
                file: file.clone(),
                question: "member",
                counts,
            });
        }
    }
    all
}

/// The state equation, and a depth for each place that shows the used steps to be connected.
/// See Verma, Seidl and Schwentick, "On the Complexity of Equational Horn Clauses".
fn plain_encoding(net: &str, problem: &Problem) -> Vec<String> {
    let mut places: BTreeMap<&str, (usize, String, String)> = BTreeMap::new();
    let mut lines = vec!["(set-logic QF_LIA)\n".to_owned()];
    for (number, line) in net.lines().enumerate() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["pl", name, tokens] => {
                let tokens = tokens.trim_matches(['(', ')']);
                places.insert(name, (number, format!("0 {tokens}"), format!("(> {tokens} 0)")));
                lines.push(format!("(declare-const d{number} Int)\n"));
            }
            ["tr", _, input, "->", ref outputs @ ..] => {
                lines.push(format!("(declare-const x{number} Int) (assert (>= x{number} 0))\n"));
                let from = places[input].0;
                places.get_mut(input).unwrap().1 += &format!(" (- x{number})");
                for output in outputs {
                    let (name, weight) = output
                        .rsplit_once('*')
                        .filter(|_| !output.ends_with('}'))
                        .unwrap_or((output, "1"));
                    let (own, balance, reasons) = places.get_mut(name).unwrap();
                    *balance += &format!(" (* {weight} x{number})");
                    *reasons += &format!(" (and (> x{number} 0) (< d{from} d{own}))");
                }
                lines.push(format!("(assert (=> (> x{number} 0) g{from}))\n"));
            }
            _ => {}
        }
    }
    for (name, (number, balance, reasons)) in places {
        let wanted = problem
            .counts
            .get(name.strip_prefix('{').and_then(|name| name.strip_suffix('}')).unwrap_or(name))
            .unwrap_or(&0);
        let relation = if problem.question == "cover" { ">=" } else { "=" };
        lines.insert(1, format!("(declare-const g{number} Bool)\n"));
        lines.push(format!("(assert ({relation} (+ {balance}) {wanted})) (assert (=> g{number} (or false {reasons})))\n"));
    }
    lines.push("(check-sat)\n".into());
    lines
}

pub(crate) fn beside_z3(bench: &Bench) {
    heading(&["Problem", "Answer", "Built in", "Plain Z3"]);
    let (mut own_times, mut their_times) = (Vec::new(), Vec::new());
    for problem in problems(bench) {
        let counts: Vec<String> =
            problem.counts.iter().map(|(name, count)| format!("'{name}'^{count}")).collect();
        let counts = shlex::try_quote(&counts.join(" ")).unwrap().into_owned();
        let own = bench.cfpn(&format!(
            "{} {} {counts} --timeout {LIMIT_SECONDS}",
            problem.question, problem.file
        ));
        let answer = ["yes", "no", "", "unknown"][own.code as usize];
        bench.once(CFPN, &format!("export {} --to tina", problem.file));
        bench.write("problem.smt2", plain_encoding(&bench.output(), &problem));
        let theirs = bench.best("z3", &format!("-T:{LIMIT_SECONDS} problem.smt2"), 0.4);
        let shown = match (theirs, bench.output().trim()) {
            (None, _) => "not installed".into(),
            (Some(cost), reply @ ("sat" | "unsat")) => {
                assert_ne!(
                    answer,
                    if reply == "sat" { "no" } else { "yes" },
                    "the two disagree on {}",
                    problem.what
                );
                time(cost.wall)
            }
            _ => format!("over {LIMIT_SECONDS} s"),
        };
        own_times.push(own.wall);
        their_times.extend(theirs.map(|cost| cost.wall));
        row(&[&problem.what, answer, &time(own.wall), &shown]);
    }
    let [own, theirs] = [own_times, their_times].map(|mut times| {
        times.sort_by(f64::total_cmp);
        times.get(times.len() / 2).map(|&median| time(median)).unwrap_or_default()
    });
    row(&["Median", "", &own, &theirs]);
}
