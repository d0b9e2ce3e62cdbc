//! What the library finds, as the page takes it. Where the command has JSON, it is that.

use cfpn::{Answer, Diagnostic, Document, EngineName, Error, Severity};
use serde_json::{Map, Value, json};

/// More diagnostics, or more enabled steps, would only slow the page.
const MOST_LISTED: usize = 200;

fn embedded(json: &str) -> Value {
    serde_json::from_str(json).expect("the library writes JSON")
}

fn listed<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> Value {
    diagnostics.into_iter().take(MOST_LISTED).map(|own| embedded(&own.to_json())).collect()
}

pub(crate) fn failure(error: &Error) -> Value {
    json!({ "message": error.to_string(), "diagnostics": listed(error.diagnostics()) })
}

/// The format is known even where the check fails, as it does for a start that is not there.
pub(crate) fn checked(document: &Document) -> Value {
    let found = document.check();
    let mut diagnostics = Vec::from_iter(found.iter().flatten());
    diagnostics.sort_by_key(|own| own.severity() != Severity::Error);
    json!({
        "format": document.format().name(),
        "engine": document.engine().map(EngineName::name),
        "total": diagnostics.len(),
        "diagnostics": listed(diagnostics),
        "failure": found.as_ref().err().map(failure),
    })
}

/// `document` is the one that takes the steps of the evidence, if that has any.
pub(crate) fn answered(answer: &Answer, document: &Document) -> Value {
    let simulator = answer.run().and_then(|_| document.simulator().ok());
    json!({
        "record": embedded(&answer.to_json()),
        "notes": answer.notes(),
        "conflicts": listed(answer.conflicts().iter().map(|conflict| conflict.diagnostic())),
        "route": simulator.and_then(|simulator| simulator.route(answer)),
    })
}

/// The state after the first `position` of the steps. It stops early at one that is not enabled.
pub(crate) fn simulated(
    document: &Document,
    steps: &[usize],
    position: usize,
) -> Result<Value, Error> {
    let mut simulator = document.simulator()?;
    let position = steps.iter().take(position).take_while(|&&step| simulator.fire(step)).count();
    let state = simulator.state().into_iter().map(|(name, count)| (name, count.to_string().into()));
    let enabled = simulator.enabled();
    Ok(json!({
        "steps": Vec::from_iter(steps.iter().map_while(|&step| simulator.step(step))),
        "position": position,
        "state": Map::from_iter(state),
        "total": enabled.len(),
        "enabled": enabled[..enabled.len().min(MOST_LISTED)],
        "picture": simulator.to_svg(),
        "assumptions": simulator.assumptions(),
    }))
}
