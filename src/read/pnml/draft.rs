//! Nodes and arcs as the file lists them, in any order, and how they are linked into a net.

use super::faults::Faults;
use super::xml::Value;
use crate::base::id::{Id, IdSet, IdVec, id_type};
use crate::base::node::{PlaceId, TransitionId};
use crate::base::text::code;
use crate::model::{FinalMarking, Label, NamedNet, Names, NetArc};
use crate::source::Span;
use crate::source::finding::Finding;

id_type!(
    /// An id that the file declares or uses. Places, transitions and references share them.
    NodeId
);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Place,
    Transition,
}

impl Kind {
    fn noun(self) -> &'static str {
        match self {
            Self::Place => "place",
            Self::Transition => "transition",
        }
    }
}

/// What an id stands for.
#[derive(Clone, Copy)]
enum Meaning {
    Unknown,
    /// Declared, and not yet in the net.
    Node(Kind),
    Reference(Kind, NodeId),
    Place(PlaceId),
    Transition(TransitionId),
    /// Its arcs are left out: it is at fault, or a subprocess takes its place.
    Void,
}

/// What only a place has, or only a transition.
#[derive(Clone, Copy)]
pub(super) enum Detail {
    Tokens(u64),
    Label(Label),
}

/// One place's part of a final marking.
pub(super) struct FinalCount {
    pub(super) place: Box<str>,
    /// `None` is anything but a number.
    pub(super) count: Option<u64>,
    pub(super) span: Span,
}

struct Node {
    id: NodeId,
    detail: Detail,
    title: Option<Box<str>>,
}

struct Arc {
    source: NodeId,
    target: NodeId,
    weight: u64,
    span: Span,
}

#[derive(Default)]
pub(super) struct Draft {
    ids: Names<NodeId>,
    /// Each with where it is declared, or else first used.
    meanings: IdVec<NodeId, (Meaning, Span)>,
    nodes: Vec<Node>,
    references: Vec<NodeId>,
    arcs: Vec<Arc>,
    /// Those that are listed apart from the places, each with its span.
    pub(super) final_markings: Vec<(Span, Vec<FinalCount>)>,
    /// The one that is spread over the places.
    pub(super) final_counts: Vec<FinalCount>,
}

impl Draft {
    fn intern(&mut self, id: &Value<'_>) -> NodeId {
        let node = self.ids.intern(&id.text);
        if node.index() == self.meanings.len() {
            self.meanings.push((Meaning::Unknown, id.span));
        }
        node
    }

    fn declare(&mut self, id: &Value<'_>, meaning: Meaning, faults: &mut Faults) -> Option<NodeId> {
        let node = self.intern(id);
        if let (Meaning::Unknown, _) = self.meanings[node] {
            self.meanings[node] = (meaning, id.span);
            return Some(node);
        }
        let (meaning, first) = &mut self.meanings[node];
        *meaning = Meaning::Void;
        let finding = Finding::syntax(id.span, format!("two nodes have the id {}", code(&id.text)));
        faults.report(finding.related(*first, "the first is here").subject(&*id.text));
        None
    }

    pub(super) fn add_node(
        &mut self,
        id: &Value<'_>,
        title: Option<Value<'_>>,
        detail: Detail,
        faults: &mut Faults,
    ) {
        let kind = match detail {
            Detail::Tokens(_) => Kind::Place,
            Detail::Label(_) => Kind::Transition,
        };
        let title =
            title.map(|title| title.text).filter(|text| !text.is_empty() && *text != id.text);
        if let Some(id) = self.declare(id, Meaning::Node(kind), faults) {
            self.nodes.push(Node { id, detail, title: title.map(Box::from) });
        }
    }

    pub(super) fn add_reference(
        &mut self,
        kind: Kind,
        id: &Value<'_>,
        target: &Value<'_>,
        faults: &mut Faults,
    ) {
        let meaning = Meaning::Reference(kind, self.intern(target));
        let reference = self.declare(id, meaning, faults);
        self.references.extend(reference);
    }

    pub(super) fn add_arc(&mut self, source: &Value<'_>, target: &Value<'_>, weight: u64) {
        let span = source.span.to(target.span);
        let (source, target) = (self.intern(source), self.intern(target));
        self.arcs.push(Arc { source, target, weight, span });
    }

    fn find(&self, kind: Kind, id: &str) -> Option<NodeId> {
        let node = self.ids.find(id)?;
        matches!(self.meanings[node].0, Meaning::Node(found) if found == kind).then_some(node)
    }

    pub(super) fn has_place(&self, id: &str) -> bool {
        self.find(Kind::Place, id).is_some()
    }

    /// Takes out a transition with its arcs, and tells whether there was one.
    pub(super) fn remove_transition(&mut self, id: &str) -> bool {
        let Some(transition) = self.find(Kind::Transition, id) else { return false };
        self.meanings[transition].0 = Meaning::Void;
        true
    }

    pub(super) fn link(mut self, faults: &mut Faults) -> NamedNet {
        let mut net = NamedNet::default();
        self.link_nodes(&mut net);
        self.report_unknown(faults);
        self.link_references(faults);
        self.link_arcs(&mut net, faults);
        let spread = self.final_counts.first().map(|first| (first.span, &self.final_counts));
        let listed = self.final_markings.iter().map(|(span, counts)| (*span, counts));
        net.final_markings =
            listed.chain(spread).map(|(span, counts)| self.link_marking(span, counts)).collect();
        net
    }

    fn link_nodes(&mut self, net: &mut NamedNet) {
        for Node { id, detail, title } in std::mem::take(&mut self.nodes) {
            let (meaning, span) = &mut self.meanings[id];
            match (*meaning, detail) {
                (Meaning::Node(_), Detail::Tokens(tokens)) => {
                    let place = net.place(&self.ids[id], *span);
                    net.tokens[place] = tokens;
                    net.places[place].title = title;
                    *meaning = Meaning::Place(place);
                }
                (Meaning::Node(_), Detail::Label(label)) => {
                    let transition = net.transition(&self.ids[id], *span);
                    net.transitions[transition].title = title;
                    net.labels[transition] = label;
                    *meaning = Meaning::Transition(transition);
                }
                _ => {}
            }
        }
    }

    fn report_unknown(&self, faults: &mut Faults) {
        for (node, &(meaning, span)) in self.meanings.iter() {
            if let Meaning::Unknown = meaning {
                let id = &self.ids[node];
                let message = format!("no place or transition has the id {}", code(id));
                faults.report(Finding::syntax(span, message).subject(id));
            }
        }
    }

    /// Gives each reference the meaning at the end of its chain, and walks no link twice.
    fn link_references(&mut self, faults: &mut Faults) {
        let mut visited = IdSet::none(self.meanings.len());
        let mut chain = Vec::new();
        for mut node in std::mem::take(&mut self.references) {
            while let Meaning::Reference(kind, target) = self.meanings[node].0 {
                if !visited.insert(node) {
                    faults.report(self.bad_reference(node, "leads back to itself"));
                    self.meanings[node].0 = Meaning::Void;
                    break;
                }
                chain.push((node, kind));
                node = target;
            }
            let mut end = self.meanings[node].0;
            while let Some((reference, kind)) = chain.pop() {
                if let (Kind::Place, Meaning::Transition(_))
                | (Kind::Transition, Meaning::Place(_)) = (kind, end)
                {
                    let fault = format!("leads to no {}", kind.noun());
                    faults.report(self.bad_reference(reference, &fault));
                    end = Meaning::Void;
                }
                self.meanings[reference].0 = end;
            }
        }
    }

    fn bad_reference(&self, reference: NodeId, fault: &str) -> Finding {
        let id = &self.ids[reference];
        let message = format!("the reference {} {fault}", code(id));
        Finding::syntax(self.meanings[reference].1, message).subject(id)
    }

    fn link_arcs(&self, net: &mut NamedNet, faults: &mut Faults) {
        for arc @ &Arc { weight, .. } in &self.arcs {
            match (self.meanings[arc.source].0, self.meanings[arc.target].0) {
                (Meaning::Place(_), Meaning::Place(_)) => {
                    faults.report(self.bad_arc(arc, Kind::Place));
                }
                (Meaning::Transition(_), Meaning::Transition(_)) => {
                    faults.report(self.bad_arc(arc, Kind::Transition));
                }
                _ if weight == 0 => {}
                (Meaning::Place(place), Meaning::Transition(transition)) => {
                    net.inputs.push(NetArc { transition, place, weight });
                }
                (Meaning::Transition(transition), Meaning::Place(place)) => {
                    net.outputs.push(NetArc { transition, place, weight });
                }
                _ => {}
            }
        }
    }

    fn link_marking(&self, span: Span, counts: &[FinalCount]) -> FinalMarking {
        let mut marking = FinalMarking { tokens: Vec::new(), span, unreadable: None };
        for entry in counts {
            match (self.ids.find(&entry.place).map(|node| self.meanings[node].0), entry.count) {
                (_, Some(0)) => {}
                (Some(Meaning::Place(place)), Some(count)) => marking.tokens.push((place, count)),
                _ => marking.unreadable = marking.unreadable.or(Some(entry.span)),
            }
        }
        marking
    }

    fn bad_arc(&self, arc: &Arc, ends: Kind) -> Finding {
        let [source, target] = [arc.source, arc.target].map(|node| code(&self.ids[node]));
        let message = format!("this arc joins two {}s, {source} and {target}", ends.noun());
        Finding::syntax(arc.span, message).note("an arc joins a place and a transition")
    }
}
