//! The other files of one parser. Only its Rust source lists them, so they are told by their rules.

use std::ops::ControlFlow;
use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::{PestParser, Rule, SYNTAX};
use crate::model::{Grammar, SymbolId};
use crate::read::Reading;
use crate::source::SourceFile;

/// The files with a rule for one name that are tried. The limit keeps a folder's check linear.
const CANDIDATES: usize = 16;

/// The undefined names that a file beside `main` defines. pest refuses a second rule for a name, so a
/// file that shares one with this grammar belongs to another parser.
pub(super) fn supplied(grammar: &Grammar, main: &SourceFile, reading: &Reading) -> Vec<SymbolId> {
    if grammar.undefined().next().is_none() {
        return Vec::new();
    }
    let index = reading.neighbours.index(&reading.sources.store, &main.path, "pest", defined_names);
    let definers = |symbol| index.get(grammar.name(symbol)).map_or(&[][..], Vec::as_slice);
    let rivals: Vec<&[PathBuf]> =
        grammar.written_rules().map(|rule| definers(rule.symbol)).collect();
    let mut verdicts = FxHashMap::default();
    let mut is_companion = |file| {
        let shares_no_name = || rivals.iter().all(|files| files.binary_search(file).is_err());
        *verdicts.entry(file).or_insert_with(shares_no_name)
    };
    let is_supplied =
        |&symbol: &SymbolId| definers(symbol).iter().take(CANDIDATES).any(&mut is_companion);
    grammar.undefined().filter(is_supplied).collect()
}

fn defined_names(file: &SourceFile) -> Vec<&str> {
    let mut names = Vec::new();
    SYNTAX.for_each_item::<PestParser>(file, &file.text, &mut Reading::default(), |item, _| {
        let name = item.into_inner().next().filter(|first| first.as_rule() == Rule::name);
        names.extend(name.map(|name| name.as_str()));
        ControlFlow::Continue(())
    });
    names
}
