//! Follows how llama.cpp turns groups and repetitions into rules, as far as that makes it refuse.

use rustc_hash::{FxHashMap, FxHashSet};

use super::refusals::Refusal;
use crate::model::{Grammar, SymbolId};
use crate::read::EngineName::LlamaCpp;
use crate::read::Reading;
use crate::source::Span;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

/// The copies of rules at which llama.cpp refuses a repetition.
const TOO_MANY_COPIES: u64 = 2000;

/// What llama.cpp makes of one part of an alternative.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// How many rules it counts for each copy of the part.
    rules: u64,
    pub(super) emptiness: Emptiness,
}

impl Shape {
    pub(super) fn new(emptiness: Emptiness) -> Self {
        Self { rules: 1, emptiness }
    }
}

/// llama.cpp sees that a rule can be empty only if an alternative has no parts at all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Emptiness {
    /// It leaves no part, as `""` does.
    Absent,
    /// It is a rule with an empty alternative, which is written here.
    Seen(Span),
    AsRule(SymbolId),
    Unseen,
}

/// A repetition with no upper limit.
struct Loop {
    owner: SymbolId,
    span: Span,
    body: Emptiness,
}

#[derive(Default)]
pub(super) struct Expansion {
    /// The names met and the rules made so far.
    rules: u64,
    names: FxHashSet<SymbolId>,
    definitions: FxHashMap<SymbolId, Emptiness>,
    loops: Vec<Loop>,
}

impl Expansion {
    /// Whether the name is new.
    pub(super) fn meet(&mut self, name: SymbolId) -> bool {
        let is_new = self.names.insert(name);
        self.rules += u64::from(is_new);
        is_new
    }

    pub(super) fn define(&mut self, name: SymbolId, emptiness: Emptiness) {
        self.definitions.insert(name, emptiness);
    }

    /// Returns what to close it with.
    pub(super) fn open_group(&mut self) -> u64 {
        self.rules += 1;
        self.rules - 1
    }

    pub(super) fn close_group(&self, opened: u64, emptiness: Emptiness) -> Shape {
        Shape { rules: self.rules - opened, emptiness }
    }

    pub(super) fn repeat(
        &mut self,
        body: Shape,
        (min, max): (u64, Option<u64>),
        owner: SymbolId,
        span: Span,
        reading: &mut Reading,
    ) -> Shape {
        let mut refuse = |what: &str, cure| {
            Refusal { engines: &[LlamaCpp], what, cure }.report(span, reading);
            Shape::new(Emptiness::Unseen)
        };
        if body.emptiness == Emptiness::Absent {
            return refuse("a repetition of nothing", "remove it");
        }
        let rules = body.rules.saturating_mul(max.unwrap_or(min).max(1));
        if rules >= TOO_MANY_COPIES {
            let limit = TOO_MANY_COPIES - 1;
            let what = format!("this repetition: it counts {rules} rules, and takes {limit}");
            let cure = if body.rules > 1 {
                "move what is repeated into a rule of its own, which counts as one"
            } else {
                "repeat a rule that is itself a repetition, or leave out the limit"
            };
            return refuse(&what, cure);
        }
        self.rules += max.map_or(1, |max| max - min);
        if max.is_none() && body.emptiness != Emptiness::Unseen {
            self.loops.push(Loop { owner, span, body: body.emptiness });
        }
        let emptiness = match (min, max) {
            (0, Some(0)) => Emptiness::Absent,
            (0, _) => Emptiness::Seen(span),
            _ => body.emptiness,
        };
        Shape { rules, emptiness }
    }

    /// `x*` becomes `r ::= x r |`, which llama.cpp finds left-recursive if it sees an empty `x`.
    pub(super) fn report_loops(&self, grammar: &Grammar, reading: &mut Reading) {
        const REFUSAL: Refusal = Refusal {
            engines: &[LlamaCpp],
            what: "a repetition of something with an empty alternative",
            cure: "make what is repeated match at least one symbol",
        };
        for &Loop { owner, span, body } in &self.loops {
            let body = match body {
                Emptiness::AsRule(name) => self.definitions.get(&name).copied(),
                _ => Some(body),
            };
            if let Some(Emptiness::Seen(empty)) = body
                && let Some(finding) = REFUSAL.finding(span, reading.engine)
            {
                let finding = Finding { code: LintCode::NULLABLE_REPETITION, ..finding };
                let finding = finding.subject(grammar.name(owner));
                reading.report(finding.related(empty, "this matches nothing"));
            }
        }
    }
}
