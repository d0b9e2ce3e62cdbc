//! Every reader, on files as people save them, damage them and overdo them.

mod damaged;
#[cfg(feature = "cli")]
mod folders;
mod large;
mod limits;
mod pasted;
mod pest_engine;
mod saved;
#[cfg(feature = "cli")]
#[path = "../support/mod.rs"]
mod support;
mod tree_sitter_engine;

use std::path::Path;

use cfpn::{Document, Format, Options, Question, Severity};

/// A faultless file of each format.
const EXAMPLES: [Example; 17] = [
    Example { file: "endpoint.abnf", format: Format::Abnf, name: "octet" },
    Example { file: "Query.g4", format: Format::Antlr, name: "ordering" },
    Example { file: "settings.y", format: Format::Bison, name: "value" },
    Example { file: "dice.bnf", format: Format::Bnf, name: "amount" },
    Example { file: "pool.bpp", format: Format::Bpp, name: "Busy" },
    Example { file: "mutex.ccs", format: Format::Ccs, name: "Wait" },
    Example { file: "english.cfg", format: Format::Cfg, name: "Det" },
    Example { file: "shipment.cg", format: Format::Cg, name: "Crate" },
    Example { file: "filter.ebnf", format: Format::Ebnf, name: "Clause" },
    Example { file: "schedule.iso-ebnf", format: Format::Ebnf, name: "weekday" },
    Example { file: "tool-call.gbnf", format: Format::Gbnf, name: "gap" },
    Example { file: "recipe.lark", format: Format::Lark, name: "ingredient" },
    Example { file: "connections.lola", format: Format::Lola, name: "broken" },
    Example { file: "sections.pest", format: Format::Pest, name: "switch" },
    Example { file: "helpdesk.pnml", format: Format::Pnml, name: "triage" },
    Example { file: "kitchen.net", format: Format::Tina, name: "tasting" },
    Example { file: "tree-sitter/grammar.json", format: Format::TreeSitter, name: "binding" },
];

#[derive(Clone, Copy, Debug)]
struct Example {
    file: &'static str,
    format: Format,
    /// A name that the file defines and uses.
    name: &'static str,
}

impl Example {
    fn text(self) -> String {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(self.file);
        std::fs::read_to_string(path).unwrap()
    }

    /// Other bytes under the example's file name, so that the format has to be told again.
    fn open(self, bytes: impl Into<Vec<u8>>) -> Document {
        Options::new().parse(self.file, bytes).unwrap_or_else(|error| panic!("{error}"))
    }
}

/// What a user learns of a document: its diagnostics, and the answers that fit its kind.
fn findings(document: &Document) -> Vec<String> {
    let diagnostics = document.check().unwrap();
    let lints = diagnostics.iter().map(|found| format!("{}: {}", found.line(), found.message()));
    let questions = [Question::empty(), Question::finite(), Question::all_bounded()];
    let answers = questions.iter().filter_map(|question| document.ask(question).ok());
    lints.chain(answers.map(|answer| answer.summary().into())).collect()
}

/// Each error of a document, as `code: message`.
fn errors(document: &Document) -> Vec<String> {
    let diagnostics = document.check().unwrap();
    let errors = diagnostics.iter().filter(|found| found.severity() == Severity::Error);
    errors.map(|error| format!("{}: {}", error.code(), error.message())).collect()
}

#[test]
fn the_examples_are_faultless_and_get_answers() {
    for example in EXAMPLES {
        let document = example.open(example.text());
        assert_eq!(errors(&document), [""; 0], "{example:?}");
        assert!(!findings(&document).is_empty(), "{example:?}");
    }
}
