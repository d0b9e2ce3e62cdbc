//! `live`: actions keep happening, at one of five levels, or at level 0 never happen.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question, strings};
use crate::base::id::Id;
use crate::base::text::code;
use crate::petri::goal::{Goal, Method};
use crate::petri::net::Actions;
use crate::question::arguments::{BadArgument, NamedAction, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::narrate::Narrator;

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Live {
    /// Actions that must each be live [default: all]
    #[arg(value_name = "ACTION")]
    actions: Vec<String>,
    /// 0: can never happen; 1: can happen; 2: any number of times; 3: for ever on some run; 4: always can again; 5: for ever on every run
    #[arg(long, default_value_t = 4, value_parser = clap::value_parser!(u8).range(0..=5))]
    level: u8,
}

impl Question {
    /// Can every action, from every reachable state, happen again?
    pub fn all_live() -> Self {
        Self(Query::Live(Live { actions: Vec::new(), level: 4 }))
    }

    /// Is each of these actions live at a level from 1 to 5, or at level 0 dead?
    ///
    /// ```
    /// # use cfpn::{Document, Format, Question, Verdict};
    /// let net = Document::parse("pl p (1)\ntr go p ->\ntr wait p q ->", Format::Tina)?;
    /// assert_eq!(net.ask(&Question::live(["wait"], 0))?.verdict(), Verdict::Yes);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn live(actions: impl IntoIterator<Item = impl Into<String>>, level: u8) -> Self {
        Self(Query::Live(Live { actions: strings(actions), level }))
    }
}

impl NetQuestion for Live {
    fn terminal_words(&self) -> Vec<&String> {
        Vec::new()
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let level = self.level;
        if level > 5 {
            return Err("a level is from 0 to 5".into());
        }
        let (named, actions) = resolver.actions_or_all(&self.actions)?;
        // Level 5 is about every run, and a handshake is a run of its own.
        let net = if level == 5 {
            &resolver.system.net
        } else {
            resolver.simplest_net_with(actions.ids().flat_map(|action| &actions[action]))
        };
        if level == 0 {
            let of = actions.ids().flat_map(|action| &actions[action]).copied().collect();
            return Ok(NetProblem::new(net, Goal::Dead { of }, move |narrator| {
                retell_dead(narrator, &named, &actions)
            }));
        }
        let goal = Goal::Live { actions, level };
        Ok(NetProblem::new(net, goal, move |narrator| retell(narrator, &named, level)))
    }
}

/// What an action does at each level of liveness, from 1.
const AT_LEVEL: [&str; 5] = [
    "can happen",
    "can happen any number of times",
    "can happen for ever",
    "can always happen again",
    "happens for ever, on every run",
];

fn retell(narrator: &mut Narrator<'_>, actions: &[NamedAction], level: u8) -> String {
    if !narrator.decision.holds {
        return not_live(narrator, narrator.subject(actions), level);
    }
    let who = match actions {
        [only] => code(&only.label),
        _ => format!("each of the {} {}s", actions.len(), narrator.action_word()),
    };
    if level == 1 {
        narrator.show_run("it happens here");
    } else if level >= 4 {
        narrator.show_trap();
    } else if !narrator.show_lasso("can repeat for ever") {
        if narrator.decision.certified {
            narrator.note("each lies on a cycle that can be reached, or is fed by one");
        } else {
            narrator.show_trap();
        }
    }
    format!("{who} {}", AT_LEVEL[usize::from(level) - 1])
}

fn retell_dead(narrator: &mut Narrator<'_>, named: &[NamedAction], actions: &Actions) -> String {
    let word = narrator.action_word();
    if narrator.decision.holds {
        named
            .iter()
            .for_each(|action| narrator.label(action.span, "no reachable state enables this"));
        return match named {
            [only] => format!("{} can never happen", code(&only.label)),
            _ => format!("none of the {} {word}s can ever happen", named.len()),
        };
    }
    let last = narrator.show_run("it happens here").and_then(|mut journey| journey.stem.pop());
    let happens =
        last.and_then(|(last, _)| actions.ids().find(|&own| actions[own].contains(&last)));
    match (happens.map(|action| &named[action.index()]), named) {
        (Some(action), _) | (None, [action]) => {
            narrator.evidence().subject = Some(action.name.clone());
            format!("{} can happen", code(&action.label))
        }
        _ => format!("one of the {} {word}s can happen", named.len()),
    }
}

fn not_live(narrator: &mut Narrator<'_>, action: Option<&NamedAction>, level: u8) -> String {
    let Some(action @ NamedAction { name, label, span }) = action else {
        return narrator.lost(&[]);
    };
    narrator.evidence().subject = Some(name.clone());
    let name = code(label);
    let structural = !narrator.decision.certified
        && matches!(narrator.decision.method, Method::ConflictFree | Method::Acyclic);
    if narrator.show_lasso(&format!("can repeat for ever without {name}")) {
        format!("a run can go on for ever without {name}")
    } else if narrator.decision.proof.closed().is_some() || (level >= 4 && !structural) {
        narrator.lost(std::slice::from_ref(action))
    } else if level == 1 {
        narrator.label(*span, "no reachable state enables this");
        format!("{name} can never happen")
    } else {
        narrator.label(*span, "no cycle leads back to this, or feeds it");
        format!("{name} can happen only finitely often")
    }
}
