//! `compare` for grammars.

use super::ask::Doubt;
use super::evidence::Claims;
use super::outcome::Outcome;
use super::pair::Pair;
use crate::base::budget::Stop;
use crate::source::error::Error;

pub(super) fn compare(pair: &Pair<'_>) -> Result<Outcome, Error> {
    let [left, right] = pair.sides.each_ref().map(|side| side.system());
    let assumptions = pair.assumptions([left?.assumptions(), right?.assumptions()]);
    let stop = Stop::Beyond("no method here decides that relation".into());
    Ok(Outcome::unknown(&stop, pair.effort.solver, assumptions))
}

/// As [`Ask::confirm`](super::ask::Ask::confirm).
pub(super) fn confirm(_: &Pair<'_>, _: bool, _: &Claims) -> Result<Outcome, Doubt> {
    Err(Doubt::Open("that answer carries no certificate".into()))
}
