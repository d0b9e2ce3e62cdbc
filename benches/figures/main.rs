//! Prints the figures of `docs/performance.md`. Run it with `cargo bench`, or `cargo bench -- SECTION…`.

mod ambiguity;
mod behaviour;
mod contest;
mod editor;
mod growth;
mod hazards;
mod languages;
mod measure;
mod nets;
mod notation;
mod parsers;
mod peers;
mod problems;
mod scaling;
mod shape;
mod solver;
mod table;
mod text;

use measure::Bench;

type Section = fn(&Bench);

const SECTIONS: &[(&str, Section)] = &[
    ("peers", peers::grammar_tools),
    ("scaling", scaling::shapes),
    ("hazards", hazards::linear),
    ("timeouts", hazards::timeouts),
    ("nets", nets::linear),
    ("contest", contest::questions),
    ("solver", solver::beside_z3),
    ("behaviour", behaviour::bisimilarity),
    ("editor", editor::edits),
    ("ambiguity", ambiguity::beside_bison),
    ("languages", languages::changes),
    ("text", text::linear),
    ("parsers", parsers::beside_engines),
];

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    if let [mode, file] = &wanted[..]
        && mode == peers::CFGRAMMAR
    {
        return peers::run_cfgrammar(file);
    }
    // `cargo test --all-targets` runs this too, without optimisation and without this flag.
    if !std::env::args().any(|word| word == "--bench") {
        return;
    }
    let bench = Bench::new();
    for (name, section) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n## {name}\n");
            section(&bench);
        }
    }
}
