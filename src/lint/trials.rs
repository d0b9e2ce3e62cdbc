//! Has `parse` try a text before a lint shows it.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Subject;
use super::lexing::Lexing;
use super::speller::{self, Speller, Spelt};
use crate::base::budget::{Budget, Stop};
use crate::base::limits;
use crate::base::text::{clipped, code, shortened, shown};
use crate::model::{Expr, ExprId, Grammar, SymbolId};
use crate::question::parse::{self, Detail, Fate, Reading, Recogniser};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::GrammarMap;
use crate::translate::text::Alphabet;

pub(super) struct Trials<'a, 's> {
    pub(super) subject: &'a Subject<'s>,
    pub(super) map: &'a GrammarMap<'s>,
    pub(super) grammar: &'a Grammar,
    pub(super) budget: &'a Budget,
    parsers: FxHashMap<Option<SymbolId>, Box<dyn Recogniser + 'a>>,
}

/// A text for the grammar's own start, or else for another.
pub(super) struct Text {
    pub(super) text: String,
    pub(super) start: Option<SymbolId>,
}

/// Runs a lint on a grammar, and tells if its steps run out.
pub(super) fn run(
    subject: &Subject<'_>,
    lint: LintCode,
    findings: &mut Vec<Finding>,
    check: impl FnOnce(Trials<'_, '_>, &mut Vec<Finding>) -> Result<(), Stop>,
) {
    // The engine refuses these or hangs, so that no text has a fate.
    let is_endless = |own: &Finding| {
        own.fatal && [LintCode::LEFT_RECURSION, LintCode::NULLABLE_REPETITION].contains(&own.code)
    };
    let Some(facts) = subject.grammar().filter(|_| !findings.iter().any(is_endless)) else {
        return;
    };
    let grammar = facts.grammar;
    let budget =
        &Budget::steps(limits::ORDER_STEPS + (limits::PASS_STEPS * grammar.expr_count()) as u64);
    let trials = Trials { subject, map: facts.map, grammar, budget, parsers: FxHashMap::default() };
    let outcome = check(trials, findings);
    findings.extend(subject.unfinished(lint, &outcome));
}

impl<'a, 's> Trials<'a, 's> {
    /// `None` if the verdict is unknown.
    pub(super) fn read(&mut self, Text { text, start }: &Text) -> Result<Option<Reading>, Stop> {
        let Self { map, grammar, budget, .. } = *self;
        let parser = match self.parsers.entry(*start) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                budget.spend(limits::PASS_STEPS * grammar.expr_count())?;
                let starts = if start.is_some() { start.as_slice() } else { &map.start };
                new.insert(parse::prepare(grammar, map.engine, starts, budget)?)
            }
        };
        // A tree has a bit for each node, and the cause of a rejection is looked for among them.
        budget.spend(grammar.expr_count() / 8)?;
        match parser.read(text, Detail { tokens: true, tree: true }, budget) {
            Ok(Reading { fate: Fate::Open(_), .. }) | Err(Stop::Beyond(_)) => Ok(None),
            reading => reading.map(Some),
        }
    }

    /// `None` if the lexer cannot be followed.
    fn lexing(&self) -> Result<Option<&'a Lexing<'s>>, Stop> {
        let lexing = self.subject.lexing.get_or_init(|| Lexing::new(self.subject, &[]));
        lexing.as_ref().map(Option::as_ref).map_err(Stop::clone)
    }

    pub(super) fn speller(&self, alphabet: Alphabet) -> Result<Option<Speller<'a, 's>>, Stop> {
        if alphabet == Alphabet::Characters || !self.map.engine.parsing.has_lexer() {
            return Ok(Some(Speller::Plain(self.grammar)));
        }
        Ok(self.lexing()?.map(|lexing| {
            Speller::Lexer(lexing, Box::new((lexing.syntax(), lexing.scribe(self.budget))))
        }))
    }

    /// A short sentence in which `token` is written as `text`, and where that stands.
    pub(super) fn sentence_with(
        &self,
        token: SymbolId,
        text: String,
    ) -> Result<Option<Spelt>, Stop> {
        self.lexing()?
            .map_or(Ok(None), |lexing| speller::sentence_with(lexing, token, text, self.budget))
    }

    /// A text, with the flag that `parse` needs for it.
    pub(super) fn show(&self, Text { text, start }: &Text) -> String {
        let flag =
            start.map(|start| format!("with `--start {}`, ", clipped(self.grammar.name(start))));
        flag.unwrap_or_default() + &shown(text)
    }

    /// A node as it is written, on one line.
    pub(super) fn spelling(&self, expr: ExprId) -> String {
        shortened(self.subject.input.sources.text(self.grammar.span(expr)))
    }

    pub(super) fn quote(&self, expr: ExprId) -> String {
        match self.grammar.expr(expr) {
            Expr::Sequence([]) => shown(""),
            _ => code(&self.spelling(expr)),
        }
    }
}
