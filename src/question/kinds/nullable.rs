//! `nullable`: rules derive the empty string.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question};
use crate::petri::goal::Goal;
use crate::petri::net::PlaceId;
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::narrate::Narrator;
use crate::translate::grammar::place_of;
use crate::translate::{GrammarMap, Name, SourceMap};

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Nullable {
    /// Rules that must all be nullable [default: the start]
    #[arg(value_name = "RULE")]
    rules: Vec<String>,
}

impl Question {
    /// Does the start derive the empty string?
    pub fn nullable() -> Self {
        Self(Query::Nullable(Nullable { rules: Vec::new() }))
    }
}

impl NetQuestion for Nullable {
    fn terminal_words(&self) -> Vec<&String> {
        Vec::new()
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let net = resolver.state_net();
        let SourceMap::Grammar(map) = &resolver.system.map else {
            return Err(resolver.needs_grammar("`reach FILE 0`").into());
        };
        let asked: Vec<PlaceId> = if self.rules.is_empty() {
            net.marked().collect()
        } else {
            let find = |rule: &String| map.rule(&Name::parse(rule)).map(place_of);
            self.rules.iter().map(find).collect::<Result<_, _>>()?
        };
        let goal = Goal::Nullable { asked: asked.clone() };
        Ok(NetProblem::new(net, goal, move |narrator| retell(narrator, &asked)))
    }
}

fn retell(narrator: &mut Narrator<'_>, asked: &[PlaceId]) -> String {
    let trap = narrator.decision.proof.trap().unwrap_or_default();
    let never_empty = narrator.net.place_set(trap.iter().copied());
    let written = narrator.grammar().into_iter().flat_map(GrammarMap::written);
    let rules = written.map(|(symbol, _)| place_of(symbol));
    let nullable: Vec<PlaceId> = rules.filter(|&place| !never_empty.contains(place)).collect();
    narrator.claims().nullable = Some(narrator.saved_names(&nullable));
    narrator.note(match nullable[..] {
        [] => "no rule is nullable".into(),
        _ => format!("nullable: {}", narrator.names(&nullable, "and")),
    });
    if let Some(&subject) = narrator.subject(asked) {
        narrator.evidence().subject = Some(narrator.naming.place_name(subject).into());
        narrator.show_blocked([subject], trap);
        return format!("{} cannot be empty", narrator.name(subject));
    }
    show_vanishing(narrator, asked);
    match asked {
        [] => "the start can be empty".into(),
        _ => format!("{} can be empty", narrator.names(asked, "and")),
    }
}

/// Labels the alternatives by which the rules derive the empty string.
fn show_vanishing(narrator: &mut Narrator<'_>, rules: &[PlaceId]) {
    let net = narrator.net;
    let mut vanishing = net.place_set(rules.iter().copied());
    for &transition in narrator.decision.proof.drain().unwrap_or_default() {
        if !vanishing.contains(net.input(transition)) {
            continue;
        }
        for place in net.output_places(transition) {
            vanishing.insert(place);
        }
        let text = match net.outputs(transition) {
            [] => "this is empty",
            _ => "all of this can be empty",
        };
        narrator.label_step(transition, text);
    }
}
