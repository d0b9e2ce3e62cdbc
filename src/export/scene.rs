//! What a picture shows: the nodes that fit, and which of them the evidence is about.

use rustc_hash::FxHashMap;

use crate::goal::{Part, Proof};
use crate::net::{Net, PlaceId, TransitionId};
use crate::text::escaped;
use crate::translate::{System, Way};

/// The most nodes in a picture of evidence.
const FOCUSED_NODES: usize = 60;

const LABEL_CHARS: usize = 28;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Item {
    Place(PlaceId),
    Transition(TransitionId),
}

pub(super) struct Node {
    pub(super) label: String,
    /// `None` for a transition.
    pub(super) tokens: Option<u64>,
    pub(super) highlighted: bool,
}

pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) weight: u64,
    pub(super) highlighted: bool,
}

pub(crate) struct Scene {
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    pub(super) caption: String,
}

impl Scene {
    /// The net, or as much around its marked places as fits in `most` nodes.
    pub(super) fn whole(system: &System<'_>, most: usize) -> Self {
        Self::new(system, Vec::new(), most, String::new())
    }

    pub(crate) fn of_evidence(system: &System<'_>, proof: &Proof, caption: String) -> Self {
        Self::new(system, evidence(&system.net, proof), FOCUSED_NODES, caption)
    }

    fn new(system: &System<'_>, evidence: Vec<Item>, most: usize, mut caption: String) -> Self {
        let (net, back) = (&system.net, system.back());
        // A symbol that no alternative uses is no part of a grammar's net for its reader.
        let matters = |&place: &PlaceId| {
            back.is_listed(place)
                || net.tokens(place) > 0
                || !net.consumers(place).is_empty()
                || !net.producers(place).is_empty()
        };
        let all: Vec<Item> = net
            .places()
            .filter(matters)
            .map(Item::Place)
            .chain(net.transitions().map(Item::Transition))
            .collect();
        let shown =
            if all.len() <= most { all.clone() } else { surroundings(net, &evidence, most) };
        if shown.len() < all.len() {
            caption += &format!(
                "{}{} of {} nodes are shown",
                if caption.is_empty() { "" } else { "; " },
                shown.len(),
                all.len()
            );
        }
        let (index, lit): (FxHashMap<Item, usize>, rustc_hash::FxHashSet<Item>) =
            (shown.iter().copied().zip(0..).collect(), evidence.into_iter().collect());
        let label = |text: &str| match text.char_indices().nth(LABEL_CHARS) {
            Some((end, _)) => format!("{}…", escaped(&text[..end])),
            None => escaped(text).into(),
        };
        let node = |&item: &Item| match item {
            Item::Place(place) => Node {
                label: label(&title(system, place)),
                tokens: Some(net.tokens(place)),
                highlighted: lit.contains(&item),
            },
            Item::Transition(transition) => Node {
                label: label(&system.step_title(transition)),
                tokens: None,
                highlighted: lit.contains(&item),
            },
        };
        let mut edges = Vec::new();
        for (at, item) in shown.iter().enumerate() {
            let Item::Transition(transition) = *item else { continue };
            let inputs = net.inputs(transition).iter().map(|arc| (arc, true));
            for (arc, is_input) in
                inputs.chain(net.outputs(transition).iter().map(|arc| (arc, false)))
            {
                let Some(&place) = index.get(&Item::Place(arc.place)) else { continue };
                let (from, to) = if is_input { (place, at) } else { (at, place) };
                edges.push(Edge {
                    from,
                    to,
                    weight: arc.weight,
                    highlighted: lit.contains(item) && lit.contains(&shown[place]),
                });
            }
        }
        Self { nodes: shown.iter().map(node).collect(), edges, caption: escaped(&caption).into() }
    }
}

fn title(system: &System<'_>, place: PlaceId) -> String {
    let own = if let Way::Net(way) = &system.way {
        way.model.places[place].title.as_deref()
    } else {
        None
    };
    own.map_or_else(|| system.back().place_label(place).into(), str::to_owned)
}

/// The steps of the proof with the places that they touch, or else its trap with its steps.
fn evidence(net: &Net, proof: &Proof) -> Vec<Item> {
    let with_places = |transition: TransitionId| {
        let inputs = net.inputs(transition).iter().map(|arc| Item::Place(arc.place));
        inputs
            .chain([Item::Transition(transition)])
            .chain(net.output_places(transition).map(Item::Place))
    };
    // The loop, and the end of the run, are the point, so they come first if not all fits.
    let mut steps: Vec<TransitionId> =
        proof.parts.iter().flat_map(Part::steps).map(|step| step.transition).collect();
    if proof.trap().is_none() {
        steps.extend(proof.drain().unwrap_or_default());
    }
    steps.extend(proof.parts.iter().flat_map(|part| {
        if let Part::Conflict(taker, victim) = *part { vec![victim, taker] } else { Vec::new() }
    }));
    let keepers = proof.keepers().unwrap_or_default().iter().flat_map(|keeper| &keeper.trap);
    let sets = proof
        .trap()
        .or(proof.siphon())
        .unwrap_or_default()
        .iter()
        .chain(keepers)
        .filter(|_| steps.is_empty());
    let sets = sets.flat_map(|&place| {
        [Item::Place(place)]
            .into_iter()
            .chain(net.consumers(place).iter().copied().map(Item::Transition))
    });
    sets.chain(steps.iter().rev().copied().flat_map(with_places)).collect()
}

/// The evidence, or without any the marked places, and then what is nearest to them.
fn surroundings(net: &Net, evidence: &[Item], most: usize) -> Vec<Item> {
    let mut seen = rustc_hash::FxHashSet::default();
    let others =
        net.marked().chain(net.places().take(1)).map(Item::Place).filter(|_| evidence.is_empty());
    let mut shown: Vec<Item> = evidence
        .iter()
        .copied()
        .chain(others)
        .filter(|&item| seen.insert(item))
        .take(most)
        .collect();
    // Evidence gets one ring of neighbours, and no more.
    let expanded = if evidence.is_empty() { most } else { shown.len() };
    for at in 0..expanded {
        let next: Vec<Item> = match shown.get(at) {
            Some(&Item::Place(place)) => net
                .consumers(place)
                .iter()
                .chain(net.producers(place))
                .take(most)
                .copied()
                .map(Item::Transition)
                .collect(),
            Some(&Item::Transition(t)) => net
                .inputs(t)
                .iter()
                .chain(net.outputs(t))
                .take(most)
                .map(|arc| Item::Place(arc.place))
                .collect(),
            None => break,
        };
        let room = most - shown.len();
        shown.extend(next.into_iter().filter(|&item| seen.insert(item)).take(room));
    }
    shown
}
