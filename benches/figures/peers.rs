//! Beside Bison and grmtools.

use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};

use crate::measure::{Bench, CFPN, Cost, given, word};
use crate::shape::Shape;
use crate::table::{heading, memory, ratio, row, time};

/// With this word and a file, the benchmark is the program that runs `cfgrammar`.
pub(crate) const CFGRAMMAR: &str = "as-cfgrammar";

/// How long two commands take turns.
const SECONDS: f64 = 20.0;

/// Variables for a million mixed alternatives.
const MILLION: usize = 333_334;

/// Its part of `info`: reading, the nullable rules, and the length of a shortest sentence of each.
pub(crate) fn run_cfgrammar(file: &str) {
    let text = std::fs::read_to_string(file).unwrap();
    let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
    let grammar = YaccGrammar::<u32>::new_with_storaget(kind, &text).unwrap();
    let firsts = grammar.firsts();
    let generator = grammar.sentence_generator(|_| 1);
    let nullable = grammar.iter_rules().filter(|&rule| firsts.is_epsilon_set(rule)).count();
    let lengths = grammar.iter_rules().map(|rule| u64::from(generator.min_sentence_cost(rule)));
    println!("{nullable} {}", lengths.sum::<u64>());
}

fn show(cost: Cost) -> String {
    format!("{}, {}", time(cost.wall), memory(cost.megabytes))
}

/// Prints the row for cfpn with `words`, and a peer with its name and its command.
fn compare(bench: &Bench, task: &str, words: &str, peer: &str, command: (&str, &str)) {
    let [own, theirs] = bench.race([(CFPN, words), command], SECONDS);
    let own = own.unwrap();
    match theirs {
        Some(theirs) if theirs.code == 0 => {
            row(&[task, &show(own), peer, &show(theirs), &ratio(theirs.wall / own.wall)]);
        }
        Some(_) => row(&[task, &show(own), peer, "failed", ""]),
        None => row(&[task, &show(own), peer, "not installed", ""]),
    }
}

pub(crate) fn grammar_tools(bench: &Bench) {
    heading("Task | cfpn | Peer | Peer's cost | cfpn is faster by");
    beside_bison(bench);
    beside_cfgrammar(bench);
    alone(bench);
    beside_release(bench);
}

fn beside_bison(bench: &Bench) {
    let Some(file) = given("CFPN_BENCH_POSTGRES").as_deref().map(word) else { return };
    // Each builds the LALR(1) tables, and holds their conflicts against the file's `%expect 0`.
    let task = "`check` with LALR(1) conflicts, PostgreSQL's grammar";
    let flags = format!("-fsyntax-only -Wnone -Wconflicts-sr -Wconflicts-rr {file}");
    compare(bench, task, &format!("check {file}"), "`bison -fsyntax-only`", ("bison", &flags));
}

fn beside_cfgrammar(bench: &Bench) {
    bench.write("shape.y", Shape::Mixed.text("y", MILLION));
    let this = std::env::current_exe().unwrap();
    let command = (this.to_str().unwrap(), &*format!("{CFGRAMMAR} shape.y"));
    compare(bench, "`info`, a million mixed alternatives", "info shape.y", "`cfgrammar`", command);
}

/// What the lints on tokens and on order cost, which the first release lacks.
fn beside_release(bench: &Bench) {
    let Some(folder) = given("CFPN_BENCH_GRAMMARS_V4").as_deref().map(word) else { return };
    let released = given("CFPN_BENCH_RELEASED").unwrap_or_default();
    let words = format!("check {folder}");
    // Both find errors there, so the exit code tells nothing.
    let [own, old] = bench.race([(CFPN, &words), (released.to_str().unwrap(), &words)], SECONDS);
    let own = own.unwrap();
    let [cost, factor] = old.map(|old| [show(old), ratio(old.wall / own.wall)]).unwrap_or_default();
    row(&["`check`, all of grammars-v4", &show(own), "cfpn's first release", &cost, &factor]);
}

/// The task that no peer does.
fn alone(bench: &Bench) {
    bench.write("shape.cfg", Shape::Mixed.text("cfg", MILLION));
    let cost = bench.best(CFPN, "check shape.cfg", SECONDS).unwrap();
    row(&["`check`, a million mixed alternatives", &show(cost), "", "", ""]);
}
