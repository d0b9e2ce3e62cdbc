//! The terminals of a Lark grammar, as the Python patterns that Lark joins them into.
//!
//! Lark joins the parts of a terminal as text, so that `/a|b/ "c"` is `a|bc`. So does this.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::PatternCompiler;
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::IdVec;
use crate::base::limits::{NESTING, PATTERN_BYTES};
use crate::base::parallel::with_reader_stack;
use crate::base::text::code;
use crate::grammar::lexer::{Address, Discipline, PatternId, Program};
use crate::model::{Authorship, Expr, ExprId, Grammar, Piece, Repeat, SymbolId, SymbolKind};
use crate::read::PythonPatterns;
use crate::source::Span;

pub(crate) struct LarkTerminals {
    /// It takes the first match, as Python does.
    pub(crate) program: Program,
    pub(crate) terminals: IdVec<PatternId, LarkTerminal>,
    pub(crate) ids: FxHashMap<SymbolId, PatternId>,
    /// The place that Lark gives each alternative that is not within a pattern.
    pub(crate) turns: FxHashMap<ExprId, usize>,
}

pub(crate) struct LarkTerminal {
    pub(crate) symbol: SymbolId,
    /// The name in its rule. A literal has no rule.
    pub(crate) span: Option<Span>,
    pub(crate) entry: Address,
    pub(crate) priority: i32,
    /// In characters. `u64::MAX` if there is no limit.
    pub(crate) max_width: u64,
    /// The string or the pattern, with its flags.
    pub(crate) piece: Piece,
    /// The number of characters that Lark counts in that, to rank it.
    pub(crate) length: u64,
    pub(crate) is_ignored: bool,
}

impl LarkTerminals {
    /// The `tokens` that have a pattern, which a declared one has not, and then all that is ignored.
    /// It stops at one that Lark's lexers refuse.
    pub(crate) fn new(
        grammar: &Grammar,
        tokens: impl IntoIterator<Item = SymbolId>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        with_reader_stack(|| Self::compile(grammar, tokens, budget))
    }

    fn compile(
        grammar: &Grammar,
        tokens: impl IntoIterator<Item = SymbolId>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let ignored = grammar.declarations.skipped.iter().filter_map(|own| grammar.resolve(own));
        let mut joiner = Joiner::new(grammar, budget);
        let mut terminals: IdVec<PatternId, LarkTerminal> = IdVec::default();
        let (mut ids, mut bodies) = (FxHashMap::default(), Vec::new());
        for symbol in tokens.into_iter().chain(ignored.clone()) {
            let has_pattern =
                matches!(grammar.kind(symbol), SymbolKind::Lexical | SymbolKind::Literal);
            if !has_pattern || ids.contains_key(&symbol) {
                continue;
            }
            joiner.terminal = symbol;
            let joined = joiner.symbol(symbol, 0)?;
            let (body, min_width, max_width) = joiner.read(&joined)?;
            if min_width == 0 {
                let name = code(grammar.name(symbol));
                return Err(Stop::Beyond(format!("Lark refuses {name}, which can match no text")));
            }
            let rule = grammar.rules_of(symbol).first().map(|&rule| &grammar.rules[rule]);
            let terminal = LarkTerminal {
                symbol,
                span: rule.map(|rule| rule.name_span),
                entry: Address::default(),
                priority: rule.map_or(0, |rule| rule.priority),
                max_width,
                length: joined.length(),
                piece: joined.piece,
                is_ignored: false,
            };
            ids.insert(symbol, terminals.push(terminal));
            bodies.push(body);
        }
        ignored.filter_map(|own| ids.get(&own)).for_each(|&id| terminals[id].is_ignored = true);
        let patterns = joiner.patterns.finish();
        let mut compiler = PatternCompiler::new(&patterns, Discipline::First);
        for (id, body) in terminals.ids().zip(bodies) {
            terminals[id].entry = compiler.pattern(body, id);
        }
        Ok(Self { program: compiler.finish(), terminals, ids, turns: joiner.turns })
    }
}

/// A part of a terminal, as Lark has it.
#[derive(Clone)]
struct Joined {
    piece: Piece,
    /// How much longer Lark's text is, which differs from ours in its own grammars.
    excess: i64,
    /// The pattern of each name in it is known.
    is_exact: bool,
}

impl Joined {
    fn exact(piece: Piece) -> Self {
        Self { piece, excess: 0, is_exact: true }
    }

    fn string(text: &str) -> Self {
        Self::exact(Piece { text: text.into(), flags: String::new(), is_string: true })
    }

    /// The pattern `text`, which is made of the `parts`.
    fn pattern(text: String, parts: &[Self]) -> Self {
        Self {
            piece: Piece { text, flags: String::new(), is_string: false },
            excess: parts.iter().map(|part| part.excess).sum(),
            is_exact: parts.iter().all(|part| part.is_exact),
        }
    }

    fn unknown() -> Self {
        Self { is_exact: false, ..Self::pattern(r"[\s\S]+".into(), &[]) }
    }

    fn length(&self) -> u64 {
        (self.piece.text.chars().count() as u64).saturating_add_signed(self.excess)
    }

    /// The pattern with its flags in it.
    fn source(&self) -> String {
        let Piece { text, flags, is_string } = &self.piece;
        let mut source = String::with_capacity(text.len());
        for character in text.chars() {
            let is_special = "()[]{}?*+-|^$\\.&~# \t\n\r\u{b}\u{c}".contains(character);
            source
                .extend((*is_string && is_special).then_some('\\').into_iter().chain([character]));
        }
        flags.chars().fold(source, |inner, flag| format!("(?{flag}:{inner})"))
    }
}

struct Joiner<'a> {
    grammar: &'a Grammar,
    budget: &'a Budget,
    patterns: PythonPatterns,
    known: FxHashMap<SymbolId, Joined>,
    turns: FxHashMap<ExprId, usize>,
    /// The one in hand.
    terminal: SymbolId,
    /// The text that has been made, which names can double at every level.
    bytes: usize,
}

impl<'a> Joiner<'a> {
    fn new(grammar: &'a Grammar, budget: &'a Budget) -> Self {
        let (patterns, known, turns, terminal) = Default::default();
        Self { grammar, budget, patterns, known, turns, terminal, bytes: 0 }
    }

    fn refusal(&self) -> Stop {
        let name = code(self.grammar.name(self.terminal));
        Stop::Beyond(format!("the pattern that Lark makes of {name} is faulty or too large"))
    }

    /// The node of a pattern, with the fewest and the most characters that it matches.
    fn read(&mut self, joined: &Joined) -> Result<(ExprId, u64, u64), Stop> {
        let read = self.patterns.read(&joined.source(), joined.is_exact);
        let (body, (min, max)) = read.ok_or_else(|| self.refusal())?;
        Ok((body, min, max.unwrap_or(u64::MAX)))
    }

    fn symbol(&mut self, symbol: SymbolId, depth: usize) -> Result<Joined, Stop> {
        let grammar = self.grammar;
        if let Some(known) = self.known.get(&symbol) {
            return Ok(known.clone());
        }
        let rules = grammar.rules_of(symbol).iter().map(|&rule| &grammar.rules[rule]);
        let joined = match (grammar.kind(symbol), grammar.rules_of(symbol)) {
            _ if uses_overridden(grammar, symbol) => Joined::unknown(),
            (SymbolKind::Literal, _) => Joined::string(grammar.name(symbol)),
            (SymbolKind::Lexical, &[only]) => self.expr(grammar.rules[only].body, depth)?,
            (SymbolKind::Lexical, _) => {
                // Each extension is one more alternative, before all that there are.
                let extensions = rules.clone().rev().filter(|rule| rule.extends);
                let mut alternatives = Vec::from_iter(extensions.map(|rule| rule.body));
                for base in rules.filter(|rule| !rule.extends) {
                    match grammar.declarations.pieces.contains_key(&base.body) {
                        true => alternatives.push(base.body),
                        false => alternatives.extend(grammar.alternatives(base.body)),
                    }
                }
                self.choice(&alternatives, depth)?
            }
            _ => Joined::unknown(),
        };
        self.known.insert(symbol, joined.clone());
        Ok(joined)
    }

    fn expr(&mut self, expr: ExprId, depth: usize) -> Result<Joined, Stop> {
        let grammar = self.grammar;
        if depth > 2 * NESTING {
            return Err(self.refusal());
        }
        let mut joined = match (grammar.declarations.pieces.get(&expr), grammar.expr(expr)) {
            (Some(piece), _) => Joined::exact(piece.clone()),
            (_, Expr::Symbol(symbol)) => self.symbol(symbol, depth + 1)?,
            (_, Expr::Choice(parts)) => self.choice(parts, depth + 1)?,
            (_, Expr::Sequence([])) => Joined::string(""),
            (_, Expr::Sequence(parts)) => {
                let parts = self.each(parts, depth + 1)?;
                Joined::pattern(parts.iter().map(Joined::source).collect(), &parts)
            }
            (_, Expr::Repeat(repeat)) => {
                let body = self.expr(repeat.body, depth + 1)?;
                let text = format!("(?:{}){}", body.source(), operator(repeat));
                let flags = body.piece.flags.clone();
                let mut repeated = Joined::pattern(text, &[body]);
                repeated.piece.flags = flags;
                repeated
            }
            _ => return Err(self.refusal()),
        };
        if let Some(&length) = grammar.declarations.pattern_lengths.get(&expr) {
            joined.excess += length as i64 - joined.length() as i64;
        }
        let bytes = joined.piece.text.len();
        self.bytes += bytes;
        self.budget.spend(1 + bytes)?;
        within_memory(self.bytes.saturating_mul(32))?;
        if bytes > PATTERN_BYTES { Err(self.refusal()) } else { Ok(joined) }
    }

    fn each(&mut self, parts: &[ExprId], depth: usize) -> Result<Vec<Joined>, Stop> {
        parts.iter().map(|&part| self.expr(part, depth)).collect()
    }

    /// Python takes the first alternative that matches, so Lark puts the widest first.
    fn choice(&mut self, alternatives: &[ExprId], depth: usize) -> Result<Joined, Stop> {
        let parts = self.each(alternatives, depth)?;
        let mut ranked = Vec::new();
        for (part, &expr) in parts.iter().zip(alternatives) {
            let (_, min, max) = self.read(part)?;
            ranked.push((Reverse((max, min, part.length())), expr, part.source()));
        }
        ranked.sort_by_key(|&(rank, ..)| rank);
        self.turns.extend(ranked.iter().enumerate().map(|(turn, &(_, expr, _))| (expr, turn)));
        let sources = Vec::from_iter(ranked.into_iter().map(|(.., source)| source));
        Ok(Joined::pattern(format!("(?:{})", sources.join("|")), &parts))
    }
}

/// Whether an imported terminal uses one that the importer overrides. Lark keeps the old one there,
/// which the model has lost.
fn uses_overridden(grammar: &Grammar, symbol: SymbolId) -> bool {
    let rules = grammar.rules_of(symbol).iter().map(|&rule| &grammar.rules[rule]);
    let mut found = false;
    for rule in rules.filter(|rule| rule.authorship == Authorship::Library) {
        grammar.walk(rule.body, &mut Vec::new(), |expr| {
            let Expr::Symbol(used) = grammar.expr(expr) else { return };
            found |= grammar.kind(used).has_rules() && !grammar.is_library(used);
        });
    }
    found
}

fn operator(Repeat { min, max, .. }: Repeat) -> String {
    match (min, max) {
        (0, Some(1)) => "?".into(),
        (0, None) => "*".into(),
        (1, None) => "+".into(),
        (_, None) => format!("{{{min},}}"),
        (_, Some(max)) if max == min => format!("{{{min}}}"),
        (_, Some(max)) => format!("{{{min},{max}}}"),
    }
}

#[cfg(test)]
mod tests;
