//! What `check` looks for. A lint is one file here, one line in [`LINTS`] and one page in `docs/lints`.

mod allowance;
mod behaviour;
mod emptiness;
mod facts;
mod lexing;
mod misnomer;
mod speller;
mod study;
mod trials;

mod ambiguity;
mod conflict;
mod dead_action;
mod dead_alternative;
mod deadlock;
mod derivation_cycle;
mod duplicate;
mod earlier;
mod early_end;
mod end_of_input;
mod expectation;
mod greedy;
mod hidden_token;
mod left_recursion;
mod missing_end;
mod nullable_repetition;
mod nullable_rule;
mod recursive_token;
mod saved_property;
mod shadowed_token;
mod starvation;
mod unbounded;
mod unbounded_whitespace;
mod undefined;
mod unproductive;
mod unreachable;
mod unsound;

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use crate::base::budget::Stop;
use crate::base::suggest::unknown;
use crate::question::Effort;
use crate::read::Input;
use crate::source::diagnostic::{Diagnostic, Severity};
use crate::source::error::Error;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::System;

pub(crate) struct Lint {
    pub(crate) code: LintCode,
    /// What `cfpn explain` prints.
    pub(crate) page: &'static str,
    /// `None` is off. A finding that the format's engine refuses is an error whatever this says.
    pub(crate) default: Option<Severity>,
    /// `None` where the reader, the translation or the lint before it finds these on its way.
    check: Option<Check>,
}

impl Lint {
    /// The prose of its page, without the title, the default and the example. The first sums it up.
    pub(crate) fn paragraphs(&self) -> impl Iterator<Item = String> {
        let is_prose = |block: &&str| !block.starts_with("    ") && !block.starts_with("Default:");
        let blocks = self.page.split("\n\n").skip(1).filter(is_prose);
        blocks.map(|block| block.trim_end().replace('\n', " "))
    }
}

type Check = fn(&Subject<'_>, &mut Vec<Finding>);

/// In the order in which they run.
pub(crate) const LINTS: &[Lint] = &[
    earlier::SYNTAX,
    earlier::UNSUPPORTED,
    earlier::LIMIT,
    undefined::LINT,
    earlier::AMBIGUOUS_SYMBOL,
    duplicate::LINT,
    unproductive::LINT,
    unproductive::EMPTY_LANGUAGE,
    unreachable::LINT,
    left_recursion::LINT,
    derivation_cycle::LINT,
    nullable_repetition::LINT,
    nullable_rule::LINT,
    ambiguity::LINT,
    unbounded_whitespace::LINT,
    conflict::LINT,
    shadowed_token::LINT,
    hidden_token::LINT,
    greedy::LINT,
    dead_alternative::LINT,
    missing_end::LINT,
    early_end::LINT,
    earlier::UNGUARDED_RECURSION,
    dead_action::LINT,
    unsound::LINT,
    deadlock::LINT,
    starvation::LINT,
    unbounded::LINT,
    saved_property::LINT,
    expectation::LINT,
    earlier::REFUSED,
];

pub(crate) fn find(name: &str) -> Result<&'static Lint, String> {
    let found = LINTS.iter().find(|lint| lint.code.name() == name);
    found.ok_or_else(|| unknown("lint", name, LINTS.iter().map(|lint| lint.code.name().into())))
}

/// The severities that the user chose.
#[derive(Clone, Default)]
pub(crate) struct Levels {
    /// Of two for one lint, the later one counts. `None` is allowed.
    pub(crate) chosen: Vec<(LintCode, Option<Severity>)>,
    /// What becomes of warnings, if they are not to stay so.
    pub(crate) warnings: Option<Option<Severity>>,
}

impl Levels {
    /// Chooses for a lint by its name, or for `warnings`.
    pub(crate) fn set(&mut self, name: &str, level: Option<Severity>) -> Result<(), String> {
        match name {
            "warnings" => self.warnings = Some(level),
            _ => self.chosen.push((find(name)?.code, level)),
        }
        Ok(())
    }

    pub(crate) fn append(&mut self, later: &Self) {
        self.chosen.extend(&later.chosen);
        self.warnings = later.warnings.or(self.warnings);
    }

    /// What the `flags` say of warnings also goes for the lints that these levels make warnings.
    pub(crate) fn overruled_by(mut self, flags: &Self) -> Self {
        for (_, level) in &mut self.chosen {
            *level = flags.warnings.filter(|_| *level == Some(Severity::Warning)).unwrap_or(*level);
        }
        self.append(flags);
        self
    }

    fn chosen(&self, code: LintCode) -> Option<Option<Severity>> {
        self.chosen.iter().rfind(|(own, _)| *own == code).map(|&(_, level)| level)
    }

    fn severity(&self, finding: &Finding) -> Option<Severity> {
        let default =
            match LINTS.iter().find(|lint| lint.code == finding.code).and_then(|lint| lint.default)
            {
                _ if finding.fatal => Severity::Error,
                _ if finding.is_unfinished => Severity::Note,
                // A lint that is off has findings only where the format calls for it.
                default => default.unwrap_or(Severity::Warning).min(finding.ceiling),
            };
        let default =
            self.warnings.filter(|_| default == Severity::Warning).unwrap_or(Some(default));
        let level = self.chosen(finding.code).unwrap_or(default);
        if finding.is_unfinished { level.and(default) } else { level }
    }
}

/// What the lints look at, with the results that several of them share.
struct Subject<'a> {
    input: &'a Input,
    /// `None` if the file has no net.
    system: Option<&'a System<'a>>,
    levels: &'a Levels,
    effort: &'a Effort,
    missing: OnceCell<Vec<undefined::Missing>>,
    facts: OnceCell<Option<facts::Facts<'a>>>,
    behaviour: OnceCell<Option<behaviour::Behaviour<'a>>>,
    lexing: OnceCell<Result<Option<lexing::Lexing<'a>>, Stop>>,
}

impl Subject<'_> {
    /// Whether the user turned a lint on by name.
    fn is_requested(&self, code: LintCode) -> bool {
        self.levels.chosen(code).flatten().is_some()
    }

    /// The note for a lint whose steps ran out. Where the engine refuses the grammar or cannot be
    /// followed there is none, since `parse` says why.
    fn unfinished(&self, code: LintCode, outcome: &Result<(), Stop>) -> Option<Finding> {
        matches!(outcome, Err(Stop::Work | Stop::Memory))
            .then(|| Finding::unfinished(code, self.input.main_file().span(0..0)))
    }
}

/// The diagnostics of every lint, in the order of the source and where the author can mend them.
pub(crate) fn check(
    input: &Input,
    levels: &Levels,
    effort: &Effort,
) -> Result<Vec<Diagnostic>, Error> {
    let mut diagnostics = check_in_place(input, levels, effort)?;
    if let Some(script) = &input.script {
        diagnostics.iter_mut().for_each(|own| script.trace_back(&mut own.finding));
        diagnostics.sort_by_key(|own| own.finding.primary.span.start);
    }
    Ok(diagnostics)
}

/// As [`check`], but those of a generated file stay in it.
pub(crate) fn check_in_place(
    input: &Input,
    levels: &Levels,
    effort: &Effort,
) -> Result<Vec<Diagnostic>, Error> {
    let mut findings = input.findings.clone();
    let sound = !findings.iter().any(Finding::spoils_model);
    let allowances = allowance::Allowances::new(input, &mut findings);
    if sound {
        run_lints(input, levels, &allowances, effort, &mut findings)?;
    }
    findings.retain(|finding| !allowances.allow(finding));
    findings.sort_by_key(|finding| finding.primary.span.start);
    let graded = |finding| {
        let severity = levels.severity(&finding)?;
        Some(Diagnostic { severity, finding, sources: input.sources.clone() })
    };
    let mut diagnostics = findings.into_iter().filter_map(graded).collect();
    misnomer::drop_consequences(input, &mut diagnostics);
    Ok(diagnostics)
}

fn run_lints(
    input: &Input,
    levels: &Levels,
    allowances: &allowance::Allowances<'_>,
    effort: &Effort,
    findings: &mut Vec<Finding>,
) -> Result<(), Error> {
    let translation = System::attempt(input, &input.start, Vec::new())?;
    let system = translation.map_err(|faults| findings.extend(faults)).ok();
    let subject = Subject {
        input,
        system: system.as_ref(),
        levels,
        effort,
        missing: OnceCell::new(),
        facts: OnceCell::new(),
        behaviour: OnceCell::new(),
        lexing: OnceCell::new(),
    };
    let from_reader = findings.len();
    for lint in LINTS {
        let is_allowed = levels.chosen(lint.code) == Some(None) || allowances.cover_all(lint.code);
        // This one also finds `empty-language`.
        if let Some(check) =
            lint.check.filter(|_| !is_allowed || lint.code == unproductive::LINT.code)
        {
            check(&subject, findings);
        }
    }
    drop_echoes(findings, from_reader);
    misnomer::point_out_case(input, findings);
    Ok(())
}

/// Where the reader has told of a fault in its engine's terms, a lint need not tell of it again.
fn drop_echoes(findings: &mut Vec<Finding>, from_reader: usize) {
    let key = |finding: &Finding| (finding.code, finding.primary.span);
    let told: FxHashSet<_> = findings[..from_reader].iter().map(key).collect();
    findings.extract_if(from_reader.., |finding| told.contains(&key(finding))).for_each(drop);
}
