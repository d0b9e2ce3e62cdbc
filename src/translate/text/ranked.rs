//! A grammar's productions with what ranks their derivations, for the question of ambiguity.

mod exceptions;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Alphabet, ContextFree, Flattening, Lexemes, LrDraft, Predicates, ProductionMap, Shape,
    Terminal, TreeSitterGrammar,
};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdVec, Lists};
use crate::grammar::ambiguity::Rules;
use crate::grammar::lexer::Discipline;
use crate::grammar::lr::Ranking;
use crate::grammar::{Firsts, ProductionId, Productions, Symbol, TerminalId, VariableId, earley};
use crate::model::{Command, Expr, ExprId, Grammar, Layer, Mark, SymbolId, SymbolKind};
use crate::read::{Engine, Parsing};
use crate::source::Span;

pub(crate) struct Ranked<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) alphabet: Alphabet,
    pub(crate) rules: Rules<'a>,
    pub(crate) map: ProductionMap,
    /// What the author wrote for each production.
    pub(crate) spans: IdVec<ProductionId, Option<Span>>,
    /// For each of the uncertain productions, the condition that it rests on.
    pub(crate) conditions: FxHashMap<ProductionId, Span>,
    /// The first use of something whose text is not known, and so may be that of anything else.
    pub(crate) first_unknown: Option<Span>,
    /// What ranks derivations here, in words.
    pub(crate) ranking: Option<&'static str>,
}

impl<'a> Ranked<'a> {
    /// For every engine but tree-sitter. Where an LR parser's conflicts decide what is ranked, the
    /// productions are those of its generator.
    pub(crate) fn new(
        grammar: &'a Grammar,
        engine: &'a Engine,
        starts: &[SymbolId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let has_priorities = grammar
            .rules
            .values()
            .iter()
            .any(|rule| rule.layer == Layer::Syntax && rule.priority != 0);
        match engine.parsing {
            Parsing::Bison => Self::of_generator(
                grammar,
                LrDraft::of_bison(grammar, starts)?,
                "precedence",
                budget,
            ),
            Parsing::LarkLalr if has_priorities => Self::of_generator(
                grammar,
                LrDraft::of_lark(grammar, starts, budget)?,
                "a priority",
                budget,
            ),
            _ => {
                let mut this = Self::as_written(grammar, engine, starts, budget)?;
                if engine.parsing == Parsing::LarkEarley && has_priorities {
                    this.weigh_by_priority();
                } else if this.map.shapes.values().contains(&Shape::Expression) {
                    this.ranking = Some("the order of operators");
                }
                Ok(this)
            }
        }
    }

    /// It takes the map of `own`, and leaves it to the caller to add the referee.
    pub(crate) fn of_tree_sitter(grammar: &'a Grammar, own: &mut TreeSitterGrammar<'_>) -> Self {
        let (productions, map) = (&own.canonical.productions, std::mem::take(&mut own.map));
        let root = own.roots.first().map(|&first| productions.heads[first]).unwrap_or_default();
        let spans = own.spans.values().iter().copied().map(Some).collect();
        let mut this = Self::of(grammar, Alphabet::Tokens, productions.clone(), root, map, spans);
        let loops = FxHashSet::from_iter(productions.loops.iter().copied());
        let mut seen = FxHashSet::default();
        for (production, &head) in productions.heads.iter() {
            let (body, weight) = (&productions.bodies[production], own.weights[production]);
            // The generator keeps one of any productions that are the same.
            if !seen.insert((head, body, &own.slots[production], weight)) {
                this.rules.retire(production);
            }
            if loops.contains(&head) && body == [Symbol::Variable(head); 2] {
                this.rules.joins.insert(production);
            }
            this.rules.weights.extend((weight != 0).then_some((production, weight)));
        }
        Self { ranking: Some("precedence"), ..this }
    }

    fn of_generator(
        grammar: &'a Grammar,
        own: LrDraft<'_>,
        words: &'static str,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let LrDraft { productions, root, map, method, spans, guards, passages, .. } = own;
        let ranking = method.ranking;
        let names_end = |(own, &head): (ProductionId, &VariableId)| {
            head != root && productions.bodies[own].contains(&Symbol::Terminal(TerminalId::END))
        };
        let has_inner_end = productions.heads.iter().any(names_end);
        let spans = spans.values().iter().copied().map(Some).collect();
        let mut this = Self::of(grammar, Alphabet::Tokens, productions, root, map, spans);
        guards.into_iter().for_each(|(production, code)| this.add_condition(production, code));
        for (production, own) in passages.into_iter().filter(|_| method.splits) {
            let parts = grammar.children(own).iter().chain([&own]);
            for marked in parts.flat_map(|&part| grammar.marks(part)) {
                if let Mark::DynamicPrecedence(rank) = marked.mark {
                    let rank = u32::try_from(rank).unwrap_or(u32::MAX);
                    this.rules.preferences.extend((rank > 0).then_some((production, rank)));
                }
            }
        }
        if !ranking.production_levels.is_empty() || !ranking.priorities.is_empty() {
            if has_inner_end && this.ranks_past_the_end(&ranking, budget)? {
                let reason = "a rule uses the end of the input, and that or a token after it has a \
                              precedence";
                return Err(Stop::Beyond(reason.into()));
            }
            this.rules.rank_by(ranking);
            this.ranking = Some(words);
        }
        Ok(this)
    }

    /// The end matches nothing here, so that what follows it is a lookahead, as it is not to the
    /// generator. A precedence for either would settle other conflicts than the generator's.
    fn ranks_past_the_end(&self, ranking: &Ranking, budget: &Budget) -> Result<bool, Stop> {
        let Rules { ref productions, root, terminal_count, at_end, .. } = self.rules;
        let firsts = Firsts::new(productions, terminal_count, budget)?;
        let follows = firsts.follows(productions, root, budget)?;
        let after = at_end.into_iter().flat_map(|own| follows[productions.heads[own]].iter());
        Ok(after.chain([TerminalId::END]).any(|own| ranking.terminal_levels.contains_key(&own)))
    }

    /// With no precedence, but that of ANTLR's operators.
    pub(crate) fn as_written(
        grammar: &'a Grammar,
        engine: &'a Engine,
        starts: &[SymbolId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut flattening =
            Flattening::new(grammar, engine, Alphabet::of(engine), Predicates::Unknown);
        if engine.parsing == Parsing::Llguidance {
            let empty = Lexemes::new(grammar, Discipline::Furthest).empty(grammar, budget)?;
            flattening = flattening.with_optional_tokens(empty.surely);
        }
        let mut plain = ContextFree::new(flattening, starts).disjoint(&[], budget)?;
        exceptions::cut_out_letters(&mut plain, budget)?;
        let spans = plain.productions.heads.ids().map(|own| plain.span(own)).collect();
        let ContextFree { alphabet, productions, root, map, .. } = plain;
        let has_exceptions = !productions.exceptions.is_empty();
        let exceptions =
            has_exceptions.then(|| earley::Table::new(productions.clone())).transpose()?;
        let mut this = Self::of(grammar, alphabet, productions, root, map, spans);
        this.rules.exceptions = exceptions;
        Ok(this)
    }

    /// Ends each production of the root with [`TerminalId::END`]. Elsewhere that becomes an empty
    /// variable, and what is unknown becomes a condition or a terminal of its own.
    fn of(
        grammar: &'a Grammar,
        alphabet: Alphabet,
        mut productions: Productions,
        root: VariableId,
        mut map: ProductionMap,
        mut spans: IdVec<ProductionId, Option<Span>>,
    ) -> Self {
        let end = productions.add_variable();
        let at_end = productions.add(end, []);
        map.uses.push([]);
        map.shapes.push(Shape::Flat);
        map.alternatives.push(None);
        spans.push(None);
        let (mut bodies, mut conditions, mut unknowns) = (Lists::default(), Vec::new(), Vec::new());
        let letters = map.terminals.values().iter().map(|own| letter(grammar, own));
        let lacks_letter: IdVec<TerminalId, _> = letters.map(|own| own.is_none()).collect();
        for (production, &head) in productions.heads.iter() {
            let mut body = Vec::new();
            for (index, &symbol) in productions.bodies[production].iter().enumerate() {
                let expr = map.uses[production][index];
                match symbol {
                    Symbol::Terminal(TerminalId::END) if head == root => {}
                    Symbol::Terminal(TerminalId::END) => body.push(Symbol::Variable(end)),
                    Symbol::Terminal(TerminalId::UNKNOWN) => {
                        let Expr::Symbol(name) = grammar.expr(expr) else {
                            conditions.push((production, grammar.span(expr)));
                            continue;
                        };
                        let terminal = map.terminal(Terminal::Token(name));
                        body.push(Symbol::Terminal(terminal));
                        unknowns.push((production, terminal, expr));
                    }
                    Symbol::Terminal(own) if lacks_letter[own] => {
                        conditions.push((production, grammar.span(expr)));
                        body.push(symbol);
                    }
                    _ => body.push(symbol),
                }
            }
            bodies.push(
                body.into_iter().chain((head == root).then_some(Symbol::Terminal(TerminalId::END))),
            );
        }
        productions.bodies = bodies;
        let rules = Rules::new(productions, root, map.terminals.len());
        let mut this = Self {
            grammar,
            alphabet,
            rules,
            map,
            spans,
            conditions: FxHashMap::default(),
            first_unknown: None,
            ranking: None,
        };
        this.rules.at_end = Some(at_end);
        let (in_use, heads) = (this.rules.in_use(), &this.rules.productions.heads);
        conditions.retain(|own| in_use.contains(heads[own.0]));
        unknowns.retain(|own| in_use.contains(heads[own.0]));
        conditions.into_iter().for_each(|(production, span)| this.add_condition(production, span));
        unknowns
            .into_iter()
            .for_each(|(production, own, expr)| this.add_unknown(production, own, expr));
        this
    }

    fn add_condition(&mut self, production: ProductionId, span: Span) {
        self.rules.uncertain.insert(production);
        self.conditions.entry(production).or_insert(span);
    }

    /// A name or prose is taken to match something. What only holds a place may match nothing.
    fn add_unknown(&mut self, production: ProductionId, terminal: TerminalId, expr: ExprId) {
        let (span, marks) = (self.grammar.span(expr), self.grammar.marks(expr));
        self.rules.opaque.insert(terminal);
        self.first_unknown = self.first_unknown.into_iter().chain([span]).min();
        if marks.iter().any(|own| matches!(own.mark, Mark::StandsFor(_) | Mark::Inexact)) {
            self.add_condition(production, span);
        }
    }

    /// Lark's Earley parser takes the derivation whose rules have the highest priorities in all.
    fn weigh_by_priority(&mut self) {
        let grammar = self.grammar;
        let rules = grammar.rules.values().iter().filter(|rule| rule.priority != 0);
        let priorities = FxHashMap::from_iter(rules.flat_map(|rule| {
            grammar.alternatives(rule.body).map(|own| (own, i64::from(rule.priority)))
        }));
        let weight = |(production, own): (_, &Option<ExprId>)| {
            Some((production, *priorities.get(own.as_ref()?)?))
        };
        self.rules.weights = self.map.alternatives.iter().filter_map(weight).collect();
        self.ranking = Some("a priority");
    }

    /// A letter that a terminal matches: its text, and the token that it is.
    pub(crate) fn letter(&self, terminal: TerminalId) -> (String, Option<SymbolId>) {
        letter(self.grammar, &self.map.terminals[terminal]).unwrap_or_default()
    }
}

/// For a character, the plainest of its set.
fn letter(grammar: &Grammar, terminal: &Terminal) -> Option<(String, Option<SymbolId>)> {
    let token = match terminal {
        Terminal::End | Terminal::Unknown => return None,
        Terminal::Character(set) => {
            let mut plain = ('a'..='z').chain('0'..='9').chain('A'..='Z').chain('!'..='~');
            let character = plain.find(|&own| set.contains(own)).or_else(|| set.chars().next())?;
            return Some((character.into(), None));
        }
        Terminal::Token(token) => *token,
        Terminal::AnyTokenBut(named) => {
            let is_other = |token: &SymbolId| named.binary_search(token).is_err();
            grammar.symbols().filter(is_other).find(|&token| reaches_parser(grammar, token))?
        }
    };
    Some((grammar.name(token).into(), Some(token)))
}

/// Whether it is a token that the lexer hands on as it is.
fn reaches_parser(grammar: &Grammar, token: SymbolId) -> bool {
    let &[rule] = grammar.rules_of(token) else { return grammar.kind(token) == SymbolKind::Token };
    let rule = &grammar.rules[rule];
    let mut marks = grammar.alternatives(rule.body).flat_map(|own| grammar.marks(own));
    rule.layer == Layer::Token
        && !marks.any(|own| {
            matches!(
                own.mark,
                Mark::Command(
                    Command::Skip | Command::More | Command::Type(_) | Command::Channel(_)
                )
            )
        })
}
