//! Whether the start of a labelled net satisfies a formula.
//!
//! A formula and a state are a position of a game. One player shows that the formula holds, and
//! picks at `or` and `<a>`. The other picks at `and` and `[a]`. Who cannot pick loses, and a play
//! that stays in a `max=` for ever goes to the first player, one in a `min=` to the second.
//!
//! Only as much of the game is laid out as it takes to find the winner, so that a net with
//! infinitely many states may get an answer too.

mod game;
mod solve;
mod states;
#[cfg(test)]
mod tests;

use self::game::Game;
use self::solve::Solver;
use self::states::{OnDemand, States};
use super::comparison::Cap;
use super::formula::{FormulaId, Formulas, Node, Quantifier};
use super::graph::{Explored, StateGraph};
use super::net::LabelledNet;
use crate::base::budget::{Budget, Stop};
use crate::base::count::so_many;

/// The work for a look near the start, before all the states are listed.
const GLANCE: u64 = 1_000_000;

/// The work for all the ceilings that are tried.
const CEILINGS: u64 = 4 * GLANCE;

/// The positions that are laid out before the first attempt to solve the game.
const FIRST_ROUND: usize = 64;

pub(crate) struct Evaluation {
    pub(crate) holds: bool,
    /// The winner's strategy, as [`super::check_strategy`] takes it, unless it is too large or
    /// has no end.
    pub(crate) choices: Option<Vec<u32>>,
}

/// Exact on finitely many states, and for a formula with no recursion and no weak modality.
/// Elsewhere it runs until finitely many states settle the matter, or the budget ends.
pub(crate) fn evaluate(
    net: &LabelledNet<'_>,
    formulas: &Formulas,
    formula: FormulaId,
    budget: &Budget,
) -> Result<Evaluation, Stop> {
    let on_demand = || Game::new(net, OnDemand::new(net, Cap::Exact), formulas, formula);
    if has_finite_depth(formulas, formula) {
        let mut game = on_demand();
        let holds = game.deepen(budget)?;
        return Ok(Solver::new(&game, budget)?.solve(!holds).evaluation());
    }
    match widen(on_demand(), FIRST_ROUND, &budget.portion(GLANCE)) {
        Err(Stop::Work) => budget.spend(0)?,
        result => return result,
    }
    if let Explored::Finite(graph) = StateGraph::explore(net, budget)? {
        // With so many positions, most formulas need only one round.
        let size = 8 * graph.len();
        return widen(Game::new(net, graph, formulas, formula), size, budget);
    }
    let capped =
        budget.attempt(CEILINGS, |share| under_a_ceiling(net, formulas, formula, share))?;
    if let Some(holds) = capped.flatten() {
        return Ok(Evaluation { holds, choices: None });
    }
    widen(on_demand(), FIRST_ROUND, budget)
}

/// A net's ceiling has finitely many states, and can do all that the net can. So a formula with
/// only `[a]` holds if it does there, and one with only `<a>` fails if it does there.
fn under_a_ceiling(
    net: &LabelledNet<'_>,
    formulas: &Formulas,
    formula: FormulaId,
    budget: &Budget,
) -> Result<Option<bool>, Stop> {
    let parts = formulas.parts(formula);
    let has = |wanted| {
        parts.iter().any(|part| matches!(formulas[part], Node::Modality(own, ..) if own == wanted))
    };
    let holds = has(Quantifier::All);
    if holds && has(Quantifier::Some) {
        return Ok(None);
    }
    let caps = (0..u32::BITS).map(|bit| Cap::Ceiling(1 << bit));
    for cap in caps.take_while(|cap| cap.fits(net.net)) {
        let game = Game::new(net, OnDemand::new(net, cap), formulas, formula);
        if widen(game, FIRST_ROUND, budget)?.holds == holds {
            return Ok(Some(holds));
        }
    }
    Ok(None)
}

fn has_finite_depth(formulas: &Formulas, formula: FormulaId) -> bool {
    let parts = formulas.parts(formula);
    let circles = formulas.components(&parts);
    parts.iter().all(|part| match &formulas[part] {
        Node::Junction(..) => true,
        Node::Modality(_, moves, _) => !moves.weak,
        Node::Fixpoint(_, body) => !circles.together(part, *body),
    })
}

/// Lays out ever more of the game, until a player wins even if he loses all that lies beyond.
fn widen(
    mut game: Game<'_, impl States>,
    mut size: usize,
    budget: &Budget,
) -> Result<Evaluation, Stop> {
    loop {
        let is_complete = game.widen(size, budget)?;
        let solver = Solver::new(&game, budget)?;
        for holds in [false, true] {
            let solution = solver.solve(!holds);
            if is_complete || solution.holds() == holds {
                return Ok(solution.evaluation());
            }
        }
        let positions = so_many(game.positions.len(), "position");
        budget.enter("the formula's game, on", &positions);
        size = size.saturating_mul(4);
    }
}
