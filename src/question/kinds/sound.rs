//! `sound`: every case of a workflow net can finish, and cleanly, and no transition is dead.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question};
use crate::base::count::Count;
use crate::base::id::Id;
use crate::base::text::code;
use crate::petri::goal::{Goal, Part, State, tokens_of};
use crate::petri::net::TransitionId;
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::narrate::{Counted, Narrator, counts_of};
use crate::source::diagnostic::Diagnostic;
use crate::source::finding::Finding;
use crate::translate::{NoWorkflow, Workflow};

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Sound {
    /// The state in which a case is over [default: the file's final markings, or else the sink]
    #[arg(long = "final", value_name = "COUNTS")]
    #[serde(rename = "final")]
    end: Option<String>,
}

impl Question {
    /// Can every case of a workflow net finish, with no token left over, and can every transition fire?
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let net = Document::parse("tr fork start -> a b\ntr left a -> end\ntr right b -> end", Format::Tina)?;
    /// let answer = net.ask(&Question::sound())?;
    /// assert_eq!((answer.verdict(), answer.condition()), (Verdict::No, Some("proper-completion")));
    /// assert_eq!(net.ask(&Question::sound_ending_in("end^2"))?.verdict(), Verdict::Yes);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn sound() -> Self {
        Self(Query::Sound(Sound { end: None }))
    }

    /// As [`Question::sound`], where a case is over in the state with these counts.
    pub fn sound_ending_in(counts: impl Into<String>) -> Self {
        Self(Query::Sound(Sound { end: Some(counts.into()) }))
    }
}

impl NetQuestion for Sound {
    fn terminal_words(&self) -> Vec<&String> {
        Vec::new()
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let system = resolver.system;
        let asked = self.end.as_deref().map(|text| resolver.counts(text)).transpose()?;
        if asked.as_ref().is_some_and(Vec::is_empty) {
            return Err("a final marking needs at least one token".into());
        }
        let Workflow { net, finals, assumptions, stray, .. } = match system.workflow(asked) {
            Ok(workflow) => workflow,
            Err(NoWorkflow::Because(cause)) => return Err(cause.into()),
            Err(NoWorkflow::Unreadable(span)) => {
                let finding = Finding::syntax(span, "this final marking cannot be read")
                    .label("this names no place, or has no count")
                    .help("give one with `--final`");
                let sources = system.input.sources.clone();
                return Err(BadArgument::Located(Diagnostic::error(finding, sources).into()));
            }
        };
        let goal = Goal::Sound { finals: finals.clone() };
        Ok(NetProblem::assuming(net, assumptions, goal, move |narrator| {
            if let Some(stray) = stray.filter(|_| narrator.decision.holds) {
                let name = code(&narrator.step_text(stray));
                narrator.note(format!(
                    "{name} is on no path to the end, so this is no workflow net in the strict sense"
                ));
            }
            retell(narrator, &finals)
        }))
    }
}

pub(crate) fn retell(narrator: &mut Narrator<'_>, finals: &[State]) -> String {
    if narrator.decision.holds {
        return "every case can finish, none leaves a token behind, and no transition is dead"
            .into();
    }
    let (condition, summary) = if let Some(&dead) = narrator.decision.proof.subject() {
        ("no-dead-transitions", never_fires(narrator, TransitionId::from_index(dead)))
    } else if narrator.decision.proof.parts.iter().any(Part::is_loop) {
        let grown = narrator.pumped(&Vec::from_iter(narrator.net.places()));
        let grown = grown.map_or("a place".into(), |place| narrator.name(place));
        narrator.note("so a case either cannot finish, or can finish with tokens left behind");
        ("boundedness", format!("tokens can pile up on {grown} without limit"))
    } else {
        ends_badly(narrator, finals)
    };
    narrator.evidence().condition = Some(condition.into());
    summary
}

fn never_fires(narrator: &mut Narrator<'_>, dead: TransitionId) -> String {
    narrator.evidence().subject = Some(narrator.naming.step_name(narrator.net, dead).into());
    narrator.label_step(dead, "no case enables this");
    format!("the transition {} is dead", code(&narrator.step_text(dead)))
}

/// The condition that fails in the state after the run, and the summary.
fn ends_badly(narrator: &mut Narrator<'_>, finals: &[State]) -> (&'static str, String) {
    let (net, parts) = (narrator.net, &narrator.decision.proof.parts);
    let after = |tokens, part: &Part| net.displace(&tokens, part.steps());
    let end = parts.iter().try_fold(net.initial(), after).unwrap_or_else(|| net.initial());
    let covered = finals.iter().find(|own| own.iter().all(|(place, count)| end[*place] >= *count));
    let taken = tokens_of(net, covered.unwrap_or(&State::new()));
    let left = end.iter().filter(|&(place, count)| *count > taken[place]);
    let left: Counted =
        left.map(|(place, count)| (place, Count::from(count - &taken[place]))).collect();
    let is_stuck = !net.transitions().any(|transition| net.enables(&end, transition));
    let (condition, summary, on_step, on_place) = match (covered, is_stuck) {
        (Some(_), _) => (
            "proper-completion",
            format!("a case can end with {} left behind", code(&narrator.state_text(&left))),
            "this ends the case",
            "a token is still here",
        ),
        (None, true) => (
            "option-to-complete",
            "a case can get stuck before it is over".into(),
            "after this, nothing can happen",
            "a token waits here for ever",
        ),
        (None, false) => (
            "option-to-complete",
            "a case can come to a state from which it never finishes".into(),
            "after this, no run leads to the end",
            "a token is here then",
        ),
    };
    narrator.show_run(on_step);
    left.iter().for_each(|&(place, _)| narrator.label_place(place, on_place));
    if let ([only], None) = (finals, covered) {
        narrator.note(format!("a case is over in: {}", narrator.state_text(&counts_of(only))));
    }
    (condition, summary)
}
