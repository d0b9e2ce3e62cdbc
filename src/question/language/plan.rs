//! Over which alphabets two grammars are joined, and what a proof there is worth.

use crate::base::budget::{Budget, Stop};
use crate::read::Parsing;
use crate::translate::comparison::{Half, JointGrammar, Lexicons, Reads};

/// The steps that writing two lexers out as productions may take.
const SPELLING_STEPS: u64 = 3_000_000;

/// What the two sides must agree on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Basis {
    /// Both say what their texts are.
    Texts,
    /// Rows of tokens, which are the same by their names or their text.
    Tokens,
    /// Rows of characters, of which the words of one side are made.
    Spellings,
}

pub(super) struct View {
    pub(super) grammar: JointGrammar,
    /// Its letters mean the same to both sides, so that a proof counts.
    pub(super) proves: bool,
}

pub(super) struct Plan {
    pub(super) basis: Basis,
    /// There is at least one.
    pub(super) views: Vec<View>,
    pub(super) lexicons: Lexicons,
}

impl Plan {
    pub(super) fn new(halves: &[Half<'_>; 2], budget: &Budget) -> Result<Self, Stop> {
        let is_stated = halves.iter().all(|half| half.beyond_productions().is_none());
        let view = |grammar, proves: bool| View { grammar, proves: proves && is_stated };
        let alone = |basis, grammar| Self {
            basis,
            views: vec![view(grammar, true)],
            lexicons: Lexicons::default(),
        };
        let [one, other] = halves.map(|half| half.parsing);
        Ok(match halves.map(|half| half.reads) {
            [Reads::Characters, Reads::Characters] => {
                alone(Basis::Texts, JointGrammar::as_read(halves, &Lexicons::default(), budget)?)
            }
            [Reads::Names, Reads::Characters] | [Reads::Characters, Reads::Names] => {
                let grammar = JointGrammar::spelt_out(halves, budget)?;
                alone(Basis::Spellings, grammar.expect("neither side has a lexer"))
            }
            [Reads::Names, _] | [_, Reads::Names] => {
                let are_words = one == Parsing::Words && other == Parsing::Words;
                let basis = if are_words { Basis::Texts } else { Basis::Tokens };
                alone(basis, JointGrammar::by_names(halves, budget)?)
            }
            [Reads::Tokens, _] | [_, Reads::Tokens] => {
                let lexicons = match one == other {
                    true => Lexicons::new(halves, budget)?,
                    false => Lexicons::unrelated(halves),
                };
                let as_read = JointGrammar::as_read(halves, &lexicons, budget)?;
                let mut views = vec![view(as_read, lexicons.are_alike)];
                if !lexicons.are_alike || lexicons.suspects.iter().all(|own| !own.is_empty()) {
                    let spell = |budget: &_| JointGrammar::spelt_out(halves, budget);
                    let spelt = match budget.attempt(SPELLING_STEPS, spell) {
                        Err(Stop::Beyond(_)) => None,
                        other => other?.flatten(),
                    };
                    views.extend(spelt.map(|grammar| view(grammar, true)));
                }
                Self { basis: Basis::Texts, views, lexicons }
            }
        })
    }
}
