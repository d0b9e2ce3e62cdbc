//! Exceptions between single letters, such as `Char - '"'`, which productions can state exactly.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::IdVec;
use crate::grammar::{ProductionId, Symbol, TerminalId, VariableId};
use crate::translate::text::ContextFree;

type ByHead = IdVec<VariableId, Vec<ProductionId>>;

/// Each such exception gives way to a copy of what its variable leads to, without those letters.
/// The terminals must be disjoint.
pub(super) fn cut_out_letters(plain: &mut ContextFree<'_>, budget: &Budget) -> Result<(), Stop> {
    let exceptions = std::mem::take(&mut plain.productions.exceptions);
    let mut open = FxHashSet::from_iter(exceptions.iter().map(|&(head, _)| head));
    let unused = plain.productions.add_variable();
    let mut by_head = ByHead::filled(plain.productions.variable_count, Vec::new());
    plain.productions.heads.iter().for_each(|(own, &head)| by_head[head].push(own));
    // One within another was made after it.
    for &(head, excluded) in exceptions.iter().rev() {
        let choices = |top| choices(plain, &by_head, &open, top, budget);
        let (Some(kept), Some(cut)) = (choices(head)?, choices(excluded)?) else {
            plain.productions.exceptions.push((head, excluded));
            continue;
        };
        let cut = FxHashSet::from_iter(cut.iter().filter_map(|&(_, symbol)| symbol.terminal()));
        let mut copies = FxHashMap::from_iter([(head, head)]);
        let own = std::mem::take(&mut by_head[head]);
        for (production, symbol) in kept {
            let mut copy = |variable| {
                *copies.entry(variable).or_insert_with(|| {
                    let copy = plain.productions.add_variable();
                    let origin = plain.map.origins.get(&variable).copied();
                    plain.map.origins.extend(origin.map(|origin| (copy, origin)));
                    copy
                })
            };
            let symbol = match symbol {
                Symbol::Terminal(letter) if cut.contains(&letter) => continue,
                Symbol::Terminal(_) => symbol,
                Symbol::Variable(variable) => Symbol::Variable(copy(variable)),
            };
            let head = plain.productions.heads[production];
            let head = copies[&head];
            let ContextFree { productions, map, .. } = plain;
            while by_head.len() < productions.variable_count {
                by_head.push(Vec::new());
            }
            by_head[head].push(productions.add(head, [symbol]));
            map.uses.push([map.uses[production][0]]);
            map.shapes.push(map.shapes[production]);
            map.alternatives.push(map.alternatives[production]);
        }
        within_memory(128 * plain.productions.heads.len())?;
        own.into_iter().for_each(|production| plain.productions.heads[production] = unused);
        open.remove(&head);
    }
    Ok(())
}

/// The productions that `top` leads to, each after one that uses its head and with its one symbol.
/// `None` if any has other than one, or if one of the exceptions that are `open` is below it.
fn choices(
    plain: &ContextFree<'_>,
    by_head: &ByHead,
    open: &FxHashSet<VariableId>,
    top: VariableId,
    budget: &Budget,
) -> Result<Option<Vec<(ProductionId, Symbol)>>, Stop> {
    let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::from_iter([top]), vec![top]);
    while let Some(head) = pending.pop() {
        budget.spend(8 * by_head[head].len())?;
        for &production in &by_head[head] {
            let &[symbol] = &plain.productions.bodies[production] else { return Ok(None) };
            match symbol {
                Symbol::Terminal(TerminalId::END | TerminalId::UNKNOWN) => return Ok(None),
                Symbol::Variable(own) if open.contains(&own) => return Ok(None),
                Symbol::Variable(own) if seen.insert(own) => pending.push(own),
                _ => {}
            }
            found.push((production, symbol));
        }
    }
    Ok(Some(found))
}
