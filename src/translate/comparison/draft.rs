//! Puts the productions of two grammars over one alphabet.

use rustc_hash::FxHashMap;

use super::{Half, Outline};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdSet, IdVec, Lists};
use crate::grammar::comparison::{Guard, Joint};
use crate::grammar::{Item, ProductionId, Symbol, TerminalId, VariableId};
use crate::model::{Anchor, CharSet, Expr, ExprId, SymbolId, ZeroWidth};
use crate::translate::atoms::partition;
use crate::translate::text::{Alphabet, ContextFree, Flattening, Predicates, Terminal};

/// What a terminal of a joint grammar stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Letter {
    End,
    Character(CharSet),
    /// By a key that is the same for the same token of either side.
    Token(String),
    /// Until the draft is finished.
    AnyTokenBut(Vec<TerminalId>),
    /// Any token that is no other letter.
    OtherToken,
    /// Something that is asked or done, by a key that is the same only for the same thing.
    Condition(String),
}

/// No two of its letters match the same text.
pub(crate) struct JointGrammar {
    pub(crate) joint: Joint,
    pub(crate) letters: IdVec<TerminalId, Letter>,
    /// For each side, its token for each letter that is one. A wildcard stands for the other tokens.
    pub(crate) tokens: [FxHashMap<TerminalId, SymbolId>; 2],
    /// For each side, the variable of each rule, in the order of their ids.
    pub(crate) rules: [Vec<(SymbolId, VariableId)>; 2],
    /// The alternative that a production is, on whichever side it is.
    pub(crate) alternatives: FxHashMap<ProductionId, ExprId>,
}

impl JointGrammar {
    /// The letters that some production has.
    pub(crate) fn used_letters(&self) -> Vec<TerminalId> {
        let bodies = &self.joint.productions.bodies;
        let terminals =
            bodies.ids().flat_map(|own| &bodies[own]).filter_map(|symbol| match *symbol {
                Symbol::Terminal(own) => Some(own),
                Symbol::Variable(_) => None,
            });
        let all = IdSet::of(self.letters.len(), terminals);
        all.iter().filter(|&own| self.joint.is_letter(own)).collect()
    }
}

/// The symbols that stand for a token, at a use of it if there is one.
pub(super) type Spelling<'a> =
    dyn FnMut(&mut Draft, SymbolId, Option<ExprId>) -> Result<Vec<Symbol>, Stop> + 'a;

pub(super) struct Draft {
    pub(super) own: JointGrammar,
    ids: FxHashMap<Letter, TerminalId>,
    /// The index of the side in hand.
    pub(super) side: usize,
}

impl Draft {
    pub(super) fn new() -> Self {
        let (joint, letters, tokens, rules, alternatives) = Default::default();
        let own = JointGrammar { joint, letters, tokens, rules, alternatives };
        let mut this = Self { own, ids: FxHashMap::default(), side: 0 };
        let reserved = [Letter::End, Letter::Condition(String::new())].map(|own| this.id(own));
        debug_assert_eq!(reserved, [TerminalId::END, TerminalId::UNKNOWN]);
        this.own.joint.roots = [(); 2].map(|()| this.variable());
        this
    }

    fn id(&mut self, letter: Letter) -> TerminalId {
        *self.ids.entry(letter).or_insert_with_key(|own| self.own.letters.push(own.clone()))
    }

    pub(super) fn letter(&mut self, letter: Letter) -> Symbol {
        Symbol::Terminal(self.id(letter))
    }

    pub(super) fn start_of_text(&mut self) -> Symbol {
        let id = self.id(Letter::Condition("start".into()));
        Symbol::Terminal(*self.own.joint.start.insert(id))
    }

    pub(super) fn token(&mut self, token: SymbolId, key: String) -> Vec<Symbol> {
        let id = self.id(Letter::Token(key));
        self.own.tokens[self.side].entry(id).or_insert(token);
        vec![Symbol::Terminal(id)]
    }

    pub(super) fn text(&mut self, text: &str) -> Vec<Symbol> {
        text.chars().map(|own| self.letter(Letter::Character(CharSet::of(own)))).collect()
    }

    pub(super) fn variable(&mut self) -> VariableId {
        self.own.joint.productions.add_variable()
    }

    pub(super) fn add(&mut self, head: VariableId, body: impl IntoIterator<Item = Symbol>) {
        self.own.joint.productions.add(head, body);
    }

    /// A variable that derives any of the bodies.
    pub(super) fn choice(&mut self, bodies: impl IntoIterator<Item = Vec<Symbol>>) -> VariableId {
        let head = self.variable();
        bodies.into_iter().for_each(|body| self.add(head, body));
        head
    }

    pub(super) fn not_before(&mut self, operand: VariableId) -> Symbol {
        let own = self.choice([Vec::new()]);
        self.own.joint.guards.insert(own, Guard::NotBefore(operand));
        Symbol::Variable(own)
    }

    pub(super) fn add_to_root(&mut self, body: impl IntoIterator<Item = Symbol>) {
        self.add(self.own.joint.roots[self.side], body);
    }

    /// Adds the rules that the `starts` lead to, and gives a variable that derives any of those.
    pub(super) fn add_rules(
        &mut self,
        half: &Half<'_>,
        (alphabet, starts): (Alphabet, &[SymbolId]),
        spell: &mut Spelling<'_>,
        budget: &Budget,
    ) -> Result<Symbol, Stop> {
        let flattening = Flattening::new(half.grammar, half.engine, alphabet, Predicates::Unknown);
        let rules = ContextFree::new(flattening.keeping_names().unranked(), starts);
        let ContextFree { productions, map, root, .. } = &rules;
        let first = self.own.joint.productions.variable_count;
        self.own.joint.productions.variable_count += productions.variable_count;
        let moved = |own: VariableId| VariableId::from_index(first + own.index());
        let mut conditions = FxHashMap::default();
        for (production, &head) in productions.heads.iter() {
            let mut body = Vec::new();
            for (matched, &symbol) in (0..).zip(&productions.bodies[production]) {
                let at = map.awaited(Item { production, matched });
                match symbol {
                    Symbol::Variable(own) => body.push(Symbol::Variable(moved(own))),
                    Symbol::Terminal(TerminalId::UNKNOWN) => body.push(match conditions.get(&at) {
                        Some(&known) => known,
                        None => *conditions.entry(at).or_insert(self.condition(half, at, budget)?),
                    }),
                    Symbol::Terminal(own) => {
                        body.extend(self.terminal(half, &map.terminals[own], at, spell)?);
                    }
                }
            }
            let added = self.own.joint.productions.add(moved(head), body);
            self.own.alternatives.extend(map.alternatives[production].map(|own| (added, own)));
        }
        for &(own, excluded) in &productions.exceptions {
            self.own.joint.guards.insert(moved(own), Guard::Except(moved(excluded)));
        }
        let named = rules.rules().into_iter().map(|(symbol, own)| (symbol, moved(own)));
        self.own.rules[self.side].extend(named);
        Ok(Symbol::Variable(moved(*root)))
    }

    fn condition(&mut self, half: &Half<'_>, at: ExprId, budget: &Budget) -> Result<Symbol, Stop> {
        if half.grammar.expr(at) == Expr::ZeroWidth(ZeroWidth::Anchor(Anchor::Start)) {
            return Ok(self.start_of_text());
        }
        // Where a lazy repetition stops depends on all that follows it.
        if matches!(half.grammar.expr(at), Expr::Repeat(_)) {
            return Ok(self.letter(Letter::Condition(format!("lazy {} {at:?}", self.side))));
        }
        let outline = Outline::of_expr(half, at);
        budget.spend(outline.len())?;
        Ok(self.letter(Letter::Condition(outline)))
    }

    fn terminal(
        &mut self,
        half: &Half<'_>,
        terminal: &Terminal,
        at: ExprId,
        spell: &mut Spelling<'_>,
    ) -> Result<Vec<Symbol>, Stop> {
        let letter = match terminal {
            Terminal::End => Letter::End,
            Terminal::Unknown => unreachable!("it is a condition"),
            Terminal::Character(set) => Letter::Character(set.clone()),
            Terminal::Token(token) => return spell(self, *token, Some(at)),
            Terminal::AnyTokenBut(tokens) => {
                let mut excluded = Vec::new();
                for &token in tokens {
                    if let [Symbol::Terminal(only)] = spell(self, token, None)?[..] {
                        excluded.push(only);
                    }
                }
                let other = self.id(Letter::OtherToken);
                if let Expr::Symbol(wildcard) = half.grammar.expr(at) {
                    self.own.tokens[self.side].insert(other, wildcard);
                }
                Letter::AnyTokenBut(excluded)
            }
        };
        Ok(vec![self.letter(letter)])
    }

    /// Its letters tell apart all that the `finer` sets do.
    pub(super) fn finish(
        mut self,
        halves: &[Half<'_>; 2],
        finer: &[CharSet],
        budget: &Budget,
    ) -> Result<JointGrammar, Stop> {
        self.part_letters(finer, budget)?;
        self.own.rules.iter_mut().for_each(|rules| rules.sort_unstable_by_key(|&(_, own)| own));
        self.pair_namesakes(halves);
        let JointGrammar { joint, letters, .. } = &mut self.own;
        let conditions = letters.iter().filter(|(_, own)| matches!(own, Letter::Condition(_)));
        joint.conditions = conditions.map(|(id, _)| id).collect();
        let tokens = letters.iter().filter(|(_, own)| matches!(own, Letter::Token(_)));
        joint.tokens = tokens.map(|(id, _)| id).collect();
        joint.terminal_count = letters.len();
        joint.simplify(budget)?;
        Ok(self.own)
    }

    /// A class or a wildcard that another letter cuts becomes a variable that both sides share.
    fn part_letters(&mut self, finer: &[CharSet], budget: &Budget) -> Result<(), Stop> {
        let letters = self.own.letters.clone();
        let sets = letters.values().iter().filter_map(|letter| match letter {
            Letter::Character(set) => Some(set),
            _ => None,
        });
        let mut atoms = partition(&Vec::from_iter(sets.chain(finer)))?;
        // No text holds a surrogate.
        atoms.retain(|atom| atom.chars().next().is_some());
        let is_token =
            |own: &TerminalId| matches!(letters[*own], Letter::Token(_) | Letter::OtherToken);
        let mut replacements = IdVec::<TerminalId, _>::default();
        for (id, letter) in letters.iter() {
            let parts = match letter {
                Letter::Character(set) if set.only().is_none() => {
                    budget.spend(atoms.len())?;
                    let inside = atoms.iter().filter(|atom| set.includes(atom));
                    inside.map(|atom| self.id(Letter::Character(atom.clone()))).collect()
                }
                Letter::AnyTokenBut(excluded) => {
                    budget.spend(letters.len() * (1 + excluded.len()))?;
                    letters.ids().filter(|own| is_token(own) && !excluded.contains(own)).collect()
                }
                _ => vec![id],
            };
            replacements.push(match parts[..] {
                [only] => Symbol::Terminal(only),
                _ => {
                    let own = self.choice(parts.iter().map(|&own| vec![Symbol::Terminal(own)]));
                    self.own.joint.namesakes.insert(own, own);
                    Symbol::Variable(own)
                }
            });
        }
        let (mut parted, bodies) = (Lists::default(), &mut self.own.joint.productions.bodies);
        for production in bodies.ids() {
            // A part is either new, or its own replacement.
            parted.push(bodies[production].iter().map(|&symbol| match symbol {
                Symbol::Terminal(own) if replacements.has(own) => replacements[own],
                other => other,
            }));
        }
        *bodies = parted;
        Ok(())
    }

    /// Formats differ in how they write a name of several words.
    fn pair_namesakes(&mut self, halves: &[Half<'_>; 2]) {
        let is_ported = Half::is_port(halves);
        let key = |side: usize, symbol| match halves[side].grammar.name(symbol) {
            name if is_ported => name.to_lowercase().replace(['-', '_', ' '], ""),
            name => name.into(),
        };
        let mut theirs: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for &(symbol, variable) in self.own.rules[1].iter().rev() {
            theirs.entry(key(1, symbol)).or_default().push(variable);
        }
        for &(symbol, own) in &self.own.rules[0] {
            if let Some(other) = theirs.get_mut(&key(0, symbol)).and_then(Vec::pop) {
                self.own.joint.namesakes.extend([(own, other), (other, own)]);
            }
        }
    }
}
