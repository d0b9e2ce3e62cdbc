//! Beside Bison, grmtools, ANTLR and `wc`.

use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};

use crate::inputs::Shape;
use crate::measure::{Bench, CFPN, Cost, given, heading, row, time};

/// With this word and a file, the benchmark is the program that runs `cfgrammar`.
pub(crate) const CFGRAMMAR: &str = "as-cfgrammar";

/// Its part of `info`: reading, the nullable rules, and the length of a shortest sentence of each.
pub(crate) fn run_cfgrammar(file: &str) {
    let text = std::fs::read_to_string(file).unwrap();
    let grammar = YaccGrammar::<u32>::new_with_storaget(
        YaccKind::Original(YaccOriginalActionKind::NoAction),
        &text,
    )
    .unwrap();
    let (firsts, generator) = (grammar.firsts(), grammar.sentence_generator(|_| 1));
    let nullable = grammar.iter_rules().filter(|&rule| firsts.is_epsilon_set(rule)).count();
    println!(
        "{nullable} {}",
        grammar.iter_rules().map(|rule| u64::from(generator.min_sentence_cost(rule))).sum::<u64>()
    );
}

fn compare(task: &str, peer: &str, own: Cost, theirs: Option<Cost>) {
    let show = |cost: Cost| format!("{}, {:.0} MB", time(cost.wall), cost.megabytes);
    let (shown, ratio) = theirs.map_or(("not installed".into(), String::new()), |theirs| {
        (show(theirs), format!("{:.1}×", theirs.wall / own.wall))
    });
    row(&[task, &show(own), peer, &shown, &ratio]);
}

pub(crate) fn grammar_tools(bench: &Bench) {
    let own = |words: &str| bench.best(CFPN, words, 3.0).unwrap();
    heading(&["Task", "cfpn", "Peer", "Peer's cost", "cfpn is faster by"]);
    if let Some(file) = given("CFPN_BENCH_POSTGRES") {
        let theirs = bench.best("bison", &format!("-fsyntax-only -Wnone {file}"), 3.0);
        compare(
            "`check`, PostgreSQL's grammar",
            "`bison -fsyntax-only`",
            own(&format!("check {file}")),
            theirs,
        );
    }
    let this = std::env::current_exe().unwrap();
    for (task, shape, size) in [
        ("`info`, a million mixed alternatives", Shape::Mixed, 333_334),
        ("`info`, a chain of 30,000", Shape::Chain, 30_000),
    ] {
        bench.write("shape.y", shape.text("y", size));
        let theirs = bench
            .best(this.to_str().unwrap(), &format!("{CFGRAMMAR} shape.y"), 8.0)
            .filter(|cost| cost.code == 0);
        compare(task, "`cfgrammar`", own("info shape.y --format json"), theirs);
    }
    if let Some(folder) = given("CFPN_BENCH_GRAMMARS_V4") {
        let rules = (0..8).map(|at| format!("r{at} : 'a' r{} | 'b' ;\n", at + 1));
        bench.write(
            "Ten.g4",
            ["grammar Ten;\n".into()].into_iter().chain(rules).chain(["r8 : 'c' ;\n".into()]),
        );
        compare(
            "`check`, all of grammars-v4",
            "ANTLR, on ten lines",
            own(&format!("check {folder}")),
            bench.best("antlr4", "Ten.g4", 3.0),
        );
    }

    bench.write("shape.cfg", Shape::Mixed.text("cfg", 333_334));
    let (check, size) = (
        own("check shape.cfg"),
        std::fs::metadata(bench.path("shape.cfg")).unwrap().len() as f64 / 1e6,
    );
    println!(
        "\n`check` on a million mixed alternatives as `.cfg`, {size:.0} MB: {} of wall time,",
        time(check.wall)
    );
    println!(
        "{} of processor time and {:.0} MB, which is {:.1}× the file.",
        time(check.processor),
        check.megabytes,
        check.megabytes / size
    );
    if let Some(count) = bench.best("wc", "-w shape.cfg", 2.0) {
        println!(
            "`wc -w` takes {} of processor time, so the ratio is {:.1}×.",
            time(count.processor),
            check.processor / count.processor
        );
    }
}
