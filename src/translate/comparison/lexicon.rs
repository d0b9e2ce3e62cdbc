//! Tells which tokens of two grammars for one engine are the same, and whether their lexers are.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Half, Outline};
use crate::base::budget::{Budget, Stop};
use crate::base::graph::Sweep;
use crate::base::id::IdVec;
use crate::grammar::comparison::Dfa;
use crate::grammar::lexer::{Address, BlindScanner, PatternId, Program};
use crate::model::{Command, Expr, Layer, Mark, ModeId, SymbolId, SymbolKind, ZeroWidth};
use crate::read::Parsing;
use crate::translate::text::{LarkTerminals, Lexer, ModeChange};

/// The steps that one automaton may take.
const AUTOMATON_STEPS: u64 = 3_000_000;

/// Of so few tokens without a match, each is tried against each whatever their names.
const FEW_TOKENS: usize = 8;

#[derive(Default)]
pub(crate) struct Lexicons {
    /// For each side, the number of each token that the other side has too.
    numbers: [FxHashMap<SymbolId, usize>; 2],
    /// A text is cut into the same tokens, as far as the rules allow the same ones.
    pub(crate) are_alike: bool,
    /// For each side, the tokens that may make a difference.
    pub(crate) suspects: [Vec<SymbolId>; 2],
    /// Texts that the two are known to take differently.
    pub(crate) contested: Vec<String>,
}

/// The patterns of one side.
enum Patterns {
    Lexer(Lexer),
    Lark(LarkTerminals),
}

/// The tokens that the parser's rules use.
pub(super) fn used_tokens(half: &Half<'_>) -> BTreeSet<SymbolId> {
    let (grammar, mut stack) = (half.grammar, Vec::new());
    let mut sweep = Sweep::new(grammar.symbol_count(), half.starts.iter().copied());
    let mut tokens = BTreeSet::new();
    while let Some(symbol) = sweep.next() {
        match grammar.kind(symbol) {
            SymbolKind::Literal | SymbolKind::Lexical => _ = tokens.insert(symbol),
            _ => grammar.for_each_use(symbol, &mut stack, |used, _| sweep.reach(used)),
        }
    }
    tokens
}

fn skipped(half: &Half<'_>) -> impl Iterator<Item = SymbolId> {
    half.grammar.declarations.skipped.iter().filter_map(|own| half.grammar.resolve(own))
}

/// The tokens that its lexer tries, in the order in which they win a tie if it has one.
pub(super) fn tokens(half: &Half<'_>) -> Vec<SymbolId> {
    let grammar = half.grammar;
    let mut all = Vec::new();
    if half.parsing == Parsing::Antlr {
        all.extend(
            grammar.declarations.literal_tokens.iter().filter_map(|own| grammar.resolve(own)),
        );
        let rules = grammar.rules.values().iter().filter(|rule| rule.layer == Layer::Token);
        all.extend(rules.map(|rule| rule.symbol));
    } else {
        all.extend(used_tokens(half).into_iter().chain(skipped(half)));
    }
    let mut seen = FxHashSet::default();
    all.retain(|&own| seen.insert(own));
    all
}

/// The same for a string in a rule as for a token that is just that string.
fn outline(half: &Half<'_>, token: SymbolId) -> String {
    let grammar = half.grammar;
    // tree-sitter ranks a pattern below a string, also if it has just one text.
    let mut is_plain = half.parsing != Parsing::TreeSitter;
    for rule in grammar.rules_of(token).iter().map(|&own| &grammar.rules[own]) {
        is_plain &= rule.priority == 0 && rule.mode == ModeId::default();
        grammar.walk(rule.body, &mut Vec::new(), |own| {
            let piece = grammar.declarations.pieces.get(&own);
            is_plain &= grammar.marks(own).is_empty()
                && piece.is_none_or(|piece| piece.is_string && piece.flags.is_empty());
        });
    }
    match grammar.string_of(token).filter(|_| is_plain) {
        Some(text) => format!("{text:?} false"),
        None if grammar.kind(token) == SymbolKind::Literal => {
            format!("{:?} {}", grammar.name(token), grammar.declarations.literal_tokens_ignore_case)
        }
        None => Outline::of_symbol(half, token),
    }
}

impl Lexicons {
    /// Of grammars for different engines, or of which only one has a lexer.
    pub(crate) fn unrelated(halves: &[Half<'_>; 2]) -> Self {
        let suspects =
            |half: &Half<'_>| if half.parsing.has_lexer() { tokens(half) } else { Vec::new() };
        Self { suspects: halves.each_ref().map(suspects), ..Self::default() }
    }

    /// Both have a lexer, and are parsed in the same way.
    pub(crate) fn new(halves: &[Half<'_>; 2], budget: &Budget) -> Result<Self, Stop> {
        let (mut this, all) = (Self::default(), halves.each_ref().map(tokens));
        this.match_outlines(halves, &all, budget)?;
        let unmatched = |this: &Self| {
            [0, 1].map(|side| {
                let is_unmatched = |own: &SymbolId| !this.numbers[side].contains_key(own);
                Vec::from_iter(all[side].iter().copied().filter(is_unmatched))
            })
        };
        let changed = unmatched(&this);
        let patterns = [0, 1].map(|side| Patterns::of(&halves[side], &changed[side], budget));
        let [left, right] = patterns;
        let patterns = left?.zip(right?).map(<[_; 2]>::from);
        if let Some(patterns) = &patterns {
            this.match_automata(halves, patterns, &changed, budget)?;
        }
        // Lark ranks patterns by their spelling too, so one that is only rewritten may win another tie.
        let by_spelling = halves[0].parsing == Parsing::LarkLalr;
        this.suspects = if by_spelling { changed.clone() } else { unmatched(&this) };
        let skipped = [0, 1].map(|side| {
            let half @ Half { grammar, .. } = &halves[side];
            let key = |named| grammar.resolve(named).map(|own| this.key(half, side, own));
            let all = grammar.declarations.skipped.iter();
            BTreeSet::from_iter(all.map(|named| key(named).ok_or(&named.text)))
        });
        let [one, other] = halves.each_ref().map(Outline::of_lexing);
        this.are_alike = one == other && skipped[0] == skipped[1];
        if let Some([Patterns::Lexer(left), Patterns::Lexer(right)]) = &patterns {
            let lexers = [left, right];
            this.are_alike &= this.are_out_of_the_way(halves, lexers, &all, budget)?;
            this.are_alike &= this.have_one_order(halves, lexers, &all, &changed, budget)?;
        }
        Ok(this)
    }

    /// What a token goes by on both sides.
    pub(super) fn key(&self, half: &Half<'_>, side: usize, token: SymbolId) -> String {
        let (kind, name) = (half.grammar.kind(token), half.grammar.name(token));
        match (self.numbers[side].get(&token), kind) {
            (Some(number), _) => number.to_string(),
            (None, SymbolKind::Token | SymbolKind::Undefined) => format!("name {name}"),
            (None, _) => format!("only {side} {kind:?} {name}"),
        }
    }

    fn pair(&mut self, tokens: [SymbolId; 2]) {
        let number = self.numbers[0].len();
        (0..2).for_each(|side| _ = self.numbers[side].insert(tokens[side], number));
    }

    fn match_outlines(
        &mut self,
        halves: &[Half<'_>; 2],
        all: &[Vec<SymbolId>; 2],
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut alike: FxHashMap<String, [Vec<SymbolId>; 2]> = FxHashMap::default();
        for (side, half) in halves.iter().enumerate() {
            for &token in &all[side] {
                let outline = outline(half, token);
                budget.spend(outline.len() / 8)?;
                alike.entry(outline).or_default()[side].push(token);
            }
        }
        for [left, right] in alike.into_values() {
            left.into_iter().zip(right).for_each(|tokens| self.pair(tokens.into()));
        }
        Ok(())
    }

    /// Pairs the tokens that are written in another way, and take the same texts.
    fn match_automata(
        &mut self,
        halves: &[Half<'_>; 2],
        patterns: &[Patterns; 2],
        changed: &[Vec<SymbolId>; 2],
        budget: &Budget,
    ) -> Result<(), Stop> {
        let are_few = changed.iter().all(|tokens| tokens.len() <= FEW_TOKENS);
        // Under LALR, Lark takes a string out of the match of a pattern, as a keyword.
        let rank = |side: usize, token| {
            let Half { grammar, parsing, .. } = halves[side];
            let priority =
                grammar.rules_of(token).first().map_or(0, |&rule| grammar.rules[rule].priority);
            (priority, parsing == Parsing::LarkLalr && patterns[side].is_string(token))
        };
        for &own in &changed[0] {
            budget.spend(changed[1].len())?;
            let is_namesake =
                |&other: &_| halves[0].grammar.name(own) == halves[1].grammar.name(other);
            let namesakes = changed[1].iter().copied().filter(is_namesake);
            let others = changed[1].iter().copied().filter(|other| are_few && !is_namesake(other));
            for other in namesakes.chain(others) {
                if self.numbers[1].contains_key(&other) || rank(0, own) != rank(1, other) {
                    continue;
                }
                let entries =
                    [(&patterns[0], own), (&patterns[1], other)].map(|(patterns, token)| {
                        let (program, entry) = patterns.entry(token);
                        (program, Vec::from_iter(entry))
                    });
                if self.agree(entries, budget, |[one, two]| one.is_some() == two.is_some())? {
                    self.pair([own, other]);
                    break;
                }
            }
        }
        Ok(())
    }

    /// Whether two automata `agree` on every text.
    fn agree(
        &mut self,
        entries: [(&Program, Vec<Address>); 2],
        budget: &Budget,
        agree: impl Fn([Option<PatternId>; 2]) -> bool,
    ) -> Result<bool, Stop> {
        let found = budget.attempt(AUTOMATON_STEPS, |budget| {
            let [one, other] =
                entries.map(|(program, entries)| Dfa::new(program, &entries, budget));
            let both = one?.zip(other?);
            both.map(|(one, other)| Dfa::disagreement([&one, &other], budget, agree)).transpose()
        })?;
        let found = found.flatten();
        self.contested.extend(found.clone().flatten());
        Ok(found == Some(None))
    }

    /// Whether each token that only one of two longest-match lexers has begins as no other
    /// does, and is seen by the parser, which then has a letter for it that the other side lacks.
    fn are_out_of_the_way(
        &self,
        halves: &[Half<'_>; 2],
        lexers: [&Lexer; 2],
        all: &[Vec<SymbolId>; 2],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        for (side, lexer) in lexers.into_iter().enumerate() {
            let (grammar, extra) = (halves[side].grammar, &self.suspects[side]);
            let firsts = |tokens: &mut dyn Iterator<Item = &SymbolId>| {
                let entries = Vec::from_iter(tokens.map(|own| lexer.rules[own].0));
                BlindScanner::new(&lexer.program, false, budget).openers(&entries)
            };
            let is_shared = |own: &SymbolId| self.numbers[side].contains_key(own);
            let is_bare = |own: &SymbolId| {
                let mut does_more = false;
                for &rule in grammar.rules_of(*own) {
                    grammar.walk(grammar.rules[rule].body, &mut Vec::new(), |part| {
                        let mut marks = grammar.marks(part).iter();
                        does_more |= grammar.expr(part) == Expr::ZeroWidth(ZeroWidth::Action)
                            || marks.any(|own| matches!(own.mark, Mark::Command(_)));
                    });
                }
                !does_more
            };
            let is_clear = extra.is_empty()
                || extra.iter().all(is_bare)
                    && !halves.iter().any(Half::has_wildcard)
                    && !lexer.effects.values().iter().any(|own| own.wants_more)
                    && !firsts(&mut extra.iter())?
                        .meets(&firsts(&mut all[side].iter().filter(|own| is_shared(own)))?);
            if !is_clear {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the same token wins each tie, to the same effect. Only those that have moved or were
    /// rewritten need to be raced.
    fn have_one_order(
        &mut self,
        halves: &[Half<'_>; 2],
        lexers: [&Lexer; 2],
        all: &[Vec<SymbolId>; 2],
        changed: &[Vec<SymbolId>; 2],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let numbers = [0, 1].map(|side| {
            Vec::from_iter(all[side].iter().filter_map(|own| self.numbers[side].get(own).copied()))
        });
        let mut raced = out_of_order(&numbers);
        raced.extend(changed[0].iter().filter_map(|own| self.numbers[0].get(own)));
        let raced = [0, 1].map(|side| {
            let is_raced =
                |own: &_| self.numbers[side].get(own).is_some_and(|own| raced.contains(own));
            Vec::from_iter(all[side].iter().copied().filter(is_raced))
        });
        let effects = [0, 1].map(|side| {
            let key = |token| self.key(&halves[side], side, token);
            let effects = lexers[side].effects.values().iter().map(|own| {
                let changes = own.mode_changes.iter().map(|change| match *change {
                    ModeChange::Set(mode) => (0, Some(mode)),
                    ModeChange::Push(mode) => (1, Some(mode)),
                    ModeChange::Pop => (2, None),
                });
                let flags = [own.is_skipped, own.wants_more, own.is_unknown];
                (key(own.rule), own.token.map(key), flags, own.hides, Vec::from_iter(changes))
            });
            IdVec::<PatternId, _>::from_iter(effects)
        });
        let mut are_alike = self.retype_alike(halves);
        for mode in lexers[0].modes.ids() {
            let entries = [0, 1].map(|side| {
                let rules = raced[side].iter().map(|own| lexers[side].rules[own]);
                let entries = rules.filter(|rule| rule.1 == mode).map(|rule| rule.0);
                (&lexers[side].program, Vec::from_iter(entries))
            });
            are_alike &= self.agree(entries, budget, |[one, other]| {
                one.map(|own| &effects[0][own]) == other.map(|own| &effects[1][own])
            })?;
        }
        if !are_alike {
            (0..2).for_each(|side| self.suspects[side].extend(&raced[side]));
        }
        Ok(are_alike)
    }

    /// Whether each name in a `type` command means the same token on both sides.
    fn retype_alike(&self, halves: &[Half<'_>; 2]) -> bool {
        let grammar = halves[0].grammar;
        grammar.exprs().flat_map(|own| grammar.marks(own)).all(|marked| {
            let Mark::Command(Command::Type(named)) = &marked.mark else { return true };
            let [one, other] = [0, 1].map(|side| {
                halves[side].grammar.resolve(named).map(|own| self.key(&halves[side], side, own))
            });
            one == other
        })
    }
}

/// The numbers that have changed places with some other, between two orders of the same numbers.
fn out_of_order([one, other]: &[Vec<usize>; 2]) -> FxHashSet<usize> {
    let place = FxHashMap::from_iter(other.iter().zip(0..));
    let (mut moved, mut furthest) = (FxHashSet::default(), 0);
    // One is in order if it has kept its place, and all before it are still before it.
    for (number, index) in one.iter().zip(0usize..) {
        furthest = furthest.max(place[number]);
        moved.extend((place[number] != index || furthest != index).then_some(*number));
    }
    moved
}

impl Patterns {
    /// Of these tokens at least. `None` if the engine goes by more than their automata.
    fn of(half: &Half<'_>, tokens: &[SymbolId], budget: &Budget) -> Result<Option<Self>, Stop> {
        Ok(match half.parsing {
            Parsing::Antlr => Some(Self::Lexer(Lexer::of_rules(half.grammar))),
            Parsing::LarkEarley | Parsing::LarkLalr if !tokens.is_empty() => {
                match LarkTerminals::new(half.grammar, tokens.iter().copied(), budget) {
                    Err(Stop::Beyond(_)) => None,
                    other => Some(Self::Lark(other?)),
                }
            }
            _ => None,
        })
    }

    fn is_string(&self, token: SymbolId) -> bool {
        let Self::Lark(own) = self else { return false };
        own.ids.get(&token).is_some_and(|&id| own.terminals[id].piece.is_string)
    }

    fn entry(&self, token: SymbolId) -> (&Program, Option<Address>) {
        match self {
            Self::Lexer(own) => (&own.program, own.rules.get(&token).map(|rule| rule.0)),
            Self::Lark(own) => {
                (&own.program, own.ids.get(&token).map(|&id| own.terminals[id].entry))
            }
        }
    }
}
