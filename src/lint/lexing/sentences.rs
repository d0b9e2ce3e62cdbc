//! Short sentences that lead to a use of a token, and what the lexer looks for on the way.

use std::rc::Rc;

use super::draft::Draft;
use super::screen::Sampler;
use super::scribe::{Scribe, Want};
use super::stages::Company;
use crate::base::budget::{Budget, Stop};
use crate::base::id::Lists;
use crate::grammar::{Item, Shortest, Surroundings, Symbol, TerminalId, VariableId};
use crate::model::{ExprId, Grammar, SymbolId};
use crate::question::parse::{Design, Lookout, Syntax};
use crate::translate::text::Terminal;

pub(crate) struct Sentences<'a> {
    pub(crate) syntax: &'a Syntax<'a>,
    sampler: Sampler<'a>,
    design: &'a Design,
    shortest: Shortest<'a>,
    surroundings: Surroundings<'a>,
    /// Each item of some sentence with the symbol that it waits for, those of the shortest first.
    pub(crate) items: Rc<[(Symbol, Item)]>,
    /// The same by their symbols.
    pub(crate) uses: Lists<TerminalId, Item>,
    pub(crate) calls: Lists<VariableId, Item>,
    lookout: Option<Lookout<'a>>,
    budget: &'a Budget,
}

/// A sentence, with one of its tokens picked out.
pub(crate) struct Frame {
    terminals: Vec<TerminalId>,
    position: usize,
}

/// A sentence, as text.
pub(crate) struct Specimen {
    pub(crate) text: String,
    /// Up to the end of the token that is picked out.
    pub(crate) head: Draft,
    /// How many of the tokens after that could be written as they are meant to be read.
    pub(crate) sound_tail: usize,
}

impl<'a> Sentences<'a> {
    pub(super) fn new(
        syntax: &'a Syntax<'a>,
        grammar: &'a Grammar,
        design: &'a Design,
        lookout: Option<Lookout<'a>>,
        budget: &'a Budget,
    ) -> Self {
        let productions = syntax.productions;
        let shortest = Shortest::new(productions);
        let surroundings = shortest.surroundings(syntax.root);
        let mut in_use = Vec::from_iter(productions.heads.iter().filter_map(|(own, &head)| {
            let length = shortest.length_of(&productions.bodies[own])?;
            Some((surroundings.length(head)?.saturating_add(length), own))
        }));
        in_use.sort_unstable();
        let items = in_use.iter().flat_map(|&(_, production)| {
            let symbols = productions.bodies[production].iter().zip(0..);
            symbols.map(move |(&symbol, matched)| (symbol, Item { production, matched }))
        });
        let items = Rc::<[_]>::from_iter(items);
        let uses = items.iter().filter_map(|&(symbol, item)| match symbol {
            Symbol::Terminal(terminal) => Some((terminal, item)),
            Symbol::Variable(_) => None,
        });
        let calls = items.iter().filter_map(|&(symbol, item)| Some((symbol.variable()?, item)));
        Self {
            uses: Lists::grouped(syntax.map.terminals.len(), uses),
            calls: Lists::grouped(productions.variable_count, calls),
            items,
            syntax,
            sampler: Sampler::new(grammar),
            design,
            shortest,
            surroundings,
            lookout,
            budget,
        }
    }

    pub(crate) fn head(&self, item: Item) -> VariableId {
        self.syntax.productions.heads[item.production]
    }

    /// The symbols before the one that an item waits for, and those after it.
    pub(crate) fn sides(&self, item: Item) -> (&'a [Symbol], &'a [Symbol]) {
        let body = &self.syntax.productions.bodies[item.production];
        (&body[..item.matched as usize], &body[item.matched as usize + 1..])
    }

    pub(crate) fn can_be_empty(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&own| self.shortest.length(own) == Some(0))
    }

    pub(crate) fn node(&self, item: Item) -> ExprId {
        self.syntax.map.awaited(item)
    }

    /// Each item of a `path` waits for the head of the one before it. This adds those that lead on
    /// to the root.
    fn outwards(&self, path: &[Item]) -> Result<Vec<Item>, Stop> {
        let outer =
            path.last().into_iter().flat_map(|&own| self.surroundings.items(self.head(own)));
        let items = Vec::from_iter(path.iter().copied().chain(outer));
        self.budget.spend(items.len())?;
        Ok(items)
    }

    fn before(&self, items: &[Item]) -> Result<Vec<TerminalId>, Stop> {
        let symbols = items.iter().rev().flat_map(|&item| self.sides(item).0);
        self.shortest.sentence(&Vec::from_iter(symbols.copied()), self.budget)
    }

    /// What the lexer looks for at the start of a `path`.
    pub(crate) fn company(&mut self, scribe: &mut Scribe, path: &[Item]) -> Result<Company, Stop> {
        let row = self.lookout.is_some().then(|| self.before(&self.outwards(path)?));
        self.company_after(scribe, &row.transpose()?.unwrap_or_default())
    }

    fn company_after(&mut self, scribe: &mut Scribe, row: &[TerminalId]) -> Result<Company, Stop> {
        let Some(lookout) = &mut self.lookout else { return Ok(Company::NONE) };
        let expected = lookout(row)?;
        let makers = expected.iter().flat_map(|&own| &self.syntax.makers[own]);
        scribe.company(&Vec::from_iter(makers.copied()))
    }

    /// A text that the rule of a token is likely to match, though the lexer never makes that.
    pub(crate) fn sample(&mut self, token: SymbolId) -> Option<String> {
        self.sampler.of_token(token).map(|own| own.text)
    }

    /// A token of a sentence for which the grammar gives no text.
    pub(crate) fn textless(&mut self, frame: &Frame) -> Option<SymbolId> {
        let Syntax { map, makers, .. } = self.syntax;
        let unmade = frame.terminals.iter().filter(|&&own| makers[own].is_empty());
        unmade.filter_map(|&own| map.terminals[own].token()).find(|&own| self.sample(own).is_none())
    }

    /// The shortest sentence that has a terminal at the start of a `path`.
    pub(crate) fn frame(&self, terminal: TerminalId, path: &[Item]) -> Result<Frame, Stop> {
        let items = self.outwards(path)?;
        let mut terminals = self.before(&items)?;
        let position = terminals.len();
        let after = Vec::from_iter(items.iter().flat_map(|&item| self.sides(item).1).copied());
        let after = self.shortest.sentence(&after, self.budget)?;
        terminals.push(terminal);
        terminals.extend(after.into_iter().filter(|&own| own != TerminalId::END));
        Ok(Frame { terminals, position })
    }

    /// How to write a terminal after a `row`. `None` if the grammar gives it no text.
    fn want(
        &mut self,
        scribe: &mut Scribe,
        row: &[TerminalId],
        terminal: TerminalId,
    ) -> Result<Option<Want>, Stop> {
        let (all, company) = (&self.syntax.makers[terminal], self.company_after(scribe, row)?);
        let shown = self.design.shown(all);
        let want = scribe.want(if shown.is_empty() { all } else { &shown }, company)?;
        Ok(match self.syntax.map.terminals[terminal] {
            _ if !all.is_empty() => Some(want),
            Terminal::Token(token) => self.sample(token).map(|text| want.spelt(text)),
            _ => None,
        })
    }

    /// Writes a sentence, in which `own` stands for the token that is picked out. With
    /// `is_swallowed`, nothing is done to keep the next token apart from that.
    pub(crate) fn write(
        &mut self,
        scribe: &mut Scribe,
        Frame { terminals, position }: &Frame,
        own: Want,
        is_swallowed: bool,
    ) -> Result<Option<Specimen>, Stop> {
        let mut wants = Vec::new();
        for end in 0..terminals.len() {
            let want = if end == *position {
                Some(own.clone())
            } else {
                self.want(scribe, &terminals[..end], terminals[end])?
            };
            let Some(want) = want else { return Ok(None) };
            wants.push(want);
        }
        let (first, mut rest) = wants.split_at(position + 1);
        let (count, head) = scribe.write(Draft::default(), first)?;
        if count < first.len() {
            return Ok(None);
        }
        let draft = if is_swallowed { head.clone().loosened() } else { head.clone() };
        let (sound_tail, mut draft) = scribe.write(draft, rest)?;
        // What has a fault of its own is written as its rule has it.
        rest = &rest[sound_tail..];
        while let Some(faulty) = rest.first() {
            let text = faulty.makers().first().map(|&maker| scribe.own_text(maker)).transpose()?;
            let forced = [text.flatten().into_iter().fold(faulty.clone(), Want::spelt)];
            let mut count;
            (count, draft) = scribe.write(draft, &forced)?;
            if count == 0 {
                (count, draft) = scribe.write(draft.loosened(), &forced)?;
            }
            if count == 0 {
                return Ok(None);
            }
            (count, draft) = scribe.write(draft, &rest[1..])?;
            rest = &rest[1 + count..];
        }
        Ok(Some(Specimen { text: draft.text, head, sound_tail }))
    }
}

impl Frame {
    /// The tokens up to the one that is picked out, and that one.
    pub(crate) fn head(&self) -> &[TerminalId] {
        &self.terminals[..=self.position]
    }

    /// The tokens after the one that is picked out.
    pub(crate) fn tail(&self) -> &[TerminalId] {
        &self.terminals[self.position + 1..]
    }
}
