//! A grammar with a lexer as productions over characters. A token is a path through the lexer's
//! automaton, after which no longer match lies ahead.

use rustc_hash::FxHashMap;

use super::draft::{Draft, Letter};
use super::half::Half;
use super::lexicon::used_tokens;
use crate::base::budget::{Budget, Stop};
use crate::base::graph::closure;
use crate::base::id::{IdVec, Lists};
use crate::grammar::comparison::{Dfa, DfaState};
use crate::grammar::lexer::PatternId;
use crate::grammar::{Symbol, VariableId};
use crate::model::{ModeId, SymbolId, SymbolKind};
use crate::read::Parsing;
use crate::translate::text::{Alphabet, LarkTerminals, Lexer};

/// Patterns that compete for the longest match.
struct Machine {
    dfa: Dfa,
    /// The token of each pattern, or `None` if it is skipped.
    outcomes: FxHashMap<PatternId, Option<SymbolId>>,
    sources: Lists<DfaState, DfaState>,
    /// For each state, the ways on to the next one that accepts.
    longer: IdVec<DfaState, VariableId>,
}

/// The symbols that match what the grammar does. `None` if its lexer is more than an automaton.
pub(super) fn add(
    draft: &mut Draft,
    half: &Half<'_>,
    budget: &Budget,
) -> Result<Option<Vec<Symbol>>, Stop> {
    let machines = match half.parsing {
        _ if half.has_wildcard() || half.undefined().is_some() => None,
        Parsing::Antlr => of_one_mode(draft, half, budget)?.map(|only| vec![only]),
        Parsing::LarkEarley => of_each_terminal(draft, half, budget)?,
        _ => None,
    };
    let Some(machines) = machines else { return Ok(None) };
    let paths = |draft: &mut Draft, token| -> Result<Symbol, Stop> {
        let mut firsts = Vec::new();
        for machine in &machines {
            let first = machine.paths(draft, token, &machines, budget)?;
            firsts.extend(first.map(|own| vec![Symbol::Variable(own)]));
        }
        let own = draft.choice(firsts);
        draft.own.rules[draft.side].extend(token.map(|token| (token, own)));
        Ok(Symbol::Variable(own))
    };
    let (gap, skipped) = (draft.choice([Vec::new()]), paths(draft, None)?);
    draft.add(gap, [skipped, Symbol::Variable(gap)]);
    let mut tokens = FxHashMap::default();
    let mut spell = |draft: &mut Draft, token, _| {
        let own = match tokens.get(&token) {
            Some(&known) => known,
            None => *tokens.entry(token).or_insert(paths(draft, Some(token))?),
        };
        Ok(vec![own, Symbol::Variable(gap)])
    };
    let start = draft.add_rules(half, (Alphabet::Tokens, half.starts), &mut spell, budget)?;
    Ok(Some(vec![Symbol::Variable(gap), start]))
}

fn of_one_mode(
    draft: &mut Draft,
    half: &Half<'_>,
    budget: &Budget,
) -> Result<Option<Machine>, Stop> {
    let (grammar, lexer) = (half.grammar, Lexer::of_rules(half.grammar));
    let mut outcomes = FxHashMap::default();
    for (pattern, effect) in lexer.effects.iter() {
        let is_plain = !effect.wants_more && !effect.is_unknown && effect.mode_changes.is_empty();
        if !is_plain || effect.token.is_none() || effect.token == grammar.end_token() {
            return Ok(None);
        }
        let is_seen = !effect.is_skipped && effect.hides != Some(true);
        outcomes.insert(pattern, effect.token.filter(|_| is_seen));
    }
    let dfa = Dfa::new(&lexer.program, &lexer.modes[ModeId::default()], budget)?;
    let dfa = dfa.filter(|_| grammar.declarations.lexer_code.is_none());
    Ok(dfa.and_then(|dfa| Machine::new(draft, dfa, outcomes)))
}

fn of_each_terminal(
    draft: &mut Draft,
    half: &Half<'_>,
    budget: &Budget,
) -> Result<Option<Vec<Machine>>, Stop> {
    let (grammar, used) = (half.grammar, used_tokens(half));
    let is_declared = |own| grammar.kind(own) == SymbolKind::Token;
    let lexer = match LarkTerminals::new(grammar, used.iter().copied(), budget) {
        Ok(lexer) if !grammar.symbols().any(is_declared) => lexer,
        Ok(_) | Err(Stop::Beyond(_)) => return Ok(None),
        Err(stop) => return Err(stop),
    };
    let mut machines = Vec::new();
    for (pattern, terminal) in lexer.terminals.iter() {
        let seen = used.contains(&terminal.symbol).then_some(Some(terminal.symbol));
        for outcome in seen.into_iter().chain(terminal.is_ignored.then_some(None)) {
            let dfa = Dfa::new(&lexer.program, &[terminal.entry], budget)?;
            let outcomes = FxHashMap::from_iter([(pattern, outcome)]);
            machines.push(dfa.and_then(|dfa| Machine::new(draft, dfa, outcomes)));
        }
    }
    Ok(machines.into_iter().collect())
}

impl Machine {
    /// `None` if a token can be empty.
    fn new(
        draft: &mut Draft,
        dfa: Dfa,
        outcomes: FxHashMap<PatternId, Option<SymbolId>>,
    ) -> Option<Self> {
        let longer = IdVec::from_iter(dfa.edges.ids().map(|_| draft.variable()));
        let edges = dfa.edges.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
        for (from, &(ref set, to)) in edges.clone() {
            let first = draft.letter(Letter::Character(set.clone()));
            let rest = dfa.accepts[to].is_none().then_some(Symbol::Variable(longer[to]));
            draft.add(longer[from], [first].into_iter().chain(rest));
        }
        let sources = Lists::grouped(dfa.edges.len(), edges.map(|(from, &(_, to))| (to, from)));
        dfa.accepts[DfaState::default()].is_none().then_some(Self {
            dfa,
            outcomes,
            sources,
            longer,
        })
    }

    /// The texts that it takes as `token`, if there are any.
    fn paths(
        &self,
        draft: &mut Draft,
        token: Option<SymbolId>,
        all: &[Self],
        budget: &Budget,
    ) -> Result<Option<VariableId>, Stop> {
        let Dfa { accepts, edges } = &self.dfa;
        budget.spend(accepts.len())?;
        let is_end =
            |&state: &DfaState| accepts[state].is_some_and(|own| self.outcomes[&own] == token);
        let ends = accepts.ids().filter(is_end);
        let useful = closure(accepts.len(), ends, |state| self.sources[state].iter().copied());
        let variables = FxHashMap::from_iter(useful.iter().map(|state| (state, draft.variable())));
        for state in useful.iter() {
            budget.spend(16 * edges[state].len())?;
            for (set, to) in edges[state].iter().filter(|(_, to)| useful.contains(*to)) {
                let first = draft.letter(Letter::Character(set.clone()));
                draft.add(variables[&state], [first, Symbol::Variable(variables[to])]);
            }
            if is_end(&state) {
                let may_stop =
                    edges[state].is_empty() || token.is_none() && self.is_run(state, all);
                let guard = (!may_stop).then(|| draft.not_before(self.longer[state]));
                draft.add(variables[&state], guard);
            }
        }
        Ok(variables.get(&DfaState::default()).copied())
    }

    /// Whether all that goes on from a state would also start anew and come to it, and starts no
    /// other token. A run of such characters is skipped just the same in several pieces.
    fn is_run(&self, state: DfaState, all: &[Self]) -> bool {
        let [(set, to)] = &self.dfa.edges[state][..] else { return false };
        let firsts = all.iter().flat_map(|machine| &machine.dfa.edges[DfaState::default()]);
        let own = &self.dfa.edges[DfaState::default()];
        *to == state
            && own.iter().any(|(first, to)| *to == state && first.includes(set))
            && firsts.filter(|(first, _)| first.meets(set)).count() == 1
    }
}
