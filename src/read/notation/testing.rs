//! What the tests of ABNF, EBNF and BNF look at beside an outline.

use crate::model::{Grammar, Model};
use crate::read::{Format, Reading, testing};

pub(in crate::read) fn grammar(format: Format, text: &str) -> (Grammar, Reading) {
    let (Model::Grammar(grammar), reading) = testing::read(format, text) else {
        panic!("not a grammar");
    };
    assert_eq!(reading.findings, []);
    (*grammar, reading)
}

/// The text at which each assumption is made.
pub(in crate::read) fn assumed_at(format: Format, text: &str) -> Vec<String> {
    let (_, reading) = grammar(format, text);
    reading.guesses.iter().map(|assumed| reading.sources.text(assumed.span).into()).collect()
}

/// The text of the first rule's body, and then of each node right under it.
pub(in crate::read) fn spans(format: Format, text: &str) -> Vec<String> {
    let (grammar, reading) = grammar(format, text);
    let body = grammar.rules.values()[0].body;
    let exprs = std::iter::once(&body).chain(grammar.children(body));
    exprs.map(|&expr| reading.sources.text(grammar.span(expr)).into()).collect()
}

/// The outline of a main file and one more.
pub(in crate::read) fn outline_with(format: Format, main: &str, extra: &str) -> String {
    let mut reading = Reading::default();
    let [main, extra] =
        [main, extra].map(|text| reading.sources.add("input".as_ref(), text.into()).unwrap());
    reading.extra_files.push(extra);
    let Model::Grammar(grammar) = reading.read(format, &main) else { panic!("not a grammar") };
    assert_eq!(reading.findings, []);
    testing::outline_grammar(&grammar)
}

/// The format that a file of this name and content is taken for.
pub(in crate::read) fn detected(name: &str, text: &str) -> Option<Format> {
    Format::detect(&Reading::default().sources.add(name.as_ref(), text.into()).unwrap())
}
