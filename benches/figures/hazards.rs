//! Inputs that invite quadratic time, and searches that must stop at their timeout.

use crate::growth::Growth;
use crate::measure::{Bench, about};
use crate::table::{heading, memory, ratio, row, time};

/// A description, a command with `FILE.extension`, and the piece of text for each of `size` positions.
type Hazard = (&'static str, &'static str, fn(usize, usize) -> String);

const HAZARDS: &[Hazard] = &[
    ("undefined names, each with a suggestion", "check FILE.cfg --format short", |at, size| {
        format!("v{at} -> vx{at} v{}\n", (at + 1) % size)
    }),
    ("rules that can never finish", "check FILE.cfg --format json", |at, _| {
        format!("v{at} -> 'a' v{at}\n")
    }),
    ("repeated alternatives on one line of 20 MB", "check FILE.cfg --format short", |at, _| {
        format!("{} 'one' 'two' 'three'", if at == 0 { "S ->" } else { " |" })
    }),
    ("syntax errors", "check FILE.y", |at, _| {
        format!("{}v{at} : : ;\n", if at == 0 { "%%\n" } else { "" })
    }),
    ("rules on one derivation cycle", "check FILE.cfg", |at, size| {
        format!("v{at} -> v{} | 'a'\n", (at + 1) % size)
    }),
    ("rules on one left-recursive cycle", "check FILE.pest", |at, size| {
        format!("v{at} = {{ v{} ~ \"a\" | \"b\" }}\n", (at + 1) % size)
    }),
    ("repetitions over one chain of empty rules", "check FILE.abnf --format short", |at, size| {
        if at + 1 == size {
            format!("v{at} = \"\"\n")
        } else {
            format!("v{at} = v{0} / \"a\" *v{0}\n", at + 1)
        }
    }),
    ("processes on one unguarded cycle", "check FILE.bpp", |at, size| {
        format!("V{at} = a.0 + V{};\n", (at + 1) % size)
    }),
    ("actions, each with its own level", "info FILE.bpp", |at, size| {
        format!("V{at} = a{at}.V{at} + b{at}.V{};\n", (at + 1).min(size - 1))
    }),
];

pub(crate) fn linear(bench: &Bench) {
    heading("Input | Command | Time | Against a tenth | Memory | Against a tenth");
    for (what, command, piece) in HAZARDS {
        let file = command.split(' ').nth(1).unwrap();
        let words = [100_000, 1_000_000].map(|size| {
            let name = format!("{size}{file}");
            bench.write(&name, (0..size).map(|at| piece(at, size)));
            command.replace(file, &name)
        });
        let command = command.replace(&format!(" {file}"), "");
        growth_row(&format!("a million {what}"), &command, &Growth::of(bench, &words));
    }
    let growth =
        Growth::of(bench, &[200, 2000].map(|size| format!("check {}", crowded(bench, size))));
    growth_row("2,000 ANTLR files in one folder, each with an undefined name", "check", &growth);
}

/// Any neighbour may be the grammar that imports such a file, and defines what it lacks.
fn crowded(bench: &Bench, files: usize) -> String {
    let folder = format!("folder{files}");
    std::fs::create_dir(bench.path(&folder)).unwrap();
    for at in 0..files {
        bench.write(&format!("{folder}/G{at}.g4"), [format!("grammar G{at};\ntop : missing ;\n")]);
    }
    folder
}

fn growth_row(what: &str, command: &str, growth: &Growth) {
    row(&[
        what,
        &format!("`{command}`"),
        &time(growth.large.wall),
        &ratio(growth.time()),
        &memory(growth.large.megabytes),
        &ratio(growth.memory()),
    ]);
}

/// A description, a question, the marked places of a TINA net, and its piece for each position.
type Crowd = (&'static str, &'static str, &'static str, fn(usize) -> String);

/// In each, a single state or a single condition can take work that is quadratic in the net.
const CROWDS: &[Crowd] = &[
    ("processes with one lock", "deadlock", "pl lock (2)", |at| {
        format!("pl a{at} (1)\ntr in{at} a{at} lock*2 -> b{at}\ntr out{at} b{at} -> a{at} lock*2\n")
    }),
    ("rivals that each fill their own place", "bounded r0", "pl p (1)\npl q (1)", |at| {
        format!("tr t{at} p q -> r{at}*2\n")
    }),
    ("loops on one place", "fair --notion weak", "pl p (1)", |at| format!("tr t{at} p -> p\n")),
    ("pumps on one place", "fair --notion strong", "pl p (1)", |at| format!("tr t{at} p -> p x\n")),
];

pub(crate) fn timeouts(bench: &Bench) {
    heading("20,000 … | Question | Answer | Time with `--timeout 1`");
    for (what, question, marking, piece) in CROWDS {
        let pieces = [format!("{marking}\n")].into_iter().chain((0..20_000).map(piece));
        bench.write("crowd.tina", pieces);
        let cost = bench.cfpn(&about(question, "crowd.tina --timeout 1 --format short"));
        row(&[what, &format!("`{question}`"), bench.output().trim(), &time(cost.wall)]);
    }
}
