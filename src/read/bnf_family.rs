//! The formats BNF and EBNF. Each is often saved under the other's extension, so under either
//! name the content of a file chooses its reader.

mod relatives;

use super::notation::rules::Rules;
use super::{Dialect, Engine, Reading, bnf, ebnf};
use crate::model::Model;
use crate::source::SourceFile;

pub(super) const BNF: Dialect = Dialect {
    extensions: &["bnf"],
    shared_extensions: &[],
    recognises: |text| {
        let rules = bnf::Style::of(text).rules;
        rules > 0 && text.contains("::=") && rules >= ebnf::Style::of(text).rules
    },
    is_foreign: relatives::is_foreign,
    read,
    comments: &[(";", "\n"), ("#", "\n"), ("//", "\n"), ("--", "\n"), ("/*", "*/"), ("(*", "*)")],
    engine: Engine { name: "BNF", ..EBNF.engine },
};

pub(super) const EBNF: Dialect = Dialect {
    extensions: &["ebnf", "iso-ebnf", "isoebnf"],
    shared_extensions: &["bnf"],
    recognises: |text| ebnf::Style::of(text).is_evident,
    is_foreign: |file| relatives::other_tool(file).is_some(),
    read,
    comments: &[("/*", "*/"), ("(*", "*)"), ("//", "\n"), ("#", "\n")],
    engine: Engine {
        name: "EBNF",
        reads_characters: true,
        wordings: ebnf::WORDINGS,
        ..Engine::NONE
    },
};

fn read(file: &SourceFile, reading: &mut Reading) -> Model {
    // Only ISO 14977 has several spellings of a name: the spaces in it mean nothing.
    let mut rules = Rules::new(|name| name.replace(' ', ""));
    for file in &reading.files(file) {
        if let Some(refusal) = relatives::refusal(file) {
            reading.report(refusal);
            continue;
        }
        let (angled, extended) = (bnf::Style::of(&file.text), ebnf::Style::of(&file.text));
        let is_ebnf = match (angled.rules, extended.rules) {
            (0, 0) => !file.text.lines().any(|line| line.trim_start().starts_with('<')),
            (angled, extended) => angled < extended,
        };
        if is_ebnf {
            ebnf::read_file(file, extended, &mut rules, reading);
        } else {
            bnf::read_file(file, angled, &mut rules, reading);
        }
    }
    rules.finish().into()
}
