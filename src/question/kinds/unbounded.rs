//! `unbounded`: places can grow without limit, in one of five senses.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question, strings};
use crate::petri::goal::{Goal, How};
use crate::petri::net::PlaceId;
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::narrate::{LABELS, Narrator};

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Unbounded {
    /// Processes, places or symbols
    #[arg(value_name = "NAME", required = true)]
    names: Vec<String>,
    /// The sense in which they must
    #[arg(long, value_enum, default_value_t)]
    how: How,
    /// Count only the states that have none of this
    #[arg(long, value_name = "NAME")]
    while_empty: Vec<String>,
}

impl Question {
    /// Can each of these processes or places pass any number?
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let cells = Document::parse("Cell = split.(Cell | Cell);", Format::Bpp)?;
    /// assert_eq!(cells.ask(&Question::unbounded(["Cell"]))?.verdict(), Verdict::Yes);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn unbounded(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(Query::Unbounded(Unbounded {
            names: strings(names),
            how: How::Plainly,
            while_empty: Vec::new(),
        }))
    }
}

impl NetQuestion for Unbounded {
    fn terminal_words(&self) -> Vec<&String> {
        self.names.iter().chain(&self.while_empty).collect()
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let how = self.how;
        if self.names.is_empty() {
            return Err("`unbounded` needs at least one name".into());
        }
        if !self.while_empty.is_empty() && !matches!(how, How::Plainly | How::Together) {
            return Err(
                "`--while-empty` goes only with `--how plainly` and `--how together`".into()
            );
        }
        let (places, empty) = (resolver.places(&self.names)?, resolver.places(&self.while_empty)?);
        let goal = Goal::Unbounded { places: places.clone(), how, while_empty: empty.clone() };
        Ok(NetProblem::new(resolver.state_net(), goal, move |narrator| {
            retell(narrator, &places, how, &empty)
        }))
    }
}

fn retell(
    narrator: &mut Narrator<'_>,
    places: &[PlaceId],
    how: How,
    while_empty: &[PlaceId],
) -> String {
    let condition = match while_empty {
        [] => String::new(),
        _ => format!(" while there is no {}", narrator.names(while_empty, "or")),
    };
    let all = narrator.names(places, "and");
    let from_every_state = matches!(how, How::Persistently | How::Universally);
    if narrator.decision.holds {
        if from_every_state && let Some(trap) = narrator.decision.proof.trap() {
            narrator.keep_going(trap);
        } else {
            narrator.pumped(places);
        }
        return match how {
            How::Plainly => format!("{all} can grow without limit{condition}"),
            How::Persistently => {
                format!("{all} can grow without limit from every reachable state")
            }
            How::Universally => format!("{all} must grow without limit on every run"),
            How::Together => format!("{all} can be as large as any number at once{condition}"),
            How::OnOneRun => format!("{all} can grow without limit on one run"),
        };
    }
    let Some(&place) = narrator.subject(places) else {
        let jointly = if how == How::Together { "at once" } else { "on one run" };
        return format!("{all} cannot grow without limit {jointly}{condition}");
    };
    narrator.evidence().subject = Some(narrator.naming.place_name(place).into());
    let has_invariant = narrator.decision.proof.invariant().is_some();
    if from_every_state && narrator.decision.certified && !has_invariant {
        return need_not_grow(narrator, place);
    }
    narrator.label_place(place, "nothing pumps this");
    format!("{} has a bound{condition}", narrator.name(place))
}

/// Shows that a place is not unbounded from every state, or on every run.
fn need_not_grow(narrator: &mut Narrator<'_>, place: PlaceId) -> String {
    let name = narrator.name(place);
    if narrator.show_lasso(&format!("can repeat for ever without adding {name}")) {
        return format!("{name} need not grow");
    }
    if narrator.show_drained_run(&format!("after this, {name} has a bound")).is_some() {
        return format!("a state can be reached from which {name} has a bound");
    }
    let net = narrator.net;
    let idle = net.consumers(place).iter().filter(|&&step| net.puts(step, place) < 2);
    for &transition in idle.take(LABELS) {
        narrator.label_step(transition, format!("this does not add to {name}"));
    }
    format!("{name} need not grow")
}
