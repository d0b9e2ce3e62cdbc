//! What `check` looks for. A lint is one file here, one line in [`LINTS`] and one page in `docs/lints`.

mod allowance;
mod behaviour;
mod emptiness;
mod facts;

use std::cell::OnceCell;

use crate::answer::Effort;
use crate::diagnostic::{Diagnostic, Severity};
use crate::document::Document;
use crate::error::Error;
use crate::finding::Finding;
use crate::translate::{System, unknown};

pub(crate) struct Lint {
    pub(crate) name: &'static str,
    /// What `cfpn explain` prints.
    pub(crate) page: &'static str,
    /// `None` is off. A finding that the format's engine refuses is an error whatever this says.
    pub(crate) default: Option<Severity>,
    check: fn(&Subject<'_>, &mut Vec<Finding>),
}

macro_rules! lints {
    ($($name:literal $default:expr, $check:expr;)*) => {
        pub(crate) const LINTS: &[Lint] = &[$(Lint {
            name: $name,
            page: include_str!(concat!("../../docs/lints/", $name, ".md")),
            default: $default,
            check: $check,
        },)*];
    };
}

mod dead_action;
mod deadlock;
mod derivation_cycle;
mod duplicate;
mod expectation;
mod left_recursion;
mod nullable_repetition;
mod nullable_rule;
mod starvation;
mod unbounded;
mod unbounded_whitespace;
mod undefined;
mod unproductive;
mod unreachable;

const ERROR: Option<Severity> = Some(Severity::Error);
const WARNING: Option<Severity> = Some(Severity::Warning);
const NOTE: Option<Severity> = Some(Severity::Note);

lints! {
    "syntax" ERROR, found_earlier;
    "unsupported" ERROR, found_earlier;
    "limit" ERROR, found_earlier;
    "undefined" ERROR, undefined::check;
    "ambiguous-symbol" WARNING, found_earlier;
    "duplicate" WARNING, duplicate::check;
    "unproductive" ERROR, unproductive::check;
    "empty-language" ERROR, found_earlier;
    "unreachable" WARNING, unreachable::check;
    "left-recursion" None, left_recursion::check;
    "derivation-cycle" WARNING, derivation_cycle::check;
    "nullable-repetition" WARNING, nullable_repetition::check;
    "nullable-rule" None, nullable_rule::check;
    "unbounded-whitespace" None, unbounded_whitespace::check;
    "unguarded-recursion" ERROR, found_earlier;
    "dead-action" WARNING, dead_action::check;
    "deadlock" NOTE, deadlock::check;
    "starvation" NOTE, starvation::check;
    "unbounded" NOTE, unbounded::check;
    "expectation" ERROR, expectation::check;
}

/// For what the reader, the translation or the lint before it finds on its way.
fn found_earlier(_: &Subject<'_>, _: &mut Vec<Finding>) {}

pub(crate) fn find(name: &str) -> Result<&'static Lint, String> {
    let found = LINTS.iter().find(|lint| lint.name == name);
    found.ok_or_else(|| unknown("lint", name, LINTS.iter().map(|lint| lint.name.into())))
}

/// The severities that the user chose.
#[derive(Clone, Default)]
pub(crate) struct Levels {
    /// Of two for one lint, the later one counts. `None` is allowed.
    pub(crate) chosen: Vec<(&'static str, Option<Severity>)>,
    /// What becomes of warnings, if they are not to stay so.
    pub(crate) warnings: Option<Option<Severity>>,
}

impl Levels {
    fn chosen(&self, name: &str) -> Option<Option<Severity>> {
        self.chosen.iter().rfind(|(own, _)| *own == name).map(|&(_, level)| level)
    }

    fn severity(&self, finding: &Finding) -> Option<Severity> {
        let default = match find(finding.code).ok().and_then(|lint| lint.default) {
            _ if finding.fatal => Severity::Error,
            // A lint that is off has findings only where the format calls for it.
            default => default.unwrap_or(Severity::Warning),
        };
        let default =
            self.warnings.filter(|_| default == Severity::Warning).unwrap_or(Some(default));
        self.chosen(finding.code).unwrap_or(default)
    }
}

/// What the lints look at, with the results that several of them share.
struct Subject<'a> {
    document: &'a Document,
    /// `None` if the file has no net.
    system: Option<&'a System<'a>>,
    levels: &'a Levels,
    effort: &'a Effort,
    missing: OnceCell<Vec<undefined::Missing>>,
    facts: OnceCell<Option<facts::Facts<'a>>>,
    behaviour: OnceCell<Option<behaviour::Behaviour<'a>>>,
}

impl Subject<'_> {
    /// Whether the user turned a lint on by name.
    fn is_requested(&self, name: &str) -> bool {
        self.levels.chosen(name).flatten().is_some()
    }
}

impl Document {
    /// Runs every lint at its default severity. The diagnostics are in the order of the source.
    ///
    /// # Errors
    ///
    /// If the document was opened with a start that it does not have.
    pub fn check(&self) -> Result<Vec<Diagnostic>, Error> {
        self.check_with(&Levels::default(), &Effort::default())
    }

    pub(crate) fn check_with(
        &self,
        levels: &Levels,
        effort: &Effort,
    ) -> Result<Vec<Diagnostic>, Error> {
        let mut findings = self.findings.clone();
        let sound = !findings.iter().any(Finding::spoils_model);
        let allowances = allowance::Allowances::new(self, &mut findings);
        if sound {
            self.run_lints(levels, effort, &mut findings)?;
        }
        findings.retain(|finding| !allowances.allow(finding));
        findings.sort_by_key(|finding| finding.primary.span.start);
        let graded = |finding| {
            let severity = levels.severity(&finding)?;
            Some(Diagnostic { severity, finding, sources: self.sources.clone() })
        };
        Ok(findings.into_iter().filter_map(graded).collect())
    }

    fn run_lints(
        &self,
        levels: &Levels,
        effort: &Effort,
        findings: &mut Vec<Finding>,
    ) -> Result<(), Error> {
        let translation = self.translate(&self.start, Vec::new())?;
        let system = translation.map_err(|faults| findings.extend(faults)).ok();
        let subject = Subject {
            document: self,
            system: system.as_ref(),
            levels,
            effort,
            missing: OnceCell::new(),
            facts: OnceCell::new(),
            behaviour: OnceCell::new(),
        };
        for lint in LINTS {
            let is_allowed = levels.chosen(lint.name) == Some(None);
            // This one also finds `empty-language`.
            if !is_allowed || lint.name == "unproductive" {
                (lint.check)(&subject, findings);
            }
        }
        Ok(())
    }
}
