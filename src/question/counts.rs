//! `equivalent` and `included`: the counts that two documents allow, matched by name.

use std::borrow::Cow;
use std::path::Path;

use super::inquiry::Inquiry;
use super::narrate::{Narration, counts_of, state_text};
use super::outcome::Outcome;
use super::semilinear::image;
use crate::base::budget::Stop;
use crate::base::text::code;
use crate::model::{CharSet, Names};
use crate::petri::analysis::semilinear::{Image, Vector, included};
use crate::petri::analysis::{Context, decide};
use crate::petri::goal::{Decision, Goal, Method, State};
use crate::source::error::Error;
use crate::translate::{Matching, System, atoms};

/// The work that each direction of an equivalence gets before either may take all the time.
const FIRST_TRY_STEPS: u64 = 200_000_000;

/// The work for finding a sentence or a run to show, once the answer is known.
const WITNESS_STEPS: u64 = 30_000_000;

/// What is asked of the two files.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    Equivalent,
    /// The second allows all that the first does.
    Included,
}

/// One of the two files.
struct Side<'a> {
    system: System<'a>,
}

enum Inclusion {
    Holds(Method),
    /// The side at this index has a member that the other lacks.
    Fails {
        side: usize,
        method: Method,
        member: Vector,
    },
}

/// Compares the input of an inquiry with the file at `other`.
pub(super) fn compare(
    inquiry: &Inquiry<'_>,
    other: &Path,
    relation: Relation,
) -> Result<Outcome, Error> {
    let (input, other) = (inquiry.input, &*(inquiry.open_other)(other)?);
    let both_ways = relation == Relation::Equivalent;
    let translate = |atoms: Vec<CharSet>| -> Result<_, Error> {
        let first = System::starting_at(input, &inquiry.start, atoms.clone())?;
        Ok([first, System::of(other, atoms)?].map(|system| Side { system }))
    };
    let mut sides = translate(Vec::new())?;
    let atoms = atoms(sides.each_ref().map(|side| &side.system));
    if let Some(atoms) = atoms.as_ref().ok().filter(|atoms| !atoms.is_empty()) {
        sides = translate(atoms.clone())?;
    }
    let of_grammars = sides.iter().any(Side::is_grammar);
    let mut axes = Names::default();
    let Matching { keys, assumption, splits_a_term } =
        Matching::of(sides.each_ref().map(|side| &side.system));
    let images = [0, 1].map(|side| image(&sides[side].system, keys[side].as_ref(), &mut axes));
    let context = inquiry.effort.context(images[0].net);
    let assumptions = sides.iter().flat_map(Side::assumptions).chain(assumption).collect();
    let inclusion = match (compare_images(&images, both_ways, &context), atoms) {
        (Ok(Inclusion::Fails { .. }), _) if splits_a_term => Err(Stop::Beyond(
            "a file spells one component in two ways, which are counted apart".into(),
        )),
        (found @ Ok(Inclusion::Holds(_)), _) | (found, Ok(_)) => found,
        // Classes that were left whole prove a yes, but may differ where their characters do not.
        (_, Err(too_many)) => Err(too_many),
    };
    let mut outcome = match inclusion {
        Ok(Inclusion::Fails { side, method, member }) => {
            let state = images[side].state(&member).expect("a member has only its own axes");
            let narration = sides[side].tell_difference(&state, &sides[1 - side], &context);
            Outcome {
                other_sources: (side == 1).then(|| other.sources.clone()),
                ..Outcome::decided(Decision::bare(false, method), narration, assumptions)
            }
        }
        Ok(Inclusion::Holds(method)) => {
            let what = if of_grammars { "counts of terminals" } else { "states" };
            let [first, second] = [0, 1].map(|side| sides[side].title_beside(&sides[1 - side]));
            let summary = match relation {
                Relation::Equivalent => format!("both allow the same {what}"),
                Relation::Included => format!("{second} allows all the {what} that {first} does"),
            };
            let narration = Narration { summary, ..Narration::default() };
            Outcome::decided(Decision::bare(true, method), narration, assumptions)
        }
        Err(stop) => {
            Outcome::unknown(&stop, context.solver, assumptions).after(context.budget.account())
        }
    };
    let note = if of_grammars {
        "this counts terminals and ignores their order; `cfpn compare` compares the sentences"
    } else {
        "this counts what is in each state and ignores actions; `cfpn compare` compares behaviour"
    };
    outcome.narration.notes.push(note.into());
    Ok(outcome)
}

/// Whether the second image includes the first, and with `both_ways` the first the second.
fn compare_images(
    images: &[Image<'_>; 2],
    both_ways: bool,
    context: &Context,
) -> Result<Inclusion, Stop> {
    let mut proofs = vec![Err(Stop::Work); if both_ways { 2 } else { 1 }];
    // A difference in either direction settles an equivalence, so each gets a short try first.
    for steps in [FIRST_TRY_STEPS, u64::MAX] {
        for (side, proof) in proofs.iter_mut().enumerate() {
            if *proof != Err(Stop::Work) {
                continue;
            }
            *proof = match included(&images[side], &images[1 - side], &context.portion(steps)) {
                Ok((method, Some(member))) => return Ok(Inclusion::Fails { side, method, member }),
                Ok((method, None)) => Ok(method),
                Err(stop) => Err(stop),
            };
        }
    }
    let methods = proofs.into_iter().collect::<Result<Vec<_>, _>>()?;
    let heavier = methods.into_iter().find(|&method| method != Method::RuleByRule);
    Ok(Inclusion::Holds(heavier.unwrap_or(Method::RuleByRule)))
}

impl Side<'_> {
    fn name(&self) -> Cow<'_, str> {
        self.system.input.main_file().path.to_string_lossy()
    }

    /// Its name, with its start where only that tells it from the other.
    fn title_beside(&self, other: &Side<'_>) -> String {
        let (name, start) = (code(&self.name()), &self.system.input.start);
        if self.name() != other.name() || *start == other.system.input.start || start.is_empty() {
            return name;
        }
        format!("{name} from {}", code(&start.join(" | ")))
    }

    fn is_grammar(&self) -> bool {
        self.system.variables().is_some()
    }

    fn assumptions(&self) -> impl Iterator<Item = String> {
        let own = self.system.assumptions();
        own.into_iter().map(|text| format!("{}: {text}", self.name()))
    }

    /// Tells that this side allows a state, and `other` does not.
    fn tell_difference(&self, state: &State, other: &Side<'_>, context: &Context) -> Narration {
        let mut narration = self.tell_witness(state, context).unwrap_or_default();
        let counts = counts_of(state);
        narration.summary = format!(
            "{} allows {}, and {} does not",
            self.title_beside(other),
            state_text(&self.system, &counts),
            other.title_beside(self)
        );
        let naming = self.system.naming();
        let named =
            counts.into_iter().map(|(place, count)| (naming.place_name(place).into(), count));
        narration.claims.evidence.state = Some(named.collect());
        narration.claims.evidence.only_in = Some(self.name().into());
        narration
    }

    /// A sentence or a run that comes to the state, if one is soon found.
    fn tell_witness(&self, state: &State, context: &Context) -> Option<Narration> {
        let net = self.system.state_net();
        let decision =
            decide(net, &Goal::Reach(state.clone()), &context.portion(WITNESS_STEPS)).ok()?;
        Some(Narration::of(&self.system, net, &decision, |narrator| {
            if self.is_grammar() {
                narrator.show_derivation()
            } else {
                narrator.show_arrival()
            }
            String::new()
        }))
    }
}
