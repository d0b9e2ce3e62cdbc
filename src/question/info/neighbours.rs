//! FIRST and FOLLOW in the words of the grammar, and the rules that use a rule.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::budget::{Budget, Stop};
use crate::base::id::IdSet;
use crate::grammar::{Firsts, TerminalId, TerminalSets, VariableId};
use crate::model::{CharSet, Grammar, SymbolId, SymbolKind};
use crate::read::Parsing;
use crate::source::Span;
use crate::translate::GrammarMap;
use crate::translate::text::{Alphabet, ContextFree, Flattening, Predicates, Terminal};

/// More classes and characters than this are shown as one class.
const SEPARATE_CHARACTERS: usize = 8;

/// The sets of every rule, as the textbooks work them out: from all the rules, even those that the
/// start does not lead to, and with no regard to lookaheads, exceptions or the order of choices.
pub(crate) struct Neighbours<'a> {
    rules: ContextFree<'a>,
    variables: FxHashMap<SymbolId, VariableId>,
    /// As [`named_patterns`].
    patterns: FxHashMap<SymbolId, SymbolId>,
    firsts: Firsts,
    follows: TerminalSets<VariableId>,
}

impl<'a> Neighbours<'a> {
    /// Over what the parser reads. The `subject` gets its sets even if it is a token or a library's.
    pub(super) fn new(
        map: &GrammarMap<'a>,
        subject: Option<SymbolId>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let alphabet =
            if map.starts_in_lexer() { Alphabet::Characters } else { Alphabet::of(map.engine) };
        let written = map.written().map(|(symbol, _)| symbol);
        Self::over(alphabet, map, &map.start, written, subject, budget)
    }

    fn over(
        alphabet: Alphabet,
        map: &GrammarMap<'a>,
        starts: &[SymbolId],
        others: impl Iterator<Item = SymbolId>,
        subject: Option<SymbolId>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let grammar = map.grammar;
        let rule = subject.filter(|&own| grammar.kind(own) == SymbolKind::Variable);
        let token = subject.filter(|_| rule.is_none());
        let flattening = Flattening::new(grammar, map.engine, alphabet, Predicates::Hold)
            .keeping_names()
            .keeping_library(subject.is_some_and(|own| grammar.is_library(own)))
            .unranked()
            .with_rules(others.chain(rule));
        let mut rules = ContextFree::new(flattening, starts).unconditional();
        let mut variables = rules.rules();
        variables.extend(token.and_then(|token| Some((token, rules.variable_for(token)?))));
        let firsts = Firsts::new(&rules.productions, rules.terminal_count(), budget)?;
        let sources = variables.values().copied();
        let follows = firsts.follows_from(&rules.productions, rules.root, sources, budget)?;
        Ok(Self { rules, variables, patterns: named_patterns(map), firsts, follows })
    }

    /// FIRST and FOLLOW of one rule. A token begins with characters, and is followed by tokens.
    pub(crate) fn of_one(
        map: &GrammarMap<'a>,
        symbol: SymbolId,
        budget: &Budget,
    ) -> Result<[Vec<String>; 2], Stop> {
        let this = Self::new(map, Some(symbol), budget)?;
        let [mut first, follow] = this.of(symbol, budget)?;
        if map.grammar.kind(symbol) == SymbolKind::Lexical
            || this.patterns.values().any(|&rule| rule == symbol)
        {
            let others = std::iter::empty();
            let alone = Self::over(Alphabet::Characters, map, &[symbol], others, None, budget)?;
            [first, _] = alone.of(symbol, budget)?;
        }
        Ok([first, follow])
    }

    /// FIRST, which ends in `ε` if the rule can be empty, and FOLLOW.
    pub(super) fn of(&self, symbol: SymbolId, budget: &Budget) -> Result<[Vec<String>; 2], Stop> {
        let Some(&variable) = self.variables.get(&symbol) else { return Ok(Default::default()) };
        let mut first = self.names(&self.firsts.of[variable], budget)?;
        first.extend(self.firsts.nullable.contains(variable).then(|| "ε".into()));
        Ok([first, self.names(&self.follows[variable], budget)?])
    }

    /// In the order of the alphabet, with the end last.
    fn names(&self, set: &IdSet<TerminalId>, budget: &Budget) -> Result<Vec<String>, Stop> {
        let ContextFree { grammar, map, .. } = &self.rules;
        let (mut classes, mut terminals) = (Vec::new(), Vec::new());
        for terminal in set.iter() {
            budget.spend(10)?;
            match &map.terminals[terminal] {
                Terminal::Character(class) => classes.push(class),
                Terminal::Token(own) => {
                    terminals.push(Terminal::Token(*self.patterns.get(own).unwrap_or(own)));
                }
                other => terminals.push(other.clone()),
            }
        }
        if classes.len() > SEPARATE_CHARACTERS {
            let ranges = classes.iter().flat_map(|class| class.ranges());
            terminals.push(Terminal::Character(CharSet::new(ranges.copied())));
        } else {
            let is_inside = |own| classes.iter().any(|&other| other != own && other.includes(own));
            let widest = classes.iter().filter(|&&own| !is_inside(own));
            terminals.extend(widest.map(|&own| Terminal::Character(own.clone())));
        }
        let mut names =
            Vec::from_iter(terminals.iter().map(|own| (*own == Terminal::End, own.name(grammar))));
        names.sort_unstable();
        names.dedup();
        Ok(names.into_iter().map(|(_, name)| name).collect())
    }
}

/// To tree-sitter, a pattern that is written only as the whole of a rule goes by that rule's name.
fn named_patterns(map: &GrammarMap<'_>) -> FxHashMap<SymbolId, SymbolId> {
    let (grammar, mut names) = (map.grammar, FxHashMap::default());
    if map.engine.parsing != Parsing::TreeSitter {
        return names;
    }
    let (mut seen, mut stack) = (FxHashSet::default(), Vec::new());
    for (owner, _) in map.written() {
        let is_whole =
            |expr| grammar.rules_of(owner).iter().all(|&own| grammar.rules[own].body == expr);
        grammar.for_each_use(owner, &mut stack, |used, expr| {
            if !seen.insert(used) {
                names.remove(&used);
            } else if grammar.kind(used) == SymbolKind::Lexical && is_whole(expr) {
                names.insert(used, owner);
            }
        });
    }
    names
}

/// Each rule that uses `symbol`, with its first use.
pub(super) fn users(grammar: &Grammar, symbol: SymbolId) -> Vec<(SymbolId, Span)> {
    let (mut uses, mut stack) = (Vec::new(), Vec::new());
    for owner in grammar.symbols().filter(|&owner| !grammar.is_library(owner)) {
        grammar.for_each_use(owner, &mut stack, |used, expr| {
            uses.extend((used == symbol).then(|| (owner, grammar.span(expr))));
        });
    }
    uses.sort_by_key(|(_, span)| span.start);
    let mut seen = FxHashSet::default();
    uses.retain(|&(owner, _)| seen.insert(owner));
    uses
}
