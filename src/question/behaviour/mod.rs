//! `compare` for processes and nets.

use super::ask::Doubt;
use super::evidence::Claims;
use super::outcome::Outcome;
use super::pair::{Pair, Relation};
use crate::base::budget::Stop;
use crate::source::error::Error;

/// Neither side is a grammar, and the relation is not that of languages.
pub(super) fn compare(pair: &Pair<'_>, _: Relation) -> Result<Outcome, Error> {
    let [left, right] = pair.sides.each_ref().map(|side| side.system());
    let assumptions = pair.assumptions([left?.assumptions(), right?.assumptions()]);
    let stop = Stop::Beyond("no method here decides that relation".into());
    Ok(Outcome::unknown(&stop, pair.effort.solver, assumptions))
}

/// As [`Ask::confirm`](super::ask::Ask::confirm).
pub(super) fn confirm(_: &Pair<'_>, _: Relation, _: bool, _: &Claims) -> Result<Outcome, Doubt> {
    Err(Doubt::Open("that answer carries no certificate".into()))
}
