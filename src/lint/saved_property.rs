//! Properties in a CAAL project or a Workbench script that fail, or that were not checked.

use std::path::Path;
use std::time::Duration;

use super::{Lint, Subject};
use crate::base::id::IdSet;
use crate::base::limits;
use crate::base::text::code;
use crate::model::{Assertion, Model, ProcessId, Processes, Property};
use crate::question::{Effort, Inquiry, refutation};
use crate::source::Span;
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("saved-property"),
    page: include_str!("../../docs/lints/saved-property.md"),
    default: Some(Severity::Warning),
    check: Some(check),
};

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Model::Processes(model) = &subject.input.model else { return };
    findings.extend(model.inputs.iter().filter_map(|&path| unread(subject, path)));
    let count = model.properties.len() as u64;
    if count == 0 {
        return;
    }
    let steps = (limits::PROPERTY_STEPS / count).min(limits::PROPERTY_STEPS / 10);
    let effort = Effort { timeout: Duration::MAX, steps, ..Effort::default() };
    let mut inquiry = Inquiry::new(subject.input, &effort);
    let script = Script::new(subject, model);
    for property in &model.properties {
        let Property { span, title, .. } = property;
        let finding = |outcome| Finding::new(LINT.code, *span, format!("{title} {outcome}"));
        let checked = script.assertion(property, steps);
        match checked.and_then(|own| refutation(own, &model.bindings, &mut inquiry)) {
            Ok(None) => {}
            Ok(Some(told)) => {
                let finding = finding("does not hold".into()).label(told.summary);
                findings.push(Finding { related: told.labels, notes: told.notes, ..finding });
            }
            Err(reason) => findings.push(finding(format!("was not checked: {reason}"))),
        }
    }
}

/// A file that the script asks for may state properties too.
fn unread(subject: &Subject<'_>, path: Span) -> Option<Finding> {
    let sources = &subject.input.sources;
    let name = Path::new(sources.text(path)).file_name()?;
    if sources.files().iter().any(|file| file.path.file_name() == Some(name)) {
        return None;
    }
    let message = format!("any properties in {} were not checked", code(sources.text(path)));
    let finding = Finding::new(LINT.code, path, message).label("this is not read");
    Some(finding.help("give it with `--with`").at_most(Severity::Note))
}

/// What can keep a property from being about the processes that the model has.
struct Script<'a> {
    model: &'a Processes,
    defined: IdSet<ProcessId>,
    has_undefined: bool,
    /// The last place where a name gets a second meaning. The model has that one throughout.
    redefinition: Option<Span>,
}

impl<'a> Script<'a> {
    fn new(subject: &Subject<'_>, model: &'a Processes) -> Self {
        let mut defined = IdSet::none(model.names.len());
        let again = model.definitions.iter().filter(|own| !defined.insert(own.process));
        let sets = subject.input.findings.iter().filter(|own| own.code == LintCode::DUPLICATE);
        let redefinition =
            again.map(|own| own.name_span).chain(sets.map(|own| own.primary.span)).max();
        Self { model, defined, has_undefined: !subject.missing().is_empty(), redefinition }
    }

    fn assertion<'p>(&self, property: &'p Property, steps: u64) -> Result<&'p Assertion, String> {
        let assertion = property.assertion.as_ref()?;
        let names = match assertion {
            Assertion::Satisfies { process, .. } => [process, process],
            Assertion::Related { left, right, .. } => [left, right],
        };
        let is_defined =
            |name| self.model.names.find(name).is_some_and(|own| self.defined.contains(own));
        if let Some(name) = names.into_iter().find(|name| !is_defined(name.as_str())) {
            Err(format!("{} is not the name of a definition", code(name)))
        } else if self.has_undefined {
            Err("the file uses a name that it does not define".into())
        } else if self.redefinition > Some(property.span) {
            Err("a name is defined anew after it".into())
        } else if self.model.terms.len() as u64 > steps / 20 {
            // Each start has a translation of its own.
            Err("the file has too many properties for its size".into())
        } else {
            Ok(assertion)
        }
    }
}
