//! The play that settles a formula, on the lines of the source.

use super::caal;
use crate::base::limits;
use crate::base::text::{code, listed};
use crate::petri::net::PlaceId;
use crate::process::{FormulaId, Formulas, Node, Quantifier};
use crate::question::narrate::{LABELS, Narrator};
use crate::translate::Labels;

/// `part` has the same verdict as the whole, after the run of the proof.
pub(super) fn retell(
    narrator: &mut Narrator<'_>,
    formulas: &Formulas,
    labels: &Labels,
    whole: FormulaId,
    part: Option<FormulaId>,
) -> String {
    let holds = narrator.decision.holds;
    let verb = if holds { "holds" } else { "fails" };
    let summary = format!("the formula {verb}");
    if narrator.show_lasso("this can repeat for ever") {
        return format!("{summary}, by a run that goes on for ever");
    }
    let ending = part.and_then(|part| {
        let restated = || restated(formulas, labels, part, holds).filter(|_| part != whole);
        impossible(formulas, labels, part, holds).or_else(restated)
    });
    let journey = narrator.show_run(&match &ending {
        Some(ending) => format!("after this, {ending}"),
        None => if holds { "this step bears it out" } else { "this step goes against it" }.into(),
    });
    let Some(journey) = journey else {
        let places = Vec::from_iter(narrator.net.marked());
        let start =
            if places.len() > 1 { "the start, of which this is a part" } else { "this start" };
        let text = ending.clone().unwrap_or_else(|| format!("it {verb} from {start}"));
        show_places(narrator, &places, &text);
        return ending
            .map_or(summary.clone(), |ending| format!("{summary}: at the start, {ending}"));
    };
    let last = journey.stem.last().map(|&(step, _)| code(&narrator.step_text(step)));
    let last = last.unwrap_or_default();
    let run = match &journey.stem[..] {
        [(_, times)] if times.to_u64() == Some(1) => last,
        _ => format!("a run that ends in {last}"),
    };
    let Some(ending) = ending else { return format!("{summary}, by {run}") };
    let places = Vec::from_iter(journey.end.iter().map(|&(place, _)| place));
    show_places(
        narrator,
        &places,
        narrator.word(["", "this is what runs then", "a token is here then"]),
    );
    format!("{summary}: after {run}, {ending}")
}

fn show_places(narrator: &mut Narrator<'_>, places: &[PlaceId], text: &str) {
    for (index, &place) in places.iter().enumerate().take(LABELS) {
        narrator.label_place(place, if index == 0 { text } else { "" });
    }
}

/// The verdict on a part, unless that is constant, or too long to repeat.
fn restated(formulas: &Formulas, labels: &Labels, part: FormulaId, holds: bool) -> Option<String> {
    let text = caal::print(formulas, part, labels, &|_| true);
    let is_short = text.chars().count() <= limits::QUOTED_CHARS && !text.contains(';');
    (is_short && !formulas[part].operands().is_empty())
        .then(|| format!("{} {}", code(&text), if holds { "holds" } else { "fails" }))
}

/// What it means that `[a]ff` holds, or that `<a>tt` fails.
fn impossible(
    formulas: &Formulas,
    labels: &Labels,
    part: FormulaId,
    holds: bool,
) -> Option<String> {
    let Node::Modality(_, moves, body) = &formulas[part] else { return None };
    let opposite = if holds { Quantifier::Some } else { Quantifier::All };
    if formulas[*body] != Node::Junction(opposite, Vec::new()) {
        return None;
    }
    let Some(own) = &moves.labels else { return Some("nothing can happen".into()) };
    let names = listed(own.iter().map(|&label| code(&labels[label])), "or");
    let proviso = if moves.weak { ", even after silent steps" } else { "" };
    Some(format!("no {names} is possible{proviso}"))
}
