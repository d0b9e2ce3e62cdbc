//! The rules of any grammar as plain productions, for the questions that are about those alone.

use rustc_hash::FxHashMap;

use super::{Alphabet, Flattening, Origin, ProductionMap, Shape, Terminal};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec, Lists};
use crate::base::text::quoted;
use crate::grammar::{ProductionId, Productions, Symbol, TerminalId, VariableId};
use crate::model::{CharSet, Expr, ExprId, Grammar, SymbolId, SymbolKind};
use crate::read::{Engine, Parsing};
use crate::source::Span;
use crate::translate::atoms::partition;

pub(crate) struct ContextFree<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) engine: &'a Engine,
    pub(crate) alphabet: Alphabet,
    pub(crate) productions: Productions,
    /// It has a production for each start, which does not end in [`TerminalId::END`].
    pub(crate) root: VariableId,
    pub(crate) map: ProductionMap,
}

impl<'a> ContextFree<'a> {
    /// Two of its terminals may match the same letter, until [`Self::disjoint`] has parted them.
    pub(crate) fn new(flattening: Flattening<'a>, starts: &[SymbolId]) -> Self {
        let Flattening { grammar, engine, alphabet, .. } = flattening;
        let (productions, root, map) = flattening.starting_at(starts);
        Self { grammar, engine, alphabet, productions, root, map }
    }

    /// The same derivations, over terminals of which no two match one letter. A class or a wildcard
    /// that another terminal cuts becomes a variable, with a production for each of its parts.
    /// No part is cut by any of the sets in `finer` either.
    pub(crate) fn disjoint(mut self, finer: &[CharSet], budget: &Budget) -> Result<Self, Stop> {
        let mut replacements = IdVec::<TerminalId, _>::default();
        for parts in self.parts(finer, budget)? {
            let parts = parts.into_iter().map(|part| Symbol::Terminal(self.map.terminal(part)));
            replacements.push(match Vec::from_iter(parts)[..] {
                [only] => only,
                ref several => Symbol::Variable(self.add_choice(several)),
            });
        }
        // A part is either new, or its own replacement.
        self.replace(|own, _| {
            Some(if replacements.has(own) { replacements[own] } else { Symbol::Terminal(own) })
        });
        Ok(self)
    }

    /// Without the lookaheads, anchors and predicates, as if each of them held.
    pub(crate) fn unconditional(mut self) -> Self {
        let grammar = self.grammar;
        self.replace(|own, expr| {
            let is_letter =
                own != TerminalId::UNKNOWN || matches!(grammar.expr(expr), Expr::Symbol(_));
            is_letter.then_some(Symbol::Terminal(own))
        });
        self
    }

    /// Puts a variable in the place of a token, if any production has that.
    pub(crate) fn variable_for(&mut self, token: SymbolId) -> Option<VariableId> {
        let terminal = *self.map.terminal_ids.get(&Terminal::Token(token))?;
        let variable = Symbol::Variable(VariableId::from_index(self.productions.variable_count));
        self.replace(|own, _| Some(if own == terminal { variable } else { Symbol::Terminal(own) }));
        Some(self.add_choice(&[Symbol::Terminal(terminal)]))
    }

    /// `with` gets each use of a terminal and its node, and gives what is to stand there.
    fn replace(&mut self, with: impl Fn(TerminalId, ExprId) -> Option<Symbol>) {
        let (mut bodies, mut uses) = (Lists::default(), Lists::default());
        for production in self.productions.bodies.ids() {
            let old = self.productions.bodies[production].iter().zip(&self.map.uses[production]);
            let new = old.filter_map(|(&symbol, &expr)| match symbol {
                Symbol::Terminal(own) => Some((with(own, expr)?, expr)),
                Symbol::Variable(_) => Some((symbol, expr)),
            });
            bodies.push(new.clone().map(|(symbol, _)| symbol));
            uses.push(new.map(|(_, expr)| expr));
        }
        (self.productions.bodies, self.map.uses) = (bodies, uses);
    }

    /// The parts of each terminal, in the order of their ids.
    fn parts(&self, finer: &[CharSet], budget: &Budget) -> Result<Vec<Vec<Terminal>>, Stop> {
        let terminals = self.map.terminals.values();
        let (mut sets, mut tokens) = (Vec::from_iter(finer), Vec::new());
        for terminal in terminals {
            match terminal {
                Terminal::Character(set) => sets.push(set),
                Terminal::Token(token) => tokens.push(*token),
                Terminal::AnyTokenBut(excluded) => tokens.extend(excluded),
                Terminal::End | Terminal::Unknown => {}
            }
        }
        tokens.retain(|&token| Some(token) != self.grammar.end_token());
        tokens.sort_unstable();
        tokens.dedup();
        let atoms = partition(&sets)?;
        let by_start: FxHashMap<_, _> = atoms.iter().map(|own| (own.ranges()[0].0, own)).collect();
        let parts = |terminal: &Terminal| {
            Ok(match terminal {
                Terminal::Character(set) if by_start.get(&start_of(set)) == Some(&set) => {
                    vec![terminal.clone()]
                }
                Terminal::Character(set) => {
                    budget.spend(atoms.len())?;
                    let inside = atoms.iter().filter(|atom| set.includes(atom));
                    inside.cloned().map(Terminal::Character).collect()
                }
                Terminal::AnyTokenBut(excluded) => {
                    budget.spend(tokens.len() * (1 + excluded.len()))?;
                    let named = tokens.iter().copied().filter(|token| !excluded.contains(token));
                    let others = Terminal::AnyTokenBut(tokens.clone());
                    named.map(Terminal::Token).chain([others]).collect()
                }
                Terminal::Token(token) => vec![Terminal::Token(self.unquoted(*token))],
                Terminal::End | Terminal::Unknown => vec![terminal.clone()],
            })
        };
        terminals.iter().map(parts).collect()
    }

    /// A literal is the token that is spelt so. Where a text is words, `'a'` and `a` are one terminal.
    fn unquoted(&self, token: SymbolId) -> SymbolId {
        let grammar = self.grammar;
        let is_token = |&own: &SymbolId| grammar.kind(own) == SymbolKind::Token;
        let named = match self.engine.parsing {
            _ if grammar.kind(token) != SymbolKind::Literal => None,
            Parsing::Words => grammar.find(SymbolKind::Token, grammar.name(token)).filter(is_token),
            _ => grammar.token_spelt(grammar.name(token)),
        };
        named.unwrap_or(token)
    }

    fn add_choice(&mut self, parts: &[Symbol]) -> VariableId {
        let head = self.productions.add_variable();
        for &part in parts {
            self.productions.add(head, [part]);
            self.map.uses.push([Default::default()]);
            self.map.shapes.push(Shape::Flat);
            self.map.alternatives.push(None);
        }
        head
    }

    pub(crate) fn terminal_count(&self) -> usize {
        self.map.terminals.len()
    }

    /// The variable of each rule.
    pub(crate) fn rules(&self) -> FxHashMap<SymbolId, VariableId> {
        let rule = |(&variable, origin): (&VariableId, &Origin)| match *origin {
            Origin::Rule(symbol) => Some((symbol, variable)),
            Origin::Part(_) => None,
        };
        self.map.origins.iter().filter_map(rule).collect()
    }

    /// The alternative that a production is, or else what its head stands for.
    pub(crate) fn span(&self, production: ProductionId) -> Option<Span> {
        let grammar = self.grammar;
        let of_head = || match *self.map.origins.get(&self.productions.heads[production])? {
            Origin::Rule(symbol) => {
                Some(grammar.rules[*grammar.rules_of(symbol).first()?].name_span)
            }
            Origin::Part(expr) => Some(grammar.span(expr)),
        };
        self.map.alternatives[production].map(|own| grammar.span(own)).or_else(of_head)
    }
}

fn start_of(set: &CharSet) -> u32 {
    set.ranges().first().map_or(0, |&(low, _)| low)
}

impl Terminal {
    /// As a rule would write it: a literal and a character have quotes, and the end is `$`.
    pub(crate) fn name(&self, grammar: &Grammar) -> String {
        match self {
            Self::End => "$".into(),
            Self::Unknown => "…".into(),
            Self::Character(set) => {
                set.only().map_or_else(|| set.to_string(), |only| quoted(&only.to_string()))
            }
            Self::Token(token) if grammar.kind(*token) == SymbolKind::Literal => {
                quoted(grammar.name(*token))
            }
            Self::Token(token) => grammar.name(*token).into(),
            Self::AnyTokenBut(excluded) if excluded.is_empty() => ".".into(),
            Self::AnyTokenBut(excluded) => {
                let names = excluded.iter().map(|&token| Self::Token(token).name(grammar));
                format!("~({})", Vec::from_iter(names).join(" | "))
            }
        }
    }
}
