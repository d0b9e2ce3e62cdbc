//! One derivation for each item of a chart, and the tree that those make.
//!
//! Where there is a choice, it keeps what a parser does that tries alternatives in order and takes
//! as much as it can, so that an `else` goes with the nearest `if`.

use std::num::NonZeroU32;

use super::SetId;
use super::table::Table;
use crate::base::id::{IdVec, id_type};
use crate::grammar::{ProductionId, VariableId};

/// Never zero, so that an entry of the chart needs no more room for lacking one.
#[derive(Clone, Copy)]
pub(super) struct LinkId(NonZeroU32);

id_type!(pub(super) NodeId);

/// What one symbol of a production matched.
#[derive(Clone, Copy)]
pub(super) enum Child {
    Token(u32),
    Empty,
    Node(NodeId),
    /// The match of `variable` from `origin`, under all but the last of the chain that it ends.
    Chain {
        bottom: NodeId,
        variable: VariableId,
        origin: SetId,
    },
}

/// The last symbol that an item has matched.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The same for the symbol before. `None` if all those are empty.
    pub(super) previous: Option<LinkId>,
    pub(super) child: Child,
    /// Where the child starts.
    split: SetId,
}

#[derive(Default)]
pub(super) struct Forest {
    links: Vec<Link>,
    pub(super) nodes: IdVec<NodeId, (ProductionId, Option<LinkId>)>,
}

impl Forest {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.links[..]) + size_of_val(self.nodes.values())
    }

    pub(super) fn link(&self, id: LinkId) -> Link {
        self.links[id.0.get() as usize - 1]
    }

    pub(super) fn add_link(
        &mut self,
        previous: Option<LinkId>,
        child: Child,
        split: SetId,
    ) -> LinkId {
        self.links.push(Link { previous, child, split });
        LinkId(NonZeroU32::new(self.links.len() as u32).expect("memory runs out before ids do"))
    }

    pub(super) fn add_node(&mut self, production: ProductionId, link: Option<LinkId>) -> NodeId {
        self.nodes.push((production, link))
    }

    /// Takes another way to the same item of `head`, if it is the better one. Within a cycle of the
    /// grammar the first way stays, since a later one may lead through the item itself.
    pub(super) fn offer_link(
        &mut self,
        id: LinkId,
        previous: Option<LinkId>,
        child: Child,
        split: SetId,
        table: &Table,
        head: VariableId,
    ) {
        let known = &mut self.links[id.0.get() as usize - 1];
        // Earlier symbols take all they can. A repetition has as few rounds as it can.
        let is_better =
            if table.loops.contains(head) { split < known.split } else { split > known.split };
        if is_better && !table.cyclic.contains(head) {
            *known = Link { previous, child, split };
        }
    }

    /// The same for another production that matches the same text.
    pub(super) fn offer_node(
        &mut self,
        id: NodeId,
        production: ProductionId,
        link: Option<LinkId>,
        table: &Table,
    ) {
        if production < self.nodes[id].0
            && !table.cyclic.contains(table.productions.heads[production])
        {
            self.nodes[id] = (production, link);
        }
    }
}
