//! What a picture shows: the nodes that fit, and which of them the evidence is about.

use rustc_hash::{FxHashMap, FxHashSet};

use super::numbering::{legend, numbers};
use crate::base::count::Count;
use crate::base::limits;
use crate::base::text::{clipped_to, escaped};
use crate::petri::goal::{Part, Proof};
use crate::petri::net::{Net, PlaceId, TransitionId};
use crate::question::{Journey, Simulator, marked};
use crate::translate::{SourceMap, System};

/// The most nodes in a picture of evidence.
const FOCUSED_NODES: usize = 60;

const LABEL_CHARS: usize = 28;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Item {
    Place(PlaceId),
    Transition(TransitionId),
}

pub(super) struct Node {
    item: Item,
    pub(super) label: String,
    /// `None` for a transition.
    pub(super) tokens: Option<Count>,
    /// Whether it has a token at the start, whichever state is drawn.
    pub(super) is_start: bool,
    pub(super) highlighted: bool,
}

impl Node {
    fn of(system: &System<'_>, item: Item, highlighted: bool) -> Self {
        let (title, tokens) = match item {
            Item::Place(place) => (title(system, place), Some(system.net.tokens(place).into())),
            Item::Transition(transition) => (system.step_title(transition), None),
        };
        let is_start = tokens.as_ref().is_some_and(|count: &Count| !count.is_zero());
        Self { item, label: label(system, &title), tokens, is_start, highlighted }
    }

    pub(super) fn is_place(&self) -> bool {
        self.tokens.is_some()
    }
}

/// The long names of a net often differ only at their ends, which is also where an id stands.
fn label(system: &System<'_>, title: &str) -> String {
    let length = title.chars().count();
    if length <= LABEL_CHARS || !matches!(system.map, SourceMap::Net(_)) {
        return clipped_to(title, LABEL_CHARS).into();
    }
    let end = String::from_iter(title.chars().skip(length - LABEL_CHARS / 2));
    format!("{}{}", clipped_to(title, LABEL_CHARS / 2), escaped(&end))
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
    /// How to read the numbers and the tokens of a run.
    pub(super) legend: String,
}

impl Scene {
    /// The net, or as much around its marked places as fits in `most` nodes.
    pub(super) fn whole(system: &System<'_>, most: usize) -> Self {
        Self::new(system, &[], None, most, String::new())
    }

    /// The tokens are where the journey leaves them, and its steps are numbered.
    pub(crate) fn of_evidence(
        system: &System<'_>,
        proof: &Proof,
        journey: Option<&Journey>,
        caption: String,
    ) -> Self {
        let (evidence, end) = (evidence(&system.net, proof), journey.map(|own| &own.end[..]));
        let mut scene = Self::new(system, &evidence, end, FOCUSED_NODES, caption);
        if let Some(journey) = journey {
            scene.legend = legend(journey, proof.trap().is_none() && proof.drain().is_some());
            for node in &mut scene.nodes {
                if let Item::Transition(transition) = node.item
                    && let Some(numbers) = numbers(journey, transition)
                {
                    node.label = format!("{numbers}: {}", node.label);
                }
            }
        }
        scene
    }

    /// The state of a simulator, with its enabled transitions highlighted.
    pub(super) fn of_state(simulator: &Simulator<'_>) -> Self {
        let enabled = Vec::from_iter(simulator.enabled_transitions().map(Item::Transition));
        let state = Some(&marked(&simulator.tokens)[..]);
        Self::new(&simulator.system, &enabled, state, limits::DRAWN_NODES, String::new())
    }

    /// Without a `state`, the tokens are those at the start.
    fn new(
        system: &System<'_>,
        evidence: &[Item],
        state: Option<&[(PlaceId, Count)]>,
        most: usize,
        mut caption: String,
    ) -> Self {
        let mut shown = all_items(system);
        let total = shown.len();
        if total > most {
            let marked = state.into_iter().flatten().map(|own| Item::Place(own.0));
            let centre = Vec::from_iter(marked.take(most / 2).chain(evidence.iter().copied()));
            shown = surroundings(&system.net, &centre, most);
            let separator = if caption.is_empty() { "" } else { "; " };
            caption += &format!("{separator}{} of {total} nodes are shown", shown.len());
        }
        let lit: FxHashSet<&Item> = evidence.iter().collect();
        let mut nodes: Vec<Node> =
            shown.iter().map(|item| Node::of(system, *item, lit.contains(item))).collect();
        if let Some(state) = state {
            put_tokens(state, &mut nodes);
        }
        let edges = edges(&system.net, &nodes);
        Self { nodes, edges, caption: escaped(&caption).into(), legend: String::new() }
    }
}

fn put_tokens(state: &[(PlaceId, Count)], nodes: &mut [Node]) {
    let counts: FxHashMap<PlaceId, Count> = state.iter().cloned().collect();
    for node in nodes {
        if let Item::Place(place) = node.item {
            node.tokens = Some(counts.get(&place).cloned().unwrap_or(Count::ZERO));
        }
    }
}

/// The whole net, but for the helper places that nothing touches.
fn all_items(system: &System<'_>) -> Vec<Item> {
    let net = &system.net;
    let matters = |&place: &PlaceId| {
        system.naming().is_listed(place)
            || net.tokens(place) > 0
            || !net.consumers(place).is_empty()
            || !net.producers(place).is_empty()
    };
    let places = net.places().filter(matters).map(Item::Place);
    places.chain(net.transitions().map(Item::Transition)).collect()
}

/// The arcs of which both ends are shown.
fn edges(net: &Net, nodes: &[Node]) -> Vec<Edge> {
    let index: FxHashMap<Item, usize> = nodes.iter().map(|node| node.item).zip(0..).collect();
    let edge = |from: Item, to: Item, weight| {
        let (from, to) = (*index.get(&from)?, *index.get(&to)?);
        Some(Edge {
            from,
            to,
            weight,
            highlighted: nodes[from].highlighted && nodes[to].highlighted,
        })
    };
    let mut edges = Vec::new();
    for &Node { item, .. } in nodes {
        let Item::Transition(transition) = item else { continue };
        let inputs = net.inputs(transition).iter();
        edges.extend(inputs.filter_map(|arc| edge(Item::Place(arc.place), item, arc.weight)));
        let outputs = net.outputs(transition).iter();
        edges.extend(outputs.filter_map(|arc| edge(item, Item::Place(arc.place), arc.weight)));
    }
    edges
}

fn title(system: &System<'_>, place: PlaceId) -> String {
    if let SourceMap::Net(map) = &system.map
        && let Some(label) =
            map.model.places[place].title.as_ref().filter(|_| !map.model.titles_are_names)
    {
        return label.to_string();
    }
    system.naming().place_title(place).into()
}

/// The steps of the proof with the places that they touch, or else its trap with its steps.
fn evidence(net: &Net, proof: &Proof) -> Vec<Item> {
    let mut items = Vec::new();
    let steps = steps(proof);
    if steps.is_empty() {
        let kept = proof.keepers().unwrap_or_default().iter().flat_map(|keeper| &keeper.trap);
        for &place in proof.trap().or(proof.siphon()).unwrap_or_default().iter().chain(kept) {
            items.push(Item::Place(place));
            items.extend(net.consumers(place).iter().copied().map(Item::Transition));
        }
    }
    // The loop, and the end of the run, are the point, so they come first if not all fits.
    for &transition in steps.iter().rev() {
        items.extend(net.inputs(transition).iter().map(|arc| Item::Place(arc.place)));
        items.push(Item::Transition(transition));
        items.extend(net.output_places(transition).map(Item::Place));
    }
    items
}

fn steps(proof: &Proof) -> Vec<TransitionId> {
    let mut steps: Vec<TransitionId> =
        proof.parts.iter().flat_map(Part::steps).map(|step| step.transition).collect();
    if proof.trap().is_none() {
        steps.extend(proof.drain().unwrap_or_default());
    }
    for part in &proof.parts {
        if let Part::Conflict(taker, victim) = *part {
            steps.extend([victim, taker]);
        }
    }
    steps
}

/// The evidence, or without any the marked places, and then what is nearest to them.
fn surroundings(net: &Net, evidence: &[Item], most: usize) -> Vec<Item> {
    let centre = match evidence {
        [] => net.marked().chain(net.places().take(1)).map(Item::Place).collect(),
        _ => evidence.to_vec(),
    };
    let mut seen = FxHashSet::default();
    let mut shown: Vec<Item> =
        centre.into_iter().filter(|&item| seen.insert(item)).take(most).collect();
    // Evidence gets one ring of neighbours, and no more.
    let expanded = if evidence.is_empty() { most } else { shown.len() };
    for at in 0..expanded {
        let Some(&item) = shown.get(at) else { break };
        let new = neighbours(net, item, most).into_iter().filter(|&item| seen.insert(item));
        shown.extend(new.take(most - shown.len()));
    }
    shown
}

fn neighbours(net: &Net, item: Item, most: usize) -> Vec<Item> {
    match item {
        Item::Place(place) => {
            let transitions = net.consumers(place).iter().chain(net.producers(place));
            transitions.take(most).copied().map(Item::Transition).collect()
        }
        Item::Transition(transition) => {
            let arcs = net.inputs(transition).iter().chain(net.outputs(transition));
            arcs.take(most).map(|arc| Item::Place(arc.place)).collect()
        }
    }
}
