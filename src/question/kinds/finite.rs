//! `finite`: the sentences have a greatest length.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question};
use crate::petri::goal::Goal;
use crate::petri::net::{Step, WeightedPlace};
use crate::question::arguments::{BadArgument, Resolver};
use crate::question::ask::{NetProblem, NetQuestion};
use crate::question::evidence::Claims;
use crate::question::narrate::{Narrator, derive};

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Finite {
    /// Delete all terminals but these first
    #[arg(long, value_name = "TERMINAL", allow_hyphen_values = true)]
    only: Vec<String>,
}

impl Question {
    /// Does the grammar have finitely many sentences?
    pub fn finite() -> Self {
        Self(Query::Finite(Finite { only: Vec::new() }))
    }
}

impl NetQuestion for Finite {
    fn terminal_words(&self) -> Vec<&String> {
        self.only.iter().collect()
    }

    fn pose<'a>(&'a self, resolver: Resolver<'a>) -> Result<NetProblem<'a>, BadArgument> {
        let net = resolver.state_net();
        let variables = resolver.variables("`bounded` or `terminates`")?;
        let mut counted = resolver.places(&self.only)?;
        resolver.require_terminals(&variables, counted.iter().copied())?;
        if counted.is_empty() {
            let is_variable = net.place_set(variables.iter().copied());
            counted.extend(net.places().filter(|&place| !is_variable.contains(place)));
        }
        let proviso = if self.only.is_empty() { "" } else { ", counting only those terminals" };
        let goal = Goal::Finite { variables, counted };
        Ok(NetProblem::new(net, goal, move |narrator| retell(narrator, proviso))
            .with_bounds(Claims::length_as_total))
    }
}

/// `proviso` follows whatever is said of a length.
fn retell(narrator: &mut Narrator<'_>, proviso: &str) -> String {
    if !narrator.decision.holds {
        let journey = narrator.journey();
        if let Some(&(first, _)) = journey.cycle.first() {
            narrator.label_step(first, "can repeat any number of times");
        }
        narrator.record(&journey);
        if let Some(family) = pumped_sentence(narrator) {
            narrator.note(format!("for every n, {family} is a sentence"));
            narrator.evidence().sentence = Some(family);
        }
        return format!("the language is infinite{proviso}");
    }
    if let Some(longest) = &narrator.decision.bounds.total {
        narrator
            .note(format!("the longest sentence has {}{proviso}", narrator.length_text(longest)));
        narrator.evidence().length = Some(longest.clone());
    } else if let Some(trap) = narrator.decision.proof.trap() {
        narrator.show_blocked(narrator.net.marked(), trap);
        narrator.note("it has no sentence at all");
    }
    format!("the language is finite{proviso}")
}

/// The stem gives `u A y`, the loop makes `v A x` of `A`, and the drain finishes all of them.
fn pumped_sentence(narrator: &Narrator<'_>) -> Option<String> {
    let map = narrator.grammar()?;
    let cycle = narrator.decision.proof.cycle()?;
    let pumped = narrator.net.input(cycle.first()?.transition);
    let around_pumped = |form: &[WeightedPlace], steps: &[Step]| {
        let mut before = derive(map, narrator.net, form, steps)?;
        let at = before.iter().position(|&WeightedPlace { place, .. }| place == pumped)?;
        let mut after = before.split_off(at);
        after[0].weight -= 1;
        after.retain(|arc| arc.weight > 0);
        Some((before, after))
    };
    let middle = [WeightedPlace::one(pumped)];
    let (u, y) = around_pumped(&narrator.net.marking_arcs(), narrator.decision.proof.run()?)?;
    let (v, x) = around_pumped(&middle, cycle)?;
    let speller = narrator.speller()?;
    let parts = [
        speller.spell_unless_empty(&u),
        speller.spell_repeated(&v),
        speller.spell_unless_empty(&middle),
        speller.spell_repeated(&x),
        speller.spell_unless_empty(&y),
    ];
    Some(parts.into_iter().flatten().collect::<Vec<_>>().join(" "))
}
