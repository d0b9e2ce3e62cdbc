//! A place for each symbol, a transition for each alternative, and a token on the start.
//!
//! A group gets a helper place. `x{m,n}` is an arc of weight m to `x`, and one of weight n - m to a
//! helper for `x | ε`, so that no count is ever unrolled.

pub(super) mod approximations;
mod map;
mod start;

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
pub(crate) use start::find_rule;

use super::{SourceMap, System, too_many_tokens};
use crate::base::id::{Id, IdVec};
use crate::model::{CharSet, Expr, ExprId, Grammar, Start, SymbolId, SymbolKind, ZeroWidth};
use crate::petri::net::{Draft, PlaceId, TransitionId, WeightedPlace};
use crate::read::{Engine, Input};
use crate::source::finding::Finding;
use crate::source::{Sources, Span};

/// What a place stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Symbol(SymbolId),
    /// A lexical rule as one token. Its own place is for its characters.
    Token(SymbolId),
    /// An expression within a rule of this symbol.
    Group(ExprId, SymbolId),
    /// The copies of a repetition, within a rule of this symbol, that are beyond its least number.
    Extra(ExprId, SymbolId),
    /// The choice between several starts.
    Start,
    /// One of the sets of characters that are to be told apart, by its index.
    Atom(usize),
    /// The characters of a class that are in none of those sets.
    Remainder(SymbolId),
}

/// The places that are not a symbol's own. Those of the symbols come first, in their order.
#[derive(Default)]
struct Helpers {
    roles: Vec<Role>,
    places: FxHashMap<Role, PlaceId>,
}

pub(crate) struct GrammarMap<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) engine: &'a Engine,
    sources: &'a Sources,
    pub(crate) start: Vec<SymbolId>,
    atoms: Vec<CharSet>,
    helpers: Helpers,
    /// The alternative or repetition behind each transition that has one. Those come first.
    origins: IdVec<TransitionId, ExprId>,
    /// The classes that are choices between atoms.
    split: Vec<SymbolId>,
    first_uses: OnceLock<IdVec<SymbolId, Span>>,
}

pub(crate) fn place_of(symbol: SymbolId) -> PlaceId {
    PlaceId::from_index(symbol.index())
}

/// Puts into `items` what an expression in a rule of `owner` is a sequence of.
fn spell_out(
    grammar: &Grammar,
    expr: ExprId,
    owner: SymbolId,
    items: &mut Vec<WeightedPlace>,
    place: &mut impl FnMut(Role) -> PlaceId,
) {
    let mut whole = |expr| match grammar.expr(expr) {
        Expr::Symbol(symbol) if is_token_in(grammar, symbol, owner) => place(Role::Token(symbol)),
        Expr::Symbol(symbol) => place_of(symbol),
        _ => place(Role::Group(expr, owner)),
    };
    match grammar.expr(expr) {
        Expr::Symbol(_) | Expr::Choice(_) => items.push(WeightedPlace::one(whole(expr))),
        // Sequences nest only where the source has brackets, and so within the limit on nesting.
        Expr::Sequence(parts) => {
            parts.iter().for_each(|&part| spell_out(grammar, part, owner, items, place))
        }
        // It matches no text, and saved certificates rest on its having no place.
        Expr::Repeat(repeat) if grammar.expr(repeat.body) == Expr::ZeroWidth(ZeroWidth::Drop) => {}
        Expr::Repeat(repeat) => {
            if repeat.min > 0 {
                items.push(WeightedPlace { place: whole(repeat.body), weight: repeat.min });
            }
            let weight = repeat.max.map_or(1, |max| max - repeat.min);
            if weight > 0 {
                items.push(WeightedPlace { place: place(Role::Extra(expr, owner)), weight });
            }
        }
        // These are the approximations that `approximations` owns up to.
        Expr::Except { body, .. } => spell_out(grammar, body, owner, items, place),
        Expr::Lookaround(..) | Expr::ZeroWidth(_) | Expr::Mention(_) => {}
    }
}

pub(crate) fn is_token_in(grammar: &Grammar, symbol: SymbolId, owner: SymbolId) -> bool {
    grammar.kind(symbol) == SymbolKind::Lexical && grammar.kind(owner) == SymbolKind::Variable
}

/// Puts into `items` one more copy of a repetition, and then the repetition again if it is endless.
fn spell_again(
    grammar: &Grammar,
    expr: ExprId,
    owner: SymbolId,
    items: &mut Vec<WeightedPlace>,
    place: &mut impl FnMut(Role) -> PlaceId,
) {
    let Expr::Repeat(repeat) = grammar.expr(expr) else { return };
    match grammar.expr(repeat.body) {
        Expr::Symbol(_) => spell_out(grammar, repeat.body, owner, items, place),
        _ => items.push(WeightedPlace::one(place(Role::Group(repeat.body, owner)))),
    }
    if repeat.max.is_none() {
        items.push(WeightedPlace::one(place(Role::Extra(expr, owner))));
    }
}

struct Translation<'a> {
    map: GrammarMap<'a>,
    draft: Draft,
    items: Vec<WeightedPlace>,
}

impl<'a> System<'a> {
    /// With no `start`, the grammar's own. Classes are split so as to tell the `atoms` apart,
    /// which must be disjoint, and each wholly inside or outside of every class.
    pub(crate) fn of_grammar(
        input: &'a Input,
        grammar: &'a Grammar,
        start: &[SymbolId],
        atoms: Vec<CharSet>,
    ) -> Result<Self, Box<Finding>> {
        let (own_start, guessed_start) = start::choose(grammar, start);
        let map = GrammarMap {
            grammar,
            engine: input.engine(),
            sources: &input.sources,
            start: own_start,
            atoms,
            helpers: Helpers::default(),
            origins: IdVec::default(),
            split: Vec::new(),
            first_uses: OnceLock::new(),
        };
        let mut translation = Translation { map, draft: Draft::default(), items: Vec::new() };
        translation.add_rules()?;
        translation.split_classes();
        let marking = match &grammar.start {
            Start::Together(counts) if start.is_empty() => counts
                .iter()
                .map(|&(symbol, weight)| WeightedPlace { place: place_of(symbol), weight })
                .collect(),
            _ => vec![translation.start_token()],
        };
        let Translation { map, mut draft, .. } = translation;
        draft.marking = IdVec::filled(map.place_count(), 0);
        for WeightedPlace { place, weight } in marking {
            let sum = draft.marking[place].checked_add(weight);
            draft.marking[place] = sum.ok_or_else(|| too_many_tokens(Span::default()))?;
        }
        Ok(Self {
            input,
            net: draft.finish(),
            core: None,
            map: SourceMap::Grammar(map),
            guessed_start,
        })
    }
}

impl Helpers {
    fn place(&mut self, grammar: &Grammar, role: Role) -> PlaceId {
        *self.places.entry(role).or_insert_with(|| {
            self.roles.push(role);
            PlaceId::from_index(grammar.symbol_count() + self.roles.len() - 1)
        })
    }
}

impl Translation<'_> {
    fn add_rules(&mut self) -> Result<(), Box<Finding>> {
        let grammar = self.map.grammar;
        let mut done = 0;
        for rule in grammar.rules.values() {
            self.add_alternatives(place_of(rule.symbol), rule.body, rule.symbol)?;
            while let Some(&role) = self.map.helpers.roles.get(done) {
                let place = PlaceId::from_index(grammar.symbol_count() + done);
                done += 1;
                match role {
                    Role::Group(expr, owner) => self.add_alternatives(place, expr, owner)?,
                    Role::Extra(expr, owner) => {
                        self.add_items(place, expr)?;
                        let helpers = &mut self.map.helpers;
                        spell_again(grammar, expr, owner, &mut self.items, &mut |role| {
                            helpers.place(grammar, role)
                        });
                        self.add_items(place, expr)?;
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn add_alternatives(
        &mut self,
        place: PlaceId,
        body: ExprId,
        owner: SymbolId,
    ) -> Result<(), Box<Finding>> {
        let grammar = self.map.grammar;
        for alternative in grammar.alternatives(body) {
            let helpers = &mut self.map.helpers;
            spell_out(grammar, alternative, owner, &mut self.items, &mut |role| {
                helpers.place(grammar, role)
            });
            self.add_items(place, alternative)?;
        }
        Ok(())
    }

    fn add_items(&mut self, place: PlaceId, origin: ExprId) -> Result<(), Box<Finding>> {
        let added = self.draft.add_transition(&[WeightedPlace::one(place)], &self.items);
        added.map_err(|_| too_many_tokens(self.map.grammar.span(origin)))?;
        self.map.origins.push(origin);
        self.items.clear();
        Ok(())
    }

    fn split_classes(&mut self) {
        let GrammarMap { grammar, atoms, helpers, split, .. } = &mut self.map;
        for symbol in grammar.symbols().filter(|_| !atoms.is_empty()) {
            let Some(class) = grammar.class(symbol) else { continue };
            let inside: Vec<_> =
                atoms.iter().enumerate().filter(|(_, atom)| class.includes(atom)).collect();
            if inside.is_empty() || inside[0].1 == class {
                continue;
            }
            split.push(symbol);
            for &(index, atom) in &inside {
                let spelt = atom
                    .only()
                    .and_then(|only| grammar.find(SymbolKind::Literal, &only.to_string()));
                let own = spelt.or_else(|| grammar.find(SymbolKind::Class, &atom.to_string()));
                let own = own.filter(|&own| !grammar.kind(own).has_rules());
                let part = own.map_or_else(|| helpers.place(grammar, Role::Atom(index)), place_of);
                self.draft.add_move(place_of(symbol), part);
            }
            if inside.iter().map(|(_, atom)| atom.len()).sum::<u64>() < class.len() {
                let remainder = helpers.place(grammar, Role::Remainder(symbol));
                self.draft.add_move(place_of(symbol), remainder);
            }
        }
    }

    fn start_token(&mut self) -> WeightedPlace {
        if let [only] = self.map.start[..] {
            return WeightedPlace::one(place_of(only));
        }
        let choice = self.map.helpers.place(self.map.grammar, Role::Start);
        self.map.start.iter().for_each(|&symbol| self.draft.add_move(choice, place_of(symbol)));
        WeightedPlace::one(choice)
    }
}
