//! A property that a file has saved, put as the question that it comes to.

use std::sync::Arc;

use super::inquiry::Inquiry;
use super::kinds::{Comparison, Question};
use super::modal::{Vocabulary, caal, workbench};
use super::narrate::Narration;
use super::outcome::Outcome;
use super::verdict::Verdict;
use crate::model::{Assertion, Binding, SavedFormula};
use crate::source::error::Error;

/// Why the assertion fails, unless it holds. The error is why that is not known.
pub(crate) fn refutation(
    assertion: &Assertion,
    bindings: &[Binding],
    inquiry: &mut Inquiry<'_>,
) -> Result<Option<Narration>, String> {
    let outcome = outcome(assertion, bindings, inquiry).map_err(|error| error.cause())?;
    let Outcome { verdict, mut narration, other_sources, .. } = outcome;
    if other_sources.is_some_and(|other| !Arc::ptr_eq(&other, &inquiry.input.sources)) {
        narration.labels.clear();
    }
    match verdict {
        Verdict::Yes => Ok(None),
        Verdict::No => Ok(Some(narration)),
        Verdict::Unknown => Err(narration.summary),
    }
}

fn outcome(
    assertion: &Assertion,
    bindings: &[Binding],
    inquiry: &mut Inquiry<'_>,
) -> Result<Outcome, Error> {
    match assertion {
        Assertion::Related { left, right, relation, within } => {
            let comparison = Comparison::new().left(left).right(right).by(*relation);
            let comparison = if *within { comparison.within() } else { comparison };
            Question::compare(comparison).0.kind().answer(inquiry)
        }
        Assertion::Satisfies { process, formula } => {
            inquiry.start = vec![process.clone()];
            let translation = inquiry.translation(Vec::new())?;
            let mut vocabulary = Vocabulary::of(&translation)?;
            // Both tools take an action that the program lacks as one that never happens.
            let parsed = match formula {
                SavedFormula::Caal(text) => {
                    caal::parse(text, &mut |name| Ok(vocabulary.admit(name)))
                }
                SavedFormula::Workbench(span) => {
                    let earlier = bindings.partition_point(|own| own.name < *span);
                    workbench::parse(
                        &inquiry.input.sources,
                        *span,
                        &bindings[..earlier],
                        &mut vocabulary,
                    )
                }
            };
            let parsed = parsed.map_err(|fault| Error::new(fault.message))?;
            Ok(vocabulary.claim(parsed).decide(inquiry.effort))
        }
    }
}
