//! The ways in which a workflow net can fail to be sound.

use super::{Checked, Checker, ensure};
use crate::base::id::Id;
use crate::petri::goal::{Part, State, tokens_of};
use crate::petri::net::{Tokens, TransitionId};

impl Checker<'_> {
    pub(super) fn unsound(&mut self, finals: &[State], is_sound: bool) -> Checked {
        ensure(!is_sound, "nothing short can show that a net is sound")?;
        if let [Part::Subject(_), ..] = self.rest {
            let dead = TransitionId::from_index(self.subject(self.net.transition_count())?);
            // After a run, a transition may be lost that is not dead.
            let is_from_start = matches!(self.rest, [] | [Part::Closed(_)]);
            ensure(is_from_start, "a dead transition takes no run")?;
            return self.lost(&[dead]);
        }
        // If the case can finish from the start of the loop, it can also with what many rounds add.
        if self.has_loop() {
            return ensure(self.lasso()?.grows(), "the loop adds no token");
        }
        let finals: Vec<Tokens> = finals.iter().map(|state| tokens_of(self.net, state)).collect();
        let (_, end) = self.stem()?;
        let is_covered = |own: &Tokens| own.iter().all(|(place, count)| end[place] >= *count);
        if !finals.contains(&end) && finals.iter().any(is_covered) {
            return Ok(());
        }
        let finishes = self.finds(vec![end], None, self.budget, |state| finals.contains(state))?;
        ensure(!finishes, "the case can still finish after the run")
    }
}
