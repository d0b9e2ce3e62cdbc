//! `compare` for grammars: whether two engines accept the same texts.
//!
//! A yes is a proof about productions, given only where those tell what the engines do. A no is a
//! sentence that was tried on both.
//!
//! | Module | Its job |
//! |---|---|
//! | `plan` | over which alphabets the two are joined, and what a proof there is worth |
//! | `judge` | trying a sentence on both sides |
//! | `variations` | trying other spellings of its tokens |
//! | `search` | proofs and sentences in turn, with ever more work |
//! | `changes`, `tell` | the lines that make a difference, and the answer in words |

mod changes;
mod judge;
mod plan;
mod search;
mod tell;
mod variations;

use self::judge::{Engines, Judge};
use self::plan::Plan;
use self::search::{Conclusion, search};
use self::tell::Teller;
use super::ask::Doubt;
use super::evidence::{Claims, Side};
use super::outcome::Outcome;
use super::pair::Pair;
use crate::base::budget::{Budget, Stop};
use crate::petri::goal::Method;
use crate::source::error::Error;
use crate::translate::comparison::{Half, Outline};

/// Steps for each node of the grammars that the timeout never cuts short.
const FREE_STEPS: usize = 64;

pub(super) fn compare(pair: &Pair<'_>) -> Result<Outcome, Error> {
    with_halves(pair, |halves, budget| {
        let mut teller = Teller::new(pair, halves);
        let [one, other] = halves.each_ref().map(Outline::whole);
        if one.is_some() && one == other && halves.iter().all(|half| half.undefined().is_none()) {
            return Ok(teller.yes(Method::Renaming));
        }
        if let Some(side) = halves.iter().position(Half::is_lexer_alone) {
            let name = &pair.sides[side].name;
            let cure = "compare the grammar that uses it, or name a token with `--start`";
            return Ok(teller.stopped(&Stop::Beyond(format!("{name} has only tokens; {cure}"))));
        }
        let plan = match Plan::new(halves, budget) {
            Ok(plan) => plan,
            Err(stop) => return Ok(teller.stopped(&stop)),
        };
        teller.assume(&plan);
        let engines = Engines::new(pair, halves, budget)?;
        let found = Judge::new(&engines, &plan, budget).and_then(|mut judge| {
            Ok(match search(&mut judge, pair.within, budget)? {
                Conclusion::Proved { method, covers_rules_alone } => {
                    if covers_rules_alone {
                        teller.assume_rules_alone();
                    }
                    teller.yes(method)
                }
                Conclusion::Refuted(differences) => teller.no(&mut judge, differences),
                Conclusion::Open(covered) => teller.open(&plan, &covered),
            })
        });
        Ok(found.unwrap_or_else(|stop| teller.stopped(&stop)))
    })
}

/// As [`Ask::confirm`](super::ask::Ask::confirm). It tries each sentence, and searches for none.
pub(super) fn confirm(pair: &Pair<'_>, holds: bool, claims: &Claims) -> Result<Outcome, Doubt> {
    let claimed = claims.evidence.differences();
    if holds || claimed.is_empty() {
        return Err(Doubt::Refuted("only a no has a sentence to check".into()));
    }
    if pair.within && claimed.iter().any(|own| own.side == Side::Right) {
        return Err(Doubt::Refuted("the right side may have more sentences".into()));
    }
    with_halves(pair, |halves, budget| {
        let cut_short = |stop: Stop| Doubt::Open(format!("its sentence cannot be tried: {stop}"));
        let plan = Plan::new(halves, budget).map_err(cut_short)?;
        let engines = Engines::new(pair, halves, budget)?;
        let mut judge = Judge::new(&engines, &plan, budget).map_err(cut_short)?;
        let mut differences = Vec::new();
        for claim in &claimed {
            let flaw = "its sentence is not accepted by that side alone";
            let found = judge.again(claim).map_err(cut_short)?;
            differences.push(
                found.filter(|own| own.side == claim.side).ok_or(Doubt::Refuted(flaw.into()))?,
            );
        }
        let mut teller = Teller::new(pair, halves);
        teller.assume(&plan);
        Ok(Outcome { method: None, ..teller.no(&mut judge, differences) })
    })
}

fn with_halves<E: From<Error>>(
    pair: &Pair<'_>,
    work: impl FnOnce(&[Half<'_>; 2], &Budget) -> Result<Outcome, E>,
) -> Result<Outcome, E> {
    let systems = [pair.sides[0].system()?, pair.sides[1].system()?];
    let halves = systems.each_ref().map(|system| Half::of(system).expect("both are grammars"));
    let size: usize = halves.iter().map(|half| half.grammar.expr_count()).sum();
    work(&halves, &pair.effort.budget(size.saturating_mul(FREE_STEPS)))
}
