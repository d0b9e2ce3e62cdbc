//! ABNF and GBNF under another extension. Each overlaps with EBNF, so the content alone cannot
//! tell them. They are tried only when the first reading has errors, and kept if they have fewer.

use super::Input;
use crate::model::Model;
use crate::read::{Format, Guess, abnf};
use crate::source::SourceFile;

/// The formats whose extensions say no more than that a file holds some relative of BNF.
const RELATIVES: [Format; 4] = [Format::Abnf, Format::Bnf, Format::Ebnf, Format::Gbnf];

/// The better of a first reading and the one that `read_as` gives for the format that it looks like.
pub(super) fn choose(first: Input, read_as: impl FnOnce(Format) -> Option<Input>) -> Input {
    let (faults, undefined) = errors(&first);
    if faults + undefined == 0 {
        return first;
    }
    let Some(mut second) = rival(first.main_file(), first.format, faults).and_then(read_as) else {
        return first;
    };
    match errors(&second) {
        (fewer, _) if fewer * 2 < faults => second,
        (0, fewer) if fewer < undefined => {
            let text = "the file is read as ABNF, in which more of its names are defined".into();
            let span = second.main_file().span(0..0);
            second.guesses.insert(0, Guess { text, span });
            second
        }
        _ => first,
    }
}

fn rival(file: &SourceFile, first: Format, faults: usize) -> Option<Format> {
    if Format::by_extension(&file.path).any(|format| !RELATIVES.contains(&format)) {
        return None;
    }
    // Undefined names alone are more likely slips, which another reading must not explain away.
    if faults > 0 && (Format::Gbnf.dialect().recognises)(&file.text) {
        return Some(Format::Gbnf).filter(|&rival| rival != first);
    }
    let survey = (first != Format::Abnf).then(|| abnf::Survey::of(&file.text))?;
    (survey.is_possible() && (faults > 0 || survey.has_own_signs())).then_some(Format::Abnf)
}

/// How many faults spoil the model, and how many names it leaves undefined.
fn errors(input: &Input) -> (usize, usize) {
    let undefined = match &input.model {
        Model::Grammar(grammar) => grammar.undefined().count(),
        Model::Processes(_) | Model::Net(_) => 0,
    };
    (input.findings.iter().filter(|finding| finding.spoils_model()).count(), undefined)
}
