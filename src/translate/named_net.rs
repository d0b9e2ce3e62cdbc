//! A net from a net file is canonical as it stands.

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::{ActionTable, Name, Naming, SourceMap, System, too_many_tokens};
use crate::base::id::{Id, IdSet, IdVec, Lists};
use crate::base::suggest::unknown;
use crate::base::text::{code, listed, quoted};
use crate::model::{NamedNet, Names, NetArc, NetNode};
use crate::petri::net::{Draft, Net, PlaceId, TransitionId, WeightedPlace};
use crate::read::Input;
use crate::source::Span;
use crate::source::finding::Finding;

pub(crate) struct NetMap<'a> {
    pub(crate) model: &'a NamedNet,
    clashing_places: OnceLock<IdSet<PlaceId>>,
    clashing_steps: OnceLock<IdSet<TransitionId>>,
    /// For a workflow net with no token: the net as a case starts, and the assumption that says so.
    pub(super) case: OnceLock<Option<(Net, String)>>,
}

impl NetMap<'_> {
    /// The display name of a place, with its id if another could be meant.
    fn spelt_title<'s>(
        &'s self,
        place: PlaceId,
        spell: fn(&'s str) -> Cow<'s, str>,
    ) -> Cow<'s, str> {
        let NamedNet { places, place_names, .. } = self.model;
        let Some(title) = places[place].title.as_deref().filter(|_| self.model.titles_are_names)
        else {
            return place_names[place].into();
        };
        if self.clashing_places.get_or_init(|| clashing(place_names, places)).contains(place) {
            return format!("{} ({})", spell(title), &place_names[place]).into();
        }
        spell(title)
    }

    /// As [`Self::spelt_title`], for a transition.
    pub(crate) fn step_label(&self, step: TransitionId) -> Cow<'_, str> {
        let NamedNet { transitions, transition_names: ids, .. } = self.model;
        let clashes =
            || self.clashing_steps.get_or_init(|| clashing(ids, transitions)).contains(step);
        match transitions[step].title.as_deref().filter(|_| self.model.titles_are_names) {
            Some(title) if clashes() => format!("{title} ({})", &ids[step]).into(),
            Some(title) => title.into(),
            None => ids[step].into(),
        }
    }
}

/// The nodes whose title is also the title or the id of another.
fn clashing<I: Id>(ids: &Names<I>, nodes: &IdVec<I, NetNode>) -> IdSet<I> {
    let titled = || nodes.iter().filter_map(|(id, node)| Some((id, node.title.as_deref()?)));
    let mut bearers: FxHashMap<&str, usize> = FxHashMap::default();
    titled().for_each(|(_, title)| *bearers.entry(title).or_default() += 1);
    let clashes = |&(id, title): &(I, &str)| {
        bearers[title] > 1 || ids.find(title).is_some_and(|other| other.index() != id.index())
    };
    IdSet::of(nodes.len(), titled().filter(clashes).map(|(id, _)| id))
}

impl<'a> System<'a> {
    pub(crate) fn of_net(input: &'a Input, model: &'a NamedNet) -> Result<Self, Box<Finding>> {
        let grouped = |arcs: &[NetArc]| {
            let entry = |&NetArc { transition, place, weight }| {
                (transition, WeightedPlace { place, weight })
            };
            Lists::grouped(model.transitions.len(), arcs.iter().map(entry))
        };
        let (inputs, outputs) = (grouped(&model.inputs), grouped(&model.outputs));
        let mut draft = Draft::marked(model.tokens.clone());
        for (transition, node) in model.transitions.iter() {
            draft
                .add_transition(&inputs[transition], &outputs[transition])
                .map_err(|_| too_many_tokens(node.span))?;
        }
        let map = SourceMap::Net(NetMap {
            model,
            clashing_places: OnceLock::new(),
            clashing_steps: OnceLock::new(),
            case: OnceLock::new(),
        });
        Ok(Self { input, net: draft.finish(), core: None, map, guessed_start: None })
    }
}

/// A node by its id, or else by a display name that no other has, or by both as they are shown.
fn find<I: Id>(
    kind: &str,
    name: &Name,
    ids: &Names<I>,
    nodes: &IdVec<I, NetNode>,
) -> Result<I, String> {
    let quoted = name.quoted.then(|| ids.find(&format!("'{}'", name.text))).flatten();
    if let Some(id) = quoted.or_else(|| ids.find(&name.text)) {
        return Ok(id);
    }
    let titled: Vec<I> =
        nodes.ids().filter(|&id| nodes[id].title.as_deref() == Some(&name.text)).collect();
    match titled[..] {
        [only] => Ok(only),
        [] => {
            let both = name.text.strip_suffix(')').and_then(|text| text.rsplit_once(" ("));
            if let Some((title, id)) = both
                && let Some(id) = ids.find(id)
                && nodes[id].title.as_deref() == Some(title)
            {
                return Ok(id);
            }
            let titles = nodes.values().iter().filter_map(|node| node.title.as_deref());
            let known = ids.ids().map(|id| &ids[id]).chain(titles);
            Err(unknown(kind, &name.text, known.map(Cow::from)))
        }
        _ => {
            let title = code(&name.text);
            let choices = listed(titled.iter().map(|&id| code(&ids[id])), "or");
            Err(format!("more than one {kind} is called {title}; use an id: {choices}"))
        }
    }
}

impl Naming for NetMap<'_> {
    fn place_name(&self, place: PlaceId) -> Cow<'_, str> {
        self.model.place_names[place].into()
    }

    fn place_title(&self, place: PlaceId) -> Cow<'_, str> {
        self.spelt_title(place, Cow::from)
    }

    fn place_label(&self, place: PlaceId) -> Cow<'_, str> {
        self.spelt_title(place, |title| {
            if title.contains(char::is_whitespace) { quoted(title).into() } else { title.into() }
        })
    }

    fn place_span(&self, place: PlaceId) -> Span {
        self.model.places[place].span
    }

    fn is_listed(&self, _: PlaceId) -> bool {
        true
    }

    fn step_name(&self, _: &Net, transition: TransitionId) -> Cow<'_, str> {
        self.model.transition_names[transition].into()
    }

    fn step_span(&self, _: &Net, transition: TransitionId) -> Span {
        self.model.transitions[transition].span
    }

    fn actions(&self, net: &Net) -> ActionTable<'_> {
        let mut table = ActionTable::default();
        for step in net.transitions() {
            table.push(self.step_name(net, step), self.step_span(net, step), [step]);
        }
        table
    }

    fn find_places(&self, name: &Name) -> Result<Vec<WeightedPlace>, String> {
        Ok(vec![WeightedPlace::one(find(
            "place",
            name,
            &self.model.place_names,
            &self.model.places,
        )?)])
    }

    fn find_action(&self, _: &Net, name: &Name) -> Result<Vec<TransitionId>, String> {
        Ok(vec![find("transition", name, &self.model.transition_names, &self.model.transitions)?])
    }
}
