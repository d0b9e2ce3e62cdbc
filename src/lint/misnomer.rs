//! A name that means something else than its author thinks makes other lints fire. It is one fault.

use std::collections::BTreeMap;

use super::{derivation_cycle, expectation, left_recursion, unproductive};
use crate::base::text::code;
use crate::model::{Model, SymbolKind};
use crate::read::Input;
use crate::source::Span;
use crate::source::diagnostic::Diagnostic;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

/// The faults that another name would not mend.
const INDEPENDENT: [LintCode; 6] = [
    LintCode::REFUSED,
    LintCode::UNDEFINED,
    LintCode::DUPLICATE,
    unproductive::LINT.code,
    unproductive::EMPTY_LANGUAGE.code,
    expectation::LINT.code,
];

/// The faults that an unintended recursion causes.
const OF_RECURSION: [LintCode; 4] = [
    unproductive::LINT.code,
    unproductive::EMPTY_LANGUAGE.code,
    derivation_cycle::LINT.code,
    left_recursion::LINT.code,
];

/// Drops what touches the rules of a name that is reported as misnamed, unless it is graver.
pub(super) fn drop_consequences(input: &Input, diagnostics: &mut Vec<Diagnostic>) {
    let Model::Grammar(grammar) = &input.model else { return };
    let causes = diagnostics.iter().filter(|own| own.finding.is_misnomer);
    let symbol_of = |cause: &Diagnostic| grammar.find(SymbolKind::Variable, cause.subject()?);
    let misnamed: BTreeMap<_, _> =
        causes.filter_map(|cause| Some((symbol_of(cause)?, cause.severity))).collect();
    let mut extents = BTreeMap::new();
    for (symbol, severity) in misnamed {
        for rule in grammar.rules_of(symbol).iter().map(|&rule| &grammar.rules[rule]) {
            let extent = rule.name_span.to(grammar.span(rule.body));
            extents.insert(extent.start, (extent, severity));
        }
    }
    let cause_at = |span: Span| {
        let (_, &(extent, severity)) = extents.range(..=span.start).next_back()?;
        extent.contains(span).then_some(severity)
    };
    diagnostics.retain(|Diagnostic { finding, severity, .. }| {
        finding.is_misnomer
            || finding.spoils_model()
            || INDEPENDENT.contains(&finding.code)
            || finding
                .labels()
                .filter_map(|label| cause_at(label.span))
                .all(|cause| cause < *severity)
    });
}

/// In `alpha = ALPHA`, the author meant two rules, and wrote a recursion.
pub(super) fn point_out_case(input: &Input, findings: &mut [Finding]) {
    if !input.engine().ignores_case {
        return;
    }
    for finding in findings.iter_mut().filter(|finding| OF_RECURSION.contains(&finding.code)) {
        let Some(name) = &finding.subject else { continue };
        let mut texts = finding.related.iter().map(|label| input.sources.text(label.span));
        if let Some(other) = texts.find(|text| text != name && text.eq_ignore_ascii_case(name)) {
            let (other, name) = (code(other), code(name));
            finding.message += &format!(": {other} is {name}, since names ignore case");
            finding.notes.retain(|note| !note.starts_with("help:"));
            *finding = finding.clone().help(format_args!("give {name} another name"));
        }
    }
}
