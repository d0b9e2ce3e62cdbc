//! The rounds in which the methods take their turns.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::quest::{Known, Quest};
use crate::base::budget::{Stop, as_steps};
use crate::base::parallel;
use crate::petri::analysis::{Context, GLANCE};
use crate::petri::goal::Decision;

/// The steps for all the methods in the first round. They grow by half with each.
const FIRST_ROUND: u64 = GLANCE;

/// A method, with what it has done so far.
pub(super) trait Contender<'a>: Send {
    /// Goes on until the budget runs out. `None` if it has nothing more to give.
    fn turn(&mut self, known: &Known<'a>, context: &Context) -> Result<Option<Decision>, Stop>;

    /// Passes on what it has learnt in its turn.
    fn teach(&mut self, _: &mut Known<'a>) {}

    /// How many shares it gets.
    fn shares(&self) -> u64 {
        1
    }

    /// What it keeps between turns.
    fn bytes(&self) -> usize {
        0
    }

    /// What it is and how far it has got, unless it did not apply.
    fn account(&self) -> Option<String>;
}

type Contenders<'a> = Vec<Box<dyn Contender<'a> + 'a>>;

/// Whatever stops it, the budget has the account of each method.
pub(super) fn take_turns<'a>(
    quest: &Quest<'a>,
    mut contenders: Contenders<'a>,
    context: &Context,
) -> Result<Decision, Stop> {
    let (budget, mut known) = (&context.budget, Known::new(quest));
    let (mut steps, mut of_retired) = (FIRST_ROUND, Vec::new());
    let mut last_stop = Stop::Beyond("no method here decides it for this net".into());
    loop {
        budget.set_account(Vec::new());
        let mut results = round(&mut contenders, &known, steps, context).into_iter();
        let (mut is_late, mut staying) = (false, Vec::new());
        for mut contender in contenders {
            contender.teach(&mut known);
            if let Some(decision) = known.answer(quest) {
                return Ok(decision);
            }
            match results.next().expect("each had its turn") {
                Ok(Some(decision)) => return Ok(decision),
                Err(stop @ (Stop::Work | Stop::Time)) => {
                    is_late |= stop == Stop::Time;
                    staying.push(contender);
                }
                Ok(None) => of_retired.extend(contender.account()),
                Err(stop) => {
                    of_retired
                        .extend(contender.account().map(|text| format!("{text}, until {stop}")));
                    last_stop = stop;
                }
            }
        }
        contenders = staying;
        let accounts = Vec::from_iter(contenders.iter().filter_map(|own| own.account()));
        budget.report(|| accounts.join("; "));
        budget.set_account([accounts, of_retired.clone()].concat());
        match budget.spend(0) {
            _ if is_late => return Err(Stop::Time),
            _ if contenders.is_empty() => return Err(last_stop),
            spent => spent?,
        }
        steps = steps.saturating_add(steps / 2);
    }
}

/// Gives each its turn, unless an earlier one has found the answer by then.
fn round<'a>(
    contenders: &mut Contenders<'a>,
    known: &Known<'a>,
    steps: u64,
    context: &Context,
) -> Vec<Result<Option<Decision>, Stop>> {
    let all_shares: u64 = contenders.iter().map(|own| own.shares()).sum();
    let share = steps.min(context.budget.steps_left()) / all_shares + 1;
    let all_bytes: usize = contenders.iter().map(|own| own.bytes()).sum();
    let jobs = contenders.iter_mut().enumerate().map(|(index, contender)| {
        // The others may grow by half meanwhile.
        let budget = context.budget.apart(share.saturating_mul(contender.shares()));
        let budget = budget.beside((all_bytes - contender.bytes()) / 2 * 3);
        (index, contender, Context { budget, solver: context.solver })
    });
    let winner = AtomicUsize::new(usize::MAX);
    let take_turn =
        |(index, contender, own): (usize, &mut Box<dyn Contender<'a> + 'a>, Context)| {
            if winner.load(Ordering::Relaxed) < index {
                return (Err(Stop::Work), 0);
            }
            let result = contender.turn(known, &own);
            if matches!(result, Ok(Some(_))) {
                winner.fetch_min(index, Ordering::Relaxed);
            }
            (result, own.budget.spent())
        };
    let results = match Vec::from_iter(jobs) {
        jobs if jobs.len() == 1 => jobs.into_iter().map(take_turn).collect(),
        jobs => parallel::map(jobs.into_iter(), take_turn),
    };
    // Whether that was too much is looked at once the answers have been.
    results.iter().for_each(|&(_, spent)| _ = context.budget.spend(as_steps(spent)));
    results.into_iter().map(|(result, _)| result).collect()
}
