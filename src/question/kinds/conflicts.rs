//! `conflicts`: a parser that looks one token ahead cannot always choose.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Query, Question};
use crate::base::budget::{Budget, Stop};
use crate::base::count::counted;
use crate::base::limits;
use crate::base::text::listed;
use crate::question::ask::{Ask, Doubt, NetQuestion};
use crate::question::conflicts::{Cause, Conflict, ConflictKind, ParserKind, Plan, Survey};
use crate::question::evidence::Claims;
use crate::question::inquiry::Inquiry;
use crate::question::narrate::Narration;
use crate::question::outcome::Outcome;
use crate::question::verdict::Verdict;
use crate::source::error::Error;
use crate::translate::{SourceMap, System};

#[derive(Clone, Debug, PartialEq, Eq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[schemars(inline)]
pub(crate) struct Conflicts {
    /// The kind of parser [default: the engine's, or else lalr]
    #[arg(long, value_enum, value_name = "KIND")]
    parser: Option<ParserKind>,
}

impl Question {
    /// Does the engine's parser have conflicts that precedence leaves? For an engine that builds no
    /// tables, the question is about LALR(1). [`Conflict`] has an example.
    pub fn conflicts() -> Self {
        Self(Query::Conflicts(Conflicts { parser: None }))
    }

    /// Does this kind of parser have conflicts?
    ///
    /// ```
    /// use cfpn::conflicts::ParserKind;
    /// use cfpn::{Document, Format, Question, Verdict};
    ///
    /// let grammar = Document::parse("S -> S a | b", Format::Cfg)?;
    /// assert_eq!(grammar.ask(&Question::conflicts_of(ParserKind::Ll1))?.verdict(), Verdict::Yes);
    /// assert_eq!(grammar.ask(&Question::conflicts_of(ParserKind::Lr0))?.verdict(), Verdict::No);
    /// # Ok::<(), cfpn::Error>(())
    /// ```
    pub fn conflicts_of(parser: ParserKind) -> Self {
        Self(Query::Conflicts(Conflicts { parser: Some(parser) }))
    }
}

impl Conflicts {
    fn plan<'a>(&self, system: &'a System<'a>) -> Result<Plan<'a>, Error> {
        let input = system.input;
        match &system.map {
            _ if input.engine().commutative => {
                Err(input.error("its sentences have no order, so it has no parser"))
            }
            SourceMap::Grammar(map) => Ok(Plan::new(input, map.grammar, &map.start, self.parser)),
            SourceMap::Process(_) | SourceMap::Net(_) => {
                Err(input.error("`conflicts` is for grammars; try `persistent`"))
            }
        }
    }
}

impl Ask for Conflicts {
    fn answer(&self, inquiry: &mut Inquiry<'_>) -> Result<Outcome, Error> {
        let (translation, effort) = (inquiry.translation(Vec::new())?, inquiry.effort);
        let plan = self.plan(&translation.system)?;
        let assumptions = assumptions(&translation.system, &plan);
        let timeouts = effort.timeout.as_secs_f64() / limits::TIMEOUT_SECONDS as f64;
        let share = ((limits::CONFLICT_STEPS as f64 * timeouts) as u64).min(effort.steps / 4);
        let budget = effort.budget(0);
        let survey = match Survey::new(plan, share, &budget) {
            Ok(survey) => survey,
            Err(stop) => return Ok(Outcome::stopped(&stop, assumptions)),
        };
        let conflicts = survey.explain(&Vec::from_iter(&survey.groups), share, &budget);
        let verdict = Verdict::of(!conflicts.is_empty());
        let mut narration = narrate(&survey);
        if let Some(first) = conflicts.first().map(|own| &own.diagnostic.finding) {
            narration.labels =
                [&first.primary].into_iter().chain(&first.related).cloned().collect();
        }
        narration.claims.evidence.tokens = certificate(&plan, &conflicts, &budget.portion(share));
        narration.claims.evidence.conflicts = conflicts;
        Ok(Outcome { verdict, method: None, narration, assumptions, other_sources: None })
    }

    fn confirm(
        &self,
        inquiry: &mut Inquiry<'_>,
        holds: bool,
        claims: &Claims,
    ) -> Result<Outcome, Doubt> {
        let translation = inquiry.translation(Vec::new())?;
        let plan = self.plan(&translation.system)?;
        let Some(tokens) = claims.evidence.tokens.as_ref().filter(|_| holds) else {
            return Err(Doubt::Refuted(
                "only tokens that lead to a conflict prove an answer".into(),
            ));
        };
        match plan.meets_conflict(tokens, &inquiry.effort.budget(0)) {
            Ok(true) => {}
            Ok(false) => return Err(Doubt::Refuted("the tokens lead to no conflict".into())),
            Err(stop) => return Err(Doubt::Open(format!("it cannot be checked: {stop}"))),
        }
        let summary = format!("the {} parser has a conflict", plan.parser.title());
        let mut narration = Narration { summary, ..Narration::default() };
        narration.claims.parser = Some(plan.parser);
        narration.claims.evidence.tokens = Some(tokens.clone());
        let (verdict, assumptions) = (Verdict::Yes, assumptions(&translation.system, &plan));
        Ok(Outcome { verdict, method: None, narration, assumptions, other_sources: None })
    }

    fn as_net_question(&self) -> Option<&dyn NetQuestion> {
        None
    }
}

fn assumptions(system: &System<'_>, plan: &Plan<'_>) -> Vec<String> {
    let mut all = system.assumptions_about_tables();
    all.extend(plan.assumption().map(String::from));
    all
}

/// An input and the token after it, on the way through which the checker finds a conflict.
fn certificate(plan: &Plan<'_>, conflicts: &[Conflict], budget: &Budget) -> Option<Vec<String>> {
    /// Only precedence stands in the way of the first.
    const TRIES: usize = 8;
    let is_real = |own: &&Conflict| !matches!(own.cause(), Cause::Merging | Cause::CoarseLookahead);
    let real = conflicts.iter().filter(is_real);
    let rows = real.filter_map(|own| Some([own.input()?, &own.tokens()[..1]].concat()));
    rows.take(TRIES).find(|tokens| plan.meets_conflict(tokens, budget) == Ok(true))
}

/// The counts, in words and as claims.
fn narrate(survey: &Survey<'_>) -> Narration {
    let mut narration = Narration::default();
    let is_counted = survey.miscount.is_none();
    let found = ConflictKind::ALL.into_iter().filter(|&kind| survey.count(kind) > 0);
    let phrase = |kind: ConflictKind| match is_counted {
        true => counted(&survey.count(kind).into(), &format!("{} conflict", kind.title())),
        false => format!("{} conflicts", kind.title()),
    };
    let has = match survey.groups.len() {
        0 => "no conflict".into(),
        1 => listed(found.map(phrase), "and"),
        groups => format!("{}, in {groups} groups", listed(found.map(phrase), "and")),
    };
    narration.summary = format!("the {} parser has {has}", survey.plan.parser.title());
    narration.notes.extend(survey.miscount.as_ref().map(|stop| match stop {
        Stop::Beyond(reason) => format!("their number is not known: {reason}"),
        _ => "the canonical table is too large to count them; `--timeout` allows more".into(),
    }));
    if survey.groups.len() > limits::EXPLAINED_CONFLICTS {
        narration.notes.push(format!("only the first {} are listed", limits::EXPLAINED_CONFLICTS));
    }
    if survey.groups.is_empty() && survey.rules.table.conflicts.item_count() > 0 {
        narration.notes.push("precedence settles every choice that the rules leave open".into());
    }
    let claims = &mut narration.claims;
    let is_top_down = survey.plan.parser == ParserKind::Ll1;
    let count = |kind, applies: bool| (is_counted && applies).then(|| survey.count(kind));
    claims.parser = Some(survey.plan.parser);
    claims.shift_reduce = count(ConflictKind::ShiftReduce, !is_top_down);
    claims.reduce_reduce = count(ConflictKind::ReduceReduce, !is_top_down);
    claims.first_first = count(ConflictKind::FirstFirst, is_top_down);
    claims.first_follow = count(ConflictKind::FirstFollow, is_top_down);
    narration
}
