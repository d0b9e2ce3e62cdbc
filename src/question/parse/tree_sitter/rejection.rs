//! What to say of a text that no parse gets through.

use super::TreeSitterParser;
use super::lexing::Found;
use super::run::Run;
use crate::base::budget::{Budget, Stop};
use crate::grammar::lr::TopId;
use crate::grammar::{Step, Symbol, TerminalId};
use crate::question::parse::general::expectations;
use crate::question::parse::{Advantage, Cause, Rejection, character_at};
use crate::translate::text::TreeSitterGrammar;

impl TreeSitterParser<'_> {
    pub(super) fn rejection(
        &self,
        run: &mut Run,
        text: &str,
        budget: &Budget,
    ) -> Result<Rejection, Stop> {
        let TreeSitterGrammar { lexicon, map, .. } = &self.own;
        let (offset, last) = (run.trace.offset, std::mem::take(&mut run.trace.last));
        let tops = Vec::from_iter(last.iter().flat_map(|(_, tops)| tops).copied());
        let found = match last.into_iter().find(|(found, _)| *found != Found::Nothing) {
            Some((found, _)) => found,
            None => run.lexing.any(offset)?,
        };
        let (terminal, keyword, at) = match found {
            Found::Token { terminal, keyword, range } => (Some(terminal), keyword, range),
            Found::Doubt(..) | Found::Nothing => {
                (None, None, character_at(text, run.lexing.past_separators(offset)?))
            }
        };
        let mut expected = Vec::new();
        let mut cause = if terminal.is_some() { Cause::Syntax } else { Cause::NoToken };
        for own in lexicon.kinds.ids() {
            for top in shifting(run, &tops, own)? {
                let context = run.graph.context(top);
                let items = run.graph.contexts.waiting_for(context, Symbol::Terminal(own));
                expected.extend(items.map(|item| (own, item)));
                if let Some(reserved) = keyword.filter(|&keyword| run.reserves(top, keyword))
                    && Some(own) == lexicon.word
                {
                    let (winner, needed) =
                        (lexicon.kinds[reserved].span, lexicon.kinds[own].symbol);
                    cause = Cause::Outmatched { winner, needed, advantage: Advantage::Priority };
                }
            }
        }
        let could_end = expected.iter().any(|&(own, _)| own == TerminalId::END);
        expected.retain(|&(own, _)| own != TerminalId::END);
        expected.sort_by_key(|(_, item)| item.matched == 0);
        let found = keyword.or(terminal).filter(|&own| own != TerminalId::END);
        Ok(Rejection {
            found: found.map(|own| lexicon.kinds[own].symbol),
            expected: expectations(self.grammar, map, expected),
            could_end,
            cause: self.conflict(run, text, at.start, budget).unwrap_or(cause),
            at,
        })
    }

    /// The last conflict up to `offset` that cost the parser the text, if the rules derive it. The
    /// verdict stands without this, so it is given up where it would take long.
    fn conflict(&self, run: &mut Run, text: &str, offset: u32, budget: &Budget) -> Option<Cause> {
        const STEPS: u64 = 2_000_000;
        const STEPS_PER_BYTE: u64 = 100;
        let TreeSitterGrammar { canonical, roots, spans, .. } = &self.own;
        let portion = budget.portion(STEPS + STEPS_PER_BYTE * text.len() as u64);
        let derived = self.run(text, false, true, &portion, |free| {
            let steps = free.trace.accepted.map(|top| free.graph.derivation(top));
            Ok(steps.zip(Some(std::mem::take(&mut free.trace.tokens))))
        });
        let (steps, tokens) = derived.ok()??;
        // Each step with the token that the parser sees as it takes it.
        let mut ahead = (TerminalId::END, text.len() as u32);
        let seen = Vec::from_iter(steps.iter().rev().map(|&step| {
            if let Step::Shift(index) = step {
                ahead = (tokens[index as usize].0, tokens[index as usize].1.start);
            }
            (step, ahead)
        }));
        let [root] = roots[..] else { return None };
        let (mut stack, mut last) = (vec![run.graph.enter(root, None).ok()?], None);
        for (step, (terminal, _)) in seen.into_iter().rev().take_while(|own| own.1.1 <= offset) {
            let top = *stack.last()?;
            let symbol = Symbol::Terminal(terminal);
            let waiting = run.graph.contexts.waiting_for(run.graph.context(top), symbol).next();
            let shift = waiting.map(|item| self.grammar.span(self.own.map.awaited(item)));
            let actions = run.graph.actions(top, terminal);
            let (lost, symbol) = match step {
                Step::Shift(_) => (shift.filter(|_| !actions.shifts), symbol),
                Step::Reduce(own) => {
                    stack.truncate(stack.len() - canonical.productions.bodies[own].len());
                    let lost = (!actions.reductions.contains(&own)).then_some(spans[own]);
                    (lost, Symbol::Variable(canonical.productions.heads[own]))
                }
            };
            let taken = actions.reductions.first().map(|&own| spans[own]).or(shift);
            last = taken.zip(lost).or(last);
            stack.push(run.graph.top_after(*stack.last()?, symbol, &mut Vec::new()).ok()?);
        }
        last.map(|(taken, lost)| Cause::Conflict { taken, lost })
    }
}

/// The tops that would shift a terminal, after any reductions.
fn shifting(run: &mut Run, tops: &[TopId], terminal: TerminalId) -> Result<Vec<TopId>, Stop> {
    let mut all = run.graph.reduce(tops, terminal)?;
    all.retain(|&top| run.graph.actions(top, terminal).shifts);
    Ok(all)
}
