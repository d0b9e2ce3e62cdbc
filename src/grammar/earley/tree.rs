//! Reads a derivation off a chart, from its root and from the right, with a stack of its own.

use super::chart::{Chart, Completion};
use super::forest::{Child, LinkId, NodeId};
use super::prediction::Predictions;
use crate::base::budget::{Budget, Stop, within_memory};
use crate::grammar::{Item, ProductionId, Step, Symbol};

enum Task {
    Node(NodeId),
    /// The symbols that an item has matched, the last first.
    Children(Item, Option<LinkId>),
    /// The node of an item in a chain, and the empty matches after the symbol that it waits for.
    Tail(Item),
    Empty(Symbol),
}

impl Chart<'_> {
    /// The chart must have been made with `wants_tree`.
    pub(crate) fn derivation(
        &self,
        of: Completion,
        predictions: &Predictions,
        budget: &Budget,
    ) -> Result<Vec<Step>, Stop> {
        let forest = self.forest.as_ref().expect("a tree was asked for");
        let table = self.table;
        let bodies = &table.productions.bodies;
        let mut steps = Vec::new();
        let whole = |production: ProductionId, link, steps: &mut Vec<Step>| {
            steps.push(Step::Reduce(production));
            Task::Children(Item { production, matched: bodies[production].len() as u32 }, link)
        };
        let empty =
            |variable| table.empty_by[variable].expect("only a nullable variable is skipped");
        let mut tasks = vec![match of.node() {
            Some(node) => Task::Node(node),
            None => whole(empty(of.variable), None, &mut steps),
        }];
        while let Some(task) = tasks.pop() {
            budget.spend(1)?;
            within_memory(4 * size_of_val(&steps[..]))?;
            match task {
                Task::Node(node) => {
                    let (production, link) = forest.nodes[node];
                    tasks.push(whole(production, link, &mut steps));
                }
                Task::Tail(Item { production, matched }) => {
                    steps.push(Step::Reduce(production));
                    let rest = &bodies[production][matched as usize + 1..];
                    tasks.extend(rest.iter().copied().map(Task::Empty));
                }
                Task::Empty(symbol) => {
                    let variable = symbol.variable().expect("a terminal is never skipped");
                    tasks.push(whole(empty(variable), None, &mut steps));
                }
                Task::Children(Item { matched: 0, .. }, _) => {}
                Task::Children(Item { production, matched }, link) => {
                    let link = link.map(|link| forest.link(link));
                    let before = Item { production, matched: matched - 1 };
                    tasks.push(Task::Children(before, link.and_then(|link| link.previous)));
                    match link.map_or(Child::Empty, |link| link.child) {
                        Child::Token(position) => steps.push(Step::Shift(position)),
                        Child::Node(node) => tasks.push(Task::Node(node)),
                        Child::Empty => {
                            tasks.push(Task::Empty(bodies[production][before.matched as usize]));
                        }
                        Child::Chain { bottom, variable, origin } => {
                            let mut callers =
                                Vec::from_iter(self.chain(origin, variable, predictions));
                            // The last of the chain is the item at hand.
                            callers.pop();
                            let items =
                                callers.iter().map(|(own, _)| (table.items[own.dot], own.link));
                            let starts = items.clone().rev();
                            tasks.extend(starts.map(|(item, link)| Task::Children(item, link)));
                            tasks.push(Task::Node(bottom));
                            tasks.extend(items.map(|(item, _)| Task::Tail(item)));
                        }
                    }
                }
            }
        }
        steps.reverse();
        Ok(steps)
    }
}
