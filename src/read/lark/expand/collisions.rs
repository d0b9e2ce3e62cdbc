//! Finds the rules that Lark calls "defined twice".
//!
//! Lark multiplies a rule out into plain sequences. It merges two that are the same, but refuses two
//! that differ only in their aliases, or in the holes that an absent `[…]` leaves in its tree.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Context, Expander};
use crate::base::text::{code, quoted};
use crate::model::{SymbolId, SymbolKind};
use crate::read::lark::is_terminal_name;
use crate::read::lark::tree::{Definition, Kind, Node};
use crate::source::Span;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

/// From this count on, Lark makes helper rules of a repetition.
const SPELT_OUT: u64 = 50;

/// The steps that each byte of a rule pays for.
const STEPS_PER_BYTE: u64 = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Item<'a> {
    Symbol(SymbolId),
    /// A rule that Lark makes, by the text that it is made from.
    Helper(&'a str),
    Hole,
}

#[derive(Clone)]
struct Expansions<'a> {
    all: Vec<Vec<Item<'a>>>,
    /// The most children that one of them gives a tree.
    width: usize,
}

enum Halt<'a> {
    Collision { sequence: Vec<Item<'a>>, earlier: Span, later: Span },
    OutOfSteps,
}

struct Search<'a, 'b> {
    expander: &'b mut Expander<'a>,
    context: &'b Context<'b>,
    keeps_tokens: bool,
    steps: u64,
}

impl<'a> Expander<'a> {
    /// Gives up on a rule with too many expansions, which only grow in number as Lark's own work does.
    pub(super) fn check_collisions(&mut self, definition: &'a Definition, context: &Context) {
        let Span { start, end } = definition.body.span;
        let loan = self.spare_steps / 4;
        let steps = STEPS_PER_BYTE * u64::from(end - start) + loan;
        let mut search =
            Search { expander: self, context, keeps_tokens: definition.keeps_tokens, steps };
        let outcome = search.rule(&definition.body, false);
        let left = search.steps;
        self.spare_steps -= loan.saturating_sub(left);
        let Err(Halt::Collision { sequence, earlier, later }) = outcome else { return };
        let grammar = self.builder.so_far();
        let spell = |item: &Item<'_>| match *item {
            Item::Symbol(it) if grammar.kind(it) == SymbolKind::Literal => quoted(grammar.name(it)),
            Item::Symbol(symbol) => grammar.name(symbol).into(),
            Item::Helper(text) => format!("({text})"),
            Item::Hole => String::new(),
        };
        let sequence = code(&Vec::from_iter(sequence.iter().map(spell)).join(" "));
        let name = self.program.scopes[context.scope].text(definition.name);
        let message =
            format!("{} can come to {sequence} in two ways, which Lark refuses", code(name));
        let mut finding =
            Finding::new(LintCode::DUPLICATE, later, message).subject(name).fatal(true);
        if earlier != later {
            finding = finding.related(earlier, "so can this");
        }
        let cure = "the two would make different trees; write `x?` in place of `[x]`, or give them one alias";
        self.reading.report(finding.help(cure));
    }
}

impl<'a> Search<'a, '_> {
    fn text(&self, span: Span) -> &'a str {
        self.expander.program.scopes[self.context.scope].text(span)
    }

    fn spend(&mut self, steps: usize) -> Result<(), Halt<'a>> {
        let left = self.steps.checked_sub(steps as u64);
        self.steps = left.unwrap_or(0);
        left.map(drop).ok_or(Halt::OutOfSteps)
    }

    /// Empty expansions may repeat, except in a loop, where each also follows the loop itself.
    fn rule(&mut self, body: &'a Node, is_loop: bool) -> Result<(), Halt<'a>> {
        let alternatives = match &body.kind {
            Kind::Choice(alternatives) => alternatives,
            _ => std::slice::from_ref(body),
        };
        let mut seen = FxHashMap::default();
        for alternative in alternatives {
            let alias = match alternative.kind {
                Kind::Alias(_, alias) => Some(self.text(alias)),
                _ => None,
            };
            for whole in self.expand(alternative)?.all {
                let sequence: Vec<_> =
                    whole.iter().copied().filter(|&it| it != Item::Hole).collect();
                match seen.get(&sequence) {
                    _ if sequence.is_empty() && !is_loop => {}
                    None => drop(seen.insert(sequence, (whole, alias, alternative.span))),
                    Some((other, its_alias, _)) if (other, *its_alias) == (&whole, alias) => {}
                    Some(&(_, _, earlier)) => {
                        return Err(Halt::Collision { sequence, earlier, later: alternative.span });
                    }
                }
            }
        }
        Ok(())
    }

    fn expand(&mut self, node: &'a Node) -> Result<Expansions<'a>, Halt<'a>> {
        self.spend(1)?;
        let nothing = || Expansions { all: vec![Vec::new()], width: 0 };
        let one = |item, is_kept: bool| Expansions { all: vec![vec![item]], width: is_kept.into() };
        Ok(match &node.kind {
            Kind::Alias(body, _) => self.expand(body)?,
            Kind::Sequence(parts) => parts.iter().try_fold(nothing(), |before, part| {
                let part = self.expand(part)?;
                self.product(before, &part)
            })?,
            Kind::Choice(parts) => {
                let parts = parts.iter().map(|part| self.expand(part)).collect::<Result<_, _>>()?;
                self.union(parts)?
            }
            Kind::Option(body) => {
                let body = self.expand(body)?;
                let absent = Expansions { all: vec![vec![Item::Hole; body.width]], width: 0 };
                self.union(vec![body, absent])?
            }
            Kind::Repeat(body, min, None) => {
                self.rule(body, true)?;
                let mut many = one(Item::Helper(self.text(body.span)), false);
                many.all.extend((*min == 0).then(Vec::new));
                many
            }
            Kind::Repeat(body, min, Some(max)) if *max < SPELT_OUT => {
                let body = self.expand(body)?;
                let mut powers = vec![nothing()];
                for count in 0..*max as usize {
                    let power = self.product(powers[count].clone(), &body)?;
                    self.spend(size(&power.all))?;
                    powers.push(power);
                }
                self.union(powers.split_off(*min as usize))?
            }
            Kind::Name | Kind::String | Kind::Pattern | Kind::Range(..) => {
                let symbol = self.expander.value(node, self.context);
                one(Item::Symbol(symbol), self.is_kept(node, symbol))
            }
            Kind::Instance(name, _) => {
                one(Item::Helper(self.text(node.span)), !self.text(*name).starts_with('_'))
            }
            _ => one(Item::Helper(self.text(node.span)), false),
        })
    }

    /// Whether a name or a literal is a child in Lark's tree.
    fn is_kept(&self, node: &Node, symbol: SymbolId) -> bool {
        let grammar = self.expander.builder.so_far();
        let name = grammar.name(symbol);
        match node.kind {
            Kind::Pattern | Kind::Range(..) => true,
            Kind::Name if grammar.kind(symbol) != SymbolKind::Literal => {
                !name.starts_with('_') || self.keeps_tokens && is_terminal_name(name)
            }
            _ => self.keeps_tokens,
        }
    }

    fn product(
        &mut self,
        mut before: Expansions<'a>,
        after: &Expansions<'a>,
    ) -> Result<Expansions<'a>, Halt<'a>> {
        self.spend(size(&after.all).saturating_mul(before.all.len()))?;
        before.width += after.width;
        if let [only] = &after.all[..] {
            before.all.iter_mut().for_each(|sequence| sequence.extend(only));
            return Ok(before);
        }
        self.spend(size(&before.all).saturating_mul(after.all.len()))?;
        let pairs =
            before.all.iter().flat_map(|head| after.all.iter().map(move |tail| (head, tail)));
        let all = pairs.map(|(head, tail)| [&head[..], tail].concat());
        Ok(Expansions { all: distinct(all), width: before.width })
    }

    fn union(&mut self, parts: Vec<Expansions<'a>>) -> Result<Expansions<'a>, Halt<'a>> {
        self.spend(parts.iter().map(|part| size(&part.all)).sum())?;
        let width = parts.iter().map(|part| part.width).max().unwrap_or(0);
        Ok(Expansions { all: distinct(parts.into_iter().flat_map(|part| part.all)), width })
    }
}

fn size(all: &[Vec<Item<'_>>]) -> usize {
    all.iter().map(|sequence| 1 + sequence.len()).sum()
}

fn distinct<'a>(all: impl Iterator<Item = Vec<Item<'a>>>) -> Vec<Vec<Item<'a>>> {
    let mut seen = FxHashSet::default();
    all.filter(|sequence| seen.insert(sequence.clone())).collect()
}
