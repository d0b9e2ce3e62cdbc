//! The alphabets over which two grammars can be joined.

use rustc_hash::FxHashSet;

use super::draft::{Draft, JointGrammar};
use super::outline::words;
use super::{Half, Lexicons, Reads, lexicon, ordered, spelt};
use crate::base::budget::{Budget, Stop};
use crate::grammar::Symbol;
use crate::model::{CharSet, ExprId, Mark, SymbolId, SymbolKind};
use crate::read::Parsing;
use crate::translate::Matching;
use crate::translate::text::Alphabet;

/// Adds a side whose terminals are characters, or else names that are undefined.
fn add_characters(
    draft: &mut Draft,
    half: &Half<'_>,
    budget: &Budget,
) -> Result<Vec<Symbol>, Stop> {
    if half.parsing == Parsing::Peg {
        return ordered::add(draft, half, budget);
    }
    let mut spell = |draft: &mut Draft, token, at| Ok(draft.token(token, by_name(half, token, at)));
    Ok(vec![draft.add_rules(half, (Alphabet::Characters, half.starts), &mut spell, budget)?])
}

/// Adds a side whose terminals are tokens, each of which goes by a key.
fn add_tokens(
    draft: &mut Draft,
    half: &Half<'_>,
    key: impl Fn(SymbolId, Option<ExprId>) -> String,
    budget: &Budget,
) -> Result<Vec<Symbol>, Stop> {
    let mut spell = |draft: &mut Draft, token, at| {
        let is_opaque = half.grammar.kind(token) == SymbolKind::Opaque;
        Ok(draft.token(token, if is_opaque { by_name(half, token, at) } else { key(token, at) }))
    };
    Ok(vec![draft.add_rules(half, (Alphabet::Tokens, half.starts), &mut spell, budget)?])
}

/// The name of prose is cut short, so that goes by its source.
fn by_name(half: &Half<'_>, token: SymbolId, at: Option<ExprId>) -> String {
    match at.filter(|_| half.grammar.kind(token) == SymbolKind::Opaque) {
        Some(at) => format!("prose {}", words(half.sources.text(half.grammar.span(at)))),
        None => format!("name {}", half.grammar.name(token)),
    }
}

/// All the characters and classes that the grammars have.
fn character_sets(halves: &[Half<'_>; 2]) -> Vec<CharSet> {
    let sets = halves.iter().flat_map(|&Half { grammar, .. }| {
        grammar.symbols().filter_map(move |own| Some(grammar.characters(own)?.into_owned()))
    });
    FxHashSet::from_iter(sets).into_iter().collect()
}

impl JointGrammar {
    /// `None` if `add` gives nothing for a side.
    fn of(
        halves: &[Half<'_>; 2],
        finer: &[CharSet],
        budget: &Budget,
        mut add: impl FnMut(&mut Draft, &Half<'_>) -> Result<Option<Vec<Symbol>>, Stop>,
    ) -> Result<Option<Self>, Stop> {
        let mut draft = Draft::new();
        for (side, half) in halves.iter().enumerate() {
            draft.side = side;
            let Some(whole) = add(&mut draft, half)? else { return Ok(None) };
            draft.add_to_root(whole);
        }
        draft.finish(halves, finer, budget).map(Some)
    }

    fn always(
        halves: &[Half<'_>; 2],
        finer: &[CharSet],
        budget: &Budget,
        mut add: impl FnMut(&mut Draft, &Half<'_>) -> Result<Vec<Symbol>, Stop>,
    ) -> Result<Self, Stop> {
        let found = Self::of(halves, finer, budget, |draft, half| add(draft, half).map(Some))?;
        Ok(found.expect("each side gives its symbols"))
    }

    /// Each side over what its own parser reads, with tokens that are the same by their patterns.
    pub(crate) fn as_read(
        halves: &[Half<'_>; 2],
        lexicons: &Lexicons,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let is_mixed = halves[0].reads != halves[1].reads;
        let finer = if is_mixed { character_sets(halves) } else { Vec::new() };
        Self::always(halves, &finer, budget, |draft, half| {
            let side = draft.side;
            // tree-sitter tells its lexer about a token where the token is used.
            let key = |token, at: Option<ExprId>| {
                let marks = at.iter().flat_map(|&at| half.grammar.marks(at)).map(|own| &own.mark);
                let marks =
                    marks.filter(|own| matches!(own, Mark::Immediate | Mark::LexicalPrecedence(_)));
                marks.fold(lexicons.key(half, side, token), |key, mark| format!("{key} {mark:?}"))
            };
            // A wildcard also takes the tokens that no rule names.
            if half.reads == Reads::Tokens && half.has_wildcard() {
                for token in lexicon::tokens(half) {
                    draft.token(token, key(token, None));
                }
            }
            match half.reads {
                Reads::Characters => add_characters(draft, half, budget),
                Reads::Tokens | Reads::Names => add_tokens(draft, half, key, budget),
            }
        })
    }

    /// Over tokens that are the same by their names or their text. Neither side reads characters.
    pub(crate) fn by_names(halves: &[Half<'_>; 2], budget: &Budget) -> Result<Self, Stop> {
        let are_words = halves.iter().all(|half| half.parsing == Parsing::Words);
        let matching = (!are_words).then(|| Matching::of(halves.map(|half| half.system)));
        Self::always(halves, &[], budget, |draft, half| {
            let keys = matching.as_ref().and_then(|matching| matching.keys[draft.side].as_ref());
            let key = |token, _| {
                let matched = keys.and_then(|keys| keys.get(&half.map.terminal_place(token)));
                let kind = (!are_words).then(|| half.grammar.kind(token));
                matched.cloned().unwrap_or_else(|| format!("{kind:?} {}", half.grammar.name(token)))
            };
            add_tokens(draft, half, key, budget)
        })
    }

    /// Over characters. A word or a quoted token stands for its text, with nothing around it.
    /// `None` if a lexer is more than an automaton.
    pub(crate) fn spelt_out(halves: &[Half<'_>; 2], budget: &Budget) -> Result<Option<Self>, Stop> {
        Self::of(halves, &[], budget, |draft, half| match half.reads {
            Reads::Characters => add_characters(draft, half, budget).map(Some),
            Reads::Tokens => spelt::add(draft, half, budget),
            Reads::Names => {
                let grammar = half.grammar;
                let mut spell = |draft: &mut Draft, token, at| {
                    let mut aliases = grammar.declarations.spellings.keys();
                    let alias = aliases.find(|text| grammar.token_spelt(text) == Some(token));
                    let is_text = half.parsing == Parsing::Words
                        || grammar.kind(token) == SymbolKind::Literal;
                    Ok(match is_text.then(|| grammar.name(token)).or(alias.map(|own| &**own)) {
                        Some(text) => draft.text(text),
                        None => draft.token(token, by_name(half, token, at)),
                    })
                };
                let rules = (Alphabet::Tokens, half.starts);
                Ok(Some(vec![draft.add_rules(half, rules, &mut spell, budget)?]))
            }
        })
    }

    /// Each side derives the texts of these tokens of its own.
    pub(crate) fn of_tokens(
        halves: &[Half<'_>; 2],
        tokens: &[Vec<SymbolId>; 2],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        Self::always(halves, &character_sets(halves), budget, |draft, half| {
            let mut spell =
                |draft: &mut Draft, token, at| Ok(draft.token(token, by_name(half, token, at)));
            let rules = (Alphabet::Characters, &tokens[draft.side][..]);
            Ok(vec![draft.add_rules(half, rules, &mut spell, budget)?])
        })
    }
}
