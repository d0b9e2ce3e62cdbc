//! Whether a grammar is ambiguous, in the words and on the lines of its source.

mod doubts;
mod sentence;

use std::collections::BTreeSet;

use super::ask::Doubt;
use super::evidence::Claims;
use super::narrate::Narration;
use super::outcome::Outcome;
use super::parse::tree_sitter_referee;
use super::verdict::Verdict;
use crate::base::budget::{Budget, Stop};
use crate::base::text::{code, listed};
use crate::grammar::ambiguity::{Checker, Conclusion, Objection, Proof, Witness, decide};
use crate::model::{Grammar, Mark, SymbolId, SymbolKind};
use crate::read::{Input, Parsing};
use crate::source::Span;
use crate::source::error::Error;
use crate::translate::text::{Ranked, TreeSitterGrammar};
use crate::translate::{SourceMap, System};

/// A grammar to which the question applies.
pub(crate) struct Ambiguity<'a> {
    input: &'a Input,
    grammar: &'a Grammar,
    starts: &'a [SymbolId],
    assumptions: Vec<String>,
}

/// What comes of the question.
pub(crate) struct Examination {
    pub(crate) verdict: Verdict,
    pub(crate) narration: Narration,
    /// What a yes rests on, beyond what any verdict does.
    pub(crate) assumption: Option<String>,
    /// What ended the search, if the verdict is unknown for that.
    pub(crate) stop: Option<Stop>,
}

impl<'a> Ambiguity<'a> {
    pub(crate) fn of(system: &'a System<'a>) -> Result<Self, Error> {
        let (input, engine) = (system.input, system.input.engine());
        let map = match &system.map {
            _ if engine.commutative => {
                return Err(input.error("its sentences have no order, and so no trees to differ"));
            }
            SourceMap::Grammar(map) => map,
            SourceMap::Process(_) | SourceMap::Net(_) => {
                return Err(input.error("`ambiguous` is for grammars"));
            }
        };
        let (grammar, starts) = (map.grammar, &map.start[..]);
        if engine.parsing == Parsing::Peg || has_ordered_choice(grammar, starts) {
            return Err(input.error(
                "the question does not apply to ordered choice, which takes the first alternative \
                 that matches and so never gives a text two trees; `check` finds the alternatives \
                 that this hides",
            ));
        }
        let is_token = |&&own: &&SymbolId| grammar.kind(own) == SymbolKind::Lexical;
        if let Some(&token) = starts.iter().find(is_token).filter(|_| engine.parsing.has_lexer()) {
            let token = code(grammar.name(token));
            return Err(input.error(format!("{token} is a token, and so has no trees to differ")));
        }
        let mut assumptions = system.assumptions_about_parsing();
        if engine.parsing.has_lexer() {
            assumptions.push(
                "this is about tokens: the lexer reads a text in one way, and can give any token \
                 after any other"
                    .into(),
            );
        }
        Ok(Self { input, grammar, starts, assumptions })
    }

    /// The steps of a few passes over the grammar.
    pub(crate) fn linear_steps(&self) -> usize {
        self.grammar.expr_count().saturating_mul(32)
    }

    /// The name of the rule that a span is in.
    pub(crate) fn rule_at(&self, span: Span) -> Option<String> {
        doubts::rules_at(self.grammar, &[span]).pop()
    }

    fn ranked(&self, budget: &Budget) -> Result<Ranked<'a>, Stop> {
        let Self { grammar, starts, .. } = *self;
        if let Some(lost) = grammar.declarations.lost {
            return Err(Stop::Beyond(format!("{lost}, which cfpn does not follow")));
        }
        if self.input.engine().parsing != Parsing::TreeSitter {
            return Ranked::new(grammar, self.input.engine(), starts, budget);
        }
        let mut own = TreeSitterGrammar::new(grammar, starts, budget)?;
        let mut ranked = Ranked::of_tree_sitter(grammar, &mut own);
        ranked.rules.referee = Some(tree_sitter_referee(grammar, own));
        Ok(ranked)
    }

    pub(crate) fn examine(&self, budget: &Budget) -> Examination {
        let without_witness =
            |verdict, narration, stop| Examination { verdict, narration, assumption: None, stop };
        let ranked = match self.ranked(budget) {
            Ok(ranked) => ranked,
            Err(stop) => {
                let narration = Narration { summary: stop.to_string(), ..Narration::default() };
                return without_witness(Verdict::Unknown, narration, Some(stop));
            }
        };
        match (decide(&ranked.rules, budget), ranked.first_unknown) {
            (Conclusion::Ambiguous(witness), _) => {
                self.show(&ranked, &sentence::in_order(&ranked, witness))
            }
            (Conclusion::Unambiguous(proof), None) => {
                without_witness(Verdict::No, self.retell_proof(&ranked, proof), None)
            }
            (Conclusion::Unambiguous(_), Some(span)) => without_witness(
                Verdict::Unknown,
                doubts::retell_unknown(&ranked, span, &self.input.sources),
                None,
            ),
            (Conclusion::Open(own), _) => {
                without_witness(Verdict::Unknown, doubts::retell(&ranked, &own), Some(own.stop))
            }
        }
    }

    fn show(&self, ranked: &Ranked<'_>, witness: &Witness) -> Examination {
        let opaque = witness.sentence.iter().filter(|own| ranked.rules.opaque.contains(own));
        let names = BTreeSet::from_iter(opaque.map(|&own| code(&ranked.letter(own).0)));
        let each = if names.len() == 1 { "" } else { "each of " };
        let assumption = (!names.is_empty()).then(|| {
            format!(
                "{each}{} matches some text, which the grammar does not give",
                listed(names, "and")
            )
        });
        let narration = sentence::retell(ranked, witness, self.input);
        Examination { verdict: Verdict::Yes, narration, assumption, stop: None }
    }

    fn retell_proof(&self, ranked: &Ranked<'_>, proof: Proof) -> Narration {
        let has_lexer = self.input.engine().parsing.has_lexer();
        let sentence = if has_lexer { "row of tokens" } else { "sentence" };
        let (unranked, left) = match ranked.ranking {
            Some(words) => {
                (format!(" that {words} does not rank"), format!(" that {words} does not settle"))
            }
            None => Default::default(),
        };
        let method = match proof {
            Proof::Deterministic => format!("an LR(1) parser has no conflict{left}"),
            Proof::Lookahead => "looking further ahead settles each conflict of an LR parser".into(),
            Proof::Overlaps => "where a parser has conflicts, no two alternatives overlap, and none splits a text in two ways".into(),
        };
        let lost =
            "a derivation that loses a conflict does not count, even if its sentence has no other";
        let lost = ranked.rules.referee.is_some().then(|| lost.into());
        Narration {
            summary: format!("no {sentence} has two derivations{unranked}"),
            notes: lost.into_iter().chain([format!("method: {method}")]).collect(),
            ..Narration::default()
        }
    }

    pub(super) fn answer(&self, budget: &Budget) -> Outcome {
        self.outcome(self.examine(budget))
    }

    /// Checks the two derivations among the `claims` of a yes.
    pub(super) fn confirm(&self, claims: &Claims, budget: &Budget) -> Result<Outcome, Doubt> {
        let cut_short = |stop| Doubt::Open(format!("checking it was cut short: {stop}"));
        let ranked = self.ranked(budget).map_err(cut_short)?;
        let saved = claims.evidence.derivations.as_ref();
        let witness = saved.and_then(|own| Witness::of_reductions(&ranked.rules.productions, own));
        let witness =
            witness.ok_or(Doubt::Refuted("it has no two derivations in this grammar".into()))?;
        match Checker::new(&ranked.rules, budget).map_err(cut_short)?.check(&witness, budget) {
            Ok(()) => Ok(self.outcome(self.show(&ranked, &witness))),
            Err(Objection::Flawed(flaw)) => Err(Doubt::Refuted(flaw.into())),
            Err(Objection::Unsure(_)) => {
                Err(Doubt::Refuted("a derivation rests on a condition that cannot be run".into()))
            }
            Err(Objection::Stopped(stop)) => Err(cut_short(stop)),
        }
    }

    fn outcome(
        &self,
        Examination { verdict, mut narration, assumption, stop }: Examination,
    ) -> Outcome {
        if matches!(stop, Some(Stop::Time | Stop::Work)) {
            let advice =
                "allow more with `--timeout SECONDS`, or ask about one rule with `--start RULE`";
            narration.notes.push(format!("help: {advice}"));
        }
        let assumptions = self.assumptions.iter().cloned().chain(assumption).collect();
        Outcome { verdict, method: None, narration, assumptions, other_sources: None }
    }
}

fn has_ordered_choice(grammar: &Grammar, starts: &[SymbolId]) -> bool {
    let in_use = grammar.reachable_from(starts.iter().copied());
    let (mut is_found, mut stack) = (false, Vec::new());
    for rule in grammar.rules.values().iter().filter(|rule| in_use.contains(rule.symbol)) {
        grammar.walk(rule.body, &mut stack, |expr| {
            is_found |= grammar.marks(expr).iter().any(|own| own.mark == Mark::Ordered);
        });
    }
    is_found
}
